//! Seeing what scripts do: printing, lines in the world, and spans on the timeline.

use std::f32::consts::TAU;

use ashlar_engine::ecs::Entity;
use ashlar_engine::profile::Name;
use ashlar_engine::scene::{DebugLine, DebugLines};
use glam::{DVec3, Vec3};
use mlua::{BString, Result};

use super::Api;
use crate::script::spans;
use crate::script::state::State;
use crate::script::vm::Direct;

const TEXT: &str = r#"Lines last for one step, so draw them in `update`. The timeline (F3) shows the time of each script file by callback;
`profile.scope` adds a span of your own inside.

```lua
local Radar = {}

function Radar:update()
  local here = self.entity.world_position
  debug.line(here, here + self.entity.forward * 3, vec3(1, 0, 0))
  debug.sphere(here, 2)
  local enemies = profile.scope("search", world.tagged, "enemy")
  if #enemies > 0 then print(#enemies, "enemies") end
end

return Radar
```"#;

/// Lines beyond this in one step are left out.
const MOST_LINES: usize = 1 << 18;
const CIRCLE_SEGMENTS: u8 = 24;

/// The entity that holds the scripts' lines.
#[derive(Default)]
struct Canvas(Option<Entity>);

fn draw(
    state: &mut State,
    color: Option<DVec3>,
    ends: impl IntoIterator<Item = (Vec3, Vec3)>,
) -> std::result::Result<(), &'static str> {
    let known = state.local::<Canvas>().0.filter(|entity| state.world.has::<DebugLines>(*entity));
    let canvas = known.unwrap_or_else(|| state.world.spawn((DebugLines::default(),)));
    state.local::<Canvas>().0 = Some(canvas);
    let color = color.map_or(Vec3::new(1.0, 0.9, 0.1), |color| color.as_vec3());
    if let Some(DebugLines(lines)) = state.world.get_mut(canvas) {
        let finite = ends.into_iter().filter(|(from, to)| from.is_finite() && to.is_finite() && color.is_finite());
        lines.extend(finite.take(MOST_LINES - lines.len()).map(|(from, to)| DebugLine { from, to, color }));
    }
    Ok(())
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Debugging and profiling", TEXT);
    api.hooks.push(|_, state| {
        if let Some(canvas) = state.local::<Canvas>().0
            && state.world.get::<DebugLines>(canvas).is_some_and(|lines| !lines.0.is_empty())
            && let Some(DebugLines(lines)) = state.world.get_mut(canvas)
        {
            lines.clear();
        }
        Ok(())
    });
    api.document("print(...: any)", "Writes a line to standard output and to the editor's console.");
    let line =
        Direct::new(|state, (from, to, color): (DVec3, DVec3, _)| draw(state, color, [(from.as_vec3(), to.as_vec3())]));
    api.direct("debug.line(from: vec3, to: vec3, color?: vec3)", "Draws a line in the world.", line)?;
    let cuboid = Direct::new(|state, (center, size, color): (DVec3, DVec3, _)| {
        let corner =
            |bits: u8| (center + size * (DVec3::from([1, 2, 4].map(|bit| f64::from(bits & bit != 0))) - 0.5)).as_vec3();
        let edges = (0..8).flat_map(|from| [1, 2, 4].map(|bit| (from, from | bit))).filter(|(from, to)| from != to);
        draw(state, color, edges.map(|(from, to)| (corner(from), corner(to))))
    });
    api.direct("debug.box(center: vec3, size: vec3, color?: vec3)", "Draws the edges of a box.", cuboid)?;
    let sphere = Direct::new(|state, (center, radius, color): (DVec3, f64, _)| {
        let circle = |(u, v): (Vec3, Vec3)| {
            let point = move |index: u8| {
                let (sin, cos) = (f32::from(index) / f32::from(CIRCLE_SEGMENTS) * TAU).sin_cos();
                center.as_vec3() + (u * cos + v * sin) * radius as f32
            };
            (0..CIRCLE_SEGMENTS).map(move |index| (point(index), point(index + 1)))
        };
        draw(state, color, [(Vec3::X, Vec3::Y), (Vec3::Y, Vec3::Z), (Vec3::Z, Vec3::X)].into_iter().flat_map(circle))
    });
    api.direct("debug.sphere(center: vec3, radius: number, color?: vec3)", "Draws three circles.", sphere)?;
    api.document("debug.traceback(message?: string): string", "The calls that led here, as stock Lua gives them.");
    api.document(
        "profile.scope(name: string, body: function, ...: any): any",
        "Calls `body` with the other arguments, within a span of that name, and returns its results.",
    );

    api.internal("print", |_, state, line: BString| {
        state.print(line.to_string());
        Ok(())
    })?;
    api.internal("enter_span", |_, _, name: String| {
        spans::enter(Name::new(&name));
        Ok(())
    })?;
    api.vm.host.raw_set("leave_span", api.vm.direct(Direct::pure(|()| spans::leave()))?)?;
    api.vm.extend(include_str!("debug.lua"))
}
