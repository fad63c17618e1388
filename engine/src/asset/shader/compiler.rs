//! Has the editor's program compile GLSL, and translate the result for OpenGL.
//!
//! The player holds no compiler. The editor goes through another process too, so that a shader which crashes or
//! stalls the compiler costs no work.

use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(30);

static PROGRAM: OnceLock<PathBuf> = OnceLock::new();

/// Names the program whose `compile-shader` and `translate-shader` commands build this process's shaders. Only the
/// first call counts.
///
/// Without it, that is the `ashlar-editor` beside this program.
pub fn set_shader_compiler(program: PathBuf) {
    _ = PROGRAM.set(program);
}

pub(super) enum Failure {
    /// The compiler's log of what is wrong with the GLSL.
    Refused(String),
    Other(String),
}

/// From GLSL to SPIR-V.
pub(super) fn compile(glsl: &str) -> Result<Vec<u8>, Failure> {
    ask("compile-shader", glsl.as_bytes())
}

/// From SPIR-V to OpenGL's GLSL.
pub(super) fn translate(spirv: &[u8]) -> Result<Vec<u8>, Failure> {
    ask("translate-shader", spirv)
}

fn ask(action: &str, code: &[u8]) -> Result<Vec<u8>, Failure> {
    let beside = || {
        let name = format!("ashlar-editor{}", std::env::consts::EXE_SUFFIX);
        std::env::current_exe().unwrap_or_default().with_file_name(name)
    };
    let program = PROGRAM.get().cloned().unwrap_or_else(beside);
    if !program.is_absolute() || !program.is_file() {
        return Err(Failure::Other(format!(
            "it is not compiled for this version of the engine, and there is no {} to do that. Run `ashlar-editor \
             check` on the project, or export the game again",
            program.display()
        )));
    }
    let failed = |error| Failure::Other(format!("{} could not compile it: {error}", program.display()));
    run(&program, action, code).map_err(failed)?.map_err(Failure::Refused)
}

fn run(program: &Path, action: &str, code: &[u8]) -> io::Result<Result<Vec<u8>, String>> {
    // Unlike pipes, files never fill up while we wait.
    let (mut input, output, log) = (tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?);
    input.write_all(code)?;
    input.rewind()?;
    let mut command = Command::new(program);
    command.arg(action).stdin(input).stdout(output.try_clone()?).stderr(log.try_clone()?);
    let (mut child, start) = (command.spawn()?, Instant::now());
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        if start.elapsed() > PATIENCE {
            child.kill().and_then(|()| child.wait())?;
            return Err(io::Error::other(format!("it took more than {} seconds", PATIENCE.as_secs())));
        }
        std::thread::sleep(Duration::from_millis(4));
    };
    let read = |mut file: std::fs::File| {
        let mut bytes = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).map(|_| bytes)
    };
    match status.code() {
        Some(0) => read(output).map(Ok),
        Some(1) => Ok(Err(String::from_utf8_lossy(&read(log)?).into_owned())),
        _ => Err(io::Error::other(format!("it ended with {status}"))),
    }
}
