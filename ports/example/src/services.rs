//! Content, saves and sound, which the engine uses from any thread.

use std::io;
use std::sync::Arc;

use ashlar_engine::platform::console::Content;
use ashlar_engine::platform::{SoundSource, Speakers, Storage, check_save_name};

use crate::Sdk;

pub(crate) struct Services(pub Arc<dyn Sdk>);

impl Content for Services {
    fn size(&self) -> u64 {
        self.0.cartridge_size()
    }

    fn read_at(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        self.0.read_cartridge(offset, bytes)
    }
}

impl Storage for Services {
    fn read(&self, name: &str) -> io::Result<Option<Vec<u8>>> {
        Ok(self.0.load(check_save_name(name)?))
    }

    fn write(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        self.0.commit(check_save_name(name)?, Some(bytes))
    }

    fn remove(&self, name: &str) -> io::Result<()> {
        self.0.commit(check_save_name(name)?, None)
    }

    fn list(&self) -> io::Result<Vec<String>> {
        let mut names = self.0.slots();
        names.sort();
        Ok(names)
    }
}

impl Speakers for Services {
    fn play(&self, mut source: Box<dyn SoundSource>) {
        let mut mixed = Vec::new();
        self.0.start_sound(Box::new(move |samples| {
            mixed.resize(samples.len(), 0.0);
            let goes_on = source.fill(&mut mixed, 2, 48_000);
            samples.iter_mut().zip(&mixed).for_each(|(sample, value)| *sample = (value * f32::from(i16::MAX)) as i16);
            goes_on
        }));
    }
}
