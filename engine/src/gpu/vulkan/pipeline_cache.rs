//! The driver's pipeline cache, kept on disk between runs.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ash::vk;
use xxhash_rust::xxh3::xxh3_64;

use super::context::Context;
use super::convert::failed;
use crate::gpu::Result;

const MAGIC: &[u8; 8] = b"ASHPIPE1";

pub(super) struct PipelineCache {
    pub raw: vk::PipelineCache,
    file: Option<PathBuf>,
    loaded: Vec<u8>,
    context: Arc<Context>,
}

/// Drivers trust their cache blindly, so ours carries a checksum.
fn seal(data: &[u8]) -> Vec<u8> {
    [MAGIC.as_slice(), &xxh3_64(data).to_le_bytes(), data].concat()
}

fn unseal(file: &[u8]) -> Option<&[u8]> {
    let (sum, data) = file.strip_prefix(MAGIC)?.split_first_chunk()?;
    (u64::from_le_bytes(*sum) == xxh3_64(data)).then_some(data)
}

impl PipelineCache {
    pub fn new(context: &Arc<Context>, folder: Option<&Path>) -> Result<Self> {
        let it = &context.adapter.properties;
        let ids = [it.vendor_id, it.device_id, it.driver_version];
        let driver = xxh3_64(&[bytemuck::bytes_of(&ids), &it.pipeline_cache_uuid].concat());
        let file = folder.map(|folder| folder.join(format!("pipelines-{driver:016x}.bin")));
        let loaded = file.as_ref().and_then(|file| std::fs::read(file).ok()).unwrap_or_default();
        let info = vk::PipelineCacheCreateInfo::default().initial_data(unseal(&loaded).unwrap_or_default());
        // SAFETY: the data is empty, or whole and written by this same driver.
        let raw = unsafe { context.device.create_pipeline_cache(&info, None) }
            .map_err(failed("making the pipeline cache"))?;
        Ok(Self { raw, file, loaded, context: context.clone() })
    }

    fn save(&self, file: &Path) -> std::io::Result<()> {
        // SAFETY: the cache is alive, and is not being added to while it drops.
        let data = unsafe { self.context.device.get_pipeline_cache_data(self.raw) }.map_err(std::io::Error::other)?;
        let sealed = seal(&data);
        if sealed != self.loaded {
            std::fs::create_dir_all(file.parent().unwrap_or(file))?;
            // A torn write fails the checksum, and costs no more than a slower start.
            std::fs::write(file, sealed)?;
        }
        Ok(())
    }
}

impl Drop for PipelineCache {
    fn drop(&mut self) {
        if let Some(file) = &self.file
            && let Err(error) = self.save(file)
        {
            tracing::debug!("{}: cannot keep compiled pipelines: {error}", file.display());
        }
        // SAFETY: no pipeline is being made from it any more.
        unsafe { self.context.device.destroy_pipeline_cache(self.raw, None) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_cache_is_not_used() {
        let mut file = seal(b"driver data");
        assert_eq!(unseal(&file), Some(b"driver data".as_slice()));
        assert_eq!(unseal(&file[..file.len() - 1]), None);
        file[20] ^= 1;
        assert_eq!(unseal(&file), None);
    }
}
