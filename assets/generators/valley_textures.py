#!/usr/bin/env python3
"""Draws the valley's heightmap, splat map and ground into assets/demo/textures. Needs numpy and Pillow."""

import numpy as np
from painting import OUT, RADIUS, U, V, mix, noise, ramp, save, save_normals
from PIL import Image

# The terrain's size in the level, and the height of the camp at its middle, in metres.
WIDTH, HEIGHT, CAMP = 320, 64, 6
X, Z = (U - 0.5) * WIDTH, (V - 0.5) * WIDTH
FROM_CAMP = np.hypot(X, Z)


def land() -> None:
    aside = abs(X - 16 * np.sin(Z / 38))
    walls = np.maximum(ramp(10, 105, aside), ramp(60, 150, abs(Z)) * 0.9)
    ridges = 1 - 0.5 * abs(noise(2.3)) - 0.035 * abs(noise(1.9))
    height = CAMP + 0.9 * noise(2.1) + 52 * walls * np.logaddexp(0, 5 * ridges) / 5
    height = CAMP + (height - CAMP) * ramp(7, 26, FROM_CAMP)
    Image.fromarray(np.round(65535 * np.clip(height / HEIGHT, 0, 1)).astype(np.uint16)).save(OUT / "valley_height.png")

    trail = ramp(1.5, 0.4, abs(X - 16 * np.sin(Z / 38) - 3.5 + 0.25 * noise(1.6))) * ramp(70, 40, abs(Z))
    earth = np.maximum(ramp(3, 1.6, FROM_CAMP + 0.3 * noise(1.0)), 0.4 * trail)
    save("valley_splat.png", np.zeros_like(earth), np.zeros_like(earth), earth)


def ground() -> None:
    drift = noise(2.0)
    save("snow.jpg", mix((0.86, 0.89, 0.94), (0.95, 0.96, 0.98), ramp(-2, 2, drift + 0.5 * noise(0.8))))
    save_normals("snow_normal.jpg", 3.5 * drift + 0.12 * noise(0.6))
    strata = noise(1.9)
    cracks = ramp(0, 0.25, abs(np.sin(2.2 * strata)))
    save("rock.jpg", mix((0.24, 0.24, 0.27), (0.47, 0.45, 0.45), cracks * ramp(-3, 2, noise(1.4))))
    save_normals("rock_normal.jpg", 5 * strata + 2.5 * cracks + 0.5 * noise(1.2))
    grit = noise(0.9)
    save("earth.jpg", mix((0.22, 0.17, 0.13), (0.42, 0.35, 0.28), ramp(-2.5, 2.5, grit + noise(1.8))))
    save_normals("earth_normal.jpg", 0.8 * grit + 2 * noise(1.7))


def puffs() -> None:
    """A flipbook of four by four pages, in which a puff frays and thins."""
    swirl, pages = noise(1.7), []
    for page in range(16):
        frayed = RADIUS + (0.06 + 0.008 * page) * np.roll(swirl, 7 * page, 0)
        pages.append((ramp(0.85, 0.1, frayed) * ramp(1, 0.8, RADIUS))[::8, ::8])
    book = np.vstack([np.hstack(pages[row : row + 4]) for row in range(0, 16, 4)])
    save("puffs.png", np.ones((*book.shape, 3)), book)


if __name__ == "__main__":
    for draw in (land, ground, puffs):
        draw()
