"""Why a surface has no factor of safety, and what to tell the user of one that has."""

SOUND, TANGLED, UNPAINTED, TOO_INTRICATE, MISSES_GROUND, LEAVES_SECTION, UNDER_BOTTOM = range(7)
OVERHANGS, SHORT_RADIUS, ABOVE_GROUND, INADMISSIBLE, NO_ROOT, NO_STRENGTH, BAD_BLOCK = range(7, 14)
UNSETTLED, UNCOVERED = range(14, 16)
ENDS = "`entry` is the upper end of a slide, and `exit` the lower"
FAULTS = {
    TANGLED: ("a line of the section doubles back", "x must only rise or only fall along each line"),
    UNPAINTED: ("part of the section has no soil", "start with a `layer SOIL` that fills it all"),
    TOO_INTRICATE: ("the lines of the section cross too often", "simplify the layers"),
    MISSES_GROUND: ("the surface misses the ground", "check its coordinates against `ground`"),
    LEAVES_SECTION: ("the surface runs out of the side of the section", "extend the ground, or shorten the surface"),
    UNDER_BOTTOM: ("the surface goes under the bottom", "raise the surface, or lower `bottom`"),
    OVERHANGS: (
        "the surface overhangs or stands vertical",
        "a centre must lie above both ends; of a polyline, only the top segment may be vertical",
    ),
    SHORT_RADIUS: ("the radius is too short to join the two ends", "give at least half the distance between them"),
    ABOVE_GROUND: ("the surface comes out of the ground between its ends", "change the radius, or move an end"),
    INADMISSIBLE: ("no admissible surface slides within the limits of the search", "widen or remove the limits"),
    NO_ROOT: (
        "the method's equations have no admissible solution on this surface",
        "smooth its corners, add a `crack`, or try another method",
    ),
    UNSETTLED: (
        "the iteration on the curved strength does not converge",
        "let it rise without jumps, and less steeply from no stress, as with an `offset`",
    ),
    UNCOVERED: ("the surface runs outside the given `pressures`", "give pressures wherever it may run"),
    BAD_BLOCK: ("a block is impossible", "check its weight, angle and length"),
    NO_STRENGTH: ("a strength formula has no value in part of the section", "guard it with `max` or `if`"),
}

# The bits of a solution's notes.
LIFTED, HELD_STRENGTH, SEVERAL_MASSES, ALONG_BOUNDARY, FORCES_UNBALANCED, UNCRACKED = 1, 2, 4, 8, 16, 32
NOTES = {
    LIFTED: "pore pressure exceeds the overburden on part of the base, which is left with its cohesion alone",
    HELD_STRENGTH: "a strength formula leaves its physical range on part of the base, and is held at the edge",
    SEVERAL_MASSES: "the surface cuts off several masses; F is that of the deepest",
    ALONG_BOUNDARY: "the surface runs along a boundary, and takes the strength of the soil above it",
    FORCES_UNBALANCED: "no lean of the forces between slices balances them; without friction the moments alone fix F",
    UNCRACKED: "the slide is too shallow for the crack, and is taken without it",
}


class NoSolutionError(Exception):
    """The message says why there is no factor of safety, and what to do."""

    def __init__(self, message: str, fault: int = SOUND) -> None:
        super().__init__(message)
        self.fault = fault

    @classmethod
    def of(cls, fault: int) -> "NoSolutionError":
        undriven = (
            "nothing drives the mass above this surface, or its supports hold it by themselves",
            "check its place",
        )
        return cls(": ".join(FAULTS.get(fault, undriven)), fault)


class TooIntricateError(Exception):
    """A section with more points, lines, soils or formula steps than the kernels have room for."""
