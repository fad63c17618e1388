//! Reads a script's fields from its text, so that opening a project runs none of its code.
//!
//! Only the constant expression of each field is worked out, in a state that holds no game.

use ashlar_engine::describe::{AssetKind, Describe, Kind, Value};
use ashlar_engine::fill;
use ashlar_engine::scene::ScriptLimits;
use glam::Quat;

use super::api::Api;
use super::state::State;
use super::tokens::{self, Token};
use super::vm::{Outcome, Vm};
use super::{Error, check_syntax, convert};

/// A field that a script declares, for the inspector.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// Its key in `Script.fields`.
    pub name: String,
    /// The comment beside or above it.
    pub doc: String,
    /// What it holds.
    pub kind: Kind,
    /// Its value where a level gives none.
    pub default: Value,
    /// The least that a number may be; minus infinity where there is no limit.
    pub min: f64,
    /// The most that a number may be; infinity where there is no limit.
    pub max: f64,
}

/// The fields of the table that the script returns, in the order of the text. Fails only on a syntax error.
///
/// ```
/// let text = "local Door = { speed = 2 } -- turns a second\nreturn Door";
/// let fields = ashlar_game::script::declared_fields("door.lua", text).unwrap();
/// assert_eq!((&*fields[0].name, fields[0].default.as_f64()), ("speed", Some(2.0)));
/// ```
pub fn declared_fields(path: &str, text: &str) -> Result<Vec<Field>, Error> {
    check_syntax(path, text)?;
    let internal = |error: mlua::Error| Error::new(path, None, &error.to_string());
    let vm = Vm::new(State::empty(), fill!(ScriptLimits { instructions: 1, memory: 16 })).map_err(internal)?;
    Api::declare(&vm).map_err(internal)?;
    let (code, comments) = tokens::split(text);
    let mut fields: Vec<Field> = Vec::new();
    for (name, expression) in assignments(&code).into_iter().filter(|(name, _)| !name.text.starts_with('_')) {
        let (Some(first), Some(last)) = (expression.first(), expression.last()) else { continue };
        if is_constant(expression)
            && let Ok(Some(field)) = evaluate(&vm, name.text, &text[first.start..last.end()])
        {
            fields.retain(|earlier| earlier.name != field.name);
            fields.push(Field { doc: comment(text, &comments, name, last), ..field });
        }
    }
    Ok(fields)
}

/// Each `key = expression` in the returned table's constructor, and each `Table.key = expression` at the top level.
fn assignments<'a>(code: &'a [Token<'a>]) -> Vec<(&'a Token<'a>, &'a [Token<'a>])> {
    let is = |at: usize, texts: &[&str]| {
        code.get(at..at + texts.len()).is_some_and(|it| it.iter().map(|it| it.text).eq(texts.iter().copied()))
    };
    let top = || (0..code.len()).filter(|at| code[*at].depth == 0);
    let Some(returned) = top().rfind(|at| is(*at, &["return"]) && at + 1 < code.len()).map(|at| at + 1) else {
        return Vec::new();
    };
    let class = code[returned].text;
    let value = top().find(|at| is(*at, &[class, "="])).map_or(returned, |at| at + 2);
    let open = if is(value, &["setmetatable", "("]) { value + 2 } else { value };
    let mut found = Vec::new();
    if is(open, &["{"]) {
        let depth = code[open].depth + 1;
        let inside = &code[open + 1..];
        let inside = &inside[..inside.iter().take_while(|token| token.depth >= depth).count()];
        for entry in inside.split(|token| token.depth == depth && matches!(token.text, "," | ";")) {
            if let [name, Token { text: "=", .. }, expression @ ..] = entry {
                found.push((name, expression));
            }
        }
    }
    for at in top().filter(|at| is(*at, &[class, "."]) && is(at + 3, &["="])) {
        let rest = &code[at + 4..];
        let goes_on = |pair: &[Token<'_>]| {
            pair[1].text != ";" && (pair[0].line == pair[1].line || pair[0].depth + pair[1].depth > 0)
        };
        found.push((
            &code[at + 2],
            &rest[..rest.len().min(1 + rest.windows(2).take_while(|pair| goes_on(pair)).count())],
        ));
    }
    found
}

/// Whether the expression can neither loop nor index anything but the tables of constructors.
fn is_constant(expression: &[Token<'_>]) -> bool {
    expression.iter().enumerate().all(|(at, token)| match token.text {
        "function" | ":" | "[" => false,
        "." if expression.get(at + 1).is_some_and(Token::is_name) => {
            at > 0 && matches!(expression[at - 1].text, "field" | "quat" | "math")
        }
        _ => true,
    })
}

fn evaluate(vm: &Vm, name: &str, expression: &str) -> mlua::Result<Option<Field>> {
    let (fiber, describe) = (vm.fiber()?, vm.host.raw_get::<mlua::Function>("describe_field")?);
    let Outcome::Returned = vm.call(&fiber, (describe, expression)) else { return Ok(None) };
    let Some(declared) = vm.results::<Option<mlua::Table>>(&fiber, 1)? else { return Ok(None) };
    let kind = match &*declared.raw_get::<String>("kind")? {
        "boolean" => Kind::Bool,
        "integer" => Kind::Integer,
        "number" => Kind::Float,
        "string" => Kind::Text,
        "vec3" => Kind::Vector(3),
        "color" => Kind::Color(3),
        "quat" => Kind::Rotation,
        "entity" => Kind::Entity,
        // The engine tells assets apart by how their names end.
        _ => AssetKind::of(&declared.raw_get::<String>("example")?).map_or(Kind::Text, Kind::Asset),
    };
    let mut default = convert::from_lua(vm.lua(), &vm.state(), Some(&kind), &declared.raw_get("default")?)?;
    if kind == Kind::Rotation {
        default = Quat::from_value(&default).unwrap_or_default().to_value();
    }
    let limit = |key, none| declared.raw_get::<Option<f64>>(key).map(|limit| limit.unwrap_or(none));
    let (min, max) = (limit("min", f64::NEG_INFINITY)?, limit("max", f64::INFINITY)?);
    Ok((min <= max).then(|| Field { name: name.to_owned(), doc: String::new(), kind, default, min, max }))
}

/// The comment that ends the field's last line, or else the one on a line of its own above it.
fn comment(text: &str, comments: &[Token<'_>], name: &Token<'_>, last: &Token<'_>) -> String {
    let is_alone =
        |token: &Token<'_>| text[..token.start].rsplit('\n').next().is_some_and(|before| before.trim().is_empty());
    let beside = comments.iter().find(|comment| comment.line == last.line);
    let above = || comments.iter().find(|comment| comment.line + 1 == name.line && is_alone(comment) && is_alone(name));
    beside.or_else(above).map_or("", |comment| comment.text.trim_start_matches('-').trim()).to_owned()
}
