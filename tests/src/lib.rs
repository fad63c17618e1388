//! What the tests of the real binaries share.

mod corpus;
mod disguised;
mod display;
mod faults;

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

pub use corpus::corpus;
pub use disguised::Disguised;
pub use display::{Display, Running};
pub use faults::FaultyDriver;

/// Far more than anything takes, since the machine may be busy. Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(180);

/// The path of `ashlar-game` or `ashlar-editor`, built from the sources as they are now.
pub fn binary(name: &str) -> PathBuf {
    // Cargo builds a binary only for the tests of its own package.
    static BUILT: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
        let mut cargo = Command::new(env!("CARGO"));
        // Naming a test selects the features that the tests were built with, so that nothing is compiled twice.
        cargo.args(["build", "--workspace", "--bins", "--test=render", "--message-format=json-render-diagnostics"]);
        cargo.args((!cfg!(debug_assertions)).then_some("--release"));
        // Build scripts that watch these variables would run again if they saw this test's values.
        for (key, _) in
            std::env::vars().filter(|(key, _)| key.starts_with("CARGO_PKG_") || key.starts_with("CARGO_MANIFEST_"))
        {
            cargo.env_remove(key);
        }
        let output = cargo.stderr(Stdio::inherit()).output().expect("cargo runs");
        assert!(output.status.success(), "the binaries do not build");
        let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
        messages.flatten().filter_map(|message| message["executable"].as_str().map(PathBuf::from)).collect()
    });
    let found = BUILT.iter().find(|path| path.file_stem().is_some_and(|stem| stem == name));
    found.unwrap_or_else(|| panic!("the workspace has no binary called {name}")).clone()
}

/// Asks `probe` again and again until it has an answer.
///
/// # Panics
/// If it has none after some minutes. `what` says what was waited for.
#[track_caller]
pub fn wait_for<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(answer) = probe() {
            return answer;
        }
        assert!(start.elapsed() < PATIENCE, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(100));
    }
}
