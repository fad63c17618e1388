//! Reads from a thread's stack where in the project's scripts it is.

use std::ffi::{CStr, c_char};
use std::fmt::Write;

use ashlar_engine::profile::Name;
use mlua::ffi::{self, lua_State};

use crate::script::Error;

/// The chunk name of the engine's own Lua code, which is left out of what users see.
pub(super) const ENGINE_CHUNK: &str = "=engine";
const MOST_FRAMES: usize = 16;

struct Frame {
    file: String,
    line: usize,
    function: String,
    /// The function's name where its caller gave one, and its first line.
    defined: (String, i32),
}

/// The calls on the stack that are in the project's files, innermost first.
///
/// # Safety
/// `thread` is a live thread, and stays so while the result is used.
unsafe fn frames(thread: *mut lua_State) -> impl Iterator<Item = Frame> {
    // SAFETY: these queries neither allocate nor raise errors, and their strings outlive the frame.
    let frame = move |level| unsafe {
        let text = |text: *const c_char| (!text.is_null()).then(|| CStr::from_ptr(text).to_string_lossy());
        let mut info: ffi::lua_Debug = std::mem::zeroed();
        (ffi::lua_getstack(thread, level, &mut info) != 0).then(|| {
            ffi::lua_getinfo(thread, c"Sln".as_ptr(), &mut info);
            let function = match (text(info.name), info.linedefined) {
                (_, 0) => "the top of the file".to_owned(),
                (Some(name), _) => format!("`{name}`"),
                (None, line) => format!("the function on line {line}"),
            };
            let file = text(info.source)?.strip_prefix('@')?.to_owned();
            let defined = (text(info.name).unwrap_or_default().into_owned(), info.linedefined);
            Some(Frame { file, line: info.currentline.try_into().ok()?, function, defined })
        })
    };
    (0..200).map_while(frame).flatten()
}

/// `message`, after the `file:line: ` of the innermost script.
///
/// # Safety
/// `thread` is a live thread.
pub(super) unsafe fn locate(thread: *mut lua_State, message: &str) -> String {
    // SAFETY: as the caller promises.
    match unsafe { frames(thread) }.next() {
        Some(Frame { file, line, .. }) => format!("{file}:{line}: {message}"),
        None => message.to_owned(),
    }
}

/// What the timeline calls the innermost of the scripts' functions, such as `search (scripts/guard.lua:12)`.
///
/// # Safety
/// `thread` is a live thread.
pub(super) unsafe fn function(thread: *mut lua_State) -> Option<Name> {
    // SAFETY: as the caller promises.
    let Frame { file, defined: (name, line), .. } = unsafe { frames(thread) }.next()?;
    Some(Name::new(&format!("{} ({file}:{})", if name.is_empty() { "function" } else { &name }, line.max(1))))
}

/// Splits Lua's `chunk:line: message`.
pub(super) fn split(text: &str) -> Option<(&str, usize, &str)> {
    let (place, message) = text.split_once(": ")?;
    let (chunk, line) = place.rsplit_once(':')?;
    Some((chunk, line.parse().ok()?, message))
}

/// The error that `text` describes, raised where `thread` now is. Its file is empty if no script is on the stack.
///
/// # Safety
/// `thread` is a live thread.
pub(super) unsafe fn error(thread: *mut lua_State, mut text: &str) -> Error {
    // `coroutine.wrap` puts its caller's place before that of the fault.
    while let Some((_, _, rest)) = split(text)
        && split(rest).is_some_and(|(chunk, ..)| chunk.ends_with(".lua") && !chunk.contains(' '))
    {
        text = rest;
    }
    // SAFETY: as the caller promises.
    let frames: Vec<_> = unsafe { frames(thread) }.take(MOST_FRAMES).collect();
    let innermost = |message| match frames.first() {
        Some(frame) => Error::new(&frame.file, Some(frame.line), message),
        None => Error::new("", None, message),
    };
    let mut error = match split(text) {
        Some((chunk, _, message)) if chunk == &ENGINE_CHUNK[1..] => innermost(message),
        Some((chunk, line, message)) if chunk.to_ascii_lowercase().ends_with(".lua") => {
            // Lua keeps only the end of a long name.
            let whole = chunk.strip_prefix("...").and_then(|end| frames.iter().find(|frame| frame.file.ends_with(end)));
            Error::new(whole.map_or(chunk, |frame| &frame.file), Some(line), message)
        }
        _ => innermost(text),
    };
    for Frame { file, line, function, .. } in &frames {
        _ = write!(error.traceback, "\n    {file}:{line}: in {function}");
    }
    error.traceback = error.traceback.trim_start_matches('\n').to_owned();
    error
}
