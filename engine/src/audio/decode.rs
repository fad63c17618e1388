//! Reading WAV, Ogg Vorbis and MP3 a packet at a time.

use std::io::Cursor;
use std::sync::Arc;

use kira::Frame;
use symphonia::core::codecs::CodecParameters;
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::packet::Packet;

const RATES: std::ops::RangeInclusive<u32> = 1000..=768_000;

/// A place in a sound file that is in memory.
pub(super) struct Reader {
    format: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: u32,
    samples: Vec<f32>,
    pub rate: u32,
}

impl Reader {
    pub fn open(bytes: Arc<[u8]>) -> Result<Self, String> {
        let refuse = |error: Error| format!("it is not a WAV, Ogg Vorbis or MP3 file, or it is damaged ({error})");
        let stream = MediaSourceStream::new(Box::new(Cursor::new(bytes)), Default::default());
        let format =
            symphonia::default::get_probe().probe(&Default::default(), stream, Default::default(), Default::default());
        let format = format.map_err(refuse)?;
        let track = format.default_track(TrackType::Audio).ok_or("it holds no sound")?;
        let Some(CodecParameters::Audio(parameters)) = &track.codec_params else {
            return Err("it holds no sound".into());
        };
        let decoder = symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default());
        let decoder = decoder.map_err(|error| format!("save it as PCM WAV, Ogg Vorbis or MP3 ({error})"))?;
        let rate = parameters.sample_rate.filter(|rate| RATES.contains(rate));
        let rate =
            rate.ok_or_else(|| format!("its sample rate is not from {} to {} Hz", RATES.start(), RATES.end()))?;
        Ok(Self { track: track.id, format, decoder, samples: Vec::new(), rate })
    }

    /// A file that is cut short ends there.
    fn packet(&mut self) -> Option<Packet> {
        std::iter::from_fn(|| self.format.next_packet().ok()?).find(|packet| packet.track_id == self.track)
    }

    /// The number of frames that are left, found without decoding them, since a header may lie or be missing.
    pub fn count(mut self) -> u64 {
        std::iter::from_fn(|| self.packet()).fold(0, |frames, packet| packet.dur.get().saturating_add(frames))
    }

    /// Appends the next packet's frames, or returns `false` at the end. A damaged packet is left out.
    pub fn read(&mut self, frames: &mut Vec<Frame>) -> bool {
        let Some(packet) = self.packet() else { return false };
        if let Ok(decoded) = self.decoder.decode(&packet) {
            decoded.copy_to_vec_interleaved(&mut self.samples);
            // One NaN in a floating-point file would silence the whole mix.
            self.samples
                .iter_mut()
                .for_each(|sample| *sample = if sample.is_nan() { 0.0 } else { sample.clamp(-8.0, 8.0) });
            frames.extend(self.samples.chunks_exact(decoded.num_planes().max(1)).map(|channels| match *channels {
                [left, right] => Frame::new(left, right),
                _ => Frame::from_mono(channels.iter().sum::<f32>() / channels.len() as f32),
            }));
        }
        true
    }
}

/// Feeds kira's streaming thread. Kira's own decoder would spin for ever on a file that ends early.
pub(super) struct Stream {
    pub bytes: Arc<[u8]>,
    pub rate: u32,
    pub frames: usize,
    /// Opened by that thread, so that the frame does not wait for it.
    pub reader: Option<Reader>,
}

impl kira::sound::streaming::Decoder for Stream {
    type Error = ();

    fn sample_rate(&self) -> u32 {
        self.rate
    }

    fn num_frames(&self) -> usize {
        self.frames
    }

    fn decode(&mut self) -> Result<Vec<Frame>, ()> {
        if self.reader.is_none() {
            self.reader = Reader::open(self.bytes.clone()).ok();
        }
        let mut frames = Vec::new();
        if !self.reader.as_mut().is_some_and(|reader| reader.read(&mut frames)) {
            frames.resize(1024, Frame::ZERO);
        }
        Ok(frames)
    }

    fn seek(&mut self, _: usize) -> Result<usize, ()> {
        self.reader = None;
        Ok(0)
    }
}
