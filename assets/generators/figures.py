#!/usr/bin/env python3
"""Writes the hero, the sword and the golems. They stand on the origin and face -Z."""

import itertools
import math
import random

from clips import SIDES, golem_clips, hero_clips
from modelling import Model, Vec, block, both_sides, boulder, lathe, loft, moved, plate, turned
from palette import BASALT, BLUE, BRASS, DEMO, EMBER, LEATHER, LINEN, NAVY, RED, SOOT, SPIRIT, STEEL, THIRD_PERSON
from rigging import Figure, Weights, along

Joints = dict[str, tuple[str, Vec]]


def skeleton(spine: list[Vec], arm: list[Vec], leg: list[Vec]) -> Joints:
    """From the places of the joints along the spine and the right limbs."""
    chains = [(["", "hips", "spine", "chest", "head"], spine)]
    for side, sign in SIDES.items():
        for root, names, places in (("chest", "arm forearm hand", arm), ("hips", "thigh shin foot", leg)):
            chains.append(([root, *(f"{it}.{side}" for it in names.split())], [(sign * x, y, z) for x, y, z in places]))
    return {
        joint: (parent, place)
        for chain, places in chains
        for (parent, joint), place in zip(itertools.pairwise(chain), places, strict=True)
    }


def hero_limbs(hero: Figure, side: str) -> None:
    sign = SIDES[side]
    thigh, shin, foot = (f"{name}.{side}" for name in ("thigh", "shin", "foot"))
    at: Vec = (0.115 * sign, 0, 0)
    trousers = loft((0.38, 0.12, 0.13, 0), (0.52, 0.14, 0.15, 0), (0.62, 0.16, 0.18, 0), (0.92, 0.19, 0.21, 0))
    hero.wear(along((0.44, shin), (0.6, thigh)), NAVY, trousers, at)
    hero.wear(shin, LEATHER, loft((0.08, 0.12, 0.13, 0), (0.3, 0.15, 0.17, 0.01), (0.42, 0.17, 0.19, 0)), at)
    hero.wear(shin, STEEL, loft((0.15, 0.09, 0.06, -0.05), (0.44, 0.14, 0.1, -0.065), (0.57, 0.1, 0.07, -0.07)), at)
    hero.wear(foot, LEATHER, loft((0, 0.15, 0.3, -0.06), (0.06, 0.15, 0.29, -0.06), (0.14, 0.12, 0.15, 0)), at)

    upper, forearm, hand = (f"{name}.{side}" for name in ("arm", "forearm", "hand"))
    at = (0.28 * sign, 0, 0)
    sleeve = loft((1.04, 0.1, 0.1, 0), (1.15, 0.115, 0.12, 0), (1.24, 0.13, 0.135, 0), (1.43, 0.14, 0.15, 0))
    hero.wear(along((1.08, forearm), (1.22, upper)), BLUE, sleeve, at)
    hero.wear(forearm, STEEL, loft((0.94, 0.1, 0.1, 0), (1.08, 0.14, 0.14, 0), (1.12, 0.145, 0.15, 0.01)), at)
    hero.wear(hand, LEATHER, block((0.115, 0.13, 0.13), 0.03), (at[0], 0.89, 0))
    at = (0.29 * sign, 1.41, 0)
    pauldron = loft((-0.04, 0.23, 0.25, 0), (0.05, 0.21, 0.23, 0), (0.11, 0.11, 0.13, 0))
    hero.wear(upper, STEEL, turned(pauldron, roll=-22 * sign), at)
    hero.wear(upper, BRASS, turned(loft((-0.07, 0.245, 0.265, 0), (-0.04, 0.245, 0.265, 0)), roll=-22 * sign), at)


def hero_cape(hero: Figure) -> None:
    def point(row: int, column: int) -> Vec:
        share, across = (0, 0.2, 0.45, 0.7, 0.92, 1)[row], column / 3
        fold = 0.045 * share * (column % 2) - 0.07 * across * across
        hem = 0.07 * share * (1 - abs(across))
        return (across * (0.19 + 0.13 * share), 1.49 - 0.86 * share - hem, 0.17 + 0.11 * math.sqrt(share) + fold)

    skin = along((0.7, "cape.2"), (1.0, "cape.1"), (1.32, "cape.0"), (1.5, "chest"))
    for row, column in itertools.product(range(5), range(-3, 3)):
        quad = [point(row + 1, column), point(row + 1, column + 1), point(row, column + 1), point(row, column)]
        hero.wear(skin, BRASS if row == 4 else BLUE, both_sides([quad[:3], [quad[0], *quad[2:]]]))


def hero() -> Figure:
    joints = skeleton(
        [(0, 0.95, 0), (0, 1.04, 0), (0, 1.22, 0), (0, 1.52, 0)],
        [(0.27, 1.42, 0), (0.28, 1.15, 0), (0.28, 0.93, 0)],
        [(0.115, 0.92, 0), (0.115, 0.52, 0), (0.115, 0.11, 0)],
    )
    joints["cape.0"] = ("chest", (0, 1.46, 0.17))
    joints["cape.1"] = ("cape.0", (0, 1.15, 0.24))
    joints["cape.2"] = ("cape.1", (0, 0.86, 0.27))
    hero = Figure(joints, hero_clips())
    for side in SIDES:
        hero_limbs(hero, side)
    hero_cape(hero)

    def skirt(point: Vec) -> Weights:
        drag = min(max((0.98 - point[1]) * 2.6, 0), 0.7)
        return {"hips": 1 - drag, "thigh.r" if point[0] > 0 else "thigh.l": drag}

    hero.wear(skirt, BLUE, loft((0.76, 0.47, 0.32, 0), (0.9, 0.42, 0.29, 0), (1.02, 0.33, 0.24, 0), bevel=0.2))
    hero.wear(skirt, LINEN, loft((0.72, 0.485, 0.335, 0), (0.76, 0.475, 0.325, 0), bevel=0.2))
    hero.wear("hips", LEATHER, loft((0.97, 0.38, 0.285, 0), (1.05, 0.36, 0.27, 0), bevel=0.22))
    hero.wear("hips", BRASS, block((0.1, 0.1, 0.04), 0.015), (0, 1.01, -0.14))
    cuirass = loft((1.03, 0.31, 0.23, 0), (1.18, 0.37, 0.28, -0.01), (1.36, 0.46, 0.33, -0.015), (1.5, 0.36, 0.22, 0))
    hero.wear(along((1.05, "spine"), (1.3, "chest")), STEEL, cuirass)
    hero.wear("chest", BRASS, plate([(0, -0.1), (0.07, 0), (0, 0.07), (-0.07, 0)], 0.04, 0.015), (0, 1.32, -0.175))
    hero.wear("chest", BLUE, loft((1.45, 0.36, 0.32, 0.015), (1.52, 0.33, 0.3, 0.02), (1.57, 0.22, 0.22, 0.01)))

    helm = loft((1.55, 0.23, 0.26, -0.02), (1.62, 0.28, 0.3, -0.01), (1.78, 0.28, 0.3, 0), (1.87, 0.15, 0.18, 0))
    hero.wear("head", STEEL, helm)
    hero.wear("head", BRASS, loft((1.735, 0.3, 0.325, -0.005), (1.765, 0.3, 0.325, -0.005)))
    hero.wear("head", SOOT, loft((1.675, 0.27, 0.24, -0.047), (1.735, 0.27, 0.24, -0.045)))
    hero.wear("head", BRASS, block((0.03, 0.19, 0.03), 0.01), (0, 1.67, -0.168))
    for sign in SIDES.values():
        hero.wear("head", SPIRIT, block((0.045, 0.024, 0.02), 0.004), (0.052 * sign, 1.704, -0.162))
    for k in range(6):
        feather = moved(loft((0, 0.035, 0.06, 0), (0.13, 0.07, 0.12, 0.01), (0.2, 0.02, 0.06, 0.05)), (0, 0.11, 0))
        hero.wear("head", RED, turned(feather, pitch=22 * k - 14), (0, 1.73, 0.01), 1 - 0.07 * k)

    kite = [(0, -0.32), (0.17, -0.12), (0.21, 0.16), (0, 0.24), (-0.21, 0.16), (-0.17, -0.12)]
    star = [(0.0, -0.15), (0.08, 0.02), (0.0, 0.12), (-0.08, 0.02)]
    for material, scale, outline, depth in ((BRASS, 1, kite, 0.04), (BLUE, 0.85, kite, 0.06), (LINEN, 1, star, 0.08)):
        face = plate([(scale * x, scale * y) for x, y in outline], depth, 0.012)
        hero.wear(lambda _: {"forearm.l": 1}, material, turned(face, yaw=90, roll=-70), (-0.38, 1.02, 0))
    return hero


def sword() -> Model:
    """Its grip is at the origin, and it points along -Z."""
    model = Model()
    blade = loft((0.12, 0.03, 0.1, 0), (0.8, 0.03, 0.125, 0), (0.98, 0, 0, 0), bevel=0.45)
    for material, faces in (
        (STEEL, blade),
        (SPIRIT, loft((0.16, 0.036, 0.024, 0), (0.72, 0.036, 0.018, 0))),
        (BRASS, moved(block((0.06, 0.05, 0.27), 0.018), (0, 0.1, 0))),
        (LEATHER, lathe([(0.024, -0.1), (0.024, 0.1)], 6)),
        (BRASS, lathe([(0, -0.17), (0.045, -0.125), (0, -0.08)], 6)),
    ):
        model.add(material, turned(faces, pitch=-90))
    return model


def golem(horned: bool) -> Figure:
    """Loose stones around a glowing core."""
    joints = skeleton(
        [(0, 0.62, 0), (0, 0.72, 0), (0, 0.92, 0), (0, 1.24, -0.14)],
        [(0.43, 1.16, 0), (0.47, 0.85, 0), (0.48, 0.56, 0)],
        [(0.17, 0.6, 0), (0.17, 0.35, 0), (0.17, 0.1, 0)],
    )
    figure, chance = Figure(joints, golem_clips()), random.Random(3)

    def stone(joint: str, size: Vec, at: Vec) -> None:
        figure.wear(joint, BASALT, boulder(size, chance), at, chance.uniform(0.7, 1))

    core = loft((0.62, 0.22, 0.2, 0), (0.8, 0.34, 0.28, 0), (1.0, 0.5, 0.36, 0), (1.2, 0.5, 0.34, 0))
    figure.wear(along((0.62, "hips"), (0.76, "spine"), (0.95, "chest")), EMBER, core)
    stone("hips", (0.48, 0.22, 0.38), (0, 0.6, 0))
    stone("spine", (0.47, 0.15, 0.4), (0, 0.8, 0))
    stone("chest", (0.66, 0.52, 0.42), (0, 1.14, 0.14))
    figure.wear("head", BASALT, loft((1.2, 0.24, 0.26, -0.2), (1.3, 0.31, 0.3, -0.19), (1.48, 0.25, 0.25, -0.16)))
    figure.wear("head", BASALT, block((0.34, 0.07, 0.12), 0.025), (0, 1.425, -0.3), 0.7)
    figure.wear("head", EMBER, block((0.14, 0.022, 0.04), 0.005), (0, 1.265, -0.322))
    for side, sign in SIDES.items():
        stone("chest", (0.37, 0.38, 0.36), (0.185 * sign, 1.07, -0.09))
        figure.wear("head", EMBER, turned(block((0.08, 0.045, 0.04), 0.01), roll=16 * sign), (0.07 * sign, 1.36, -0.32))
        stone(f"arm.{side}", (0.37, 0.32, 0.38), (0.46 * sign, 1.2, 0))
        stone(f"arm.{side}", (0.21, 0.24, 0.22), (0.47 * sign, 0.99, 0))
        vein = loft((0.52, 0.13, 0.13, 0), (0.85, 0.14, 0.14, 0), (1.1, 0.12, 0.12, 0))
        figure.wear(along((0.78, f"forearm.{side}"), (0.92, f"arm.{side}")), EMBER, vein, (0.47 * sign, 0, 0))
        stone(f"forearm.{side}", (0.29, 0.26, 0.3), (0.48 * sign, 0.7, 0))
        stone(f"hand.{side}", (0.34, 0.29, 0.35), (0.48 * sign, 0.42, -0.01))
        stone(f"thigh.{side}", (0.24, 0.27, 0.26), (0.17 * sign, 0.47, 0))
        stone(f"shin.{side}", (0.25, 0.27, 0.26), (0.17 * sign, 0.23, 0))
        figure.wear(f"foot.{side}", BASALT, block((0.25, 0.12, 0.35), 0.04), (0.17 * sign, 0.06, -0.05), 0.8)
        spike = lathe([(0.07, 0), (0.05, 0.12), (0, 0.3 if horned else 0.2)], 5)
        figure.wear("chest", EMBER, turned(spike, 35, 0, -20 * sign), (0.14 * sign, 1.3, 0.2))
        if horned:
            horn = loft((0, 0.11, 0.11, 0), (0.16, 0.09, 0.09, 0.07), (0.3, 0.05, 0.05, 0.04), (0.42, 0, 0, -0.06))
            figure.wear("head", LINEN, turned(horn, 20, 90 * sign), (0.1 * sign, 1.42, -0.2))
            figure.wear(f"arm.{side}", LINEN, turned(spike, roll=-35 * sign), (0.52 * sign, 1.3, 0))
            cuff = lathe([(0.16, 0.6), (0.18, 0.63), (0.18, 0.7), (0.15, 0.73)], 7)
            figure.wear(f"forearm.{side}", BRASS, cuff, (0.48 * sign, 0, 0))
    return figure


if __name__ == "__main__":
    for project in (DEMO, THIRD_PERSON):
        hero().write(project / "models" / "hero.glb")
        sword().write(project / "models" / "sword.glb")
    golem(horned=False).write(DEMO / "models" / "golem.glb")
    golem(horned=True).write(DEMO / "models" / "brute.glb")
