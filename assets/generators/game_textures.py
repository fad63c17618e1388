#!/usr/bin/env python3
"""Draws the decals and overlays of the demo's games."""

import shutil

import numpy as np
from painting import ANGLE, OUT, RADIUS, U, V, mix, noise, ramp, save
from palette import FIRST_PERSON


def bullet_hole() -> None:
    ragged = RADIUS * (1 + 0.1 * noise(1.6))
    cracks = ramp(0.86, 1, np.sin(7 * ANGLE + 1.2 * noise(2.2)) + 0.25 - 0.42 * RADIUS)
    dark = np.maximum(1 - ramp(0.26, 0.4, ragged), cracks)
    alpha = np.maximum(0.8 * (1 - ramp(0.5, 0.66, ragged)), dark) * (1 - ramp(0.9, 1, RADIUS))
    save("bullet_hole.png", mix((0.42, 0.37, 0.31), (0.03, 0.025, 0.02), dark), alpha)


def scorch() -> None:
    ragged = RADIUS * (1.15 + 0.1 * noise(1.9) + 0.1 * np.sin(9 * ANGLE))
    save("scorch.png", *[np.full_like(RADIUS, 0.06)] * 3, 0.85 * (1 - ramp(0.25, 0.9, ragged)))


def warning() -> None:
    """The ring that shows where a blow will land."""
    alpha = (0.25 + 0.25 * RADIUS**3 + 0.5 * ramp(0.9, 0.91, RADIUS)) * (1 - ramp(0.97, 0.98, RADIUS))
    save("warning.png", *[np.ones_like(RADIUS)] * 3, alpha)


def pain() -> None:
    """Reddens the edges of the screen."""
    save("pain.png", *(np.full_like(RADIUS, value) for value in (0.75, 0.03, 0.02)), 0.7 * ramp(0.55, 1.4, RADIUS))


def sight() -> None:
    """A dot in a broken ring, with a dark edge."""
    arms = np.maximum(np.abs(RADIUS - 0.68) - 0.05, 0.2 - RADIUS * np.abs(np.sin(2 * ANGLE)) / 2)
    distance = np.minimum(RADIUS - 0.11, arms)
    save("sight.png", *[1 - ramp(0, 0.03, distance)] * 3, 1 - ramp(0.02, 0.12, distance))


def icon() -> None:
    """The knight's shield."""
    across = np.abs(U - 0.5)
    inside = np.minimum(np.minimum(0.4 - across, V - 0.05), 0.52 * (0.98 - V - 0.85 * across) / 0.68)
    rim, boss = 1 - ramp(0.055, 0.06, inside), 1 - ramp(0.15, 0.155, across + 0.65 * np.abs(V - 0.43))
    color = mix(mix((0.1, 0.36, 0.78), (0.07, 0.27, 0.62), ramp(0.498, 0.502, U)), (1, 0.78, 0.34), rim + boss)
    save("icon.png", color, ramp(0, 0.005, inside))


if __name__ == "__main__":
    for draw in (bullet_hole, scorch, warning, pain, sight, icon):
        draw()
    (FIRST_PERSON / "textures").mkdir(exist_ok=True)
    for name in ("bullet_hole.png", "sight.png"):
        shutil.copy(OUT / name, FIRST_PERSON / "textures")
