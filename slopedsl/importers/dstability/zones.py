"""Divides the layers of the last stage into zones, each with one soil, one state and one degree under each load.

D-Stability gives states and degrees to layers, stage by stage. A case gives them to soils.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from shapely import Geometry

from slopedsl.importers.dstability.loads import WHOLE, degrees_of, strips_of
from slopedsl.importers.dstability.soils import reads_history
from slopedsl.importers.dstability.stages import Layer, Stage
from slopedsl.importers.dstability.states import State, States
from slopedsl.importers.imported import Remarks
from slopedsl.importers.outlines import joined, solid_parts

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Zone:
    layer: Layer
    shape: Geometry
    state: tuple[int, State] | None = None
    """With the number of its stage."""
    degrees: tuple[float, ...] = ()
    """Under each strip load of each stage, in their order."""


def zones_of(stages: Sequence[Stage], states: Sequence[States], remarks: Remarks) -> list[Zone]:
    zones = [Zone(layer, layer.seen) for layer in stages[-1].layers]
    for number, (stage, own) in enumerate(zip(stages, states, strict=True)):
        zones = list(_with_states(zones, number, own.regions(), stages, remarks))
        for load in strips_of(stage):
            degrees = degrees_of(load)
            regions = {
                degree: joined(layer.seen for layer in stage.layers if degrees.get(layer.id) == degree)
                for degree in sorted({*degrees.values()} - {WHOLE})
            }
            zones = [
                replace(zone, shape=shape, degrees=(*zone.degrees, WHOLE if degree is None else degree))
                for zone in zones
                for degree, shape in _divided(zone, regions if stage is stages[-1] or _remembers(zone) else {})
            ]
    return zones


def _remembers(zone: Zone) -> bool:
    return reads_history(zone.layer.soil)


def _with_states(
    zones: list[Zone], number: int, regions: Mapping[State, Geometry], stages: Sequence[Stage], remarks: Remarks
) -> Iterator[Zone]:
    for zone in zones:
        if not _remembers(zone):
            yield zone
            continue
        for is_there, part in _divided(zone, {True: stages[number].body}):
            if not is_there and any(solid_parts(part.intersection(stage.body)) for stage in stages[:number]):
                remarks.infer("soil that is dug out and filled again forgets its past")
            for state, shape in _divided(replace(zone, shape=part), regions if is_there else {}):
                if state and number:
                    remarks.infer("a state in a later stage replaces the yield stress that was there")
                yield replace(zone, shape=shape, state=(number, state) if state else zone.state if is_there else None)


def _divided(zone: Zone, regions: Mapping[_Value, Geometry]) -> Iterator[tuple[_Value | None, Geometry]]:
    """None stands for what no region covers."""
    rest = zone.shape
    for value, region in regions.items():
        if parts := solid_parts(rest.intersection(region)):
            yield value, joined(parts)
            rest = joined(solid_parts(rest.difference(region)))
    if not rest.is_empty:
        yield None, rest
