//! Recordings: everything from outside that a run depended on, and a hash of each step by which to check a replay.
//!
//! The first line is a JSON header. Each further line is one step: its input events as a JSON list, a tab, and its
//! hash in hexadecimal. The events are written before the step runs, so a recording holds the step that crashed.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use ashlar_engine::asset::limits::FILE_BYTES;
use ashlar_engine::asset::{self, decode_text};
use ashlar_engine::describe::{self, Describe, Value};
use ashlar_engine::platform::{InputEvent, MemoryStorage, Storage};
use ashlar_engine::render::Settings;
use ashlar_engine::scene::Problem;
use serde::{Deserialize, Serialize};

const FORMAT: u64 = 1;
const FORMAT_KEY: &str = "ashlar_recording";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Header {
    ashlar_recording: u64,
    pub seed: u64,
    start: String,
    /// The saves as they were when the run began.
    saves: BTreeMap<String, String>,
    /// The settings that were set then, as `--set` takes them.
    #[serde(default)]
    settings: BTreeMap<String, String>,
    /// Whether the hashes leave out what moved.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub light: bool,
    /// Whether each level's files were held back until all had loaded.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub staged: bool,
}

impl Header {
    pub fn new(seed: u64, start: &str, storage: &dyn Storage, settings: &Settings) -> io::Result<Self> {
        let read = |name: String| {
            let text = String::from_utf8_lossy(&storage.read(&name)?.unwrap_or_default()).into_owned();
            Ok((name, text))
        };
        let saves = storage.list().unwrap_or_default().into_iter().map(read).collect::<io::Result<_>>()?;
        let settings = settings.to_value();
        let set = settings.as_table().into_iter().flat_map(|table| table.iter()).filter(|it| *it.1 != Value::None);
        let settings = set.map(|(key, value)| (format!("render.{key}"), value.to_string())).collect();
        Ok(Self {
            ashlar_recording: FORMAT,
            seed,
            start: start.to_owned(),
            saves,
            settings,
            light: false,
            staged: false,
        })
    }

    pub fn settings(&self) -> Result<Settings, describe::Error> {
        let mut settings = Settings::default();
        self.settings.iter().try_for_each(|(key, value)| settings.set(key, value)).map(|()| settings)
    }

    /// A copy of the recorded saves, so that a replay neither reads nor writes the user's own.
    pub fn storage(&self) -> io::Result<MemoryStorage> {
        let storage = MemoryStorage::default();
        self.saves.iter().try_for_each(|(name, text)| storage.write(name, text.as_bytes()))?;
        Ok(storage)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct RecordedStep {
    pub input: Vec<InputEvent>,
    /// `None` for a step that never ended.
    pub hash: Option<u64>,
}

/// A run that can be played again, bit for bit.
#[derive(Clone, Debug)]
pub struct Recording {
    pub(crate) header: Header,
    pub(crate) steps: Vec<RecordedStep>,
}

impl Recording {
    /// Reads the file at `path`.
    pub fn open(path: &Path) -> anyhow::Result<Self> {
        let name = path.display().to_string();
        let is_within = !path.metadata().is_ok_and(|facts| facts.len() > FILE_BYTES);
        anyhow::ensure!(is_within, "{name}: the file is over the limit of {} MiB", FILE_BYTES >> 20);
        let bytes = std::fs::read(path).map_err(|error| asset::Error::io(&name, &error))?;
        Ok(Self::parse(&name, &decode_text(&name, bytes)?)?)
    }

    /// Reads the text of a recording, whose last line may be cut short. `path` names it in an error.
    pub fn parse(path: &str, text: &str) -> Result<Self, Problem> {
        let mut lines = text.split_inclusive('\n').zip(1..).filter(|(line, _)| !line.trim().is_empty());
        let header: serde_json::Value =
            lines.next().and_then(|(line, _)| serde_json::from_str(line).ok()).unwrap_or_default();
        let problem = |line, cause: String| Problem::new(path, Some(line), cause);
        let header = match header[FORMAT_KEY].as_u64() {
            Some(FORMAT) => {
                serde_json::from_value(header).map_err(|error| problem(1, format!("the header is damaged: {error}")))?
            }
            Some(other) => {
                return Err(problem(
                    1,
                    format!("format {other} is from another Ashlar; this one reads format {FORMAT}"),
                ));
            }
            None => return Err(Problem::new(path, None, "this is not a recording; make one with --record")),
        };
        let mut steps = Vec::new();
        for (line, number) in lines {
            let (input, hash) =
                line.rsplit_once(']').map_or((line, ""), |(_, hash)| (&line[..line.len() - hash.len()], hash.trim()));
            let hash = u64::from_str_radix(hash, 16).ok().filter(|_| hash.len() == 16);
            match (serde_json::from_str(input), hash, line.ends_with('\n')) {
                (Ok(input), Some(_), _) | (Ok(input), None, false) => steps.push(RecordedStep { input, hash }),
                (Err(_), _, false) => {}
                _ => return Err(problem(number, format!("step {} is damaged", steps.len() + 1))),
            }
        }
        Ok(Self { header, steps })
    }

    /// The path of the level or the model that the run began with.
    pub fn start(&self) -> &str {
        &self.header.start
    }

    /// How many steps it holds.
    pub fn steps(&self) -> u64 {
        self.steps.len() as u64
    }

    /// Drops all but the first `steps` steps.
    pub fn truncate(&mut self, steps: u64) {
        self.steps.truncate(steps.try_into().unwrap_or(usize::MAX));
    }
}

/// Writes a recording as it happens. Nothing is held back in a buffer.
pub(crate) struct Writer {
    out: Box<dyn Write + Send>,
    line: Vec<u8>,
}

impl Writer {
    pub fn new(mut out: Box<dyn Write + Send>, header: &Header) -> io::Result<Self> {
        writeln!(out, "{}", serde_json::to_string(header)?)?;
        Ok(Self { out, line: Vec::new() })
    }

    pub fn begin_step(&mut self, input: &[InputEvent]) -> io::Result<()> {
        serde_json::to_writer(&mut self.line, input)?;
        self.send()
    }

    pub fn end_step(&mut self, hash: u64) -> io::Result<()> {
        writeln!(self.line, "\t{hash:016x}")?;
        self.send()
    }

    fn send(&mut self) -> io::Result<()> {
        let sent = self.out.write_all(&self.line).and_then(|()| self.out.flush());
        self.line.clear();
        sent
    }
}

#[cfg(test)]
mod tests {
    use ashlar_engine::platform::{Axis, Button};

    use super::*;

    const FORMAT_1: &str = concat!(
        r#"{"ashlar_recording":1,"seed":7,"start":"levels/main.level.toml","saves":{"best":"x"}}"#,
        "\n",
        r#"[{"size":[640,360]},{"press":"w"},{"pad_axis":[0,"pad_left_x",0.1]},"focus_lost"]"#,
        "\t00000000000000ff\n[]\t0123456789abcdef\n",
    );

    #[test]
    fn format_1_is_read() {
        let recording = Recording::parse("a.replay", FORMAT_1).unwrap();
        let first = [
            InputEvent::Size([640, 360]),
            InputEvent::Press(Button::W),
            InputEvent::PadAxis(0, Axis::LeftX, 0.1),
            InputEvent::FocusLost,
        ];
        assert_eq!((&recording.steps[0].input[..], recording.steps[0].hash), (&first[..], Some(255)));
        assert_eq!((recording.steps(), recording.header.seed), (2, 7));
        assert_eq!(recording.header.storage().unwrap().read("best").unwrap().unwrap(), b"x");
    }

    #[test]
    fn a_recording_cut_anywhere_keeps_the_steps_whose_input_is_whole() {
        let header = FORMAT_1.find('\n').unwrap();
        for length in header..FORMAT_1.len() {
            let text = &FORMAT_1[..length];
            let whole = usize::from(text.contains("lost\"]")) + usize::from(text.contains("\n[]"));
            let steps = Recording::parse("a.replay", text).unwrap().steps;
            assert_eq!(steps.len(), whole, "{text}");
            assert!(steps.iter().all(|step| matches!(step.hash, None | Some(255 | 0x0123_4567_89ab_cdef))));
        }
    }

    #[test]
    fn other_files_are_refused_by_name() {
        let fault = |text: &str| Recording::parse("a.replay", text).unwrap_err().to_string();
        assert_eq!(fault("hello"), "a.replay: this is not a recording; make one with --record");
        assert_eq!(
            fault(&FORMAT_1.replace(":1,", ":2,")),
            "a.replay:1: format 2 is from another Ashlar; this one reads format 1"
        );
        assert_eq!(fault(&FORMAT_1.replace("press", "prod")), "a.replay:2: step 1 is damaged");
    }
}
