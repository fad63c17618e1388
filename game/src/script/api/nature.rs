//! Terrain and particles.

use ashlar_engine::ecs::Entity;
use ashlar_engine::particles;
use ashlar_engine::scene::{Ground, Particles};
use mlua::Result;

use super::{Api, refuse};
use crate::script::vm::Object;

const TEXT: &str = r#"Everything else about them is a field of [`Terrain`](components.md#terrain) or [`Particles`](components.md#particles).

```lua
local Walker = {}

function Walker:start() self.entity.Particles = { emitting = false } end

function Walker:update()
  local position = self.entity.position
  self.entity.position = position:with_y(world.ground_height(position.x, position.z) or 0)
  if input.pressed("space") then self.entity:emit(20) end
end

return Walker
```"#;

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Terrain and particles", TEXT);
    api.function(
        "world.ground_height(x: number, z: number): number?",
        "The height of the terrain at a place; nil where there is none, or it has not loaded yet.",
        |_, state, (x, z): (f32, f32)| Ok(Ground::height_in(&state.world, x, z)),
    )?;
    api.function(
        "Entity:emit(count: integer)",
        "Has its `Particles` send out that many more at once, even if they are not emitting.",
        |_, state, (Object(entity), count): (Object<Entity>, u32)| {
            if !state.world.has::<Particles>(state.living(entity)?) {
                return refuse("the entity has no Particles");
            }
            particles::emit(&mut state.world, entity, count);
            Ok(())
        },
    )
}
