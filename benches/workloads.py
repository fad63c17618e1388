#!/usr/bin/env python3
"""Writes the benchmark workloads as .glb files that any engine can open.

    workloads.py OUT_DIR [NAME...] [--scale X] [--seed N]

Each file holds its own camera, lights and (where things move) one looping animation.
--scale multiplies the object count; --seed changes placement, colours and shapes.
"""

import argparse
import json
import math
import random
import struct
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

FLOAT, U16 = 5126, 5123
WIDTH = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


def pitch(degrees: float) -> list[float]:
    half = math.radians(degrees) / 2
    return [math.sin(half), 0, 0, math.cos(half)]


def yaw(degrees: float) -> list[float]:
    half = math.radians(degrees) / 2
    return [0, math.sin(half), 0, math.cos(half)]


def png(size: int, pixel: Callable[[int, int], Sequence[int]]) -> bytes:
    def chunk(kind: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    rows = b"".join(b"\0" + b"".join(bytes(pixel(x, y)) for x in range(size)) for y in range(size))
    header = struct.pack(">IIBBBBB", size, size, 8, 2, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")


class Gltf:
    """A glTF document under construction. Node 0 is the scene's only root."""

    def __init__(self) -> None:
        self.doc: dict[str, Any] = {
            "asset": {"version": "2.0"},
            "scene": 0,
            "scenes": [{"nodes": [0]}],
            "nodes": [{"name": "root"}],
        }
        self.blob = bytearray()

    def add(self, table: str, item: dict[str, Any]) -> int:
        self.doc.setdefault(table, []).append(item)
        return len(self.doc[table]) - 1

    def view(self, data: bytes) -> int:
        self.blob += b"\0" * (-len(self.blob) % 4)
        index = self.add("bufferViews", {"buffer": 0, "byteOffset": len(self.blob), "byteLength": len(data)})
        self.blob += data
        return index

    def accessor(self, kind: str, rows: list[Any], component: int = FLOAT, bounds: bool = False) -> int:
        flat = rows if kind == "SCALAR" else [value for row in rows for value in row]
        code = f"<{len(flat)}{'f' if component == FLOAT else 'H'}"
        data = struct.pack(code, *flat)
        item = {"bufferView": self.view(data), "componentType": component, "count": len(rows), "type": kind}
        if bounds:
            stored = struct.unpack(code, data)
            columns = [stored[i :: WIDTH[kind]] for i in range(WIDTH[kind])]
            item |= {"min": [min(c) for c in columns], "max": [max(c) for c in columns]}
        return self.add("accessors", item)

    def node(self, parent: int = 0, **fields: Any) -> int:
        index = self.add("nodes", {"name": f"n{len(self.doc['nodes'])}"} | fields)
        self.doc["nodes"][parent].setdefault("children", []).append(index)
        return index

    def material(
        self, colour: Sequence[float], roughness: float = 0.7, metallic: float = 0.0, image: bytes | None = None
    ) -> int:
        pbr = {"baseColorFactor": [*colour, 1], "metallicFactor": metallic, "roughnessFactor": roughness}
        if image:
            source = self.add("images", {"bufferView": self.view(image), "mimeType": "image/png"})
            pbr["baseColorTexture"] = {"index": self.add("textures", {"source": source})}
        return self.add("materials", {"pbrMetallicRoughness": pbr})

    def geometry(self, positions: list[Any], normals: list[Any], uvs: list[Any], indices: list[Any]) -> dict[str, Any]:
        attributes = {
            "POSITION": self.accessor("VEC3", positions, bounds=True),
            "NORMAL": self.accessor("VEC3", normals),
            "TEXCOORD_0": self.accessor("VEC2", uvs),
        }
        return {"attributes": attributes, "indices": self.accessor("SCALAR", indices, U16)}

    def mesh(self, geometry: dict[str, Any], material: int) -> int:
        return self.add("meshes", {"primitives": [geometry | {"material": material}]})

    def box(self, half: Sequence[float] = (0.5, 0.5, 0.5)) -> dict[str, Any]:
        positions: list[list[float]] = []
        normals, uvs, indices = [], [], []
        for axis in range(3):
            for side in (1, -1):
                indices += [len(positions) + i for i in (0, 1, 2, 0, 2, 3)]
                for u, v in ((-1, -1), (1, -1), (1, 1), (-1, 1)):
                    corner, normal = [0.0] * 3, [0.0] * 3
                    corner[axis], corner[(axis + 1) % 3], corner[(axis + 2) % 3] = side, u * side, v
                    normal[axis] = side
                    positions.append([c * h for c, h in zip(corner, half, strict=True)])
                    normals.append(normal)
                    uvs.append(((u + 1) / 2, (v + 1) / 2))
        return self.geometry(positions, normals, uvs, indices)

    def light(self, light: dict[str, Any], **fields: Any) -> int:
        self.doc["extensionsUsed"] = ["KHR_lights_punctual"]
        lights = self.doc.setdefault("extensions", {"KHR_lights_punctual": {"lights": []}})["KHR_lights_punctual"][
            "lights"
        ]
        lights.append(light)
        return self.node(extensions={"KHR_lights_punctual": {"light": len(lights) - 1}}, **fields)

    def sun(self) -> None:
        self.light({"type": "directional", "intensity": 4}, rotation=[-0.4082, 0.2706, 0.1292, 0.8623])

    def ground(self, half: float) -> None:
        self.node(mesh=self.mesh(self.box((half, 0.5, half)), self.material((0.4, 0.4, 0.4))), translation=[0, -0.5, 0])

    def camera(self, position: list[Any], down: float) -> int:
        lens = self.add("cameras", {"type": "perspective", "perspective": {"yfov": 0.9, "znear": 0.1, "zfar": 2000}})
        rig = self.node()
        self.node(rig, camera=lens, translation=position, rotation=pitch(-down))
        return rig

    def turn(self, nodes: list[int], seconds: float, keys: list[Any]) -> None:
        """Adds one rotation curve, shared by `nodes`, to the file's only animation."""
        animation = self.doc.setdefault("animations", [{"name": "loop", "channels": [], "samplers": []}])[0]
        times = self.accessor("SCALAR", [seconds * i / (len(keys) - 1) for i in range(len(keys))], bounds=True)
        animation["samplers"].append({"input": times, "output": self.accessor("VEC4", keys)})
        sampler = len(animation["samplers"]) - 1
        animation["channels"] += [{"sampler": sampler, "target": {"node": n, "path": "rotation"}} for n in nodes]

    def spin(self, nodes: list[int], seconds: float) -> None:
        self.turn(nodes, seconds, [yaw(90 * i) for i in range(5)])

    def save(self, path: Path) -> None:
        self.blob += b"\0" * (-len(self.blob) % 4)
        text = json.dumps(self.doc | {"buffers": [{"byteLength": len(self.blob)}]}, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        header = struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + len(self.blob), len(text), b"JSON")
        path.write_bytes(header + text + struct.pack("<I4s", len(self.blob), b"BIN\0") + self.blob)


def checkers(shades: list[list[int]]) -> bytes:
    return png(16, lambda x, y: shades[(x // 4 + y // 4) % 2])


def colour() -> list[float]:
    return [round(random.uniform(0.15, 0.9), 3) for _ in range(3)]


def place(half: float, height: float) -> list[float]:
    return [round(random.uniform(-half, half), 2), round(height, 2), round(random.uniform(-half, half), 2)]


def cubes(g: Gltf, kinds: int) -> list[int]:
    box = g.box()
    return [g.mesh(box, g.material(colour())) for _ in range(kinds)]


def static(g: Gltf, scale: float) -> None:
    """100,000 resting cubes in 16 colours under a sun, seen by a turning camera."""
    half, meshes = 500 * math.sqrt(scale), cubes(g, 16)
    for _ in range(int(100_000 * scale)):
        g.node(mesh=random.choice(meshes), translation=place(half, 0.5))
    g.ground(half)
    g.sun()
    g.spin([g.camera([0, 12, 0], 15)], 40)


def moving(g: Gltf, scale: float) -> None:
    """50,000 cubes on 500 spinning parents under a sun."""
    half, meshes = 350 * math.sqrt(scale), cubes(g, 16)
    parents = [g.node(translation=place(half, 0)) for _ in range(int(500 * scale))]
    for parent in parents:
        for _ in range(100):
            g.node(parent, mesh=random.choice(meshes), translation=place(14, random.uniform(0.5, 3)))
    g.ground(half)
    g.sun()
    g.camera([0, 14, 0], 15)
    g.spin(parents, 12)


def unique(g: Gltf, scale: float) -> None:
    """5,000 different meshes with 500 different textures on a turntable, under a sun and four spot lights."""
    half, materials = 45 * math.sqrt(scale), []
    for _ in range(500):
        shades = [[int(255 * c) for c in colour()] for _ in range(2)]
        materials.append(g.material((1, 1, 1), image=checkers(shades)))
    table = g.node()
    for _ in range(int(5_000 * scale)):
        size = [random.uniform(0.15, 0.45), random.uniform(0.2, 1.0), random.uniform(0.15, 0.45)]
        g.node(table, mesh=g.mesh(g.box(size), random.choice(materials)), translation=place(half, size[1]))
    g.ground(half * 1.5)
    g.sun()
    for x, z in ((-18, -18), (18, -18), (-18, 18), (18, 18)):
        spot = {
            "type": "spot",
            "intensity": 2500,
            "range": 60,
            "color": colour(),
            "spot": {"innerConeAngle": 0.5, "outerConeAngle": 0.7},
        }
        g.light(spot, translation=[x, 22, z], rotation=pitch(-90))
    g.camera([0, 28, 52], 32)
    g.spin([table], 40)


def lights(g: Gltf, scale: float) -> None:
    """1,000 point lights without shadows over 2,000 cubes, seen by a circling camera."""
    half, meshes = 50 * math.sqrt(scale), cubes(g, 16)
    for _ in range(int(2_000 * scale)):
        g.node(mesh=random.choice(meshes), translation=place(half, 0.5))
    for _ in range(int(1_000 * scale)):
        g.light({"type": "point", "intensity": 12, "range": 4, "color": colour()}, translation=place(half, 1.6))
    g.ground(half)
    g.spin([g.camera([0, 30, 50], 36)], 40)


def crowd(g: Gltf, scale: float) -> None:
    """400 skinned figures of 24 joints and 576 triangles, each with its own skeleton, under a sun."""
    joints, sides, step = 24, 12, 0.1
    rings = [(r, s, 2 * math.pi * s / sides) for r in range(joints + 1) for s in range(sides + 1)]
    corners = [r * (sides + 1) + s for r in range(joints) for s in range(sides)]
    tube = g.geometry(
        [(0.25 * math.cos(a), r * step, 0.25 * math.sin(a)) for r, _, a in rings],
        [(math.cos(a), 0, math.sin(a)) for _, _, a in rings],
        [(s / sides, r / joints) for r, s, _ in rings],
        [c + i for c in corners for i in (0, sides + 1, 1, 1, sides + 1, sides + 2)],
    )
    pairs = [(min(r, joints - 1), r - 1 if 0 < r < joints else 0, 0, 0) for r, _, _ in rings]
    tube["attributes"]["JOINTS_0"] = g.accessor("VEC4", pairs, U16)
    tube["attributes"]["WEIGHTS_0"] = g.accessor(
        "VEC4", [(0.5, 0.5, 0, 0) if 0 < r < joints else (1, 0, 0, 0) for r, _, _ in rings]
    )
    bind = g.accessor("MAT4", [(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -j * step, 0, 1) for j in range(joints)])
    meshes = [g.mesh(tube, g.material(colour())) for _ in range(8)]
    half = 20 * math.sqrt(scale)
    for _ in range(int(400 * scale)):
        figure = g.node(translation=place(half, 0), rotation=yaw(random.uniform(0, 360)))
        chain = [g.node(figure)]
        for _ in range(joints - 1):
            chain.append(g.node(chain[-1], translation=[0, step, 0]))
        g.node(figure, mesh=random.choice(meshes), skin=g.add("skins", {"joints": chain, "inverseBindMatrices": bind}))
        phase = random.uniform(0, 2 * math.pi)
        g.turn(chain, 2, [pitch(4 * math.sin(phase + 2 * math.pi * k / 30)) for k in range(31)])
    g.ground(half * 1.5)
    g.sun()
    g.camera([0, 14, 30], 28)


def unseen(g: Gltf, scale: float) -> None:
    """100,000 resting cubes all around a turning camera, and further away than it sees."""
    meshes = cubes(g, 16)
    for _ in range(int(100_000 * scale)):
        angle, distance = random.uniform(0, 2 * math.pi), random.uniform(3000, 5000)
        g.node(mesh=random.choice(meshes), translation=[distance * math.cos(angle), 0.5, distance * math.sin(angle)])
    g.sun()
    g.spin([g.camera([0, 12, 0], 15)], 40)


WORKLOADS = {build.__name__: build for build in (static, moving, unique, lights, crowd)}
SCENES = WORKLOADS | {"unseen": unseen}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(SCENES))
    parser.add_argument("--scale", type=float, default=1)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    for name in args.names or WORKLOADS:
        random.seed(args.seed)
        document = Gltf()
        SCENES[name](document, args.scale)
        document.save(args.out / f"{name}.glb")
        print(args.out / f"{name}.glb")
