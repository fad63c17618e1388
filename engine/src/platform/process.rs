//! What the platforms that are an ordinary process have in common.

use std::io::Write;
use std::num::NonZeroUsize;

pub(super) fn cores() -> NonZeroUsize {
    std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
}

pub(super) fn print(line: &str) {
    // A reader that has gone, such as `head`, is no reason to stop the game.
    _ = writeln!(std::io::stdout(), "{line}");
}
