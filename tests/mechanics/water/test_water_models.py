"""Lines of head, dry soils, a sloping table and given pressures, each against its equal in plainer terms."""

import numpy as np
import pytest
from helpers import CLAY, CUT, cli_json, codes, diagnose, fs, run, solve
from pytest import approx

CIRCLE = "circle((26, 22), 26)"
TWO = (
    CLAY
    + "soil sand { unit_weight = 19; friction = 32 }\n"
    + CUT.replace("layer clay", "layer clay; layer sand below -2")
)
HEAVIER = CLAY.replace("19", "17; saturated_unit_weight = 21") + CUT


def on_circle(section, water, method="spencer"):
    return fs(f"{section}water {{ {water} }}", method, CIRCLE, slices=200)


def test_line_of_a_soil_acts_as_a_table_would_without_its_pond():
    low = "[(0, -3), (70, 4)]"
    assert on_circle(TWO, f"head {low} in clay, sand") == approx(on_circle(TWO, f"table = {low}"), rel=1e-4)
    assert on_circle(TWO, "table = -1; head -1 in sand; dry clay") == approx(
        on_circle(TWO, "head -1 m in sand"), rel=1e-4
    )
    assert on_circle(TWO, f"table = {low}; dry sand, clay") == approx(fs(TWO, "spencer", CIRCLE, slices=200), rel=1e-4)
    assert on_circle(HEAVIER, f"head {low} in clay") == approx(on_circle(HEAVIER, f"table = {low}"), rel=2e-4)


def test_heads_along_lines_are_straight_in_depth():
    """From 0 at the level 0 to a head of 3 at -6: u = 1.5 x the hydrostatic pressure."""
    heavy_water = on_circle(TWO, "table = 0; unit_weight = 1.5 * 9.81 kN/m3  # ignore[implausible-value]\n")
    assert on_circle(TWO, "table = 0; head 3 along -6") == approx(heavy_water, rel=1e-4)
    assert on_circle(TWO, "table = 0; head 50 along 20; head 1 along -2; head 3 along -6") == approx(
        heavy_water, rel=1e-4
    )
    jump = "table = 0; head 0 along -2; head 0.8 along -2"
    assert on_circle(TWO, jump) == approx(on_circle(TWO, "table = 0; head 0.8 in sand"), rel=1e-4)


def test_correction_is_the_square_of_the_cosine():
    table = "table = [(0, -5), (70, 9)]"
    lighter = f"{table}; unit_weight = 9.81 kN/m3 / 1.04"
    assert on_circle(TWO, f"{table}; correction = cos_squared") == approx(on_circle(TWO, lighter))


def scattered(level, count=60):
    random = np.random.default_rng(3)
    x, y = np.vstack([random.uniform((0, -10), (70, 10), (count, 2)), [(0, -10), (70, -10), (0, 10), (70, 10)]]).T
    return np.column_stack([x, y, 9.81 * (level + x / 10 - y)])


def typed(rows):
    return str(list(map(tuple, rows.tolist())))


@pytest.mark.parametrize("section", [TWO, HEAVIER])
def test_scattered_pressures_of_a_table_are_that_table(section):
    given, table = f"water {{ pressures = {typed(scattered(-3))} }}", "water { table = [(0, -3), (70, 4)] }"
    assert fs(section + given) == approx(fs(section + table), rel=5e-4)


def test_mesh_from_files_with_dry_ground_over_it(tmp_path):
    (tmp_path / "u.csv").write_text("node,X,Z,u (Pa)\n1,0,-10,98100\n2,70,-10,98100\n3,70,0,0\n4,0,0,0\n")
    (tmp_path / "t.csv").write_text("a,b,c\n1,2,3\n4,3,1\n")
    water = 'water { pressures = rows("u.csv", ["X", "Z", "u"]); triangles = rows("t.csv", ["a", "b", "c"]) }\n'
    (tmp_path / "a.slope").write_text(
        TWO + water + "slope s { method = bishop; surface = circles() }\nanalyze it = deterministic(s)"
    )
    found = cli_json("run", tmp_path / "a.slope", "--report", tmp_path / "a.html")["analyses"]["it"]["fs"]
    assert found == approx(fs(TWO + "water { table = 0 }"), rel=5e-4)


@pytest.mark.parametrize(
    "water",
    [
        "head h in clay, sand",
        "table = h; head h along -9",
        "pressures = [(x, y, 9.81 kN/m3 * (h - y)) for x in [0 m, 70 m] for y in [-10 m, 10 m]]",
    ],
)
def test_random_water_with_a_search(water):
    case = TWO + "random h ~ uniform(-4 m, 0 m)\nslope s {{ method = bishop; surface = circles() }}\nwater {{ {} }}\n"
    case = case.replace(TWO, TWO.replace("{", "{{").replace("}", "}}")) + "analyze it = monte_carlo(s.fs < 1.55, 2000)"
    assert run(case.format(water))["it"]["mean"] == approx(run(case.format("table = h"))["it"]["mean"], rel=5e-4)


def test_dry_soil_beside_seepage():
    section = TWO.replace("19;", "19; permeability = 1e-6;") + "seepage flow { left = 0; right = 8 }\n"
    assert fs(section + "water { dry clay, sand }", surface=CIRCLE) == approx(fs(TWO, surface=CIRCLE), rel=1e-4)
    assert solve(section + "water { dry clay }", surface=CIRCLE)["fs"] < fs(TWO, surface=CIRCLE)


@pytest.mark.parametrize(
    ("water", "code"),
    [
        ("head [(0, 1), (50, 2)] in sand", "short-water-table"),
        ("head 1 in sand; dry clay, sand", "duplicate"),
        ("head 1 in sand, sand", "duplicate"),
        ("head 1 in gravel", "unknown-name"),
        ("head 1 kPa in sand", "dimension"),
        ("head 1 along -3", "missing-field"),
        ("head 1", "syntax"),
        ("correction = cos_squared", "missing-field"),
        ("pressures = [(0, 0, 5), (70, 0, 5), (0, -10, 99), (70, -10, 99)]", "uncovered-slide"),
        ("pressures = [(0, 0, 0), (30, 0, 0), (70, 0, 0)]", "uncovered-slide"),
        ("pressures = [(0, 0, 0), (70, 0, 0), (0, -10, 9)]; triangles = [(0, 1, 2)]", "out-of-range"),
    ],
)
def test_lint(water, code):
    assert codes(f"{TWO}slope s {{ method = bishop; surface = {CIRCLE} }}\nwater {{ {water} }}") == [code]


def test_head_belongs_in_water_and_stays_a_name_elsewhere():
    assert codes("soil a { dry a }") == ["syntax"]
    assert (
        diagnose(
            f"{CLAY}{CUT}param head = -1; param dry = 2 in; param along = 1\nwater {{ table = head + dry * along }}"
        )
        == []
    )


@pytest.mark.parametrize("method", ["corps_1", "corps_2", "lowe_karafiath"])
def test_leaning_total_forces_are_doubted_under_a_pond(method):
    deep, none = (solve(CLAY + CUT + f"water {{ table = {y} }}", method, "circle((26, 18), 21)") for y in (10, 0))
    assert "under a pond" in str(deep["warnings"]) and "under a pond" not in str(none["warnings"])
