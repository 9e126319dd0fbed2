"""A planar wedge, and its factor of safety in closed form."""

from math import cos, radians, sin, tan

WEDGE = """soil rock { unit_weight = 20; cohesion = 15; friction = 28 }
geometry { ground = [(-10, 0), (0, 0), (4, 10), (40, 10)]; bottom = -5; layer rock }
"""
PLANE = f"polyline([(0, 0), ({10 / tan(radians(35))}, 10)])"
WEIGHT, LENGTH, SIN, COS = (
    20 * 5 * (10 / tan(radians(35)) - 4),
    10 / sin(radians(35)),
    sin(radians(35)),
    cos(radians(35)),
)


def wedge_factor(vertical, horizontal=0.0, uplift=0.0, length=LENGTH):
    return (15 * length + (vertical * COS - horizontal * SIN - uplift) * tan(radians(28))) / (
        vertical * SIN + horizontal * COS
    )
