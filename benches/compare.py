#!/usr/bin/env python3
"""Measures the figures of docs/performance.md that concern frames and the ECS, and prints them as tables.

Builds Ashlar and Bevy first, unless told where they are. Needs Debian 12, libvulkan-dev, numpy and Pillow.
"""

import argparse
import os
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from runs import HERE, TARGET, Bench, Command, Run, build_ashlar, build_bevy
from workloads import WORKLOADS

BEVY_CONFIGURATIONS = [[], ["--cpu-cull"], ["--deferred"], ["--deferred", "--cpu-cull"]]
# Above this mean difference, of 255, the two engines have not drawn the same picture.
MOST_DIFFERENCE = 9
ROUNDS = 5
MILLISECONDS = {"ns": 1e-6, "µs": 1e-3, "ms": 1.0, "s": 1e3}


def head(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def in_turns(cases: Sequence[Callable[[], Run]], rounds: int = ROUNDS) -> list[Run]:
    """The medians of each case. They take turns, so that a disturbance meets all of them."""
    turns = [[case() for case in cases] for _ in range(rounds)]
    figures = [zip(*(vars(run).values() for run in runs), strict=True) for runs in zip(*turns, strict=True)]
    return [Run(*map(statistics.median, figure)) for figure in figures]


@dataclass
class Comparison:
    bench: Bench
    given_ashlar: Path | None
    given_bevy: Path | None

    @cached_property
    def ashlar(self) -> Path:
        return (self.given_ashlar or build_ashlar()) / "ashlar-game"

    @cached_property
    def bevy(self) -> Path:
        return self.given_bevy or build_bevy()

    def case(self, name: str, scale: float, frames: int, *options: str | Path) -> Callable[[], Run]:
        """A run of Ashlar alone, on the idle driver."""
        scene, environment = self.bench.scene(name, scale), self.bench.driver(25, idle=True)
        return lambda: self.bench.run([self.ashlar, *options], scene, (10, frames), environment)

    def beside_bevy(self, title: str, mesa: int, idle: bool) -> None:
        environment, frames, ratios = self.bench.driver(mesa, idle), (10, 50) if idle else (2, 5), []
        players: list[Command] = [[self.ashlar], [self.bevy]]
        head(title, "workload", "Bevy, ms", "Ashlar, ms", "ratio", *([] if idle else ["pictures differ by"]))
        for name in WORKLOADS:
            scene = self.bench.scene(name)
            runs = [self.bench.run([self.bevy, *flags], scene, frames, environment) for flags in BEVY_CONFIGURATIONS]
            bevy = min(run.frame_ms for run in runs)
            ashlar = self.bench.run([self.ashlar], scene, frames, environment).frame_ms
            ratios.append(bevy / ashlar)
            differences = [] if idle else [self.bench.difference(players, scene, environment)]
            row(name, f"{bevy:.4g}", f"{ashlar:.3g}", f"{ratios[-1]:.1f}", *(f"{it:.1f}" for it in differences))
            if any(difference > MOST_DIFFERENCE for difference in differences):
                sys.exit(f"{name}: the two pictures differ, so the times do not compare")
        row("geometric mean", "", "", f"{statistics.geometric_mean(ratios):.1f}", *([] if idle else [""]))

    def engine(self) -> None:
        self.beside_bevy("Engine time on Mesa 25", 25, idle=True)
        self.beside_bevy("Engine time on the system's lavapipe", 22, idle=True)

    def frame(self) -> None:
        self.beside_bevy("Whole frames on the system's lavapipe", 22, idle=False)

    def start(self) -> None:
        environment = self.bench.driver(22, idle=False)
        head("First frame and peak memory", "workload", "Bevy", "Ashlar", "share")
        for name in ("static", "moving"):
            scene = self.bench.scene(name)
            runs = [self.bench.run([self.bevy, *flags], scene, (0, 1), environment) for flags in BEVY_CONFIGURATIONS]
            ours = self.bench.run([self.ashlar], scene, (0, 1), environment)
            time, peak = min(run.first_frame_ms for run in runs), min(run.peak_mb for run in runs)
            shares = f"{ours.first_frame_ms / time:.2f}, {ours.peak_mb / peak:.2f}"
            row(name, f"{time:.0f} ms, {peak:.0f} MB", f"{ours.first_frame_ms:.0f} ms, {ours.peak_mb:.0f} MB", shares)

    def threads(self) -> None:
        columns = ("one thread, ms", "two, ms", "ratio", "8 cores, predicted", "16 cores, predicted")
        head("Threads, at scale 4", "workload", *columns)
        for name in ("moving", "unique", "crowd"):
            one, two = (run.frame_ms for run in in_turns([self.case(name, 4, 200, "--threads", n) for n in "12"]))
            trace = self.bench.folder / "trace.json"
            self.case(name, 4, 100, "--threads", "1", "--trace", trace)()
            command: Command = [self.ashlar.with_name("ashlar-editor"), "profile", trace, "--report"]
            report = subprocess.run(command, check=True, capture_output=True, text=True).stdout
            lines = re.findall(r"^ *([\d.]+) (\w+) +(\d+)$", report.split("Predicted")[1].split("\n\n")[0], re.M)
            times = {int(cores): float(time) * MILLISECONDS[unit] for time, unit, cores in lines}
            row(name, f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}", *(f"{times[1] / times[n]:.1f}" for n in (8, 16)))

    def scale(self) -> None:
        head("Growth from scale 1 to scale 10", "workload", "first frame", "peak memory", "engine time")
        for name in WORKLOADS:
            small, large = in_turns([self.case(name, scale, 200) for scale in (1, 10)], rounds=3)
            pairs = [(small.first_frame_ms, large.first_frame_ms), (small.peak_mb, large.peak_mb)]
            row(name, *(f"{after / before:.1f}" for before, after in [*pairs, (small.frame_ms, large.frame_ms)]))

    def unseen(self) -> None:
        head("Resting objects, none in view", "a thousand, ms", "a million, ms", "ratio")
        few, many = (run.frame_ms for run in in_turns([self.case("unseen", scale, 2400) for scale in (0.01, 10)]))
        row(f"{few:.3f}", f"{many:.3f}", f"{many / few:.2f}")

    def ecs(self) -> None:
        command: Command = ["cargo", "bench", "--locked", "--target-dir", TARGET / "peers"]
        # Whether glibc hands a world's memory back to the kernel between rounds outweighs the work being measured.
        keeping = "glibc.malloc.trim_threshold=1000000000:glibc.malloc.mmap_threshold=30000000"
        for title, tunables in (("with glibc's defaults", ""), ("when glibc keeps freed memory", keeping)):
            print(f"\nThe ECS, {title}\n", flush=True)
            subprocess.run(command, cwd=HERE / "peers/ecs", env=os.environ | {"GLIBC_TUNABLES": tunables}, check=True)

    def allocations(self) -> None:
        scenes = [self.bench.scene(name) for name in WORKLOADS]
        command = ["cargo", "bench", "--workspace", "--bench", "profile", "--", "--vulkan", "allocations"]
        subprocess.run([*command, *scenes], cwd=HERE.parent, env=self.bench.driver(25, idle=True), check=True)


PARTS = ["engine", "frame", "start", "threads", "scale", "unseen", "ecs", "allocations"]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; by default all")
    parser.add_argument("--ashlar", type=Path, metavar="DIR", help="a folder with the player and the editor")
    parser.add_argument("--bevy", type=Path, metavar="FILE", help="the program that benches/peers/bevy builds")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"there is no part called {unknown.pop()}")
    with tempfile.TemporaryDirectory() as scratch:
        comparison = Comparison(Bench(Path(scratch), args.seed), args.ashlar, args.bevy)
        for part in args.parts or PARTS:
            getattr(comparison, part)()
