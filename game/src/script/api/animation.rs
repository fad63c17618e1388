//! Playing a model's clips, and hearing of their events.

use ashlar_engine::animation::{self, Event};
use ashlar_engine::describe::Error;
use ashlar_engine::ecs::Entity;
use ashlar_engine::scene::{Animator, Model, ModelInstance};
use mlua::Result;

use super::{Api, refuse};
use crate::script::state::State;
use crate::script::vm::Object;

const TEXT: &str = r#"These work the entity's `Animator`, and add one if need be. Speed, blends, the layer's joint and timed events are
[its fields](components.md#animator). A `fade` that is given becomes its `fade`, for later clips too.

```lua
local Hero = {}

function Hero:start() self.entity.Animator = { layer_joint = "spine", fade = 0.15 } end

function Hero:update()
  if input.pressed("space") then self.entity:play_once("Jump") end
  if input.pressed("mouse_left") then self.entity:play_layer("Attack") end
end

function Hero:on_animation_finished(clip)
  if clip == "Jump" then self.entity:play("Idle") end
end

return Hero
```"#;

type Call = (Object<Entity>, String, Option<f32>);

/// The model's clips, once it has loaded.
fn clips(state: &State, entity: Entity) -> Option<impl Iterator<Item = &str>> {
    let instance = state.world.get::<ModelInstance>(entity).filter(|instance| instance.error().is_none())?;
    let is_current = state.world.get::<Model>(entity)?.path == instance.path();
    is_current.then(|| instance.asset().clips.iter().map(|clip| &*clip.name))
}

fn play(state: &mut State, (Object(entity), clip, fade): Call, how: fn(&mut Animator, &str)) -> Result<()> {
    if !clip.is_empty() && clips(state, state.living(entity)?).is_some_and(|mut known| !known.any(|name| name == clip))
    {
        return refuse(Error::unknown("clip", &clip, clips(state, entity).into_iter().flatten()));
    }
    if fade.is_some_and(|fade| !(0.0..f32::INFINITY).contains(&fade)) {
        return refuse("the fade must be 0 seconds or more");
    }
    state.witness(clip.as_bytes());
    if !state.world.has::<Animator>(state.living(entity)?) {
        state.world.insert(entity, Animator::default());
    }
    if let Some(animator) = state.world.get_mut::<Animator>(entity) {
        animator.fade = fade.unwrap_or(animator.fade);
        how(animator, &clip);
    }
    Ok(())
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Animation", TEXT);
    api.function(
        "Entity:play(clip: string, fade?: number)",
        "Fades to a clip and loops it; one that is playing carries on. `\"\"` returns to the blend.",
        |_, state, call| play(state, call, Animator::play),
    )?;
    api.function(
        "Entity:play_once(clip: string, fade?: number)",
        "Plays a clip from its start, and holds its last pose.",
        |_, state, call| play(state, call, Animator::play_once),
    )?;
    api.function(
        "Entity:play_layer(clip: string, fade?: number)",
        "Plays a clip once on top of the other.",
        |_, state, call| play(state, call, Animator::play_layer),
    )?;
    api.function(
        "Entity:clips(): string[]",
        "The names of its model's clips; none until that has loaded.",
        |lua, state, Object(entity)| {
            lua.create_sequence_from(clips(state, state.living(entity)?).into_iter().flatten())
        },
    )?;
    api.document("Behaviour:on_animation_finished(clip: string)", "Called when a clip that does not loop has ended.");
    api.document(
        "Behaviour:on_animation_event(name: string, clip: string)",
        "Called when a clip passes one of `Animator.events`.",
    );
    api.hooks.push(|lua, state| {
        let letter = |(entity, event)| match event {
            Event::Finished { clip } => Some((entity, "on_animation_finished", vec![clip.to_owned()])),
            Event::Marker { clip, name } => {
                Some((entity, "on_animation_event", vec![name.to_owned(), clip.to_owned()]))
            }
            _ => None,
        };
        let letters: Vec<_> = animation::events(&state.world).filter_map(letter).collect();
        letters
            .into_iter()
            .try_for_each(|(entity, method, names)| state.send(lua, Some(entity), method, mlua::Variadic::from(names)))
    });
    Ok(())
}
