"""Skeletons, skins, and clips that are baked from poses."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from glb import Glb
from modelling import Face, Material, Model, Vec, subtract, turned
from numpy.typing import NDArray

# Pitch, yaw and roll of each joint in degrees, and under SHIFT how far the hips are moved in metres.
Pose = dict[str, Vec]
Weights = dict[str, float]
Skin = Callable[[Vec], Weights]

SHIFT = "shift"
ZERO: Vec = (0, 0, 0)
FRAMES_PER_SECOND = 30


@dataclass(frozen=True)
class Clip:
    seconds: float
    pose: Callable[[float], Pose]
    # Whether the hips are raised or lowered in each frame until the body touches the ground.
    grounded: bool = True


def keyed(*keys: tuple[float, Pose]) -> Clip:
    """Passes through poses at their times on a curve that never overshoots them."""
    times = [time for time, _ in keys]
    joints = list(dict.fromkeys(joint for _, pose in keys for joint in pose))
    values = np.array([[pose.get(joint, ZERO) for joint in joints] for _, pose in keys], dtype=float)
    slopes = np.diff(values, axis=0) / np.diff(times)[:, None, None]
    tangents, product = np.zeros_like(values), slopes[:-1] * slopes[1:]
    np.divide(2 * product, slopes[:-1] + slopes[1:], out=tangents[1:-1], where=product > 0)

    def pose(time: float) -> Pose:
        k = min(sum(key <= time for key in times), len(times) - 1) - 1
        span = times[k + 1] - times[k]
        t = (time - times[k]) / span
        value = values[k] + (values[k + 1] - values[k]) * t * t * (3 - 2 * t)
        value += span * t * (1 - t) * (tangents[k] * (1 - t) - tangents[k + 1] * t)
        return {joint: (x, y, z) for joint, (x, y, z) in zip(joints, value.tolist(), strict=True)}

    return Clip(times[-1], pose)


def cycle(seconds: float, pose: Callable[[float], Pose], grounded: bool = True) -> Clip:
    """A loop, whose `pose` takes an angle that goes once round."""
    return Clip(seconds, lambda time: pose(math.tau * time / seconds), grounded)


def along(*stops: tuple[float, str]) -> Skin:
    """Hands a surface from joint to joint between these heights, from the bottom up."""

    def weights(point: Vec) -> Weights:
        for (low, below), (high, above) in itertools.pairwise(stops):
            if point[1] <= high:
                share = max(0, (point[1] - low) / (high - low))
                return {below: 1 - share, above: share}
        return {stops[-1][1]: 1}

    return weights


def quaternion(angles: Vec) -> list[float]:
    (sx, cx), (sy, cy), (sz, cz) = ((math.sin(math.radians(a) / 2), math.cos(math.radians(a) / 2)) for a in angles)
    return [
        cy * sx * cz + sy * cx * sz,
        sy * cx * cz - cy * sx * sz,
        cy * cx * sz - sy * sx * cz,
        cy * cx * cz + sy * sx * sz,
    ]


class Figure(Model):
    """A model on a skeleton. `joints` gives each one's parent and its place at rest, the hips first."""

    def __init__(self, joints: dict[str, tuple[str, Vec]], clips: dict[str, Clip]) -> None:
        super().__init__()
        self.joints, self.clips = joints, clips
        self.weights: dict[Material, list[Weights]] = {}
        self.solid: dict[str, list[Vec]] = {}

    def wear(self, skin: str | Skin, material: Material, faces: list[Face], at: Vec = ZERO, shade: float = 1) -> None:
        """Adds faces that follow one joint, or several. Only the first kind can stand on the ground."""
        self.add(material, faces, at, shade=shade)
        points = [point for face in self.faces[material][-len(faces) :] for point in face]
        if isinstance(skin, str):
            self.solid.setdefault(skin, []).extend(points)
        self.weights.setdefault(material, []).extend({skin: 1} if isinstance(skin, str) else skin(p) for p in points)

    def offset(self, joint: str) -> Vec:
        parent, place = self.joints[joint]
        return subtract(place, self.joints[parent][1]) if parent else place

    def lowest(self, pose: Pose) -> float:
        placed: dict[str, tuple[NDArray[np.float64], NDArray[np.float64]]] = {"": (np.eye(3), np.zeros(3))}
        for joint, (parent, _) in self.joints.items():
            axes, origin = placed[parent]
            own = np.array(turned([[(1, 0, 0), (0, 1, 0), (0, 0, 1)]], *pose.get(joint, ZERO))[0])
            placed[joint] = (own @ axes, origin + np.array(self.offset(joint)) @ axes)
        return min(
            float(((np.array(points) - self.joints[joint][1]) @ placed[joint][0] + placed[joint][1])[:, 1].min())
            for joint, points in self.solid.items()
        )

    def attributes(self, glb: Glb, material: Material) -> dict[str, int]:
        names, joints, shares = list(self.joints), [], []
        for weights in self.weights[material]:
            parts = {names.index(joint): round(255 * share) for joint, share in weights.items() if share > 0.01}
            first, spare = next(iter(parts)), [0] * (4 - len(parts))
            parts[first] += 255 - sum(parts.values())
            joints.append([*parts, *spare])
            shares.append([*parts.values(), *spare])
        skin = {"JOINTS_0": glb.accessor("B", joints), "WEIGHTS_0": glb.accessor("B", shares, normalized=True)}
        return super().attributes(glb, material) | skin

    def bake(self, glb: Glb, name: str, clip: Clip) -> dict[str, Any]:
        frames = round(clip.seconds * FRAMES_PER_SECOND)
        times = [clip.seconds * frame / frames for frame in range(frames + 1)]
        poses, clock = [clip.pose(time) for time in times], glb.floats([[time] for time in times])
        rest = np.array(self.offset("hips"))
        hips = [rest + pose.get(SHIFT, ZERO) - (0, self.lowest(pose) if clip.grounded else 0, 0) for pose in poses]
        tracks = [(0, "translation", [place.tolist() for place in hips])]
        for node, joint in enumerate(self.joints):
            tracks.append((node, "rotation", [quaternion(pose.get(joint, ZERO)) for pose in poses]))
        targets = ({"node": node, "path": path} for node, path, _ in tracks)
        return {
            "name": name,
            "samplers": [{"input": clock, "output": glb.floats(values)} for _, _, values in tracks],
            "channels": [{"sampler": number, "target": target} for number, target in enumerate(targets)],
        }

    def scene(self, glb: Glb) -> dict[str, Any]:
        nodes: list[dict[str, Any]] = []
        for joint, (parent, _) in self.joints.items():
            if parent:
                nodes[list(self.joints).index(parent)].setdefault("children", []).append(len(nodes))
            nodes.append({"name": joint, "translation": [round(value, 4) for value in self.offset(joint)]})
        binds = [[1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -x, -y, -z, 1] for _, (x, y, z) in self.joints.values()]
        return {
            "scenes": [{"nodes": [0, len(nodes)]}],
            "nodes": [*nodes, {"name": "body", "mesh": 0, "skin": 0}],
            "skins": [{"joints": list(range(len(nodes))), "inverseBindMatrices": glb.floats(binds)}],
            "animations": [self.bake(glb, name, clip) for name, clip in self.clips.items()],
        }
