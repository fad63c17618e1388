#!/usr/bin/env python3
"""Writes the arena's buildings and props. Twenty bays, gates and ruins make its ring."""

import math
import random

from masonry import Mason
from modelling import Material, Model, block, both_sides, boulder, lathe, plate, turned
from palette import BASALT, BRASS, CLAY, DEMO, EMBER, LINEN, PALE, SOOT, STONE, THIRD_PERSON
from starter import GRASS, IRON, crystal, pine

RADIUS = 12.5
HALF_BAY = math.pi * RADIUS / 20
HEART = Material("Heart", (0.7, 0.02, 0.04), roughness=0.3, emissive=(1.0, 0.02, 0.06), glow=0.7)
MOUNTAIN = Material("Mountain", (0.24, 0.22, 0.24), roughness=1.0)


def paving() -> Model:
    """Rings of flagstones around a star."""
    mason = Mason(1)

    def polar(distance: float, turn: float) -> tuple[float, float]:
        return (distance * math.sin(math.tau * turn), distance * math.cos(math.tau * turn))

    for k in range(16):
        inner, outer = (1.0, 2.62) if k % 2 else (2.62, 1.0)
        start, end = polar(inner, k / 16), polar(outer, (k + 1) / 16)
        mason.flag([(0, 0), start, end], CLAY if k % 2 else PALE)
        mason.flag([start, polar(2.62, (k + 1 - k % 2) / 16), end], BASALT)
    edges = [2.6, 3.0, 4.1, 5.2, 6.3, 7.4, 7.8, 8.9, 10.0, 11.1, 11.5, 12.6]
    for ring, (inner, outer) in enumerate(zip(edges, edges[1:], strict=False)):
        # Every ring has its corners on the same 96 spokes, so that no gap opens between them.
        spokes, is_band = 6 if outer < 4.5 else 4 if outer < 7 else 3 if outer < 10.5 else 2, outer - inner < 0.5
        for first in range(ring, ring + 96, spokes):
            turns = [(first + step) / 96 for step in range(spokes + 1)]
            outline = [polar(outer, turn) for turn in turns] + [polar(inner, turn) for turn in reversed(turns)]
            mason.flag(outline, CLAY if is_band else PALE if mason.chance.random() < 0.15 else STONE)
    mason.add(STONE, lathe([(15.6, -0.4), (15.4, -0.03), (0, -0.03)], 40), shade=0.45)
    return mason


def podium(mason: Mason) -> None:
    mason.wall(-HALF_BAY, HALF_BAY, 0, 3, 1.0, -0.5)
    mason.ledge(-HALF_BAY, HALF_BAY, 1.5, 1.3, -0.5)


def arcade() -> Mason:
    mason = Mason(2)
    podium(mason)
    mason.pier((-HALF_BAY, 1.7, -0.55), 2)
    mason.arch((0, 3.2, -0.55), HALF_BAY - 0.4, 0.8, HALF_BAY)
    mason.ledge(-HALF_BAY, HALF_BAY, 5.2, 1.1, -0.55)
    return mason


def bare_bay() -> Model:
    """For the right of a gate, whose tower would swallow most of a banner."""
    mason = arcade()
    mason.bend(RADIUS)
    return mason


def bay() -> Model:
    mason = arcade()
    mason.banner((-HALF_BAY, 5.1, 0.02), 2.5)
    mason.bend(RADIUS)
    return mason


def ruin() -> Model:
    mason = Mason(3)
    podium(mason)
    mason.pier((-HALF_BAY, 1.7, -0.55), 2)
    mason.lay(turned(block((0.9, 0.5, 0.7)), yaw=20), (0.5, 1.97, -0.5))
    mason.bend(RADIUS)
    return mason


def gate() -> Model:
    """Golems come out of the dark behind it."""
    mason = Mason(4)
    for side in (-1, 1):
        mason.pier((side * (HALF_BAY - 0.15), 0, -0.3), 4, 1.0)
        mason.wall(side * HALF_BAY - 0.45, side * HALF_BAY + 0.45, 0, 9, 2.2, -1.9)
        mason.lay(block((0.9, 0.55, 1.1), 0.05), (side * 1.55, 6.0, -0.4), PALE)
    mason.arch((0, 2.5, -0.3), HALF_BAY - 0.55, 1.1, HALF_BAY + 0.3)
    mason.wall(-HALF_BAY - 0.3, HALF_BAY + 0.3, 4.5, 2, 0.95, -0.3)
    mason.ledge(-HALF_BAY - 0.4, HALF_BAY + 0.4, 5.5, 1.4, -0.3)
    mason.lay(block((0.9, 0.55, 1.1), 0.05), (0, 6.0, -0.4), PALE)
    mason.add(SOOT, block((3.4, 4.4, 0.2)), (0, 2.2, -2.9))
    mason.lay(block((4.6, 0.3, 2.4)), (0, 4.55, -1.9))
    mason.add(EMBER, plate([(0, -0.32), (0.24, 0), (0, 0.32), (-0.24, 0)], 0.12, 0.05), (0, 4.98, 0.22))
    for k in range(-3, 4):
        mason.add(IRON, lathe([(0, 2.75), (0.05, 2.95), (0.05, 4)], 4), (0.38 * k, 0, -0.4))
    mason.add(IRON, block((2.8, 0.08, 0.08), 0.01), (0, 3.2, -0.4))
    mason.bend(RADIUS)
    return mason


def brazier() -> Model:
    mason = Mason(5)
    mason.pier((0, 0, 0), 1, 0.75)
    mason.add(IRON, lathe([(0.26, 1.0), (0.16, 1.1), (0.46, 1.3), (0.5, 1.42), (0.42, 1.42), (0, 1.3)], 8))
    mason.add(BRASS, lathe([(0.48, 1.36), (0.53, 1.39), (0.53, 1.44), (0.44, 1.45)], 8))
    for k in range(6):
        coal = boulder((0.24, 0.18, 0.24), mason.chance, 4)
        mason.add(EMBER if k % 2 else SOOT, coal, (0.2 * math.sin(k), 1.42, 0.2 * math.cos(k)))
    return mason


def rubble() -> Model:
    """Fallen stones, with grass between them."""
    mason = Mason(6)
    mason.lay(turned(block((1.3, 0.7, 0.8), 0.06), yaw=8), (-0.3, 0.35, 0))
    mason.lay(turned(block((0.8, 0.5, 0.7), 0.05), yaw=-24), (-0.35, 0.95, 0), PALE)
    mason.lay(turned(block((0.9, 0.5, 0.7), 0.05), yaw=-10, roll=-32), (0.65, 0.42, 0.05))
    for k in range(30):
        x, z = 1.15 * math.sin(k // 5 * 1.1), 0.62 * math.cos(k // 5 * 1.1)
        blade = lathe([(0.035, 0), (0, mason.chance.uniform(0.25, 0.45))], 3)
        mason.add(GRASS, turned(blade, mason.chance.uniform(8, 38), 72 * k), (x, 0, z))
    return mason


def hills() -> Model:
    """The land around, out to a ring of mountains."""
    model, chance = Model(), random.Random(8)
    model.add(GRASS, lathe([(260, -0.3), (0, -0.3)], 16))
    for material, count, distance, width, height in ((GRASS, 15, 75, 30, 9), (MOUNTAIN, 17, 170, 52, 44)):
        for k in range(count):
            angle, rise = math.tau * (k + chance.random() / 2) / count, height * chance.uniform(0.6, 1.25)
            rings = lathe([(width, -1), (0.55 * width, 0.5 * rise), (0.22 * width, 0.85 * rise), (0, rise)], 7)
            rough = [[(x + 3 * math.sin(y + z), y * (1 + 0.2 * math.sin(x)), z) for x, y, z in it] for it in rings]
            faces = [[face[0], *face[n : n + 2]] for face in rough for n in range(1, len(face) - 1)]
            model.add(material, turned(faces, yaw=50 * k), (distance * math.sin(angle), 0, distance * math.cos(angle)))
    return model


def heart() -> Model:
    model = Model()
    lobe = [(0, -0.26), (0.24, 0.0), (0.27, 0.13), (0.2, 0.23), (0.08, 0.23), (-0.04, 0.09), (-0.04, -0.2)]
    for yaw in (0, 180):
        model.add(HEART, turned(plate(lobe, 0.16, 0.04), yaw=yaw))
    return model


def chunk() -> Model:
    model = Model()
    model.add(BASALT, boulder((0.36, 0.3, 0.34), random.Random(1), 5))
    return model


def slash() -> Model:
    """The crescent that a blade leaves, around -Z at a distance of 1."""

    def edge(k: int, depth: float) -> tuple[float, float, float]:
        share = k / 16
        angle, far = 2.8 * (0.5 - share), 1 - depth * math.sin(math.pi * share**2)
        return (far * math.sin(angle), 0, -far * math.cos(angle))

    model = Model()
    quads = ([edge(k, 0), edge(k + 1, 0), edge(k + 1, 0.3), edge(k, 0.3)] for k in range(16))
    model.add(LINEN, both_sides([quad[:3] if k == 0 else quad for k, quad in enumerate(quads) if k < 15]))
    return model


if __name__ == "__main__":
    for make in (paving, bay, bare_bay, ruin, gate, brazier, rubble, hills, heart, chunk, slash, pine, crystal):
        make().write(DEMO / "models" / f"{make.__name__}.glb")
    for make in (paving, brazier, rubble, hills, pine, crystal):
        make().write(THIRD_PERSON / "models" / f"{make.__name__}.glb")
