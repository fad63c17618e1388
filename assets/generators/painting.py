"""What the scripts that draw the demo's textures share: noise, ramps, and saving."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Field = NDArray[np.float64]

OUT = Path(__file__).resolve().parent.parent / "demo" / "textures"
SIZE = 512
RANDOM = np.random.default_rng(7)
V, U = (np.mgrid[0:SIZE, 0:SIZE] + 0.5) / SIZE
RADIUS, ANGLE = 2 * np.hypot(U - 0.5, V - 0.5), np.arctan2(V - 0.5, U - 0.5)


def noise(roughness: float) -> Field:
    """Tiling noise with a deviation of 1, whose spectrum falls by this power."""
    frequency = np.hypot(*np.meshgrid(np.fft.fftfreq(SIZE), np.fft.fftfreq(SIZE))) * SIZE
    spectrum = np.fft.fft2(RANDOM.normal(size=(SIZE, SIZE))) / np.maximum(frequency, 2) ** roughness
    field = np.fft.ifft2(spectrum).real
    return np.asarray((field - field.mean()) / field.std())


def ramp(low: float, high: float, value: Field) -> Field:
    share = np.clip((value - low) / (high - low), 0, 1)
    return np.asarray(share * share * (3 - 2 * share))


def mix(first: tuple[float, ...] | Field, second: tuple[float, ...] | Field, share: Field) -> Field:
    return np.asarray(np.asarray(first) * (1 - share[..., None]) + np.asarray(second) * share[..., None])


def save(name: str, *channels: Field) -> None:
    image = Image.fromarray(np.round(255 * np.clip(np.dstack(channels), 0, 1)).astype(np.uint8))
    image.save(OUT / name, quality=90, optimize=True)


def save_normals(name: str, height: Field) -> None:
    """`height` is in texels. Green points to the top of the image."""
    left, up = (0.5 * (np.roll(height, sign, axis) - np.roll(height, -sign, axis)) for sign, axis in ((1, 1), (-1, 0)))
    normal = np.dstack([left, up, np.ones_like(height)])
    save(name, 0.5 + 0.5 * normal / np.linalg.norm(normal, axis=2, keepdims=True))
