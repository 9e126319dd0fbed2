"""F belongs to the slope, not to the way that it is typed."""

from dataclasses import dataclass

import numpy as np
import pytest
from helpers import METHODS, fs, run, solve
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

FOOT, PSF = 0.3048, 4.4482216152605e-3 / 0.3048**2


@dataclass
class Bank:
    height: float
    run: float
    cohesion: float
    friction: float
    level: float
    shaking: float

    def text(self, sign=1, shift=(0, 0), scale=1.0, step=1, units="si"):
        length, stress = (1, 1) if units == "si" else (1 / FOOT, 1 / PSF)
        h, w, pressure = self.height, self.run * self.height, scale * stress

        def x(value):
            return (sign * value * scale + shift[0]) * length

        def y(value):
            return (value * scale + shift[1]) * length

        def line(*points):
            return str([(x(a), y(b)) for a, b in points][::step])

        self.circle = f"circle(({x(0.3 * w)}, {y(1.7 * h)}), {(0.5 * h + np.hypot(0.3 * w, 1.7 * h)) * scale * length})"
        return f"""units {units}
        soil top {{ unit_weight = {18 * stress / length}; saturated_unit_weight = {20 * stress / length}
          cohesion = {self.cohesion * pressure}; friction = {self.friction} }}
        soil base {{ unit_weight = {19 * stress / length}; cohesion = {1.5 * self.cohesion * pressure}; friction = 15 }}
        geometry {{
          ground = {line((-4 * h, 0), (0, 0), (w, h), (w + 4 * h, h))}
          bottom = {y(-1.5 * h)}
          layer top
          layer base below {line((-4 * h, -0.3 * h), (w + 4 * h, 0.2 * h))}
        }}
        water {{ table = {line((-4 * h, self.level * h), (w, self.level * h), (w + 4 * h, 0.6 * h))}
          unit_weight = {9.81 * stress / length} }}
        load road {{ from = {x(w + 1)}; to = {x(w + 4)}; pressure = [{5 * pressure}, {15 * pressure}] }}
        seismic {{ horizontal = {self.shaking} }}
        crack {{ depth = {0.1 * h * scale * length} }}"""


banks = st.builds(
    Bank,
    st.floats(4, 15),
    st.floats(1.5, 3),
    st.floats(5, 30),
    st.floats(15, 35),
    st.floats(-0.4, 0.5),
    st.sampled_from([0, 0.1]),
)
RETYPED = {
    "mirrored": {"sign": -1},
    "shifted": {"shift": (512_345.5, 1234.25)},
    "scaled": {"scale": 7.0},
    "right to left": {"step": -1},
    "in feet": {"units": "us"},
}


@pytest.mark.parametrize("change", RETYPED)
@given(bank=banks, method=st.sampled_from(METHODS))
def test_given_surface(change, bank, method):
    original = fs(bank.text(), method, bank.circle)
    assert fs(bank.text(**RETYPED[change]), method, bank.circle) == approx(original, rel=1e-6)


@given(bank=banks, method=st.sampled_from(METHODS), change=st.sampled_from(list(RETYPED)))
def test_searched_surface(bank, method, change):
    assert fs(bank.text(**RETYPED[change]), method) == approx(fs(bank.text(), method), rel=2e-4)


@given(bank=banks, method=st.sampled_from(METHODS), sign=st.sampled_from([1, -1]))
def test_reported_surface_can_be_pasted_back(bank, method, sign):
    found = solve(bank.text(sign), method)
    assert fs(bank.text(sign), method, found["surface"]["text"]) == approx(found["fs"], rel=1.01e-4)
    assert found["fs"] <= fs(bank.text(sign), method, bank.circle)


@given(bank=banks, seed=st.integers(0, 1000), random=st.sampled_from(["friction = 15 }", "horizontal = "]))
def test_searched_factor_never_exceeds_the_fixed_one(bank, seed, random):
    text = bank.text().replace(random, "friction = 100 * v }" if "15" in random else "horizontal = v + ")
    results = run(f"""{text}
    random v ~ lognormal(0.15, cov = 0.3)
    slope s {{ method = bishop; surface = circles(toward = left); slices = 20 }}
    analyze searched = monte_carlo(s.fs < 1, samples = 200, seed = {seed})
    analyze kept = monte_carlo(s.fs < 1, samples = 200, seed = {seed}, surface = fixed)""")
    for statistic in ("min", "mean", "max"):
        assert results["searched"][statistic] <= results["kept"][statistic] * (1 + 1e-7)
    assert results["searched"]["failures"] >= results["kept"]["failures"]
