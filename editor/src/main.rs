//! The editor with the engine's own components.

fn main() -> std::process::ExitCode {
    ashlar_editor::run(ashlar_game::Extension::NONE)
}
