#!/usr/bin/env python3
"""Writes the valley's fir into assets/demo/models."""

from pathlib import Path

from modelling import Material, Model, lathe

MODELS = Path(__file__).resolve().parent.parent / "demo" / "models"
BARK = Material("Bark", (0.09, 0.05, 0.03))
NEEDLES = Material("Needles", (0.025, 0.085, 0.055), roughness=1.0)
SNOW = Material("Snow", (0.82, 0.86, 0.92), roughness=0.8)


def fir() -> Model:
    model = Model()
    model.add(BARK, lathe([(0.24, -0.5), (0.15, 1.6)], 6))
    for tier in range(5):
        base, radius, rise = 1.1 + 1.05 * tier, 1.9 - 0.32 * tier, 1.9
        snowline = (0.74 * radius, base + 0.26 * rise)
        model.add(NEEDLES, lathe([(0, base + 0.2), (radius, base), snowline], 9))
        model.add(SNOW, lathe([snowline, (snowline[0] + 0.04, snowline[1] + 0.05), (0, base + rise)], 9))
    return model


if __name__ == "__main__":
    MODELS.mkdir(exist_ok=True)
    fir().write(MODELS / "fir.glb")
