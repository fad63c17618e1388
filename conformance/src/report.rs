//! What the checks found.

use std::fmt::{self, Debug, Display};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How one check ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The promise is kept.
    Passed,
    /// The promise was not made, for this reason.
    Skipped(&'static str),
    /// The promise is broken in this way.
    Failed(String),
}

impl<E: std::error::Error> From<E> for Verdict {
    fn from(error: E) -> Self {
        Self::Failed(error.to_string())
    }
}

/// A check goes on until it has another verdict than a pass.
pub(crate) type Checked<T = ()> = Result<T, Verdict>;

/// The verdict on each promise. It prints as a line for each, and a count.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Report(Vec<(&'static str, Verdict)>);

impl Report {
    /// Whether no promise is broken.
    pub fn passed(&self) -> bool {
        !self.0.iter().any(|(_, verdict)| matches!(verdict, Verdict::Failed(_)))
    }

    /// The name of each check, such as `copies::buffers_are_copied_in_ranges`, with its verdict.
    pub fn checks(&self) -> &[(&'static str, Verdict)] {
        &self.0
    }

    pub(crate) fn run(&mut self, name: &'static str, check: impl FnOnce() -> Checked) {
        let outcome = catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(Verdict::Failed(format!("it panicked: {}", text.unwrap_or("no message"))))
        });
        self.0.push((name, outcome.err().unwrap_or(Verdict::Passed)));
    }

    pub(crate) fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (mut passed, mut skipped, mut failed) = (0, 0, 0);
        for (name, verdict) in &self.0 {
            let (count, line) = match verdict {
                Verdict::Passed => (&mut passed, format!("passed   {name}")),
                Verdict::Skipped(reason) => (&mut skipped, format!("skipped  {name}: {reason}")),
                Verdict::Failed(cause) => (&mut failed, format!("FAILED   {name}: {cause}")),
            };
            *count += 1;
            writeln!(out, "{line}")?;
        }
        write!(out, "{passed} passed, {skipped} skipped, {failed} failed")
    }
}

pub(crate) fn ensure(holds: bool, otherwise: impl Display) -> Checked {
    if holds { Ok(()) } else { Err(Verdict::Failed(otherwise.to_string())) }
}

pub(crate) fn equal<T: PartialEq + Debug>(what: impl Display, seen: T, expected: T) -> Checked {
    ensure(seen == expected, format_args!("{what} is {seen:?}, and should be {expected:?}"))
}

/// Like [`equal`], but names only the first item that differs.
pub(crate) fn same<T: PartialEq + Debug>(what: impl Display, seen: &[T], expected: &[T]) -> Checked {
    equal(format_args!("the length of {what}"), seen.len(), expected.len())?;
    let mut pairs = seen.iter().zip(expected).enumerate();
    pairs.try_for_each(|(at, (seen, expected))| equal(format_args!("item {at} of {what}"), seen, expected))
}

pub(crate) fn only_if(applies: bool, otherwise: &'static str) -> Checked {
    if applies { Ok(()) } else { Err(Verdict::Skipped(otherwise)) }
}

/// Runs `work` with each number below `threads`, each on a thread of its own and all at once.
pub(crate) fn on_threads(threads: usize, work: impl Fn(usize) -> Checked + Sync) -> Checked {
    std::thread::scope(|scope| {
        let work = &work;
        let running: Vec<_> = (0..threads).map(|number| scope.spawn(move || work(number))).collect();
        running.into_iter().try_for_each(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
