"""A section for a batch of samples, as plain data: every number is a float, or an array with one value a sample."""

from slopedsl.mechanics.section.loads import LineLoad, StripLoad
from slopedsl.mechanics.section.section import Crack, Earlier, Layer, PoreWater, Section
from slopedsl.mechanics.section.soils import Formula, Local, Patches, Soil, Strength, is_uniform
from slopedsl.mechanics.section.supports import Anchor, Pile

__all__ = [
    "Anchor",
    "Crack",
    "Earlier",
    "Formula",
    "Layer",
    "LineLoad",
    "Local",
    "Patches",
    "Pile",
    "PoreWater",
    "Section",
    "Soil",
    "Strength",
    "StripLoad",
    "is_uniform",
]
