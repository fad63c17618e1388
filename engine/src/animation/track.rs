//! Time and cross-fades: which clips sound in this step, where, and how strongly.

use std::ops::Range;

use crate::asset::Clip;

/// A script that changes its mind in every step of a long fade must not pile up work.
const MAX_VOICES: usize = 16;

/// One clip, or two of a blend that run in step.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Source {
    pub clips: [usize; 2],
    /// The share of the second.
    pub mix: f32,
    pub is_blend: bool,
}

impl Source {
    pub fn clip(clip: usize) -> Self {
        Self { clips: [clip; 2], mix: 0.0, is_blend: false }
    }

    fn duration(&self, clips: &[Clip]) -> f64 {
        let [first, second] = self.clips.map(|clip| f64::from(clips[clip].duration));
        first + (second - first) * f64::from(self.mix)
    }
}

/// What the animator asks of a track in this step.
pub(super) struct Wish {
    pub source: Option<Source>,
    pub looping: bool,
    pub speed: f32,
    pub fade: f32,
    pub time: f32,
    pub restart: bool,
}

/// One clip laid over the pose so far.
#[derive(Clone, PartialEq)]
pub(super) struct Coat {
    pub clip: usize,
    pub time: f32,
    pub share: f32,
    /// The nodes that a layer moves. What its clip does not move shows through, where the base would be at rest.
    pub mask: Option<Range<u32>>,
}

/// The stretch of its clip that a track has just played, as shares of the clip's length.
pub(super) struct Passage {
    pub clip: usize,
    from: f64,
    /// Past 0 or 1 where a loop went round.
    to: f64,
    looping: bool,
    pub finished: bool,
}

impl Passage {
    /// Whether it went over a moment. Its start counts, and its end only if nothing follows.
    pub fn passes(&self, moment: f64) -> bool {
        let (from, to) = (self.from - moment, self.to - moment);
        match (self.looping, from <= to) {
            (true, true) => from.ceil() < to.ceil(),
            (true, false) => from.floor() > to.floor(),
            (false, true) => from <= 0.0 && (to > 0.0 || self.finished && to == 0.0),
            (false, false) => from >= 0.0 && (to < 0.0 || self.finished && to == 0.0),
        }
    }
}

struct Voice {
    source: Source,
    /// From 0 to 1.
    phase: f64,
    share: f32,
    looping: bool,
    speed: f32,
    finished: bool,
}

/// The base or the layer of an animator.
#[derive(Default)]
pub(super) struct Track {
    /// Oldest first. Each is laid over those before it.
    voices: Vec<Voice>,
    /// Whether the last voice is wished for, and not just fading.
    is_playing: bool,
    /// The time as the animator was last told it. Any other that comes back is a jump.
    pub time: f32,
}

impl Track {
    pub fn advance(&mut self, clips: &[Clip], wish: &Wish, is_layer: bool, seconds: f32) -> Option<Passage> {
        self.follow(clips, wish, is_layer);
        let fade = if wish.fade > 0.0 { seconds / wish.fade } else { 1.0 };
        let (mut passage, count) = (None, self.voices.len());
        for (index, voice) in self.voices.iter_mut().enumerate() {
            let (is_current, duration) = (self.is_playing && index + 1 == count, voice.source.duration(clips));
            voice.share = (voice.share + if is_current || !is_layer { fade } else { -fade }).clamp(0.0, 1.0);
            let played = voice.advance(f64::from(seconds), duration);
            if is_current {
                (passage, self.time) = (Some(played), (voice.phase * duration) as f32);
            }
        }
        if is_layer {
            self.voices.retain(|voice| voice.share > 0.0);
        } else {
            self.voices.drain(..self.voices.iter().rposition(|voice| voice.share == 1.0).unwrap_or(0));
        }
        passage
    }

    /// Lets the current voice fade, so that the same clip would start anew.
    pub fn release(&mut self) {
        (self.is_playing, self.time) = (false, 0.0);
    }

    fn follow(&mut self, clips: &[Clip], wish: &Wish, is_layer: bool) {
        let Some(source) = wish.source else { return self.release() };
        let carries_on = |voice: &Voice| voice.source == source || voice.source.is_blend && source.is_blend;
        let is_new = !(self.is_playing && self.voices.last().is_some_and(carries_on));
        if is_new {
            let share = if self.voices.is_empty() && !is_layer { 1.0 } else { 0.0 };
            if self.voices.len() == MAX_VOICES {
                self.voices.remove(1);
            }
            self.voices.push(Voice { source, phase: 0.0, share, looping: true, speed: 0.0, finished: false });
            self.is_playing = true;
        }
        let Some(voice) = self.voices.last_mut() else { return };
        (voice.source, voice.looping, voice.speed) = (source, wish.looping, wish.speed);
        if (is_new || wish.restart) && (wish.time == self.time || wish.time == 0.0) {
            (voice.phase, voice.finished) = (if wish.speed < 0.0 { 1.0 } else { 0.0 }, false);
        } else if wish.time != self.time {
            let phase = f64::from(wish.time) / source.duration(clips).max(f64::MIN_POSITIVE);
            let phase = if wish.looping { phase.rem_euclid(1.0) } else { phase.clamp(0.0, 1.0) };
            (voice.phase, voice.finished) = (if phase.is_nan() { 0.0 } else { phase }, false);
        }
    }

    pub fn coats(&self, clips: &[Clip], weight: f32, mask: Option<Range<u32>>, coats: &mut Vec<Coat>) {
        for Voice { source, phase, share, .. } in &self.voices {
            // Two coats in a row that add up to the mix of both at the voice's share.
            let second = share * weight * source.mix;
            let first = (share * weight - second) / (1.0 - second).max(f32::MIN_POSITIVE);
            for (clip, share) in source.clips.into_iter().zip([first, second]).filter(|(_, share)| *share > 0.0) {
                coats.push(Coat {
                    clip,
                    time: (phase * f64::from(clips[clip].duration)) as f32,
                    share,
                    mask: mask.clone(),
                });
            }
        }
    }
}

impl Voice {
    fn advance(&mut self, seconds: f64, duration: f64) -> Passage {
        let (from, played) = (self.phase, seconds * f64::from(self.speed));
        let to = match played / duration {
            share if share.is_finite() => from + share,
            // A clip of one key is over as soon as it starts.
            _ if self.looping => from,
            _ => from + played.signum(),
        };
        let to = if self.looping { to } else { to.clamp(0.0, 1.0) };
        let at_end = !self.looping && played != 0.0 && to == if played > 0.0 { 1.0 } else { 0.0 };
        let finished = at_end && !self.finished;
        self.phase = if self.looping { to.rem_euclid(1.0) } else { to };
        self.finished = at_end || self.finished && from == to;
        let clip = self.source.clips[usize::from(self.source.mix > 0.5)];
        Passage { clip, from, to, looping: self.looping, finished }
    }
}
