"""Builds the two players, and runs them without a window on a chosen driver."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageFilter

HERE = Path(__file__).resolve().parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", HERE.parent / "target")).resolve()
PLAIN = ["--headless", "--set", "render.preset=plain"]

Command = list[str | Path]


@dataclass(frozen=True)
class Run:
    """What one run of a player took."""

    frame_ms: float
    first_frame_ms: float
    peak_mb: float


def build_ashlar() -> Path:
    """Gives the folder with the player and the editor."""
    subprocess.run(["cargo", "build", "--release", "--locked", "--workspace", "--bins"], cwd=HERE.parent, check=True)
    return TARGET / "release"


def build_bevy() -> Path:
    command: Command = ["cargo", "build", "--release", "--locked", "--target-dir", TARGET / "peers"]
    subprocess.run(command, cwd=HERE / "peers/bevy", check=True)
    return TARGET / "peers/release/bevy-peer"


@dataclass(frozen=True)
class Bench:
    """A folder to work in, and the seed of its scenes."""

    folder: Path
    seed: int

    def scene(self, name: str, scale: float = 1) -> Path:
        file = self.folder / f"{name}-{scale}.glb"
        if not file.exists():
            # In a process of its own: a child starts with its parent's peak of memory.
            command: Command = [sys.executable, HERE / "workloads.py", self.folder, name]
            subprocess.run([*command, f"--scale={scale}", f"--seed={self.seed}"], check=True, capture_output=True)
            (self.folder / f"{name}.glb").rename(file)
        return file

    def driver(self, mesa: int, idle: bool) -> dict[str, str]:
        """The environment for the system's lavapipe or Mesa 25's. An idle driver is an infinitely fast GPU."""
        environment, library = dict(os.environ), "libvulkan_lvp.so"
        if mesa == 25:
            library = str(newer_lavapipe())
            environment["LD_LIBRARY_PATH"] = str(newer_lavapipe().parent)
        if idle:
            environment["IDLE_GPU_DRIVER"], library = library, str(self.folder / "idle_gpu.so")
            subprocess.run(["cc", "-O2", "-shared", "-fPIC", HERE / "idle_gpu.c", "-o", library, "-ldl"], check=True)
        manifest = self.folder / f"driver-{mesa}-{idle}.json"
        driver = {"library_path": library, "api_version": "1.3.0"}
        manifest.write_text(json.dumps({"file_format_version": "1.0.0", "ICD": driver}))
        return environment | {"VK_ICD_FILENAMES": str(manifest)}

    def run(self, player: Command, scene: Path, frames: tuple[int, int], environment: dict[str, str]) -> Run:
        """Plays `frames`: so many uncounted, then so many counted."""
        stats, log = self.folder / "stats.json", self.folder / "log.txt"
        counts = ["--warmup", str(frames[0]), "--frames", str(frames[1])]
        # The peer takes the first of an option that is given twice, so the size is left to the caller's words.
        size = [] if "--size" in player else ["--size", "1280x720"]
        command: Command = [player[0], scene, *PLAIN, *size, *counts, "--stats", stats, *player[1:]]
        with log.open("wb") as output:
            child = subprocess.Popen(command, env=environment, stdout=output, stderr=output)
            _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            sys.exit(f"{player[0]} failed on {scene.name}:\n{log.read_text(errors='replace')}")
        figures = json.loads(stats.read_text())
        return Run(figures["frame_ms"]["mean"], figures["first_frame_ms"], usage.ru_maxrss * 1024 / 1e6)

    def difference(self, players: list[Command], scene: Path, environment: dict[str, str]) -> float:
        """How far two pictures differ, of 255, where either shows something. A blur forgives aliasing."""
        shot, pictures = self.folder / "shot.png", []
        for player in players:
            self.run([*player, "--size", "384x384", "--screenshot", shot], scene, (0, 4), environment)
            pictures.append(np.asarray(Image.open(shot).convert("RGB").filter(ImageFilter.GaussianBlur(1.5)), float))
        ours, theirs = pictures
        return float(np.abs(ours - theirs)[np.maximum(ours, theirs).max(axis=2) > 12].mean())


@cache
def newer_lavapipe() -> Path:
    subprocess.run([HERE.parent / "scripts/other-drivers", "--fetch"], check=True)
    return next(TARGET.glob("drivers/usr/lib/*/libvulkan_lvp.so"))
