//! A sound file as an asset.

use std::sync::Arc;

use kira::Frame;

use super::decode::Reader;
use crate::asset::{self, Assets, Import, Load};

/// A file that is longer than this, in seconds, is streamed.
const LONGEST_DECODED: u64 = 10;

pub(super) struct Clip {
    pub rate: u32,
    pub frames: usize,
    pub data: Data,
}

pub(super) enum Data {
    Decoded(Arc<[Frame]>),
    /// The file as it is, to be decoded while it plays.
    Encoded(Arc<[u8]>),
}

impl Clip {
    pub fn load(assets: &Assets, path: &str) -> Load<Self> {
        assets.load("sound", path, Self::import)
    }

    pub fn seconds(&self) -> f64 {
        self.frames as f64 / f64::from(self.rate)
    }

    fn import(import: &Import) -> asset::Result<Arc<Self>> {
        let bytes: Arc<[u8]> = import.read(import.path())?.into();
        Self::decode(bytes).map(Arc::new).map_err(|cause| asset::Error::invalid(import.path(), cause))
    }

    fn decode(bytes: Arc<[u8]>) -> Result<Self, String> {
        let reader = Reader::open(bytes.clone())?;
        let (rate, count) = (reader.rate, reader.count());
        let most = LONGEST_DECODED * u64::from(rate);
        if count > most {
            return Ok(Self { rate, frames: count as usize, data: Data::Encoded(bytes) });
        }
        let (mut reader, mut frames) = (Reader::open(bytes)?, Vec::with_capacity(count as usize));
        while frames.len() as u64 <= most && reader.read(&mut frames) {}
        if frames.is_empty() {
            return Err("it holds no sound".into());
        }
        Ok(Self { rate, frames: frames.len(), data: Data::Decoded(frames.into()) })
    }
}
