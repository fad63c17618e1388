//! The player: runs a project, a level, a model, or the pack beside it.

fn main() -> std::process::ExitCode {
    ashlar_game::player::main(ashlar_game::Extension::NONE)
}
