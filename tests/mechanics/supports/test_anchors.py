from math import cos, hypot, radians, sin, tan

import pytest
from helpers import CLAY, CUT, METHODS, codes, fs, solve
from pytest import approx
from scipy.optimize import brentq
from wedge import COS, LENGTH, PLANE, SIN, WEDGE, WEIGHT

TRANSFER = ("transfer_explicit", "transfer_implicit")
# The anchor leaves (2, 5) at 15 degrees down, so it makes 50 degrees with the plane, which it meets after this length.
TO_THE_PLANE = (5 * COS - 2 * SIN) / sin(radians(50))
TAIL = (2 + 10 * cos(radians(15)), 5 - 10 * sin(radians(15)))


@pytest.mark.parametrize("method", ["janbu", "spencer", "morgenstern_price", *TRANSFER])
@pytest.mark.parametrize(
    ("options", "pull"),
    [("", 200), ("; bond = 10", 10 * (10 - TO_THE_PLANE)), ("; bond = 99", 200), ("; mode = passive", 200)],
)
def test_anchored_wedge(method, options, pull):
    result = solve(WEDGE + f"anchor t {{ head = (2, 5); tail = {TAIL}; force = 200{options} }}", method, PLANE)
    resisting, along, grip = (
        15 * LENGTH + WEIGHT * COS * tan(radians(28)),
        pull * cos(radians(50)),
        pull * sin(radians(50)) * tan(radians(28)),
    )
    expected = (resisting + grip) / (WEIGHT * SIN - along)
    if "passive" in options:
        expected = brentq(lambda f: (resisting + grip / f + along) / f - WEIGHT * SIN, 0.5, 5)
    assert (result["fs"], result["anchors"]["t"]) == approx((expected, pull), rel=1e-6)


@pytest.mark.parametrize("method", ["ordinary", "bishop", "spencer", "morgenstern_price"])
@pytest.mark.parametrize("mode", ["active", "passive"])
def test_level_anchor_on_an_undrained_circle_adds_its_moment(method, mode):
    section, circle = CLAY.replace("= 10; friction = 25", "= 40") + CUT, "circle((28, 22), 25)"
    plain = fs(section, "bishop", circle, 400)
    ends = (28 - (25**2 - 22**2) ** 0.5, 0), (28 + (25**2 - 12**2) ** 0.5, 10)
    resisting = 40 * 25**2 * 2 * brentq(lambda t: 50 * sin(t) - hypot(ends[1][0] - ends[0][0], 10), 0, 1.5)
    driving, moment = resisting / plain, 150 * (22 - 4)
    expected = resisting / (driving - moment) if mode == "active" else (resisting + moment) / driving
    assert fs(
        section + f"anchor t {{ head = (28, 4); tail = (60, 4); force = 150; mode = {mode} }}", method, circle, 400
    ) == approx(expected, rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_anchor_inside_the_slide_does_nothing_and_its_mirror_image_does_the_same(method):
    section = CLAY + CUT + "anchor t { head = (30, 5); tail = (X, 3); force = 80 }"
    assert fs(section.replace("X", "33"), method, "arc(20, 44, 25)") == approx(
        fs(CLAY + CUT, method, "arc(20, 44, 25)")
    )
    mirrored = section.replace("(20", "(-20").replace("(40", "(-40").replace("(70", "(-70").replace("(30", "(-30")
    assert fs(mirrored.replace("X", "-50"), method, "arc(-20, -44, 25)") == approx(
        fs(section.replace("X", "50"), method, "arc(20, 44, 25)")
    )


@pytest.mark.parametrize("method", ["bishop", "janbu"])
def test_a_sheet_that_lifts_a_steep_slice_does_not_take_f_to_zero(method):
    sheet = "anchor sheet { head = (30, 5); tail = (50, 0); force = 50; direction = tangent }"
    bare = fs(CLAY + CUT, method)
    assert bare < fs(CLAY + CUT + sheet, method) < 1.2 * bare


def test_interface_is_refused_in_a_dry_soil():
    sheet = "anchor sheet { head = (34, 7); tail = (50, 7); force = 500; interface = 20 }"
    assert codes(CLAY + CUT + "water { table = 0; dry clay }\n" + sheet) == ["not-available"]
