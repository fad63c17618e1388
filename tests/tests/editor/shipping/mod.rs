//! Exported games, as the people who make and play them meet them.

mod exporting;
#[cfg(target_os = "linux")]
mod installed;
mod picture;

use std::path::{Path, PathBuf};
use std::process::Command;

use ashlar_engine::asset::write_atomic;
use ashlar_tests::binary;

const PROJECT: &str = "format = 1\nname = \"trial\"\nstart_level = \"a.level.toml\"\n";
const SCRIPTED: &str = "format = 1\n[[entity]]\nid = 'a'\nCamera = {}\nScript = { path = 'a.lua' }\n";

/// A user's home folder, with a project in it.
struct Home(tempfile::TempDir);

struct Ran {
    status: Option<i32>,
    printed: String,
    log: String,
}

impl Home {
    /// A project whose script has these lines, in which `S` is its table.
    fn new(script: &str) -> Self {
        let home = Self(tempfile::tempdir().unwrap());
        home.write("ashlar.toml", PROJECT);
        home.write("a.level.toml", SCRIPTED);
        home.write("a.lua", format!("local S = {{}} {script}\nreturn S"));
        home
    }

    fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        write_atomic(self.path("project").join(path), content).unwrap();
    }

    fn command(&self, program: &Path, words: &str) -> Command {
        let mut command = Command::new(program);
        command.args(words.split_whitespace()).current_dir(&self.0).env("HOME", self.0.path());
        for variable in ["XDG_DATA_HOME", "XDG_CACHE_HOME", "DISPLAY", "WAYLAND_DISPLAY"] {
            command.env_remove(variable);
        }
        command
    }

    /// Exports with a few bytes for a player, which saves copying the real one.
    fn pack(&self) -> Ran {
        write_atomic(self.path("player"), "a program").unwrap();
        finish(self.command(&binary("ashlar-editor"), "export project --out out --player player"))
    }
}

fn finish(mut command: Command) -> Ran {
    let output = command.output().unwrap();
    let [printed, log] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Ran { status: output.status.code(), printed, log }
}

impl Ran {
    #[track_caller]
    fn expect(self, status: i32, text: &str) -> Self {
        let all = format!("{}{}", self.printed, self.log);
        assert!(self.status == Some(status) && all.contains(text), "{:?} without {text:?}:\n{all}", self.status);
        self
    }
}

fn png(side: u32, texel: impl Fn(u32, u32) -> [u8; 3]) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    let image = image::RgbImage::from_fn(side, side, |x, y| texel(x, y).into());
    image.write_to(&mut file, image::ImageFormat::Png).unwrap();
    file.into_inner()
}

/// One with too many colours to be taken for pixel art.
fn ramp() -> Vec<u8> {
    png(68, |x, y| [3 * x as u8, 3 * y as u8, 0])
}
