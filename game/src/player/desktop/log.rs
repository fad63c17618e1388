//! Diagnostics go to standard error, and to the log of an exported game.

use std::fmt;
use std::io::{self, Write};

use tracing::{Event, Level, Subscriber};
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;

const NOISY: [&str; 2] = ["winit", "calloop"];

/// Lines such as `warning: cause`.
struct Plain;

impl<S: Subscriber + for<'a> LookupSpan<'a>, N: for<'a> FormatFields<'a> + 'static> FormatEvent<S, N> for Plain {
    fn format_event(&self, context: &FmtContext<'_, S, N>, mut line: Writer<'_>, event: &Event<'_>) -> fmt::Result {
        match *event.metadata().level() {
            Level::ERROR => line.write_str("error: ")?,
            // They warn of things that a player can do nothing about.
            _ if NOISY.iter().any(|library| event.metadata().target().starts_with(library)) => return Ok(()),
            Level::WARN => line.write_str("warning: ")?,
            _ => {}
        }
        context.format_fields(line.by_ref(), event)?;
        writeln!(line)
    }
}

struct Both;

impl Write for Both {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        super::crash::note(text);
        io::stderr().write_all(text).map(|()| text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Sends the log to standard error, unless the program has sent it elsewhere.
pub(super) fn install() {
    let subscriber = tracing_subscriber::fmt().log_internal_errors(false).with_writer(|| Both).event_format(Plain);
    _ = tracing::subscriber::set_global_default(subscriber.finish());
}
