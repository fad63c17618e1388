"""Flat-shaded models from bevelled blocks and turned profiles, written as GLB with the same bytes each time."""

import itertools
import json
import math
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Vec = tuple[float, float, float]
Face = list[Vec]


@dataclass(frozen=True)
class Material:
    name: str
    color: Vec
    roughness: float = 0.85
    metallic: float = 0.0
    emissive: Vec = (0.0, 0.0, 0.0)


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


class Model:
    """Flat-shaded faces, by material."""

    def __init__(self) -> None:
        self.faces: dict[Material, list[Face]] = {}

    def add(self, material: Material, faces: list[Face], at: Vec = (0, 0, 0), roll: float = 0) -> None:
        sin, cos = math.sin(roll), math.cos(roll)
        for face in faces:
            placed = [(x * cos - y * sin + at[0], x * sin + y * cos + at[1], z + at[2]) for x, y, z in face]
            self.faces.setdefault(material, []).append(placed)

    def write(self, file: Path) -> None:
        data = bytearray()
        views: list[dict[str, Any]] = []
        accessors: list[dict[str, Any]] = []

        def accessor(code: str, values: list[Any], **fields: Any) -> int:
            packed = struct.pack(f"<{len(values)}{code}", *values)
            views.append({"buffer": 0, "byteOffset": len(data), "byteLength": len(packed)})
            data.extend(packed + bytes(-len(packed) % 4))
            accessors.append({"bufferView": len(views) - 1, **fields})
            return len(accessors) - 1

        def vectors(points: list[Vec]) -> int:
            axes = [[round(value * 8192) / 8192 for value in axis] for axis in zip(*points, strict=True)]
            values = [value for point in zip(*axes, strict=True) for value in point]
            bounds = {"min": [min(axis) for axis in axes], "max": [max(axis) for axis in axes]}
            return accessor("f", values, componentType=5126, type="VEC3", count=len(points), **bounds)

        primitives = []
        for number, faces in enumerate(self.faces.values()):
            starts = itertools.accumulate((len(face) for face in faces), initial=0)
            fans = ((start, k) for face, start in zip(faces, starts, strict=False) for k in range(1, len(face) - 1))
            indices = [index for start, k in fans for index in (start, start + k, start + k + 1)]
            attributes = {
                "POSITION": vectors([point for face in faces for point in face]),
                "NORMAL": vectors([normal(face) for face in faces for _ in face]),
            }
            triangles = accessor("H", indices, componentType=5123, type="SCALAR", count=len(indices))
            primitives.append({"attributes": attributes, "indices": triangles, "material": number})
        materials = [
            {
                "name": material.name,
                "emissiveFactor": material.emissive,
                "pbrMetallicRoughness": {
                    "baseColorFactor": [*material.color, 1],
                    "metallicFactor": material.metallic,
                    "roughnessFactor": material.roughness,
                },
            }
            for material in self.faces
        ]
        document = {
            "asset": {"version": "2.0"},
            "scene": 0,
            "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0}],
            "meshes": [{"name": file.stem, "primitives": primitives}],
            "materials": materials,
            "accessors": accessors,
            "bufferViews": views,
            "buffers": [{"byteLength": len(data)}],
        }
        text = json.dumps(document, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(data), b"BIN") + data
        file.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)
