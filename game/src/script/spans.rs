//! Lua's time on the timeline. Calls in a row to one callback of one file share a span.

use std::cell::RefCell;

use ashlar_engine::profile::{self, Name, Scope};

thread_local! {
    /// The callback's span, then those that the script opened inside it. They end before the step leaves the thread.
    static OPEN: RefCell<Vec<(Name, Scope)>> = const { RefCell::new(Vec::new()) };
    /// The function that a long call was last seen in. It lies inside all of the above.
    static SAMPLE: RefCell<Option<(Name, Scope)>> = const { RefCell::new(None) };
}

/// Ends spans, innermost first, until `depth` are left.
fn close_to(open: &mut Vec<(Name, Scope)>, depth: usize) {
    end_sample();
    while open.len() > depth {
        open.pop();
    }
}

/// Counts the time from now on towards the callback `name`.
pub(super) fn switch(name: Name) {
    OPEN.with_borrow_mut(|open| {
        let same = open.first().is_some_and(|(current, _)| *current == name);
        close_to(open, same.into());
        if !same {
            open.push((name, profile::lua_scope(name)));
        }
    });
}

pub(super) fn enter(name: Name) {
    end_sample();
    OPEN.with_borrow_mut(|open| open.push((name, profile::lua_scope(name))));
}

pub(super) fn leave() {
    OPEN.with_borrow_mut(|open| close_to(open, open.len().saturating_sub(1).max(1)));
}

pub(super) fn close_all() {
    OPEN.with_borrow_mut(|open| close_to(open, 0));
}

/// Counts the time from now on towards the function `name`, within the callback and its scopes.
pub(super) fn sample(name: Name) {
    if SAMPLE.with_borrow(|sample| sample.as_ref().is_none_or(|(current, _)| *current != name)) {
        end_sample();
        SAMPLE.set(OPEN.with_borrow(|open| !open.is_empty()).then(|| (name, profile::lua_scope(name))));
    }
}

pub(super) fn end_sample() {
    SAMPLE.set(None);
}

pub(super) fn collection() -> Scope {
    profile::lua_scope(profile::name!("Lua garbage collection"))
}
