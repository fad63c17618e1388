#!/usr/bin/env python3
"""Writes the shooting range's buildings, targets, props and pistol."""

import itertools
import math
import random

from arena_models import hills
from masonry import Mason
from modelling import Face, Material, Model, block, both_sides, lathe, loft, moved, plate, turned
from palette import BLUE, BRASS, CLAY, DEMO, FIRST_PERSON, LEATHER, LINEN, PALE, RED, SPIRIT, STEEL, STONE, WOOD
from starter import IRON, pine

PAPER = Material("Paper", (0.2, 0.1, 0.05), emissive=(1.0, 0.5, 0.12), glow=2.2)
FLASH = Material("Flash", (0.0, 0.0, 0.0), emissive=(1.0, 0.5, 0.02), glow=2.2)
MARK = Material("Mark", (0.7, 0.04, 0.02), emissive=(0.16, 0.005, 0.0))
FIELD = Material("Field", (0.85, 0.8, 0.68), emissive=(0.2, 0.18, 0.14))
GUNMETAL = Material("Gunmetal", (0.13, 0.15, 0.2), roughness=0.38, metallic=0.5)


def facing(profile: list[tuple[float, float]], sides: int) -> list[Face]:
    """A turned shape whose top points along +Z."""
    return turned(lathe(profile, sides), pitch=90)


def yard() -> Model:
    """Sixteen by 24 metres of flagstones."""
    mason = Mason(1)
    for row, column in itertools.product(range(24), range(13)):
        left, right = (min(max((column + k - 0.5 * (row % 2)) * 4 / 3 - 8, -8), 8) for k in (0, 1))
        if right - left > 0.1:
            outline = [(left, row - 12.0), (left, row - 11.0), (right, row - 11.0), (right, row - 12.0)]
            mason.flag(outline, CLAY if row % 6 == 2 else PALE if mason.chance.random() < 0.15 else STONE)
    return mason


def cloister() -> Model:
    """Four metres of wall with a blind arch. It faces +Z, as do the next three."""
    mason = Mason(2)
    mason.wall(-2, 2, 0, 8, 0.4, -0.8)
    mason.pier((-2, 0, -0.3), 3)
    mason.arch((0, 2, -0.3), 1.6, 0.8, 2)
    mason.ledge(-2, 2, 4, 1.3, -0.45)
    mason.banner((-2, 3.9, 0.16), 1.7, BLUE)
    mason.add(IRON, block((0.06, 0.06, 0.6), 0.01), (0, 2.95, -0.35))
    return mason


def window() -> Model:
    """A storey of 4 by 3.5 metres, with an opening of 2.4 by 2 from a height of 1, and a room behind."""
    mason = Mason(3)
    mason.wall(-2, 2, 0, 2, 0.5)
    mason.wall(-2, 2, 3, 1, 0.5)
    mason.ledge(-1.4, 1.4, 0.84, 0.8)
    mason.lay(block((2.9, 0.3, 0.66), 0.05), (0, 3.1, 0), PALE)
    for side in (-1, 1):
        mason.wall(1.6 * side - 0.4, 1.6 * side + 0.4, 1, 4, 0.5)
        mason.add(WOOD, block((0.1, 2, 0.14), 0.02), (1.16 * side, 2, 0), shade=0.5)
        mason.add(WOOD, block((2.4, 0.1, 0.14), 0.02), (0, 2 + 0.92 * side, 0), shade=0.5)
        for plank in range(2):
            mason.lay(block((0.26, 1.85, 0.06), 0.015), ((1.36 + 0.27 * plank) * side, 2, 0.31), BLUE)
    mason.add(CLAY, block((4, 3.5, 0.2)), (0, 1.75, -2.2))
    mason.add(WOOD, block((4, 0.2, 2.1)), (0, 3.38, -1.25))
    return mason


def roof() -> Model:
    """Four metres of eaves and tiles."""
    mason = Mason(4)
    mason.ledge(-2, 2, 0, 0.9)
    for row, column in itertools.product(range(4), range(6)):
        tile = turned(block((0.66, 0.1, 0.9), 0.04), pitch=42)
        mason.lay(tile, ((column - 2.5) * 2 / 3, 0.45 + 0.56 * row, 0.3 - 0.48 * row), CLAY)
    return mason


def tower() -> Model:
    """The middle of the house. The score board fills its frame: 4.6 by 2.3 metres, around a height of 5.3."""
    mason = Mason(5)
    for side in (-1, 1):
        mason.wall(2 * side - 0.7, 2 * side + 0.7, 0, 7, 0.8)
        mason.add(WOOD, block((0.2, 2.7, 0.25), 0.04), (2.4 * side, 5.3, 0.5), shade=0.6)
        mason.add(WOOD, block((5.2, 0.2, 0.3), 0.04), (0, 5.3 + 1.25 * side, 0.5), shade=0.6)
    mason.arch((0, 1.7, 0.1), 1.2, 0.9, 1.5)
    mason.wall(-2.7, 2.7, 3.5, 8, 0.8)
    mason.ledge(-2.9, 2.9, 7.5, 1.3)
    for k in range(-2, 3):
        mason.lay(block((0.7, 0.6, 0.9), 0.05), (1.2 * k, 8.02, 0))
    for k in range(6):
        mason.lay(block((0.44, 3.4, 0.1), 0.02), (0.44 * (k - 2.5), 1.7, -0.2), WOOD)
    return mason


def counter() -> Model:
    """Four metres of low wall."""
    mason = Mason(6)
    mason.wall(-2, 2, -0.25, 2, 0.45)
    mason.ledge(-2, 2, 0.7, 0.62)
    return mason


def bench() -> Model:
    mason = Mason(7)
    for side in (-1, 1):
        mason.lay(block((2.4, 0.1, 0.36), 0.02), (0, 0.85, 0.185 * side), WOOD)
        for lean in (-14, 14):
            mason.lay(turned(moved(block((0.1, 0.86, 0.1), 0.02), (0, -0.45, 0)), lean), (0.9 * side, 0.85, 0), WOOD)
    return mason


def frame() -> Model:
    """A stand for a pane of 2.4 by 2 metres, from a height of 0.4."""
    mason = Mason(8)
    for side in (-1, 1):
        mason.lay(block((0.12, 2.6, 0.12), 0.02), (1.24 * side, 1.3, 0), WOOD)
        mason.lay(block((2.7, 0.1, 0.1), 0.02), (0, 1.4 + 1.02 * side, 0), WOOD)
        mason.lay(block((0.3, 0.2, 0.7)), (1.24 * side, 0.1, 0), PALE)
    return mason


def target() -> Model:
    """A disc of 0.9 metres around the origin."""
    model = Model()
    model.add(WOOD, facing([(0, -0.04), (0.45, -0.04), (0.45, 0.02), (0.42, 0.045)], 16))
    for ring, (outer, inner) in enumerate(itertools.pairwise((0.42, 0.33, 0.24, 0.14))):
        model.add(FIELD if ring % 2 else MARK, facing([(outer, 0.045), (inner, 0.045)], 16))
    model.add(PAPER, facing([(0.14, 0.045), (0.11, 0.06), (0, 0.06)], 16))
    return model


def crate() -> Model:
    mason = Mason(9)
    for k in range(3):
        mason.lay(block((0.54, 0.18, 0.54), 0.012), (0, 0.18 * (k - 1), 0), WOOD)
    for a, b in itertools.product((-0.26, 0.26), repeat=2):
        mason.add(WOOD, block((0.08, 0.6, 0.08), 0.012), (a, 0, b), shade=0.55)
        mason.add(WOOD, block((0.46, 0.08, 0.08), 0.012), (0, a, b), shade=0.55)
        mason.add(WOOD, block((0.08, 0.08, 0.46), 0.012), (a, b, 0), shade=0.55)
    return mason


def jar() -> Model:
    model = Model()
    model.add(CLAY, lathe([(0, -0.22), (0.1, -0.22), (0.17, -0.04)], 8))
    model.add(LINEN, lathe([(0.17, -0.04), (0.17, 0.04)], 8))
    model.add(CLAY, lathe([(0.17, 0.04), (0.07, 0.15), (0.11, 0.22), (0.08, 0.22), (0, 0.12)], 8))
    return model


def keg() -> Model:
    model = Model()
    model.add(MARK, lathe([(0, -0.42), (0.28, -0.42), (0.36, -0.15), (0.36, 0.15), (0.28, 0.42), (0, 0.4)], 10))
    for y in (-0.28, 0.28):
        model.add(IRON, lathe([(0.28, y - 0.05), (0.35, y - 0.04), (0.35, y + 0.04), (0.28, y + 0.05)], 10))
    sign = moved(plate([(0, -0.16), (0.11, 0), (0, 0.16), (-0.11, 0)], 0.05), (0, 0, 0.35))
    for yaw in range(0, 360, 90):
        model.add(PAPER, turned(sign, yaw=yaw))
    return model


def lantern() -> Model:
    """It hangs from the origin."""
    model = Model()
    model.add(PAPER, lathe([(0.07, -0.46), (0.16, -0.37), (0.16, -0.22), (0.07, -0.13)], 8))
    model.add(IRON, lathe([(0.09, -0.14), (0.07, -0.1), (0.01, -0.09), (0.01, 0)], 6))
    model.add(IRON, lathe([(0, -0.52), (0.08, -0.47), (0.07, -0.45)], 6))
    return model


def garland() -> Model:
    """Sixteen metres of rope with pennants, which sags by 0.9 m."""
    model = Model()
    points = [(x, 0.9 * ((x / 8) ** 2 - 1)) for x in (k / 2 - 8 for k in range(33))]
    for k, ((x, y), (u, v)) in enumerate(itertools.pairwise(points)):
        rope = lathe([(0.015, 0), (0.015, math.hypot(u - x, v - y))], 3)
        model.add(IRON, rope, (x, y, 0), math.atan2(v - y, u - x) - math.pi / 2)
        if k % 4 in (1, 2):
            pennant: Face = [(x + 0.05, y, 0), ((x + u) / 2, y - 0.45, 0.05), (u - 0.05, v, 0)]
            model.add((RED, LINEN, BLUE)[k % 3], both_sides([pennant]))
    return model


def pistol() -> Model:
    """In a gloved hand. It points along -Z, with its muzzle at (0, 0.06, -0.36)."""
    model = Model()
    for material, profile in (
        (GUNMETAL, [(0.021, -0.33), (0.026, -0.1)]),
        (BRASS, [(0, -0.35), (0.032, -0.36), (0.033, -0.335), (0.021, -0.31)]),
        (BRASS, [(0.022, -0.22), (0.029, -0.215), (0.029, -0.195), (0.022, -0.19)]),
    ):
        model.add(material, facing(profile, 8), (0, 0.06, 0))
    model.add(SPIRIT, facing([(0.033, -0.1), (0.033, -0.02)], 6), (0, 0.045, 0))
    for z in (-0.11, -0.015):
        model.add(
            BRASS,
            facing([(0, z - 0.012), (0.046, z - 0.01), (0.046, z + 0.006), (0.03, z + 0.016), (0, z + 0.016)], 8),
            (0, 0.045, 0),
        )
    for k in range(6):
        chamber = moved(facing([(0.013, -0.11), (0.013, -0.015)], 5), (0.032, 0, 0))
        model.add(GUNMETAL, turned(chamber, roll=60 * k), (0, 0.045, 0))
    model.add(GUNMETAL, block((0.018, 0.012, 0.17), 0.004), (0, 0.093, -0.07))
    model.add(BRASS, block((0.007, 0.022, 0.025), 0.002), (0, 0.1, -0.335))
    model.add(GUNMETAL, block((0.04, 0.075, 0.06), 0.012), (0, 0.035, 0.025))
    model.add(STEEL, turned(block((0.012, 0.05, 0.016), 0.004), 38), (0, 0.085, 0.05))
    model.add(WOOD, block((0.042, 0.036, 0.18), 0.012), (0, 0.026, -0.21))
    model.add(WOOD, turned(block((0.042, 0.15, 0.055), 0.014), -20), (0, -0.05, 0.06))
    for finger in range(3):
        model.add(LEATHER, block((0.074, 0.028, 0.06), 0.01), (0, -0.03 - 0.028 * finger, 0.035 + 0.01 * finger))
    model.add(LEATHER, block((0.024, 0.026, 0.09), 0.009), (-0.032, 0.004, 0.04))
    model.add(LEATHER, block((0.075, 0.095, 0.085), 0.022), (0.01, -0.045, 0.09))
    for material, sections in (
        (BRASS, ((0, 0.085, 0.095, 0), (0.025, 0.09, 0.1, 0))),
        (STEEL, ((0.025, 0.08, 0.09, 0), (0.16, 0.11, 0.12, 0))),
        (BLUE, ((0.16, 0.1, 0.11, 0), (0.45, 0.13, 0.14, 0))),
    ):
        model.add(material, turned(loft(*sections), 108, 14), (0.014, -0.055, 0.125))
    return model


def flash() -> Model:
    """Spikes of flame along -Z."""
    model, chance = Model(), random.Random(2)
    model.add(FLASH, turned(lathe([(0, 0), (0.04, 0.07), (0, 0.3)], 5), -90))
    for k in range(7):
        spike = turned(lathe([(0, 0), (0.02, 0.04), (0, chance.uniform(0.11, 0.2))], 4), -28)
        model.add(FLASH, turned(spike, roll=360 * k / 7))
    return model


def shard() -> Model:
    model = Model()
    model.add(LINEN, plate([(-0.2, -0.15), (0.22, -0.1), (-0.03, 0.3)], 0.025, 0.008))
    return model


if __name__ == "__main__":
    buildings = (yard, cloister, window, roof, tower, counter, bench, frame, lantern, garland)
    for make in (*buildings, target, crate, jar, keg, pistol, flash, shard):
        make().write(DEMO / "models" / f"{make.__name__}.glb")
    for make in (yard, counter, crate, target, pistol, flash, hills, pine):
        make().write(FIRST_PERSON / "models" / f"{make.__name__}.glb")
