"""No method settles on a false root."""

import numpy as np
import pytest
from helpers import CLAY, CUT, fs, run, solve
from pytest import approx
from reference import Layered

GROUND = [(0, 0), (20, 0), (40, 10), (70, 10)]


def test_root_is_never_beyond_the_pole_of_m_alpha():
    """A steep toe in dense sand puts the pole at F = 1.2, with false roots under it."""
    section = (
        "random su ~ uniform(2, 60)\nsoil clay { unit_weight = 19; cohesion = su }\n"
        "soil sand { unit_weight = 19; friction = 42 }\n" + CUT.replace("layer clay", "layer sand; layer clay below -1")
    )
    radius = np.hypot(36, 10) / 2 / np.sin(0.95 * (np.pi / 2 - np.arctan2(10, 36)))
    result = run(
        f"{section}slope s {{ method = bishop; surface = arc(10, 46, {radius}); slices = 2000 }}\n"
        f"analyze mc = monte_carlo(s.fs < 1, samples = 3000)"
    )["mc"]
    weakest, strongest = (
        Layered(GROUND, -10, [(99, 19, 0, 42), (-1, 19, su, 0)]).bishop(10, 46, 0.95, count=2000) for su in (2, 60)
    )
    assert (result["min"], result["max"], result["unsolved"]) == (
        approx(weakest, rel=3e-3),
        approx(strongest, rel=3e-3),
        0,
    )


@pytest.mark.parametrize("method", ["spencer", "morgenstern_price"])
@pytest.mark.parametrize("depth", [-2, -5, -8])
def test_notched_polyline_gives_no_false_root(method, depth):
    result = solve(CLAY + CUT, method, f"polyline([(20, 0), (28, 0), (29, {depth}), (30.5, 1), (38, 4), (44, 10)])")
    assert "no admissible solution" in result["error"] if "error" in result else result["fs"] > fs(CLAY + CUT, method)
