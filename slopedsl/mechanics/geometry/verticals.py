"""The soils on one vertical of a frame, from the ground down."""

from slopedsl.mechanics.geometry.traces import height_on, segment_at
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import Frame

NO_SOIL = -1


@kernel
def next_soil(frame: Frame, x: float, place: int, lowest: float) -> tuple[int, int, float]:
    """From that place in `frame.downward`: the place to go on from, the next soil, and the level of its top.

    At `lowest`, and past the last soil, that is NO_SOIL with its top at `lowest`.
    """
    while place < frame.contact_count:
        contact, place = frame.contacts[frame.downward[place]], place + 1
        if contact.left <= x < contact.right:
            top = height_on(frame.points, segment_at(frame.points, frame.traces[contact.top], x), x)
            return (place, contact.soil, top) if top > lowest else (place, NO_SOIL, lowest)
    return place, NO_SOIL, lowest
