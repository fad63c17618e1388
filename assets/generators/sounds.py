#!/usr/bin/env python3
"""Synthesises the demo's sounds and music."""

import wave
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from palette import DEMO, FIRST_PERSON

Signal = NDArray[np.float64]

RATE = 22050
RANDOM = np.random.default_rng(11)


def clock(seconds: float) -> Signal:
    return np.arange(round(seconds * RATE), dtype=np.float64) / RATE


def struck(signal: Signal, attack: float = 0.002) -> Signal:
    """Rises in `attack` seconds, and has died away at its end."""
    share = np.linspace(0, 1, len(signal))
    return np.asarray(
        signal * np.minimum(np.arange(len(signal)) / (attack * RATE), 1) * np.exp(-4 * share) * (1 - share)
    )


def hiss(seconds: float, low: float, high: float, attack: float = 0.002) -> Signal:
    """A burst of noise between two frequencies."""
    count = len(clock(seconds))
    frequency = np.maximum(np.fft.rfftfreq(count, 1 / RATE), 1)
    band = 1 / (1 + (low / frequency) ** 4) / (1 + (frequency / high) ** 4)
    signal = np.fft.irfft(np.fft.rfft(RANDOM.normal(size=count)) * band, count)
    return struck(0.4 * signal / signal.std(), attack)


def thump(seconds: float, start: float, end: float) -> Signal:
    """A tone that falls from one frequency to another."""
    frequency = end + (start - end) * np.exp(-8 * clock(seconds) / seconds)
    return struck(np.sin(2 * np.pi * np.cumsum(frequency) / RATE))


def bell(seconds: float, frequency: float) -> Signal:
    time = clock(seconds)
    partials = (np.sin(2 * np.pi * frequency * it * time) * np.exp(-it * time / seconds) / it for it in (1, 2.76, 5.4))
    return struck(np.sum(list(partials), axis=0))


def string(seconds: float, note: float, attack: float = 0.003, damping: float = 2.5) -> Signal:
    """Plucked; with a slow attack and no damping, blown. `note` is a MIDI number."""
    time, frequency = clock(seconds), 440 * 2 ** ((note - 69) / 12)
    partials = [np.sin(2 * np.pi * frequency * k * time) * np.exp(-damping * k * time) / k**1.3 for k in range(1, 8)]
    return struck(np.sum(partials, axis=0), attack)


def mixed(*parts: tuple[float, float, Signal], loop: float = 0) -> Signal:
    """Each part has a start and a volume. In a `loop` of so many seconds, what passes the end comes in at the start."""
    out = np.zeros(round(loop * RATE) or max(round(start * RATE) + len(signal) for start, _, signal in parts))
    for start, volume, signal in parts:
        np.add.at(out, (round(start * RATE) + np.arange(len(signal))) % len(out), volume * signal)
    return out


def driven(signal: Signal) -> Signal:
    """Louder for the same peak. A short blow is otherwise lost under the music."""
    return np.asarray(np.tanh(3 * signal / np.abs(signal).max()))


def fanfare(notes: list[int], pace: float) -> Signal:
    return mixed(
        *((k * pace, 1, string(1.6 if k > len(notes) - 3 else 0.6, it, 0.02, 0.3)) for k, it in enumerate(notes))
    )


def music(beat: float, drums: bool) -> Signal:
    """Eight bars in D minor for lute and bass, and with `drums` a horn too."""
    chords = [(50, 3), (50, 3), (46, 4), (48, 4), (50, 3), (53, 4), (43, 3), (45, 4)]
    tune = [(74, 69), (77, 76), (74, 70), (72, 76), (74, 81), (77, 72), (74, 70), (73, 76)]
    parts = []
    for bar, ((root, third), pair) in enumerate(zip(chords, tune, strict=True)):
        start = 4 * beat * bar
        for k, step in enumerate((0, 7, 12, 12 + third, 19, 12 + third, 12, 7)):
            parts.append((start + k * beat / 2, 0.3, string(3 * beat, root + step)))
        for k, note in enumerate(pair):
            voice = string(4 * beat, note - 12, 0.08, 0.1) if drums else string(4 * beat, note, damping=1.5)
            parts.append((start + 2 * k * beat, 0.36, voice))
        for at in (0, 1.5, 2, 3.5) if drums else (0,):
            parts.append((start + at * beat, 0.4, string((2 if drums else 6) * beat, root - 12, damping=1)))
            parts.append((start + at * beat, 0.7 * drums, thump(0.3, 140, 55)))
        parts += [(start + at * beat, 0.3 * drums, hiss(0.16, 900, 5000)) for at in (1, 3, 3.75)]
    dry = mixed(*parts, loop=32 * beat)
    return dry + 0.25 * np.roll(dry, round(0.75 * beat * RATE))


def effects() -> dict[str, Signal]:
    pebbles = ((0.05 * k + 0.03 * RANDOM.random(), 0.8**k, hiss(0.14, 200, 1600)) for k in range(9))
    splinters = ((0.4 * RANDOM.random() ** 2, 0.3, bell(0.25, RANDOM.uniform(1200, 2000))) for _ in range(22))
    return {
        "click": thump(0.07, 1100, 700),
        "step": mixed((0, 1, hiss(0.08, 150, 1100)), (0, 0.5, thump(0.07, 150, 80))),
        "swing": hiss(0.3, 700, 2800, 0.12),
        "dodge": mixed((0, 1, hiss(0.4, 200, 1100, 0.14)), (0.28, 0.3, thump(0.15, 130, 60))),
        "hit": mixed((0, 1, hiss(0.14, 900, 6000)), (0, 1, thump(0.18, 240, 80)), (0, 0.4, bell(0.35, 930))),
        "hurt": mixed((0, 1, thump(0.35, 260, 60)), (0, 0.7, hiss(0.2, 200, 1800)), (0, 0.3, bell(0.3, 310))),
        "growl": hiss(0.6, 70, 380, 0.2) * (1 + 0.8 * np.sin(2 * np.pi * 32 * clock(0.6))),
        "crumble": mixed((0, 1, thump(0.4, 150, 45)), *pebbles),
        "boom": mixed((0, 1, thump(1, 120, 34)), (0, 1, hiss(1.3, 40, 600)), (0, 0.5, hiss(0.2, 500, 5000))),
        "pickup": mixed(*((0.07 * k, 1, bell(0.45, it)) for k, it in enumerate((587, 740, 880, 1175)))),
        "horn": fanfare([50, 57, 62], 0.22),
        "win": fanfare([62, 66, 69, 74, 69, 74, 78], 0.15),
        "lose": fanfare([57, 53, 52, 50, 38], 0.3),
        "shot": mixed((0, 1, hiss(0.1, 600, 8000)), (0, 1, thump(0.22, 320, 55)), (0.02, 0.35, hiss(0.7, 120, 1400))),
        "reload": mixed(*((at, 1, hiss(0.04, 1500, 6000)) for at in (0, 0.3, 0.38, 0.46, 0.54, 0.8, 0.84))),
        "ding": mixed((0, 1, bell(0.7, 880)), (0, 0.6, hiss(0.05, 800, 4000))),
        "knock": mixed((0, 1, thump(0.12, 420, 190)), (0, 0.7, hiss(0.07, 400, 2500))),
        "glass": mixed((0, 1, hiss(0.35, 2500, 9000)), *splinters),
    }


def write(project: Path, name: str, signal: Signal) -> None:
    (project / "sounds").mkdir(exist_ok=True)
    with wave.open(str(project / "sounds" / f"{name}.wav"), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(np.round(0.7 * 32767 * signal / np.abs(signal).max()).astype("<i2").tobytes())


if __name__ == "__main__":
    sounds = effects() | {"calm": music(0.7, drums=False), "battle": music(0.46, drums=True)}
    sounds |= {name: driven(sounds[name]) for name in ("shot", "hit", "hurt", "crumble", "boom")}
    for name, signal in sounds.items():
        write(DEMO, name, signal)
    for name in ("shot", "ding"):
        write(FIRST_PERSON, name, sounds[name])
