"""The materials of the demo's games, beside those of the starter template, and the folders that they go to."""

from pathlib import Path

from modelling import Material

ASSETS = Path(__file__).resolve().parent.parent
DEMO = ASSETS / "demo"
FIRST_PERSON = ASSETS / "templates" / "first-person"
THIRD_PERSON = ASSETS / "templates" / "third-person"

STONE = Material("Stone", (0.68, 0.52, 0.34))
PALE = Material("Pale stone", (0.76, 0.66, 0.49))
CLAY = Material("Clay", (0.5, 0.19, 0.09))
BASALT = Material("Basalt", (0.1, 0.105, 0.135), roughness=0.7)
SOOT = Material("Soot", (0.012, 0.011, 0.014), roughness=1.0)
WOOD = Material("Wood", (0.4, 0.21, 0.08), roughness=0.7)
LEATHER = Material("Leather", (0.15, 0.065, 0.03), roughness=0.65)
STEEL = Material("Steel", (0.72, 0.75, 0.8), roughness=0.42, metallic=0.55)
BRASS = Material("Brass", (0.95, 0.52, 0.11), roughness=0.38, metallic=0.45)
BLUE = Material("Blue cloth", (0.025, 0.15, 0.52), roughness=0.9)
NAVY = Material("Navy cloth", (0.025, 0.04, 0.1), roughness=0.9)
RED = Material("Red cloth", (0.6, 0.045, 0.025), roughness=0.9)
LINEN = Material("Linen", (0.85, 0.8, 0.68), roughness=0.9)
EMBER = Material("Ember", (0.1, 0.02, 0.0), roughness=1.0, emissive=(1.0, 0.27, 0.0), glow=1.5)
SPIRIT = Material("Spirit", (0.02, 0.3, 0.4), emissive=(0.02, 0.65, 1.0), glow=1.7)
