"""Walls, arches and paving, laid stone by stone."""

import itertools
import math
import random

from modelling import Face, Material, Model, Vec, block, both_sides, moved, plate, skin_over, turned
from palette import BRASS, PALE, RED, STONE, WOOD

COURSE = 0.5


class Mason(Model):
    """A model whose stones each get a shade of their own."""

    def __init__(self, seed: int) -> None:
        super().__init__()
        self.chance = random.Random(seed)

    def lay(self, faces: list[Face], at: Vec = (0, 0, 0), material: Material = STONE) -> None:
        self.add(material, faces, at, shade=self.chance.uniform(0.68, 1))

    def wall(self, left: float, right: float, base: float, courses: int, depth: float, z: float = 0) -> None:
        """In running bond, with stones of about a metre."""
        count = max(1, round(right - left))
        for course in range(courses):
            shift = 0.5 * ((round(base / COURSE) + course) % 2)
            shares = sorted({0.0, 1.0, *((k + shift) / count for k in range(count))})
            for start, end in itertools.pairwise(left + (right - left) * share for share in shares):
                stone = block((end - start, COURSE, depth + self.chance.uniform(0, 0.06)), 0.035)
                self.lay(stone, ((start + end) / 2, base + (course + 0.5) * COURSE, z))

    def ledge(self, left: float, right: float, base: float, depth: float, z: float = 0) -> None:
        count = max(1, round((right - left) / 1.4))
        width = (right - left) / count
        for k in range(count):
            self.lay(block((width, 0.22, depth), 0.045), (left + (k + 0.5) * width, base + 0.11, z), PALE)

    def pier(self, at: Vec, courses: int, width: float = 0.8, capped: bool = True) -> None:
        x, y, z = at
        self.lay(block((width + 0.2, 0.3, width + 0.2), 0.05), (x, y + 0.15, z), PALE)
        for course in range(courses):
            stone = turned(block((width, COURSE, width)), yaw=self.chance.uniform(-3, 3))
            self.lay(stone, (x, y + 0.3 + (course + 0.5) * COURSE, z))
        if capped:
            self.lay(block((width + 0.2, 0.2, width + 0.2), 0.05), (x, y + 0.4 + courses * COURSE, z), PALE)

    def arch(self, at: Vec, radius: float, depth: float, shoulders: float = 0) -> None:
        """`radius` is that of the opening. `shoulders` is half the width of a wall that squares it off."""

        def polar(distance: float, angle: float) -> tuple[float, float]:
            return (distance * math.cos(angle), distance * math.sin(angle))

        stones, outer = 9, radius + 0.42
        for k in range(stones):
            start, end, key = math.pi * k / stones, math.pi * (k + 1) / stones, 0.12 * (k == stones // 2)
            outline = [polar(radius, start), polar(outer + key, start), polar(outer + key, end), polar(radius, end)]
            self.lay(plate(outline, depth + key, 0.035), at, PALE)
        for side, course in itertools.product((-1, 1), range(math.ceil(outer / COURSE) if shoulders else 0)):
            low, high = course * COURSE, (course + 1) * COURSE
            near, far = (math.sqrt(max((outer - 0.1) ** 2 - y * y, 0)) for y in (low, high))
            outline = [(near, low), (shoulders, low), (shoulders, high), (far, high)]
            if far < shoulders - 0.1:
                self.lay(turned(plate(outline, depth - 0.16, 0.03), yaw=90 - 90 * side), at)

    def flag(self, outline: list[tuple[float, float]], material: Material = STONE) -> None:
        """A paving stone with its top at 0. Its outline, in X and Z, goes out along one side and back the other."""
        corners = [complex(*point) for point in outline]
        edges = [(end - start) / abs(end - start) for start, end in itertools.pairwise([*corners, corners[0]])]
        inward = (-1j * (edges[k - 1] + edges[k]) for k in range(len(edges)))
        inset = (corner + 0.035 * way / abs(way) for corner, way in zip(corners, inward, strict=True))
        top: Face = [(point.real, 0, point.imag) for point in inset]
        strip = [[top[k], top[k + 1], top[-k - 2], top[-k - 1]] for k in range((len(top) - 1) // 2)]
        bevels = skin_over([[(u, -0.035, v) for u, v in outline], top])[1:-1]
        self.lay(bevels + [list(dict.fromkeys(face)) for face in strip], material=material)

    def banner(self, at: Vec, length: float, cloth: Material = RED) -> None:
        """It hangs from `at` and faces +Z."""
        for k in range(-2, 2):
            left, right = ((0.22 * it, 0.05 * (it % 2), length - 0.16 * abs(it)) for it in (k, k + 1))
            for material, top, bottom in ((cloth, 0, 0.94), (BRASS, 0.94, 1)):
                corners = ((left, bottom), (right, bottom), (right, top), (left, top))
                self.add(material, both_sides([[(x, -drop * share, z) for (x, z, drop), share in corners]]), at)
        emblem = plate([(0, -0.3), (0.2, 0), (0, 0.3), (-0.2, 0)], 0.04, 0.015)
        self.add(BRASS, moved(emblem, (0, -0.42 * length, 0.06)), at)
        self.add(WOOD, block((1.1, 0.08, 0.12), 0.02), at)

    def bend(self, radius: float) -> None:
        """Curves it all around a vertical axis at Z = `radius`."""
        for faces in self.faces.values():
            for face in faces:
                polar = [(x / radius, y, radius - z) for x, y, z in face]
                face[:] = [(far * math.sin(angle), y, radius - far * math.cos(angle)) for angle, y, far in polar]
