//! Where sound goes.

/// Makes the game's sound when the device asks for it.
pub trait SoundSource: Send {
    /// Overwrites `samples` with what comes next: whole frames of `channels` interleaved numbers from -1 to 1,
    /// `rate` frames to a second. Returns `false` once the game has ended, and the source can then be dropped.
    fn fill(&mut self, samples: &mut [f32], channels: u16, rate: u32) -> bool;
}

/// A sound device.
pub trait Speakers: Send + Sync {
    /// Starts to play `source`, without blocking. It is called when the game first makes a sound.
    ///
    /// If there is no device, say so and drop the source: the game then runs on in silence.
    fn play(&self, source: Box<dyn SoundSource>);
}
