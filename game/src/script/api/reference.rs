//! Writes the declarations out as LuaLS definitions and as pages of the manual.

use std::collections::BTreeSet;

use ashlar_engine::describe::{Kind, Shape};
use ashlar_engine::platform::Binding;
use ashlar_engine::scene::{Registry, ScriptLimits};

use super::{Api, Entry, Section, Signature};
use crate::script::state::State;
use crate::script::vm::Vm;

const GENERATED: &str = "Generated from the engine's source; edits here are lost.";
/// Tables of stock Lua that the engine adds to.
const STOCK: [&str; 1] = ["debug"];

fn sections() -> Vec<Section> {
    let vm = Vm::new(State::empty(), ScriptLimits::default()).expect("the engine's own Lua code loads");
    Api::declare(&vm).expect("the engine's own Lua code loads").sections
}

impl Signature {
    /// The parameters of a function, as `name` and `type`.
    fn parameters(self) -> Option<Vec<(&'static str, &'static str)>> {
        let list = self.0.split_once('(')?.1.rsplit_once(')')?.0;
        Some(list.split(", ").filter_map(|parameter| parameter.split_once(": ")).collect())
    }

    /// The results of a function, or the type of a property.
    fn results(self) -> Option<&'static str> {
        self.0.rsplit_once(')').map_or(&self.0[self.path().len()..], |(_, rest)| rest).strip_prefix(": ")
    }

    fn operator(self) -> Option<&'static str> {
        self.name().strip_prefix("__")
    }

    /// Whether it belongs to objects of a class, and not to a global table.
    fn is_member(self) -> bool {
        self.is_method() || self.parameters().is_none()
    }
}

/// The page of the manual about Lua, as Markdown.
pub fn manual() -> String {
    let mut page = format!("# Lua\n\n<!-- {GENERATED} -->\n");
    let buttons: Vec<_> = Binding::names().map(|name| format!("`{name}`")).collect();
    for Section { title, text, entries } in sections() {
        page += &format!(
            "\n## {title}\n\n{}\n",
            text.replace("{buttons}", &format!("The buttons and axes: {}.", buttons.join(" ")))
        );
        let rows = entries.iter().filter(|entry| entry.signature.operator().is_none());
        for (index, Entry { signature, doc }) in rows.enumerate() {
            let head = if index == 0 { "\n| name | meaning |\n| --- | --- |\n" } else { "" };
            page += &format!("{head}| `{}` | {doc} |\n", signature.0.replace("Behaviour", "self").replace('|', "\\|"));
        }
    }
    page
}

fn lua_type(kind: &Kind) -> String {
    match kind {
        Kind::Bool => "boolean".into(),
        Kind::Integer => "integer".into(),
        Kind::Float => "number".into(),
        Kind::Text | Kind::Asset(_) => "string".into(),
        Kind::Vector(3) | Kind::Color(3) => "vec3".into(),
        Kind::Vector(_) | Kind::Color(_) => "number[]".into(),
        Kind::Rotation => "quat".into(),
        Kind::Choice(variants) => {
            variants.iter().map(|variant| format!("\"{}\"", variant.name)).collect::<Vec<_>>().join("|")
        }
        Kind::Entity => "Entity?".into(),
        Kind::Optional(inner) => format!("{}?", lua_type(inner).trim_end_matches('?')),
        Kind::List(inner) => format!("{}[]", lua_type(inner).trim_end_matches('?')),
        Kind::Struct(shape) => shape.name.into(),
        _ => "table".into(),
    }
}

/// The components, and then the structs within them.
fn shapes(registry: &Registry) -> Vec<&'static Shape> {
    let mut shapes: Vec<_> = registry.iter().map(|component| component.shape()).collect();
    let mut next = 0;
    while let Some(&shape) = shapes.get(next) {
        for mut kind in shape.fields.iter().map(|field| &field.kind) {
            while let Kind::Optional(inner) | Kind::List(inner) = kind {
                kind = inner;
            }
            if let Kind::Struct(inner) = kind
                && shapes.iter().all(|known| known.name != inner.name)
            {
                shapes.push(inner);
            }
        }
        next += 1;
    }
    shapes
}

/// The page of the manual that lists every component's fields, as Markdown.
pub fn component_reference(registry: &Registry) -> String {
    let mut page = format!(
        "# Components\n\n<!-- {GENERATED} -->\n\nTypes are given as [Lua](lua.md#components) sees them, and defaults as \
         a level file writes them.\n"
    );
    for shape in shapes(registry) {
        page += &format!(
            "\n## {}\n\n{}\n\n| field | type | default | meaning |\n| --- | --- | --- | --- |\n",
            shape.name, shape.doc
        );
        for field in &shape.fields {
            let range = match (field.min.is_finite(), field.max.is_finite()) {
                (true, true) => format!(", {} to {}", field.min, field.max),
                (true, false) => format!(", from {}", field.min),
                (false, true) => format!(", up to {}", field.max),
                (false, false) => String::new(),
            };
            let kind = format!("`{}`{range} {}", lua_type(&field.kind).replace('|', "\\|"), field.unit);
            let default = if let Kind::Struct(_) | Kind::Optional(_) = field.kind {
                String::new()
            } else {
                format!("`{}`", field.default)
            };
            page += &format!("| `{}` | {} | {default} | {} |\n", field.name, kind.trim_end(), field.doc);
        }
    }
    page
}

/// The files, as path in the project and text, with which the Lua language server completes and checks its scripts.
pub fn completion_files(registry: &Registry) -> [(&'static str, String); 2] {
    let settings = serde_json::json!({
        "runtime.version": "Lua 5.4",
        "runtime.builtin": { "io": "disable", "os": "disable" },
        "workspace.library": [".ashlar"],
    });
    [(".luarc.json", format!("{settings:#}\n")), (".ashlar/ashlar.lua", definitions(registry))]
}

fn definitions(registry: &Registry) -> String {
    let entries: Vec<_> = sections().into_iter().flat_map(|section| section.entries).collect();
    let owners = |members| -> BTreeSet<_> {
        entries.iter().filter(|it| it.signature.is_member() == members).filter_map(|it| it.signature.owner()).collect()
    };
    let mut file = format!("---@meta\n-- {GENERATED}\n");
    for shape in shapes(registry) {
        file += &format!("\n---{}\n---@class {}\n", shape.doc, shape.name);
        for field in &shape.fields {
            file += &format!("---@field {} {} # {}\n", field.name, lua_type(&field.kind), field.doc);
        }
    }
    for class in owners(true) {
        file += &format!("\n---@class {class}\n");
        for Entry { signature, doc } in entries.iter().filter(|entry| entry.signature.owner() == Some(class)) {
            file += &member(*signature, doc);
        }
        for component in registry.iter().filter(|_| class == "Entity") {
            file += &format!("---@field {0} {0}? # {1}\n", component.name(), component.shape().doc);
        }
        file += &format!("local {class}_class = {{}}\n");
    }
    let tables = owners(false);
    for table in tables.iter().filter(|table| !STOCK.contains(table)) {
        file += &format!("\n---@class ashlar.{table}\n");
        for call in entries.iter().filter(|entry| entry.signature.path() == *table) {
            file += &format!("---@overload fun{}\n", &call.signature.0[table.len()..]);
        }
        file += &format!("{table} = {{}}\n");
    }
    // The language server has its own rules for `require`.
    let is_function = |it: Signature| it.operator().is_none() && !tables.contains(it.path()) && it.path() != "require";
    for Entry { signature, doc } in entries.iter().filter(|entry| is_function(entry.signature)) {
        file += &function(*signature, doc).unwrap_or_default();
    }
    file
}

/// The lines that a property or an operator adds to its class.
fn member(signature: Signature, doc: &str) -> String {
    let result = signature.results().unwrap_or("nil");
    match (signature.operator(), signature.parameters().as_deref()) {
        (_, None) => format!("---@field {} {result} # {doc}\n", signature.name()),
        (None | Some("eq"), _) => String::new(),
        (Some(operator), Some([(_, operand)])) if *operand == result => {
            result.split('|').map(|kind| format!("---@operator {operator}({kind}): {kind}\n")).collect()
        }
        (Some(operator), Some([(_, operand)])) => format!("---@operator {operator}({operand}): {result}\n"),
        (Some(operator), _) => format!("---@operator {operator}: {result}\n"),
    }
}

fn function(signature: Signature, doc: &str) -> Option<String> {
    let parameters = signature.parameters()?;
    let mut text = format!("\n---{doc}\n");
    text.extend(parameters.iter().map(|(name, kind)| format!("---@param {name} {kind}\n")));
    text.extend(
        signature.results().into_iter().flat_map(|all| all.split(", ")).map(|kind| format!("---@return {kind}\n")),
    );
    let names: Vec<_> = parameters.iter().map(|(name, _)| name.trim_end_matches('?')).collect();
    Some(text + &format!("function {}({}) end\n", signature.path().replace(':', "_class:"), names.join(", ")))
}
