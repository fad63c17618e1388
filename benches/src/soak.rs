//! A game that spawns, destroys, switches level and is edited for as long as it is asked to.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use ashlar_engine::asset::write_atomic;
use ashlar_engine::gpu;
use ashlar_engine::jobs::Pool;
use ashlar_game::script::Output;

use crate::{Counting, Play};

const PROJECT: &str = "format = 1\nname = \"soak\"\nstart_level = \"a.level.toml\"\n";
const LEVEL: &str = r#"format = 1
[[entity]]
id = "camera"
Transform = { position = [0, 2, 8] }
Camera = {}
Script = { path = "churn.lua" }
[[entity]]
id = "floor"
Transform = { scale = [20, 0.2, 20] }
Model = { path = "builtin:cube" }
Material = { path = "paint.material.toml" }
Collider = {}
"#;
/// Each level lasts [`STEPS_A_LEVEL`], and a round plays both.
const SCRIPT: &str = r#"local Churn = { step = 0 }
function Churn:update()
  self.step = self.step + 1
  if SEEN ~= EDITION then SEEN = EDITION print("reloaded") end
  local crate = world.spawn {
    name = "crate " .. math.random(1 << 30), Transform = { position = { math.random() * 4, 2, self.step % 5 } },
    Model = { path = self.step % 2 == 0 and "builtin:cube" or "builtin:sphere" },
    Material = { color = { math.random(), 0.5, 0.5 } }, Collider = {}, RigidBody = {},
  }
  local extras = { { PointLight = { range = 3 } }, { Particles = {} }, { Text = { text = tostring(math.random(99)) } }, { Decal = {} } }
  local extra = extras[self.step % 4 + 1]
  extra.parent = crate
  world.spawn(extra)
  self[self.step % 8], crate = crate, self[self.step % 8]
  if crate then crate:destroy() end
  if self.step == 20 then SECOND = not SECOND game.load_level(SECOND and "b.level.toml" or "a.level.toml") end
end
return Churn
"#;
const STEPS_A_LEVEL: usize = 20;

/// What is held at the end of a round.
#[derive(Clone, Copy, Debug)]
struct Held {
    heap_bytes: u64,
    device_bytes: u64,
    descriptor_sets: u64,
}

/// Plays at least `frames` in an empty folder, and fails unless memory has stayed flat. Gives the figures in words.
///
/// [`Counting`] must be the global allocator.
pub fn soak(folder: &Path, frames: usize, device: &gpu::Options, pool: &Arc<Pool>) -> Result<String> {
    let write = |path: &str, text: &str| write_atomic(folder.join(path), text);
    let edit = |edition: usize| {
        write("paint.material.toml", &format!("format = 1\nroughness = 0.{}\n", edition % 1000))?;
        write("churn.lua", &SCRIPT.replace("EDITION", &edition.to_string()))
    };
    [("ashlar.toml", PROJECT), ("a.level.toml", LEVEL), ("b.level.toml", LEVEL)]
        .into_iter()
        .try_for_each(|(path, text)| write(path, text))?;
    edit(0)?;

    let mut play = Play::watching(folder, "low", device, pool)?;
    let (rounds, mut editions) = (frames.div_ceil(2 * STEPS_A_LEVEL), 0);
    let mut held = Vec::with_capacity(rounds);
    for _ in 0..rounds {
        for frame in 0..2 * STEPS_A_LEVEL {
            play.size = [32 + (frame / 10) as u32, 18];
            play.frame()?;
            for output in play.session.take_output() {
                let Output::Print(_) = output else { bail!("the game failed: {output:?}") };
                editions += 1;
                edit(editions)?;
            }
        }
        let usage = play.presenter.renderer().device().usage();
        held.push(Held {
            heap_bytes: Counting::bytes_in_use(),
            device_bytes: usage.buffer_bytes + usage.texture_bytes + usage.target_bytes,
            descriptor_sets: usage.descriptor_sets,
        });
    }
    ensure!(editions > 1, "the script was never reloaded");

    // Garbage and caches come and go, so each quarter is known by its least. The first one is the warm-up.
    let mut report = format!("{frames} frames, {} levels, {} reloads", 2 * rounds, editions - 1);
    let mut flat = true;
    let mut compare = |name: &str, slack: u64, figure: fn(&Held) -> u64| {
        let [early, late] =
            [1, 3].map(|at| held[rounds * at / 4..][..rounds / 4].iter().map(figure).min().unwrap_or(0));
        report += &format!("; {name} {early} in the second quarter, {late} in the last");
        flat &= late <= early + slack;
    };
    compare("heap bytes", 256 << 10, |held| held.heap_bytes);
    compare("device bytes", 64 << 10, |held| held.device_bytes);
    compare("descriptor sets", 256, |held| held.descriptor_sets);
    ensure!(flat, "memory grew: {report}");
    Ok(report)
}
