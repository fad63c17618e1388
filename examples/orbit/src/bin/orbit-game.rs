//! The team's player.

fn main() -> std::process::ExitCode {
    ashlar_game::player::main(orbit::EXTENSION)
}
