//! The player's command line.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use ashlar_engine::describe::{Describe, Error, Value};
use ashlar_engine::render::Settings;
use clap::{Parser, ValueEnum};

/// No device draws a picture with a longer side.
const LONGEST_SIDE: u32 = 16384;

/// The kind of graphics device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Backend {
    /// Vulkan 1.3
    Vulkan,
    /// OpenGL 4.5
    Opengl,
    /// Draws nothing
    Null,
}

/// Plays an Ashlar project, level or model, or the pack beside this program. F3 shows the timeline.
#[derive(Clone, Debug, Parser)]
#[command(version)]
pub(super) struct Options {
    /// What to play: a project, one of its levels, a model or a pack
    pub path: Option<PathBuf>,
    /// Run without a display, at one step of 1/60 s to a frame
    #[arg(long)]
    pub headless: bool,
    /// Width and height in pixels (default 1280x720)
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<[u32; 2]>,
    /// Run this many steps without drawing them, before the first frame
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub skip: u64,
    /// Run this many frames before the counted ones
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub warmup: u64,
    /// Exit after this many counted frames
    #[arg(long, value_name = "N")]
    pub frames: Option<NonZeroU64>,
    /// Save the final picture: display colours in a .png, or light before tone mapping in an .exr
    #[arg(long, value_name = "FILE", value_parser = picture)]
    pub screenshot: Option<PathBuf>,
    /// Write frame times and counts as JSON
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,
    /// Save a profile of the counted frames, for the timeline or Perfetto
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Save the entities as the run leaves them, in a level that can be opened
    #[arg(long, value_name = "FILE")]
    pub dump: Option<PathBuf>,
    /// Keep what is needed to repeat this run with --replay
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// Play a recording again, and check each step against it
    #[arg(long, value_name = "FILE")]
    pub replay: Option<PathBuf>,
    /// The random seed (default 0 when headless, and otherwise new each time)
    #[arg(long, value_name = "N", conflicts_with = "replay")]
    pub seed: Option<u64>,
    /// The size of the job pool (default one for each core)
    #[arg(long, value_name = "N", value_parser = threads)]
    pub threads: Option<NonZeroUsize>,
    /// The kind of graphics device (default the best that works)
    #[arg(long)]
    pub backend: Option<Backend>,
    /// Check the use of the graphics API; exit with 1 if a fault is found
    #[arg(long)]
    pub validate: bool,
    /// Change one setting for this run, as in render.preset=low; give it once for each
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    pub set: Vec<(String, String)>,
}

/// What `--set` can change.
pub(super) struct Overrides {
    pub render: Settings,
    pub vsync: bool,
    pub fullscreen: bool,
}

impl Overrides {
    pub fn new<'a>(settings: impl IntoIterator<Item = &'a (String, String)>) -> Result<Self, Error> {
        let mut overrides = Self { render: Settings::default(), vsync: true, fullscreen: false };
        for (key, value) in settings {
            let switch = || bool::from_value(&Value::parse(value)).map_err(|error| error.within(key));
            match key.as_str() {
                "window.vsync" => overrides.vsync = switch()?,
                "window.fullscreen" => overrides.fullscreen = switch()?,
                _ if key.starts_with("window") => {
                    return Err(Error::unknown("setting", key, ["window.vsync", "window.fullscreen"]));
                }
                _ => overrides.render.set(key, value)?,
            }
        }
        Ok(overrides)
    }
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=LONGEST_SIDE).contains(side));
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or_else(|| format!("expected a width and a height from 1 to {LONGEST_SIDE}, as in 1280x720"))
}

fn threads(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().ok().filter(|count: &NonZeroUsize| count.get() <= 256).ok_or("expected a number from 1 to 256")
}

fn picture(text: &str) -> Result<PathBuf, &'static str> {
    let is_known = matches!(ashlar_engine::asset::path::extension(text).as_str(), "png" | "exr");
    is_known.then(|| text.into()).ok_or("the name must end in .png or .exr")
}

fn setting(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, as in render.preset=low")?;
    let setting = (key.trim().to_owned(), value.trim().to_owned());
    Overrides::new([&setting]).map_err(|error| error.to_string())?;
    Ok(setting)
}
