#!/usr/bin/env python3
"""Writes the models of the starter template. It needs only Python, and gives the same bytes each time."""

import itertools
import math
import random
from pathlib import Path

from modelling import Material, Model, block, lathe

MODELS = Path(__file__).resolve().parent.parent / "templates" / "starter" / "models"

STONES = [
    Material("Pale stone", (0.62, 0.54, 0.42)),
    Material("Warm stone", (0.56, 0.45, 0.33)),
    Material("Grey stone", (0.48, 0.44, 0.38)),
]
SLATE = Material("Slate", (0.13, 0.17, 0.21), roughness=0.55)
GRASS = Material("Grass", (0.13, 0.24, 0.07), roughness=1.0)
LEAVES = Material("Leaves", (0.05, 0.17, 0.07), roughness=1.0)
BARK = Material("Bark", (0.14, 0.08, 0.04))
PAINT = Material("Paint", (0.8, 0.2, 0.04), roughness=0.4)
IRON = Material("Iron", (0.04, 0.045, 0.05), roughness=0.45)
EYES = Material("Eyes", (0.8, 0.9, 1.0), emissive=(0.8, 0.95, 1.0))
FLAME = Material("Flame", (1.0, 0.6, 0.2), emissive=(1.0, 0.55, 0.15))
CRYSTAL = Material("Crystal", (0.02, 0.5, 0.65), roughness=0.15, emissive=(0.02, 0.45, 0.6))


def terrace() -> Model:
    """Twelve metres of paving with its top at 0, on a lawn."""
    model, chance = Model(), random.Random(4)
    for row, column in itertools.product(range(8), repeat=2):
        x, z = 1.5 * column - 5.25, 1.5 * row - 5.25
        stone = SLATE if max(abs(x), abs(z)) < 1 else chance.choice(STONES)
        model.add(stone, block((1.48, 0.3, 1.48), 0.035), (x, -0.15, z))
    model.add(SLATE, block((12.8, 0.3, 12.8), 0.06), (0, -0.35, 0))
    model.add(GRASS, lathe([(150, -0.45), (0, -0.45)], 24))
    return model


def pier(model: Model, x: float, courses: int, chance: random.Random) -> None:
    model.add(STONES[2], block((1.0, 0.3, 1.0)), (x, 0.15, 0))
    for course in range(courses):
        model.add(chance.choice(STONES), block((0.72, 0.5, 0.72)), (x, 0.55 + 0.5 * course, 0))
    model.add(STONES[0], block((0.92, 0.2, 0.92)), (x, 0.4 + 0.5 * courses, 0))


def arch() -> Model:
    model, chance, radius, spring, stones = Model(), random.Random(2), 1.5, 2.0, 9
    for x in (-radius, radius):
        pier(model, x, 3, chance)
    for index in range(stones):
        key = index == stones // 2
        stone = block((math.pi * radius / stones, 0.85 if key else 0.66, 0.84 if key else 0.72))
        bent = [[((radius + y) * math.tan(x / radius), radius + y, z) for x, y, z in face] for face in stone]
        model.add(STONES[0 if key else 1 + index % 2], bent, (0, spring, 0), math.pi * ((index + 0.5) / stones - 0.5))
    return model


def lantern() -> Model:
    model = Model()
    pier(model, 0, 2, random.Random(7))
    model.add(IRON, lathe([(0, 1.5), (0.2, 1.5), (0.12, 1.6), (0.34, 1.78), (0.28, 1.78), (0, 1.7)], 8))
    model.add(FLAME, lathe([(0, 1.68), (0.17, 1.84), (0.08, 2.02), (0, 2.18)], 5))
    return model


def pine() -> Model:
    model = Model()
    model.add(BARK, lathe([(0.22, 0), (0.15, 1)], 6))
    for tier in range(3):
        base, radius = 0.8 + 0.95 * tier, 1.3 - 0.33 * tier
        model.add(LEAVES, lathe([(0, base + 0.15), (radius, base), (0, base + 1.7)], 7))
    return model


def robot() -> Model:
    """It stands on the origin and faces -Z."""
    model = Model()
    model.add(PAINT, block((0.7, 0.5, 0.62), 0.1), (0, 0.42, 0))
    model.add(PAINT, block((0.6, 0.42, 0.5), 0.09), (0, 0.92, 0))
    model.add(IRON, block((0.46, 0.24, 0.1), 0.03), (0, 0.92, -0.22))
    model.add(IRON, lathe([(0.12, 0.6), (0.12, 0.75), (0.015, 1.1), (0.015, 1.34)], 8))
    model.add(EYES, lathe([(0, 1.32), (0.05, 1.37), (0, 1.42)], 6))
    for side in (-1, 1):
        model.add(EYES, block((0.08, 0.12, 0.04), 0.015), (0.11 * side, 0.92, -0.27))
        model.add(IRON, block((0.2, 0.3, 0.8), 0.08), (0.38 * side, 0.15, 0))
    return model


def crystal() -> Model:
    model = Model()
    model.add(CRYSTAL, lathe([(0, -0.4), (0.22, -0.08), (0.22, 0.1), (0, 0.4)], 6))
    return model


if __name__ == "__main__":
    for make in (terrace, arch, lantern, pine, robot, crystal):
        make().write(MODELS / f"{make.__name__}.glb")
