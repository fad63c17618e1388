//! Reads a trace back into frames.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use serde::Deserialize;
use serde_json::Value;
use serde_json::error::Category;

use super::{FORMAT, GENERATOR, KINDS, StoredPass, lane};
use crate::profile::{Capture, Dependency, Frame, Kind, Lane, Name, Span};

const MOST_MEGABYTES: u64 = 256;
/// Nanoseconds. These bounds keep every sum of a trace's times within 64 bits.
const LATEST: f64 = 1e18;
const LONGEST: f64 = 1e12;

/// Why a trace could not be opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TraceError {
    /// The file could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It is over the limit.
    #[error("the trace is larger than the {MOST_MEGABYTES} MB that can be opened; record fewer frames")]
    TooLarge,
    /// It ends too early.
    #[error("the trace is cut short; was it still being written, or the disk full?")]
    Cut,
    /// It is something else.
    #[error("this is not a trace that Ashlar wrote; save one from the timeline or with `ashlar-game --trace`")]
    Foreign,
    /// It has this later format.
    #[error("format {0} is from a newer Ashlar; this one reads format {FORMAT}")]
    Newer(u64),
    /// Part of it makes no sense.
    #[error("the trace is damaged: {0}")]
    Damaged(String),
    /// Nothing was recorded.
    #[error("the trace holds no frames")]
    Empty,
}

#[derive(Deserialize)]
struct Header {
    #[serde(default, rename = "otherData")]
    about: Value,
}

#[derive(Deserialize)]
struct Body<'a> {
    #[serde(borrow, rename = "traceEvents")]
    events: Vec<Event<'a>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Event<'a> {
    ph: char,
    #[serde(borrow)]
    name: Cow<'a, str>,
    #[serde(borrow)]
    id: Cow<'a, str>,
    tid: u32,
    ts: f64,
    dur: f64,
    #[serde(borrow)]
    args: Arguments<'a>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Arguments<'a> {
    #[serde(borrow)]
    name: Cow<'a, str>,
    #[serde(borrow)]
    kind: Cow<'a, str>,
    id: u32,
    parent: u32,
    number: u64,
    dur: f64,
    dropped: u64,
    value: f64,
    passes: Vec<StoredPass>,
}

impl Capture {
    /// Reads a file that [`Capture::write`] wrote. An error does not name the file.
    pub fn open(path: &Path) -> Result<Self, TraceError> {
        let (file, limit) = (File::open(path)?, MOST_MEGABYTES * 1_000_000);
        let mut bytes = Vec::new();
        // A pipe has no length, so the reading is bounded too.
        if file.metadata()?.len() > limit || file.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
            return Err(TraceError::TooLarge);
        }
        Self::parse(&bytes)
    }

    pub(crate) fn parse(bytes: &[u8]) -> Result<Self, TraceError> {
        // Windows PowerShell writes UTF-16 when it redirects.
        if let [0xFF, 0xFE, rest @ ..] = bytes {
            let units: Vec<_> = rest.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect();
            return Self::parse(String::from_utf16_lossy(&units).as_bytes());
        }
        let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
        let is_signed =
            || String::from_utf8_lossy(&bytes[..bytes.len().min(200)]).contains(&format!("\"{GENERATOR}\""));
        let Header { about } = serde_json::from_slice(bytes).map_err(|error| match error.classify() {
            Category::Eof => TraceError::Cut,
            // A cut in the middle of a number looks like a bad number.
            _ if is_signed() && !bytes.trim_ascii_end().ends_with(b"}") => TraceError::Cut,
            _ if is_signed() => TraceError::Damaged(error.to_string()),
            _ => TraceError::Foreign,
        })?;
        match about["format"].as_u64().filter(|_| about["generator"] == GENERATOR) {
            Some(FORMAT) => {}
            Some(newer) if newer > FORMAT => return Err(TraceError::Newer(newer)),
            _ => return Err(TraceError::Foreign),
        }
        let Body { events } = serde_json::from_slice(bytes).map_err(|error| TraceError::Damaged(error.to_string()))?;
        let mut capture = Self::default();
        for (at, event) in events.into_iter().enumerate() {
            capture.add(event).map_err(|cause| TraceError::Damaged(format!("event {} {cause}", at + 1)))?;
        }
        // The frames that were kept for being slow are those before the last gap in the numbers.
        let follows_gap = |&at: &usize| capture.frames[at].number - capture.frames[at - 1].number > 1;
        let recent_from = (1..capture.frames.len()).rfind(follows_gap).unwrap_or(0);
        capture.slowest = capture.frames.drain(..recent_from).collect();
        if capture.frames.is_empty() { Err(TraceError::Empty) } else { Ok(capture) }
    }

    fn add(&mut self, Event { ph, name, id, tid, ts, dur, args }: Event) -> Result<(), &'static str> {
        let lane = lane(tid).ok_or("is on no thread");
        let times = |length: f64| {
            let (start, length) = ((ts * 1e3).round(), (length * 1e3).round());
            let times = || (start as u64, start as u64 + length.min(LONGEST) as u64);
            ((0.0..LATEST).contains(&start) && length >= 0.0).then(times).ok_or("has an impossible time")
        };
        let frame = self.frames.back_mut().ok_or("comes before the first frame");
        match ph {
            'M' if name == "thread_name" => {
                if let Lane::Thread(thread) = lane? {
                    self.threads.resize(self.threads.len().max(usize::from(thread) + 1), Name::default());
                    self.threads[usize::from(thread)] = Name::new(&args.name);
                }
            }
            'i' if name == "frame" => {
                let Arguments { number, dropped, dur, passes, .. } = args;
                if frame.is_ok_and(|last| last.number >= number) {
                    return Err("is a frame out of order");
                }
                let ((start, end), passes) = (times(dur)?, passes.into_iter().map(Into::into).collect());
                self.frames.push_back(Frame { number, start, end, dropped, passes, lane: lane?, ..Frame::default() });
            }
            'X' => {
                let (kind, ..) = KINDS.into_iter().find(|known| known.2 == args.kind).ok_or("is of no known kind")?;
                let ((start, end), lane) = (times(dur)?, if kind == Kind::Gpu { Lane::Gpu } else { lane? });
                let Arguments { id, parent, .. } = args;
                frame?.spans.push(Span { name: Name::new(&name), kind, lane, start, end, id, parent });
            }
            'C' => frame?.counters.push((Name::new(&name), args.value)),
            's' => {
                let jobs = u64::from_str_radix(id.trim_start_matches("0x"), 16).map_err(|_| "links no jobs")?;
                frame?.dependencies.push(Dependency { before: (jobs >> 32) as u32, after: jobs as u32 });
            }
            _ => {}
        }
        Ok(())
    }
}
