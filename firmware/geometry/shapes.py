"""The volume of liquid in a tank of a regular shape. Lengths are in mm, and volumes in mm³."""

from math import acos, cos, pi, radians, sqrt, tan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    Slice = tuple[float, float, float]  # its distance from the low end, radius and thickness


_SLICES = 200  # of each head, and of a tilted cylinder; that is good to 0.1 L


def sphere(diameter: float, level: float) -> float:
    """V = π·H²·(3R − H)/3"""
    return pi * level * level * (1.5 * diameter - level) / 3


def belts(sizes: "Sequence[tuple[float, float]]", level: float) -> float:
    """V = Σ π/4·D²·(wetted height). Each size is a height and a diameter, from the bottom up."""
    volume = 0.0
    for height, diameter in sizes:
        volume += pi / 4 * diameter * diameter * max(0, min(level, height))
        level -= height
    return volume


def cone_down(diameter: float, depth: float, level: float) -> float:
    """What a conical bottom holds, from its apex: V = π/12·D²·H³/c²"""
    return pi / 12 * diameter * diameter * depth * (min(level, depth) / depth) ** 3


def cone_up(diameter: float, depth: float, level: float) -> float:
    """What a raised bottom takes away, from its rim: V = π/12·D²·c·(1 − (1 − H/c)³)"""
    return pi / 12 * diameter * diameter * depth * (1 - (1 - min(level, depth) / depth) ** 3)


def segment_area(radius: float, surface: float) -> float:
    """A = r²·acos(−y/r) + y·√(r² − y²), where y is the surface's height over the centre."""
    if abs(surface) >= radius:
        return pi * radius * radius if surface > 0 else 0.0
    half_chord = sqrt((radius - surface) * (radius + surface))
    return radius * radius * acos(-surface / radius) + surface * half_chord


def _leg(hypotenuse: float, other: float) -> float:
    return sqrt(max(0, (hypotenuse - other) * (hypotenuse + other)))


class Head:
    """An end of a horizontal tank. A torispherical one has a `crown` and a `knuckle` radius,
    from which its depth follows."""

    def __init__(
        self, kind: str, radius: float, depth: float = 0, crown: float = 0, knuckle: float = 0
    ) -> None:
        self.kind, self.radius, self.depth = kind, radius, depth
        self._crown, self._knuckle = crown, knuckle
        if kind == "torispherical":
            self.depth = crown - _leg(crown - knuckle, radius - knuckle)

    def radius_at(self, z: float) -> float:
        """`z` is the distance from the seam."""
        radius, depth, crown, knuckle = self.radius, self.depth, self._crown, self._knuckle
        if self.kind == "conical":
            return radius * (1 - z / depth)
        if self.kind == "ellipsoidal":
            return radius * _leg(1, z / depth)
        if self.kind == "spherical":
            crown = (radius * radius + depth * depth) / (2 * depth)
        elif z * (crown - knuckle) < knuckle * (crown - depth):
            return radius - knuckle + _leg(knuckle, z)
        return sqrt((depth - z) * (2 * crown - depth + z))  # √(S² − (z + S − a)²)


class Horizontal:
    """The gauge is square to the axis, at `gauge_at` from the cylinder's low end.

    The tank is cut into slices, each a circle: V = Σ A(r, y)·dx.
    """

    def __init__(
        self,
        head: Head,
        length: float,
        tilt_deg: float = 0,
        gauge_at: float = 0,
        roll_deg: float = 0,
    ) -> None:
        self._radius, self._gauge_at = head.radius, gauge_at
        self._slope, self._roll = tan(radians(tilt_deg)), cos(radians(roll_deg))
        count = _SLICES if tilt_deg else 1
        self.slices: list[Slice] = [
            ((n + 0.5) * length / count, head.radius, length / count) for n in range(count)
        ]
        for n in range(_SLICES if head.depth else 0):
            z, thickness = (n + 0.5) * head.depth / _SLICES, head.depth / _SLICES
            if tilt_deg:
                self.slices += [(x, head.radius_at(z), thickness) for x in (-z, length + z)]
            else:  # both heads are filled alike
                self.slices.append((-z, head.radius_at(z), 2 * thickness))

    def surface(self, level: float, x: float) -> float:
        """y = (H − R)·cos φ + (xg − x)·tan θ"""
        return (level - self._radius) * self._roll + (self._gauge_at - x) * self._slope

    def volume(self, level: float) -> float:
        return sum([segment_area(r, self.surface(level, x)) * dx for x, r, dx in self.slices])
