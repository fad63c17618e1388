"""How the hero and the golems move.

A positive pitch swings a limb forwards and leans the trunk back, a positive yaw turns left, and a positive roll swings
a limb to the right.
"""

import math

from modelling import Vec
from rigging import SHIFT, Clip, Pose, cycle, keyed

SIDES = {"l": -1, "r": 1}


def leg(side: str, thigh: float, knee: float, splay: float = 6, toe: float = 0) -> Pose:
    """The sole stays level, unless `toe` tips it."""
    out = SIDES[side] * splay
    return {
        f"thigh.{side}": (thigh, -out, out),
        f"shin.{side}": (-knee, 0, 0),
        f"foot.{side}": (knee - thigh + toe, 0, -out),
    }


def arm(side: str, pitch: float, yaw: float, out: float, elbow: float, wrist: Vec = (0, 0, 0)) -> Pose:
    return {f"arm.{side}": (pitch, yaw, SIDES[side] * out), f"forearm.{side}": (elbow, 0, 0), f"hand.{side}": wrist}


def trunk(lean: float, twist: float = 0, nod: float = 0) -> Pose:
    """The head keeps looking ahead, unless `nod` lowers it."""
    half = (-lean / 2, twist / 2, 0)
    return {"spine": half, "chest": half, "head": (0.7 * lean - nod, -0.75 * twist, 0)}


def cape(lift: float, phase: float = 0, flutter: float = 0, swing: float = 0) -> Pose:
    shares = enumerate((0.7, 0.2, 0.1))
    return {f"cape.{k}": (-lift * share + flutter * k * math.sin(phase - 1.3 * k), 0, swing) for k, share in shares}


def stride(phase: float, reach: float) -> Pose:
    """The legs and hips of a run, or with a `reach` of a half, of a walk."""
    pose: Pose = {"hips": (-8 * reach, 9 * reach * math.sin(phase), 0)}
    for side, at in (("r", phase), ("l", phase + math.pi)):
        thigh = reach * (22 + 48 * math.sin(at))
        knee = reach * (22 + 92 * max(0, math.cos(at + 0.45)) ** 1.5 + 20 * max(0, -math.cos(at)) ** 2)
        pose |= leg(side, thigh, knee, 2, reach * (8 - 75 * max(0, math.cos(at + 0.9)) ** 2))
    return pose | {SHIFT: (0, reach * (-0.015 - 0.045 * math.cos(2 * phase)), 0)}


def hero_idle(phase: float) -> Pose:
    bob, sway = math.sin(2 * phase), math.sin(phase)
    return (
        {"hips": (0, -14, 0), SHIFT: (0.012 * sway, 0, 0)}
        | leg("l", 24 + 4 * bob, 28 + 8 * bob, 9)
        | leg("r", 4 + 4 * bob, 27 + 8 * bob, 10)
        | trunk(6 + 2.5 * math.sin(2 * phase - 0.7), 6)
        | {"head": (3 - 2 * math.sin(2 * phase - 1.2), 8 + 9 * sway, 0)}
        | arm("r", 2, -8, 20 + 2 * bob, 52 + 5 * math.sin(2 * phase - 1), (-12, 0, 0))
        | arm("l", 14, -22, 24 + 2 * bob, 68 + 4 * math.sin(2 * phase - 1))
        | cape(12 + 3 * sway, 2 * phase, 3, 2 * sway)
    )


def hero_run(phase: float, reach: float) -> Pose:
    swing = reach * math.sin(phase)
    return (
        stride(phase, reach)
        | trunk(reach * (11 + 3 * math.cos(2 * phase)), -26 * swing, -6 * reach)
        | arm("r", -12 - 38 * swing, -8, 18, 62 - 14 * swing, (-28, 0, 0))
        | arm("l", 8 + 34 * swing, -12, 20, 78 + 12 * swing)
        | cape(36 * reach, 2 * phase, 9 * reach, 5 * swing)
    )


def hero_clips() -> dict[str, Clip]:
    ready = hero_idle(0)
    crouch = leg("l", 42, 62, 11) | leg("r", 18, 60, 12)
    lunge = leg("l", 56, 58, 8) | leg("r", -24, 22, 9, -18)
    cross = leg("r", 54, 56, 8) | leg("l", -22, 24, 9, -18)
    guard, open_guard = arm("l", 30, -30, 25, 80), arm("l", -25, 10, 42, 55)
    wound_right = trunk(2, -55) | arm("r", 92, -78, 0, 48, (-45, -90, 0)) | guard | cape(14, swing=-8)
    ahead = trunk(16) | arm("r", 90, -8, 0, 6, (-75, -90, 0)) | open_guard | cape(28)
    wound_left = trunk(18, 56) | arm("r", 84, 52, 0, 22, (-110, -90, 0)) | open_guard | cape(34, swing=14)
    flung_right = trunk(14, -52) | arm("r", 98, -72, 0, 4, (-70, -90, 0)) | guard | cape(34, swing=-14)
    whirl = trunk(4, 10) | arm("r", 88, -75, 0, 0, (-85, -90, 0)) | arm("l", 0, 0, 70, 25) | cape(75, swing=-12)
    airborne = leg("l", 55, 95) | leg("r", 10, 70, toe=-30)
    tuck = (
        trunk(70, nod=85)
        | leg("l", 118, 135, toe=-30)
        | leg("r", 108, 135, toe=-30)
        | arm("r", 55, 0, 25, 85, (0, -80, 0))
        | arm("l", 55, 0, 20, 95)
        | {"cape.0": (-6, 0, 0), "cape.1": (24, 0, 0), "cape.2": (38, 0, 0)}
    )
    dive = trunk(24) | cross | arm("r", 85, -20, 10, 30) | arm("l", 85, 10, 10, 50) | cape(30)
    struck = trunk(-26, 14, -8) | crouch | arm("r", 30, 0, 48, 50) | arm("l", 35, 0, 50, 60) | cape(30)
    kneel = trunk(30, nod=45) | leg("l", 8, 105, toe=-70) | leg("r", 14, 108, toe=-70) | cape(4)
    prone = (
        arm("r", 150, 0, 35, 15, (-70, 90, 0)) | arm("l", -5, 0, 30, 10) | {"head": (10, 60, 0), "hips": (-88, 0, 0)}
    )
    prone |= leg("l", 0, 14, toe=-70) | leg("r", 4, 6, 14, -70) | {SHIFT: (0, -0.05, -0.5), "cape.0": (6, 0, 0)}

    def cheer(phase: float) -> Pose:
        hop = math.sin(phase)
        legs = leg("l", 16 - 12 * hop, 26 - 22 * hop, 10) | leg("r", 10 - 12 * hop, 26 - 22 * hop, 10)
        arms = arm("r", 152 + 12 * hop, 0, 16, 22 - 16 * hop, (-82, 0, 0)) | arm("l", -5, 0, 32, 70)
        return legs | arms | trunk(-6 - 5 * hop, 12, -14) | cape(26, phase, 7) | {SHIFT: (0, 0.1 * max(0, hop) ** 2, 0)}

    return {
        "Idle": cycle(2.4, hero_idle),
        "Walk": cycle(0.8, lambda phase: hero_run(phase, 0.5)),
        "Run": cycle(0.56, lambda phase: hero_run(phase, 1), grounded=False),
        "Slash": keyed(
            (0, ready),
            (0.1, wound_right | crouch),
            (0.165, ahead | lunge),
            (0.23, wound_left | lunge),
            (0.33, wound_left | lunge | cape(12)),
            (0.5, ready),
        ),
        "Backslash": keyed(
            (0, wound_left | lunge),
            (0.1, wound_left | crouch | trunk(8, 68)),
            (0.165, ahead | cross),
            (0.23, flung_right | cross),
            (0.33, flung_right | cross | cape(12)),
            (0.5, ready),
        ),
        "Whirl": keyed(
            (0, flung_right | cross),
            (0.12, wound_right | crouch | {"hips": (0, -35, 0)}),
            (0.27, whirl | airborne | {"hips": (0, 170, 0), SHIFT: (0, 0.45, 0)}),
            (0.42, wound_left | lunge | {"hips": (0, 365, 0)}),
            (0.52, wound_left | lunge | cape(10) | {"hips": (0, 372, 0)}),
            (0.7, ready | {"hips": (0, 346, 0)}),
        ),
        "Dodge": keyed(
            (0, dive | {"hips": (-15, 0, 0)}),
            (0.1, tuck | leg("l", 30, 60) | leg("r", 50, 80) | {"hips": (-75, 0, 0), SHIFT: (0, 0.15, 0)}),
            (0.23, tuck | {"hips": (-190, 0, 0)}),
            (0.37, tuck | {"hips": (-325, 0, 0)}),
            (0.5, ready | crouch | trunk(24) | cape(50) | {"hips": (-360, 0, 0)}),
        ),
        "Jump": keyed((0, ready | crouch), (0.2, hero_run(1.2, 1) | cape(20)), (0.6, hero_run(1.9, 0.8) | cape(80))),
        "Hurt": keyed((0, ready), (0.07, struck), (0.35, ready)),
        "Fall": keyed((0, ready), (0.12, struck), (0.5, kneel), (0.75, kneel), (1.1, prone)),
        "Cheer": cycle(0.8, cheer),
    }


def golem_idle(phase: float) -> Pose:
    heave = math.sin(phase)
    legs = leg("l", 22 + 4 * heave, 38 + 8 * heave, 12) | leg("r", 22 + 4 * heave, 38 + 8 * heave, 12)
    arms = arm("l", 14, 0, 16 + 3 * heave, 30) | arm("r", 14, 0, 16 + 3 * heave, 30)
    return legs | arms | trunk(16 + 4 * math.sin(phase - 0.8))


def golem_run(phase: float) -> Pose:
    swing = math.sin(phase)
    arms = arm("r", 22 - 42 * swing, 0, 20, 45 - 15 * swing) | arm("l", 22 + 42 * swing, 0, 20, 45 + 15 * swing)
    return stride(phase, 0.75) | arms | trunk(20, -30 * swing) | {"hips": (-6, 8 * swing, 7 * math.cos(phase))}


def golem_clips() -> dict[str, Clip]:
    ready = golem_idle(0)
    lunge = leg("l", 55, 60, 12) | leg("r", -15, 30, 12, -15)
    squat = leg("l", 58, 88, 20) | leg("r", 58, 88, 20)
    tall = leg("l", 4, 8, 12) | leg("r", 4, 8, 12)
    drawn = ready | trunk(-10, -55) | arm("r", 150, -35, 25, 65) | arm("l", 55, 0, 25, 40)
    punch = lunge | trunk(34, 40) | arm("r", 105, -22, 0, 4) | arm("l", -25, 0, 30, 50)
    raised = tall | trunk(-24) | arm("r", 165, 0, 8, 45) | arm("l", 165, 0, 8, 45)
    smashed = squat | trunk(62) | arm("r", 100, 12, 0, 6) | arm("l", 100, -12, 0, 6)
    reeling = tall | trunk(-28, 22, -15) | arm("r", 45, 0, 55, 40) | arm("l", 60, 0, 45, 50)
    return {
        "Idle": cycle(1.6, golem_idle),
        "Run": cycle(0.62, golem_run),
        "Punch": keyed(
            (0, ready), (0.3, drawn), (0.5, drawn | trunk(-14, -66)), (0.6, punch), (0.8, punch), (1.2, ready)
        ),
        "Slam": keyed(
            (0, ready),
            (0.5, raised),
            (0.86, raised | trunk(-34) | {SHIFT: (0, 0.22, 0)}),
            (1, smashed),
            (1.45, smashed),
            (1.9, ready),
        ),
        "Hurt": keyed((0, ready), (0.07, reeling), (0.2, reeling | trunk(-14, 12)), (0.45, ready)),
    }
