"""Flat-shaded models from bevelled blocks and turned profiles, written as GLB with the same bytes each time."""

import itertools
import math
import random
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from glb import Glb

Vec = tuple[float, float, float]
Face = list[Vec]


@dataclass(frozen=True)
class Material:
    name: str
    color: Vec
    roughness: float = 0.85
    metallic: float = 0.0
    emissive: Vec = (0.0, 0.0, 0.0)
    glow: float = 1.0


def subtract(a: Vec, b: Vec) -> Vec:
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


def dot(a: Vec, b: Vec) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def normal(face: Face) -> Vec:
    a, b = subtract(face[1], face[0]), subtract(face[2], face[0])
    x, y, z = a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    length = math.hypot(x, y, z)
    return (x / length, y / length, z / length)


def block(size: Vec, bevel: float = 0.04) -> list[Face]:
    """A box around the origin with its edges cut off."""

    def corner(signs: dict[int, int], axis: int) -> Vec:
        x, y, z = (signs[k] * (size[k] / 2 - (0 if k == axis else bevel)) for k in range(3))
        return (x, y, z)

    faces = [[corner(dict(enumerate(signs)), k) for k in range(3)] for signs in itertools.product((-1, 1), repeat=3)]
    for a, b, c in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        for side in (-1, 1):
            faces.append([corner({a: side, b: u, c: v}, a) for u, v in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
            for other in (-1, 1):
                faces.append([corner({a: side, b: other, c: v}, k) for v, k in ((-1, a), (1, a), (1, b), (-1, b))])
    return [face if dot(normal(face), face[0]) > 0 else face[::-1] for face in faces]


def lathe(profile: list[tuple[float, float]], sides: int) -> list[Face]:
    """Turns pairs of radius and height, from the bottom up, about the vertical axis."""

    def point(radius: float, height: float, side: int) -> Vec:
        angle = math.tau * side / sides
        return (radius * math.sin(angle), height, radius * math.cos(angle)) if radius else (0.0, height, 0.0)

    rings = itertools.product(itertools.pairwise(profile), range(sides))
    quads = ([point(*low, k), point(*low, k + 1), point(*high, k + 1), point(*high, k)] for (low, high), k in rings)
    return [list(dict.fromkeys(quad)) for quad in quads]


def skin_over(rings: list[Face]) -> list[Face]:
    """Joins rings of as many points, each anticlockwise when seen from the next, and closes both ends."""
    count = len(rings[0])
    sides = [
        [low[k], low[(k + 1) % count], high[(k + 1) % count], high[k]]
        for low, high in itertools.pairwise(rings)
        for k in range(count)
    ]
    faces = (list(dict.fromkeys(face)) for face in [rings[0][::-1], *sides, rings[-1]])
    return [face for face in faces if len(face) > 2]


def loft(*sections: tuple[float, float, float, float], bevel: float = 0.28) -> list[Face]:
    """A limb or a trunk through sections of height, width, depth and shift along Z, from the bottom up."""
    edge = 1 - 2 * bevel
    outline = [(edge, 1), (1, edge), (1, -edge), (edge, -1), (-edge, -1), (-1, -edge), (-1, edge), (-edge, 1)]
    return skin_over([[(u * width / 2, y, z + v * depth / 2) for u, v in outline] for y, width, depth, z in sections])


def plate(outline: list[tuple[float, float]], thickness: float, bevel: float = 0.02) -> list[Face]:
    """A convex, anticlockwise outline in X and Y, with a bevelled face to each side."""
    x, y = (sum(axis) / len(outline) for axis in zip(*outline, strict=True))

    def ring(inset: float, z: float) -> Face:
        shares = (inset / math.hypot(u - x, v - y) for u, v in outline)
        return [(u + (x - u) * share, v + (y - v) * share, z) for (u, v), share in zip(outline, shares, strict=True)]

    half, inset = thickness / 2, 1.4 * bevel
    rim = max(half - bevel, 0)
    return skin_over([ring(inset, -half), ring(0, -rim), ring(0, rim), ring(inset, half)])


def boulder(size: Vec, chance: random.Random, sides: int = 6) -> list[Face]:
    """A rough stone around the origin."""

    def point(radius: float, height: float, side: float) -> Vec:
        angle, reach = math.tau * side / sides, radius * chance.uniform(0.85, 1.1)
        return (size[0] * reach * math.sin(angle), size[1] * height, size[2] * reach * math.cos(angle))

    profile = ((0.3, -0.5), (0.53, -0.2), (0.5, 0.22), (0.27, 0.5))
    rings = [[point(*level, k + 0.3 * row) for k in range(sides)] for row, level in enumerate(profile)]
    return [[face[0], *pair] for face in skin_over(rings) for pair in itertools.pairwise(face[1:])]


def turned(faces: list[Face], pitch: float = 0, yaw: float = 0, roll: float = 0) -> list[Face]:
    """In degrees and in the engine's order: about Z, then X, then Y."""

    def turn(a: float, b: float, degrees: float) -> tuple[float, float]:
        sin, cos = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
        return (a * cos - b * sin, a * sin + b * cos)

    def point(x: float, y: float, z: float) -> Vec:
        x, y = turn(x, y, roll)
        y, z = turn(y, z, pitch)
        z, x = turn(z, x, yaw)
        return (x, y, z)

    return [[point(*corner) for corner in face] for face in faces]


def moved(faces: list[Face], by: Vec) -> list[Face]:
    return [[(x + by[0], y + by[1], z + by[2]) for x, y, z in face] for face in faces]


def both_sides(faces: list[Face]) -> list[Face]:
    return faces + [face[::-1] for face in faces]


def describe(material: Material) -> dict[str, Any]:
    glow = {"extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": material.glow}}}
    return {
        "name": material.name,
        "emissiveFactor": material.emissive,
        "pbrMetallicRoughness": {
            "baseColorFactor": [*material.color, 1],
            "metallicFactor": material.metallic,
            "roughnessFactor": material.roughness,
        },
        **(glow if material.glow != 1 else {}),
    }


class Model:
    """Flat-shaded faces, by material."""

    def __init__(self) -> None:
        self.faces: dict[Material, list[Face]] = {}
        self.shades: dict[Material, list[float]] = {}

    def add(
        self, material: Material, faces: list[Face], at: Vec = (0, 0, 0), roll: float = 0, shade: float = 1
    ) -> None:
        """`roll` is in radians. A `shade` below 1 darkens these faces, so that one material gives many stones."""
        sin, cos = math.sin(roll), math.cos(roll)
        for face in faces:
            placed = [(x * cos - y * sin + at[0], x * sin + y * cos + at[1], z + at[2]) for x, y, z in face]
            self.faces.setdefault(material, []).append(placed)
            self.shades.setdefault(material, []).extend([shade] * len(face))

    def attributes(self, glb: Glb, material: Material) -> dict[str, int]:
        faces, shades = self.faces[material], self.shades[material]
        attributes = {
            "POSITION": glb.floats([point for face in faces for point in face]),
            "NORMAL": glb.floats([normal(face) for face in faces for _ in face]),
        }
        if min(shades) < 1:
            colors = [[round(255 * shade)] * 3 + [255] for shade in shades]
            attributes["COLOR_0"] = glb.accessor("B", colors, normalized=True)
        return attributes

    def scene(self, glb: Glb) -> dict[str, Any]:
        return {"scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}]}

    def write(self, file: Path) -> None:
        glb, primitives = Glb(), []
        for number, (material, faces) in enumerate(self.faces.items()):
            starts = itertools.accumulate((len(face) for face in faces), initial=0)
            fans = ((start, k) for face, start in zip(faces, starts, strict=False) for k in range(1, len(face) - 1))
            indices = [[index] for start, k in fans for index in (start, start + k, start + k + 1)]
            attributes = self.attributes(glb, material)
            primitives.append({"attributes": attributes, "indices": glb.accessor("H", indices), "material": number})
        document = {
            "scene": 0,
            **self.scene(glb),
            "meshes": [{"name": file.stem, "primitives": primitives}],
            "materials": [describe(material) for material in self.faces],
        }
        if any(material.glow != 1 for material in self.faces):
            document["extensionsUsed"] = ["KHR_materials_emissive_strength"]
        glb.write(file, document)
