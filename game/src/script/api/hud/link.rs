//! Controls that stand for a setting or for a binding of an action, and follow it both ways.

use ashlar_engine::describe::{Describe, Error, Kind, Value};
use ashlar_engine::ecs::Entity;
use ashlar_engine::platform::{Axis, Binding};
use ashlar_engine::render::Settings;
use ashlar_engine::scene::{Choice, KeyBinding, Slider, Toggle};
use mlua::{ExternalResult, Result};

use crate::script::api::{refuse, settings};
use crate::script::state::State;

/// Each holds what the control was last made to show.
#[derive(Clone)]
enum Link {
    Setting { field: &'static str, shown: Option<Settings> },
    Action { name: String, index: usize, shown: Option<Binding> },
}

/// Gives a choice its options and a slider its range, unless `is_given` says that the script has.
pub(super) fn to_setting(state: &mut State, entity: Entity, key: &str, is_given: impl Fn(&str) -> bool) -> Result<()> {
    let field = settings::field(key)?;
    let world = &mut state.world;
    let described = Settings::kind().fields().iter().find(|it| it.name == field);
    match described.and_then(|it| if let Kind::Optional(kind) = &it.kind { Some((it, &**kind)) } else { None }) {
        Some((_, Kind::Bool)) if world.has::<Toggle>(entity) => {}
        Some((range, Kind::Float)) if let Some(slider) = world.get_mut::<Slider>(entity) => {
            let (least, most) = (range.min as f32, range.max as f32);
            slider.min = if is_given("min") { slider.min.clamp(least, most) } else { least };
            slider.max = if is_given("max") { slider.max.clamp(least, most) } else { most };
        }
        Some((_, Kind::Choice(variants))) if let Some(choice) = world.get_mut::<Choice>(entity) => {
            let names = || variants.iter().map(|variant| variant.name);
            if let Some(option) = choice.options.iter().find(|option| names().all(|name| name != *option)) {
                return refuse(Error::unknown("option", option, names()).within(key));
            }
            if choice.options.is_empty() {
                choice.options = names().map(str::to_owned).collect();
            }
        }
        Some((_, Kind::Bool)) => return refuse(format!("`{key}` needs a `hud.toggle`")),
        Some((_, Kind::Float)) => return refuse(format!("`{key}` needs a `hud.slider`")),
        _ => return refuse(format!("`{key}` needs a `hud.choice`")),
    }
    world.insert(entity, Link::Setting { field, shown: None });
    pull_all(state);
    Ok(())
}

/// `index` counts from 1.
pub(super) fn to_action(state: &mut State, entity: Entity, name: String, index: usize) -> Result<()> {
    let Some(bindings) = state.actions.get(&name) else {
        return refuse(Error::unknown("action", &name, state.actions.names()));
    };
    if !(1..=bindings.len() + 1).contains(&index) {
        return refuse(format!("the index of a binding of `{name}` is from 1 to {}", bindings.len() + 1));
    }
    state.world.insert(entity, Link::Action { name, index: index - 1, shown: None });
    pull_all(state);
    Ok(())
}

/// A reversed key, as in `-a`, says what the binding is for and not which way to push. So the sign stays in the slot.
fn pushes_back(binding: &Binding) -> bool {
    binding.to_string().strip_prefix('-').is_some_and(|name| Axis::from_name(name).is_none())
}

/// Passes a control's new value on.
pub(super) fn push(state: &mut State, entity: Entity) -> Result<()> {
    let value = super::value(&state.world, entity);
    match state.world.get::<Link>(entity).cloned() {
        // A script may have given the control a range or options since, which the setting refuses.
        Some(Link::Setting { field, .. }) => _ = settings::set(state, field, &value),
        Some(Link::Action { name, index, .. }) => {
            let (mut bindings, heard) =
                (state.actions.get(&name).unwrap_or_default().to_vec(), value.as_str().unwrap_or_default());
            let binding = match (bindings.get(index).is_some_and(pushes_back), heard.strip_prefix('-')) {
                (false, _) => heard.parse::<Binding>(),
                (true, Some(axis)) => axis.parse(),
                (true, None) => format!("-{heard}").parse(),
            };
            match (bindings.get_mut(index), binding.into_lua_err()?) {
                (Some(slot), binding) => *slot = binding,
                (None, binding) => bindings.push(binding),
            }
            state.actions.bind(&name, bindings);
        }
        None => {}
    }
    Ok(())
}

/// Makes each control show what it stands for, where that has changed.
pub(super) fn pull_all(state: &mut State) {
    if state.world.query::<&Link>().next().is_none() {
        return;
    }
    let current = settings::current(state);
    let bound = |name: &str, index: usize| state.actions.get(name).and_then(|bindings| bindings.get(index)).copied();
    let renew = |(entity, link): (Entity, &Link)| match *link {
        Link::Setting { field, ref shown } if shown.as_ref() != Some(&current) => {
            Some((entity, current.get_field(field).ok()?, Link::Setting { field, shown: Some(current.clone()) }))
        }
        Link::Action { ref name, index, shown } if shown != bound(name, index) => {
            let shown = bound(name, index);
            let text = shown.map(|it| it.to_string()[usize::from(pushes_back(&it))..].to_owned());
            Some((entity, Value::Text(text.unwrap_or_default()), Link::Action { name: name.clone(), index, shown }))
        }
        _ => None,
    };
    let stale: Vec<_> = state.world.query::<(Entity, &Link)>().filter_map(renew).collect();
    for (entity, value, link) in stale {
        let world = &mut state.world;
        world.insert(entity, link);
        _ = world.get_mut::<Toggle>(entity).map(|it| it.value.assign(&value));
        _ = world.get_mut::<Slider>(entity).map(|it| it.value.assign(&value));
        _ = world.get_mut::<Choice>(entity).map(|it| it.value.assign(&value));
        _ = world.get_mut::<KeyBinding>(entity).map(|it| it.value.assign(&value));
    }
}
