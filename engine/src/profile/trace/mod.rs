//! Captures as files in Chrome's trace-event format.
//!
//! What the format has no place for rides in `args`. A frame is an instant event, and the events after it are its own.

mod read;
mod write;

pub use read::TraceError;
use serde::{Deserialize, Serialize};

use super::{Kind, Lane, Name, Pass, PassImage};

const GENERATOR: &str = "ashlar";
/// The version of what is added to the format: frame marks, and the `args` of spans.
const FORMAT: u64 = 1;
const GPU_TID: u32 = 1 << 17;

/// Each kind with its category and its own name, in the order of their discriminants.
const KINDS: [(Kind, &str, &str); 7] = [
    (Kind::Job, "job", "job"),
    (Kind::Batch, "job", "batch"),
    (Kind::Scope, "job", "scope"),
    (Kind::Wait, "job", "wait"),
    (Kind::Lua, "lua", "lua"),
    (Kind::Fork, "job", "fork"),
    (Kind::Gpu, "gpu", "gpu"),
];

fn tid(lane: Lane) -> u32 {
    match lane {
        Lane::Thread(thread) => u32::from(thread) + 1,
        Lane::Gpu => GPU_TID,
    }
}

fn lane(tid: u32) -> Option<Lane> {
    if tid == GPU_TID { Some(Lane::Gpu) } else { tid.checked_sub(1)?.try_into().ok().map(Lane::Thread) }
}

/// An image's number, name, format and size.
type StoredImage = (u32, String, String, [u32; 2]);

#[derive(Serialize, Deserialize)]
struct StoredPass {
    name: String,
    reads: Vec<StoredImage>,
    writes: Vec<StoredImage>,
}

impl From<&Pass> for StoredPass {
    fn from(pass: &Pass) -> Self {
        let store = |image: &PassImage| (image.number, image.name.to_string(), image.format.to_string(), image.size);
        let [reads, writes] = [&pass.reads, &pass.writes].map(|images| images.iter().map(store).collect());
        Self { name: pass.name.to_string(), reads, writes }
    }
}

impl From<StoredPass> for Pass {
    fn from(pass: StoredPass) -> Self {
        let load = |(number, name, format, size): StoredImage| PassImage {
            number,
            name: Name::new(&name),
            format: Name::new(&format),
            size,
        };
        let [reads, writes] = [pass.reads, pass.writes].map(|images| images.into_iter().map(load).collect());
        Self { name: Name::new(&pass.name), reads, writes }
    }
}
