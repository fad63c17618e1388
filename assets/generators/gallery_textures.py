#!/usr/bin/env python3
"""Draws the textures of the demo's gallery into assets/demo/textures. Needs numpy and Pillow."""

import numpy as np
from numpy.typing import NDArray
from painting import ANGLE, OUT, RADIUS, RANDOM, SIZE, Field, U, V, mix, noise, ramp, save, save_normals


def blocks(columns: int, rows: int, stagger: float) -> tuple[Field, NDArray[np.int64]]:
    """The distance in texels to the nearest joint, and the number of each block."""
    row = np.floor(V * rows)
    across = U * columns + stagger * row
    joint = np.minimum((0.5 - abs(across % 1 - 0.5)) / columns, (0.5 - abs(V * rows % 1 - 0.5)) / rows) * SIZE
    return joint, (row * columns + np.floor(across) % columns).astype(np.int64)


def masonry() -> None:
    joint, block = blocks(3, 6, 0.5)
    grain = noise(1.3)
    shade = RANDOM.uniform(0.1, 0.9, 18)[block] + 0.08 * grain
    stone = mix((0.74, 0.63, 0.5), (0.88, 0.8, 0.68), shade)
    save("ashlar.jpg", mix((0.5, 0.44, 0.37), stone, ramp(1, 3.5, joint)))
    save_normals("ashlar_normal.jpg", 3.5 * ramp(0, 7, joint + 0.6 * noise(1.5)) + 0.3 * grain)


def tiles() -> None:
    joint, tile = blocks(2, 2, 0)
    dark = ((tile == 0) | (tile == 3)).astype(np.float64)
    vein = ramp(0.12, 0, abs(np.sin(1.3 * noise(2.0) + 3 * tile)))
    marble = mix(mix((0.8, 0.76, 0.7), (0.2, 0.3, 0.33), dark), (0.55, 0.56, 0.55), 0.35 * vein)
    face = ramp(0.6, 2, joint)
    save("tiles.jpg", mix((0.3, 0.28, 0.25), marble * (1 + 0.02 * noise(1.6))[..., None], face))
    save("tiles_finish.jpg", np.ones_like(face), 0.8 - face * (0.68 - 0.012 * noise(2.0)), np.zeros_like(face))


def lattice() -> None:
    ring = np.minimum(abs(RADIUS - 0.72), abs(2 * np.hypot(0.5 - abs(U - 0.5), 0.5 - abs(V - 0.5)) - 0.72))
    save("lattice.png", np.ones((SIZE, SIZE, 3)), ramp(0.11, 0.09, ring))


def decals() -> None:
    star = ramp(0.01, -0.01, RADIUS - 0.2 - 0.52 * abs(ANGLE * 4 / np.pi % 1 * 2 - 1) ** 2.2)
    rings = ramp(0.035, 0.025, abs(RADIUS - 0.93)) + ramp(0.016, 0.008, abs(RADIUS - 0.82))
    inlay = np.clip(star + rings, 0, 1)
    save("compass.png", np.ones((SIZE, SIZE, 3)), inlay)
    save_normals("compass_normal.png", 14 * star * abs(ANGLE * 4 / np.pi % 1 * 2 - 1) * RADIUS)
    clumps = noise(1.2)
    save(
        "moss.png",
        np.round(mix((0.27, 0.33, 0.17), (0.46, 0.5, 0.28), ramp(-2, 2, clumps)) * 32) / 32,
        ramp(0.85, 0.55, RADIUS + 0.13 * clumps) * ramp(1, 0.9, RADIUS),
    )


if __name__ == "__main__":
    OUT.mkdir(exist_ok=True)
    for draw in (masonry, tiles, lattice, decals):
        draw()
