//! Effects, music and volumes.

use ashlar_engine::describe::Describe;
use ashlar_engine::ecs::Entity;
use ashlar_engine::fill;
use ashlar_engine::scene::Sound;
use glam::Vec3;
use mlua::{ExternalResult, Lua, Result, Table};

use super::bodies::finite;
use super::{Api, refuse};
use crate::script::convert;
use crate::script::state::State;
use crate::script::vm::Object;

const TEXT: &str = r#"`options` are fields of a [`Sound`](components.md#sound), and for `sound.play` also a `position`. What these functions
start carries on into the next level. To change or stop a sound while it plays, give an entity the component.
[Sound](audio.md) has more.

```lua
sound.music("music/cave.ogg", { fade = 2 })
sound.set_volume("music", 0.5)
sound.play("sounds/coin.wav", { position = vec3(0, 1, 0), pitch = 0.9 + math.random() * 0.2 })

local torch = world.spawn { Sound = { path = "sounds/fire.ogg", looping = true, range = 12 } }
torch.Sound.volume = 0.5
```"#;

/// `sound` with the options written over it, and the position among them.
fn adjusted(lua: &Lua, state: &mut State, mut sound: Sound, options: Option<Table>) -> Result<(Sound, Option<Vec3>)> {
    let mut position = None;
    for (key, value) in options.as_ref().map(convert::entries).transpose()?.into_iter().flatten() {
        match &*key {
            "position" => position = Some(finite(lua.unpack(value)?)?),
            _ => sound.set_field(&key, &convert::from_lua(lua, state, None, &value)?).into_lua_err()?,
        }
    }
    state.witness(sound.path.as_bytes());
    Ok((sound, position))
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Sound", TEXT);
    api.function(
        "sound.play(path: string, options?: table)",
        "Plays a file once, to its end.",
        |lua, state, (path, options): (String, _)| {
            let (sound, position) = adjusted(lua, state, Sound::new(path), options)?;
            state.audio.play(sound, position);
            Ok(())
        },
    )?;
    api.function(
        "sound.music(path?: string, options?: table)",
        "Fades, in a second unless told otherwise, to a file that loops on the bus `music`; with nil, to silence.",
        |lua, state, (path, options): (Option<String>, _)| {
            let music =
                fill!(Sound { looping: true, fade: 1.0, bus: "music".into(), ..Sound::new(path.unwrap_or_default()) });
            let (music, _) = adjusted(lua, state, music, options)?;
            state.audio.play_music(music);
            Ok(())
        },
    )?;
    api.function(
        "sound.volume(bus: string): number",
        "The volume of a bus; 1 until it is set.",
        |_, state, bus: String| Ok(state.audio.volume(&bus)),
    )?;
    api.function(
        "sound.set_volume(bus: string, volume: number)",
        "Sets the volume of `effects`, `music` or a bus of your own; `master` is over them all.",
        |_, state, (bus, volume): (String, f32)| {
            if !(0.0..=16.0).contains(&volume) {
                return refuse("a volume is from 0 to 16");
            }
            state.audio.set_volume(&bus, volume);
            Ok(())
        },
    )?;
    api.function(
        "Entity:play_sound()",
        "Plays its `Sound` from the start.",
        |_, state, Object(entity): Object<Entity>| {
            let sound = state.world.get_mut::<Sound>(state.living(entity)?);
            sound.map(Sound::restart).map_or_else(|| refuse("the entity has no Sound"), Ok)
        },
    )?;
    api.document("Behaviour:on_sound_finished()", "Called when the entity's `Sound` has played to its end.");
    api.lasting_hooks.push(|lua, state| {
        state.audio.finished().into_iter().try_for_each(|entity| state.send(lua, Some(entity), "on_sound_finished", ()))
    });
    Ok(())
}
