//! The editor with 100,000 entities beside the editor with 1,000: the panels' time for a frame, edits and their undos.
//!
//! Both are open at once and take turns, and each figure is a median.

use std::fmt::Write;
use std::time::{Duration, Instant};

use anyhow::Result;
use ashlar_editor::headless::{Edit, Headless};
use ashlar_engine::asset::write_atomic;
use glam::Vec3;

const SIZES: [usize; 2] = [1_000, 100_000];
const ROUNDS: usize = 41;

/// Cubes, of which half are at the top and half in groups of ten, all unfolded, and sixteen lights.
fn level(size: usize) -> Result<String> {
    let mut text = String::from("format = 1\n");
    for index in 0..size {
        write!(text, "\n[[entity]]\nid = \"e{index}\"\nname = \"Thing {index}\"\n")?;
        if index % 20 > 10 {
            writeln!(text, "parent = \"e{}\"", index / 20 * 20 + 10)?;
        }
        writeln!(text, "Transform = {{ position = [{}, 0.5, {}] }}", index % 300 * 2, index / 300 * 2)?;
        text += if index < 16 { "PointLight = {}\n" } else { "Model = { path = \"builtin:cube\" }\n" };
    }
    Ok(text)
}

fn timed<T>(times: &mut Vec<Duration>, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    times.push(start.elapsed());
    result
}

fn report(name: &str, times: &mut [Vec<Duration>; 2]) {
    let [small, large] = times.each_mut().map(|times| {
        times.sort();
        times[times.len() / 2].as_secs_f64() * 1e6
    });
    println!("{name:<36} {small:>10.1} µs {large:>10.1} µs {:>7.2}", large / small);
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let mut editors = Vec::new();
    for size in SIZES {
        let root = folder.path().join(size.to_string());
        write_atomic(root.join("ashlar.toml"), "format = 1\nname = \"scale\"\nstart_level = \"main.level.toml\"\n")?;
        write_atomic(root.join("main.level.toml"), level(size)?)?;
        let mut editor = Headless::open(&root)?;
        editor.update_world()?;
        editor.select(&format!("e{}", size / 2))?;
        (0..30).for_each(|_| _ = editor.panels());
        editors.push((editor, format!("e{}", size / 2)));
    }

    println!("{:<36} {:>13} {:>13} {:>7}", "", SIZES[0], SIZES[1], "ratio");
    let mut times: [Vec<Duration>; 2] = Default::default();
    for side in (0..ROUNDS * 2).map(|turn| turn % 2) {
        timed(&mut times[side], || editors[side].0.panels());
    }
    report("panels", &mut times);
    for (name, edit) in [
        ("move", Edit::Move(Vec3::ONE)),
        ("duplicate", Edit::Duplicate),
        ("delete", Edit::Delete),
        ("reparent", Edit::Reparent("e30")),
    ] {
        let [mut edits, mut undos, mut frames, mut worlds]: [[Vec<Duration>; 2]; 4] = Default::default();
        for side in (0..ROUNDS * 2).map(|turn| turn % 2) {
            let (editor, chosen) = &mut editors[side];
            editor.select(chosen)?;
            for (edit, times) in [(edit, &mut edits), (Edit::Undo, &mut undos)] {
                timed(&mut times[side], || editor.edit(edit))?;
                timed(&mut worlds[side], || editor.update_world())?;
                timed(&mut frames[side], || editor.panels());
            }
        }
        report(name, &mut edits);
        report("  its undo", &mut undos);
        report("  the panels after each", &mut frames);
        report("  the engine's systems after each", &mut worlds);
    }
    Ok(())
}
