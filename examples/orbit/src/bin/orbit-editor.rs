//! The team's editor, which exports games with `orbit-game`.

fn main() -> std::process::ExitCode {
    ashlar_editor::run(orbit::EXTENSION)
}
