//! Makes a widget of one flat table.

use ashlar_engine::describe::{Error, Kind, Table, Value};
use ashlar_engine::ecs::Entity;
use ashlar_engine::fill;
use ashlar_engine::scene::{Choice, ComponentType, Menu, Name, Text, Widget};
use mlua::{ExternalResult, Function, Lua, Result};

use super::{Callback, link};
use crate::script::api::{component, entity, refuse};
use crate::script::convert;
use crate::script::state::State;
use crate::script::vm::Object;

pub(super) struct Recipe {
    pub signature: &'static str,
    pub doc: &'static str,
    /// What it starts as. A key goes to the first of these that has it, and then to a `Text`.
    components: &'static [(&'static str, &'static str)],
    /// Its keys that are no fields. One that starts with `on_` is its callback.
    extras: &'static [&'static str],
    /// Whether its text is a heading above its children, and not a label of its own.
    has_heading: bool,
}

const fn recipe(
    signature: &'static str,
    doc: &'static str,
    components: &'static [(&'static str, &'static str)],
    extras: &'static [&'static str],
) -> Recipe {
    Recipe { signature, doc, components, extras, has_heading: false }
}

const WIDGET: (&str, &str) = ("Widget", "{}");
const TEXT: (&str, &str) = ("Text", "{}");

pub(super) const RECIPES: &[Recipe] = &[
    recipe("hud.text(fields: table): Entity", "A `Text`.", &[WIDGET, TEXT], &[]),
    recipe(
        "hud.sprite(fields: table): Entity",
        "A `Sprite`; with `slice`, a nine-slice panel.",
        &[("Sprite", "{}"), WIDGET],
        &[],
    ),
    recipe("hud.bar(fields: table): Entity", "A `Bar`.", &[("Bar", "{}"), WIDGET], &[]),
    recipe(
        "hud.button(fields: table): Entity",
        "A `Button`, which calls `on_click(widget)`.",
        &[("Button", "{}"), WIDGET, TEXT],
        &["on_click"],
    ),
    recipe(
        "hud.toggle(fields: table): Entity",
        "A `Toggle`. This and the next three call `on_change(value, widget)`. With `setting`, it works that setting.",
        &[("Toggle", "{}"), WIDGET, TEXT],
        &["on_change", "setting"],
    ),
    recipe(
        "hud.slider(fields: table): Entity",
        "A `Slider`. It takes `setting` too.",
        &[("Slider", "{}"), WIDGET, TEXT],
        &["on_change", "setting"],
    ),
    recipe(
        "hud.choice(fields: table): Entity",
        "A `Choice`. It takes `setting` too.",
        &[("Choice", "{}"), WIDGET, TEXT],
        &["on_change", "setting"],
    ),
    recipe(
        "hud.binding(fields: table): Entity",
        "A `KeyBinding`. With `action`, it shows and replaces the action's first binding, or the one at `index`.",
        &[("KeyBinding", "{}"), WIDGET, TEXT],
        &["on_change", "action", "index"],
    ),
    recipe("hud.box(fields: table): Entity", "A bare `Widget`: a group, or with `stretch` a spacer.", &[WIDGET], &[]),
    recipe(
        "hud.row(fields: table): Entity",
        "Its children from left to right.",
        &[("Widget", "{ flow = 'row' }")],
        &[],
    ),
    Recipe {
        has_heading: true,
        ..recipe(
            "hud.column(fields: table): Entity",
            "Its children from top to bottom.",
            &[("Widget", "{ flow = 'column' }")],
            &[],
        )
    },
    Recipe {
        has_heading: true,
        ..recipe(
            "hud.panel(fields: table): Entity",
            "A column on a `Panel`.",
            &[("Panel", "{}"), ("Widget", "{ flow = 'column', padding = 16 }")],
            &[],
        )
    },
    Recipe {
        has_heading: true,
        ..recipe(
            "hud.menu(fields: table): Entity",
            "A panel that is a `Menu`. With `on_close(widget)` it is closable.",
            &[("Menu", "{}"), ("Panel", "{}"), ("Widget", "{ flow = 'column', padding = 28 }")],
            &["on_close"],
        )
    },
    Recipe {
        has_heading: true,
        ..recipe(
            "hud.canvas(fields: table): Entity",
            "A column on a `Canvas`, whose texture is `\"canvas:\" .. name`.",
            &[("Canvas", "{}"), ("Widget", "{ flow = 'column' }")],
            &[],
        )
    },
];

/// `#rrggbb`, which is in sRGB, as linear numbers.
fn hex_color(text: &str) -> Result<Value> {
    let digits = text.strip_prefix('#').filter(|it| it.len() == 6 && it.bytes().all(|digit| digit.is_ascii_hexdigit()));
    let Some(code) = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()) else {
        return refuse(format!("`{text}` is no colour; write it as \"#ff8000\" or as a vec3"));
    };
    let linear = |it: f64| if it <= 0.04045 { it / 12.92 } else { ((it + 0.055) / 1.055).powf(2.4) };
    Ok(Value::List(code.to_be_bytes()[1..].iter().map(|&byte| Value::Float(linear(f64::from(byte) / 255.0))).collect()))
}

fn is_color(kind: &Kind) -> bool {
    matches!(kind, Kind::Color(3)) || matches!(kind, Kind::Optional(inner) if is_color(inner))
}

impl Recipe {
    pub fn build(&self, lua: &Lua, state: &mut State, fields: &mlua::Table) -> Result<Entity> {
        let widget = state.registry.spawn(&mut state.world, &Table::new()).into_lua_err()?;
        self.fill(lua, state, widget, fields).map(|()| widget).inspect_err(|_| _ = state.world.despawn(widget))
    }

    fn fill(&self, lua: &Lua, state: &mut State, widget: Entity, fields: &mlua::Table) -> Result<()> {
        let (mut named, mut listed) = (Vec::new(), Vec::new());
        fields.for_each(|key: mlua::Value, value: mlua::Value| {
            match key {
                mlua::Value::Integer(place) => listed.push((place, value)),
                key => named.push((lua.unpack::<String>(key)?, value)),
            }
            Ok(())
        })?;
        named.sort_by(|a, b| a.0.cmp(&b.0));
        listed.sort_by_key(|(place, _)| *place);

        // It goes when its script's entity does, unless another widget takes it in.
        let owner = state.running.filter(|&owner| state.world.contains(owner));
        entity::set_parent(state, widget, owner.map(Object), false)?;
        let mut targets = Vec::new();
        for (name, start) in self.components {
            let component = *state.registry.find(name).into_lua_err()?;
            component::assign(state, widget, component, &Value::parse(start))?;
            targets.push((component, widget));
        }
        let is_menu = self.components[0].0 == "Menu";
        let says = listed.iter().any(|(_, item)| item.is_string() || item.is_number() || item.is_integer());
        let label = if self.has_heading && says { heading(state, widget, is_menu)? } else { widget };
        let text = *state.registry.find("Text").into_lua_err()?;
        targets.push((text, label));

        for (key, value) in named.iter().filter(|(key, _)| !self.extras.contains(&&**key)) {
            self.set(lua, state, widget, &targets, key, value)?;
        }
        let mut children = Vec::new();
        for (place, item) in listed {
            match item {
                mlua::Value::Boolean(false) => {}
                mlua::Value::String(_) | mlua::Value::Integer(_) | mlua::Value::Number(_) => {
                    let words =
                        Table::from_iter([("text", Value::Text(lua.unpack::<mlua::BString>(item)?.to_string()))]);
                    component::assign(state, label, text, &Value::Table(words))?;
                }
                _ => match lua.unpack::<Object<Entity>>(item) {
                    Ok(Object(child)) => children.push(state.living(child)?),
                    Err(_) => return refuse(format!("item {place} must be a label or a widget")),
                },
            }
        }
        self.connect(lua, state, widget, fields)?;
        children.into_iter().try_for_each(|child| entity::set_parent(state, child, Some(Object(widget)), false))
    }

    fn set(
        &self,
        lua: &Lua,
        state: &mut State,
        widget: Entity,
        targets: &[(ComponentType, Entity)],
        key: &str,
        value: &mlua::Value,
    ) -> Result<()> {
        let found =
            targets.iter().find_map(|&(component, entity)| Some((component, entity, component.shape().field(key)?)));
        match (key, found) {
            (_, Some((component, entity, field))) => {
                let value = match convert::from_lua(lua, state, Some(&field.kind), value)? {
                    Value::Text(code) if is_color(&field.kind) => hex_color(&code)?,
                    value => value,
                };
                component::assign(state, entity, component, &Value::Table(Table::from_iter([(key, value)])))
            }
            ("name", _) => {
                lua.unpack::<String>(value.clone()).map(|it| _ = state.world.insert(widget, Name(it.into())))
            }
            ("parent", _) => entity::set_parent(state, widget, Some(lua.unpack(value.clone())?), false),
            _ => {
                let fields = targets.iter().flat_map(|(component, _)| &component.shape().fields).map(|it| it.name);
                refuse(Error::unknown(
                    "field",
                    key,
                    fields.chain(self.extras.iter().copied()).chain(["name", "parent"]),
                ))
            }
        }
    }

    /// Takes the keys that are no fields.
    fn connect(&self, lua: &Lua, state: &mut State, widget: Entity, fields: &mlua::Table) -> Result<()> {
        if let Some(choice) = state.world.get_mut::<Choice>(widget).filter(|choice| choice.value.is_empty()) {
            choice.value = choice.options.first().cloned().unwrap_or_default();
        }
        let is_given = |key: &str| fields.raw_get::<mlua::Value>(key).is_ok_and(|value| !value.is_nil());
        for &key in self.extras.iter().filter(|key| is_given(key)) {
            match key {
                "setting" => link::to_setting(state, widget, &fields.raw_get::<String>(key)?, is_given)?,
                "action" => {
                    let index = fields.raw_get::<Option<usize>>("index")?.unwrap_or(1);
                    link::to_action(state, widget, fields.raw_get(key)?, index)?;
                }
                "index" => {}
                _ => {
                    let function =
                        fields.raw_get::<Function>(key).or_else(|_| refuse(format!("`{key}` must be a function")))?;
                    let callback = Callback { owner: state.running, function: lua.create_registry_value(function)? };
                    state.world.insert(widget, callback);
                    if let Some(menu) = state.world.get_mut::<Menu>(widget) {
                        menu.closable |= !is_given("closable");
                    }
                }
            }
        }
        Ok(())
    }
}

fn heading(state: &mut State, holder: Entity, of_menu: bool) -> Result<Entity> {
    let heading = state.registry.spawn(&mut state.world, &Table::new()).into_lua_err()?;
    let (size, padding) = if of_menu { (38.0, 8.0) } else { (26.0, 0.0) };
    state.world.insert(heading, fill!(Widget { padding }));
    state.world.insert(heading, fill!(Text { size: Some(size), weight: 0.5 }));
    entity::set_parent(state, heading, Some(Object(holder)), false).map(|()| heading)
}
