use std::f32::consts::TAU;
use std::sync::Arc;
use std::time::Duration;

use glam::Vec3;
use parking_lot::Mutex;

use super::clip::{Clip, Data};
use super::decode::Reader;
use crate::asset::{Assets, Load, Options, Vfs};
use crate::physics::tests::Yard;
use crate::platform::{SoundSource, Speakers};
use crate::scene::Sound;

const RATE: u32 = 44_100;
const STEP: usize = RATE as usize / 60;
/// The root mean square of the tones.
const LOUD: f32 = 0.25 * std::f32::consts::FRAC_1_SQRT_2;

/// A mono WAV file of a sine wave.
fn tone(hertz: f32, seconds: f32) -> Vec<u8> {
    let samples = (0..(seconds * 8000.0) as u32).map(|at| ((at as f32 / 8000.0 * hertz).fract() * TAU).sin() * 0.25);
    let data: Vec<_> = samples.flat_map(|sample| ((sample * 32768.0) as i16).to_le_bytes()).collect();
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let (size, format) = (data.len() as u32, words(&[16, 0x1_0001, 8000, 16_000, 0x10_0002]));
    [b"RIFF", &*words(&[size + 36]), b"WAVEfmt ", &format, b"data", &words(&[size]), &data].concat()
}

#[derive(Default)]
struct Tape(Mutex<Option<Box<dyn SoundSource>>>);

impl Speakers for Tape {
    fn play(&self, source: Box<dyn SoundSource>) {
        *self.0.lock() = Some(source);
    }
}

struct Studio {
    yard: Yard,
    tape: Arc<Tape>,
}

impl Studio {
    fn new() -> Self {
        let (long, cut) = (tone(300.0, 11.0), &tone(200.0, 30.0)[..170_000]);
        let mut yard = Yard::with(
            &[("a.wav", &tone(440.0, 0.5)), ("long.wav", &long), ("cut.wav", cut), ("bad.ogg", b"OggS and no more")],
            1,
        );
        yard.add([0.0; 3], "Camera = {}");
        let tape = Arc::new(Tape::default());
        yard.app.audio().connect(tape.clone());
        Self { yard, tape }
    }

    /// The left and the right channel of so many steps.
    fn record(&mut self, steps: usize) -> [Vec<f32>; 2] {
        let mut samples = vec![0.0; steps * STEP * 2];
        for block in samples.chunks_mut(STEP * 2) {
            self.yard.run(1);
            self.tape.0.lock().iter_mut().for_each(|source| assert!(source.fill(block, 2, RATE)));
        }
        [0, 1].map(|side| samples.iter().skip(side).step_by(2).copied().collect())
    }

    /// The loudness of each side, as a share of a tone's, once changes have settled.
    fn levels(&mut self) -> [f32; 2] {
        self.record(3);
        self.record(6).map(|side| loudness(&side) / LOUD)
    }

    /// The pitch of a tenth of a second. A stream is fed by a thread, so this waits until one has no gap.
    fn streamed_pitch(&mut self) -> f32 {
        let mut tries = (0..500).map(|_| (std::thread::sleep(Duration::from_millis(10)), self.record(6)).1);
        pitch(&tries.find(|[left, _]| (loudness(left) / LOUD - 1.0).abs() < 0.02).expect("it stays silent")[0])
    }
}

fn loudness(samples: &[f32]) -> f32 {
    (samples.iter().map(|sample| sample * sample).sum::<f32>() / samples.len() as f32).sqrt()
}

fn pitch(samples: &[f32]) -> f32 {
    samples.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count() as f32 * RATE as f32
        / samples.len() as f32
}

#[track_caller]
fn assert_levels(found: [f32; 2], expected: [f32; 2]) {
    assert!(
        found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 0.02),
        "{found:?} for {expected:?}"
    );
}

#[test]
fn a_sound_has_its_files_loudness_pitch_and_length_with_or_without_speakers() {
    for (rate, steps) in [(1.0, 30), (2.0, 15)] {
        let (mut studio, mut deaf) = (Studio::new(), Yard::with(&[("a.wav", &tone(440.0, 0.5))], 1));
        let sound = format!(r#"Sound = {{ path = "a.wav", volume = 0.5, pitch = {rate} }}"#);
        let (heard, unheard) = (studio.yard.add([0.0; 3], &sound), deaf.add([0.0; 3], &sound));
        let [left, right] = studio.record(steps - 1);
        deaf.run(steps as u32 - 1);
        assert!(
            left == right && (loudness(&left) / LOUD - 0.5).abs() < 0.01 && (pitch(&left) - 440.0 * rate).abs() < 6.0
        );
        assert!(studio.yard.get::<Sound>(heard).playing && deaf.get::<Sound>(unheard).playing);
        studio.record(1);
        deaf.run(1);
        assert_eq!((studio.yard.app.audio().finished(), deaf.app.audio().finished()), (vec![heard], vec![unheard]));
        assert_levels(studio.levels(), [0.0; 2]);

        studio.yard.world().get_mut::<Sound>(heard).unwrap().restart();
        assert_levels(studio.levels(), [0.5; 2]);
    }
}

#[test]
fn a_source_halves_with_twice_the_distance_and_comes_from_its_side() {
    let mut studio = Studio::new();
    let source = studio.yard.add([0.0; 3], r#"Sound = { path = "a.wav", looping = true, near = 2, range = 100 }"#);
    let mut from = |position: [i32; 3]| {
        studio.yard.set(source, &format!("Transform = {{ position = {position:?} }}"));
        studio.levels()
    };
    for (distance, level) in [(1, 1.0), (4, 0.5), (101, 0.0), (8, 0.25)] {
        assert_levels(from([0, 0, -distance]), [level; 2]);
    }
    let [left, right] = from([2, 0, 0]);
    assert!(right > left * 3.0 && (left.hypot(right) - 2_f32.sqrt()).abs() < 0.03, "{left} {right}");
    assert_levels(from([-2, 0, 0]), [right, left]);

    from([0, 0, -20]);
    studio.yard.add([0.0, 0.0, -16.0], "Listener = {}");
    assert_levels(studio.levels(), [0.5; 2]);
    studio.yard.world().despawn(source);
    assert_levels(studio.levels(), [0.0; 2]);
}

#[test]
fn buses_multiply_and_a_pause_holds_a_shot_where_it_is() {
    let mut studio = Studio::new();
    let audio = studio.yard.app.audio().clone();
    audio.set_volume("effects", 0.5);
    audio.set_volume("other", 0.0);
    studio.record(5);
    assert!(studio.tape.0.lock().is_none(), "the device was opened before any sound");
    audio.play(Sound::new("a.wav"), None);
    audio.play(Sound { bus: "other".into(), ..Sound::new("a.wav") }, Some(Vec3::ZERO));
    assert_levels(studio.levels(), [0.5; 2]);
    audio.set_paused(true);
    assert_eq!(loudness(&studio.record(60)[0]), 0.0);
    audio.set_paused(false);
    audio.set_volume("master", 0.5);
    assert_levels(studio.levels(), [0.25; 2]);
}

#[test]
fn a_mix_that_is_too_loud_is_turned_down_and_keeps_its_shape() {
    let mut studio = Studio::new();
    (0..10).for_each(|_| studio.yard.app.audio().play(Sound::new("a.wav"), None));
    let [left, _] = studio.record(12);
    let peak = left.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    assert!((0.9..1.0).contains(&peak), "{peak}");
    // The peak of a sine wave is √2 times its root mean square. Clipped, this one's would be 1.1 times.
    let crest = peak / loudness(&left[6 * STEP..]);
    assert!((crest - 2_f32.sqrt()).abs() < 0.05, "{crest}");
}

#[test]
fn music_is_streamed_changes_loops_even_if_cut_short_and_ends_with_the_game() {
    let mut studio = Studio::new();
    let audio = studio.yard.app.audio().clone();
    let Load::Ready(clip) = Clip::load(&studio.yard.assets, "cut.wav") else { panic!() };
    let Data::Encoded(bytes) = &clip.data else { panic!("it is decoded whole") };
    audio.play_music(Sound::new("long.wav"));
    assert!((studio.streamed_pitch() - 300.0).abs() < 11.0);
    audio.play_music(Sound { looping: true, pitch: 4.0, ..Sound::new("cut.wav") });
    studio.record(3);
    for _ in 0..40 {
        assert!((studio.streamed_pitch() - 800.0).abs() < 11.0);
    }

    let tape = studio.tape.clone();
    drop((studio, audio));
    assert!(!tape.0.lock().as_mut().unwrap().fill(&mut [0.0; 2], 2, RATE));
    let has_ended = || (std::thread::sleep(Duration::from_millis(10)), Arc::strong_count(bytes) == 1).1;
    assert!((0..500).any(|_| has_ended()), "the stream's thread lives on");
}

#[test]
fn a_bad_file_is_named_and_a_flood_or_a_lost_device_stops_nothing() {
    let mut studio = Studio::new();
    let broken =
        ["bad.ogg", "lost.wav"].map(|path| studio.yard.add([0.0; 3], &format!(r#"Sound = {{ path = "{path}" }}"#)));
    (0..5000).for_each(|_| studio.yard.app.audio().play(Sound::new("a.wav"), None));
    assert!(studio.record(5)[0].iter().all(|sample| sample.abs() <= 1.0));
    let errors: Vec<_> = studio.yard.assets.errors().iter().map(ToString::to_string).collect();
    assert!(
        errors.len() == 2 && errors[0].starts_with("bad.ogg: it is not a WAV") && errors[1].starts_with("lost.wav"),
        "{errors:?}"
    );
    assert!(broken.iter().all(|&entity| !studio.yard.get::<Sound>(entity).playing));

    *studio.tape.0.lock() = None;
    let later = studio.yard.add([0.0; 3], r#"Sound = { path = "a.wav" }"#);
    studio.record(30);
    assert_eq!(studio.yard.app.audio().finished(), [later]);
}

#[test]
fn an_mp3_file_decodes_to_its_length() {
    // Layer III frames of 1,152 silent samples: 128 kbit/s, 44.1 kHz, no length in any header.
    let frame = [&[0xff, 0xfb, 0x90, 0x00][..], &[0; 413]].concat();
    let yard = Yard::with(&[("short.mp3", &frame.repeat(40)), ("long.mp3", &frame.repeat(400))], 1);
    for (path, frames) in [("short.mp3", 40), ("long.mp3", 400)] {
        let Load::Ready(clip) = Clip::load(&yard.assets, path) else { panic!("{:?}", yard.assets.errors()) };
        assert_eq!((clip.rate, clip.frames), (44_100, frames * 1152));
    }
}

#[path = "../../../tests/src/corpus.rs"]
mod place;

#[test]
fn every_corpus_sound_decodes_to_the_length_that_was_counted() {
    let Some(folder) = place::corpus("audio") else { return };
    let files = Vfs::folder(folder).unwrap();
    let assets = Assets::new(files.clone(), Options { blocking: true, ..Options::default() });
    for path in files.list("").iter().filter(|path| path.ends_with(".ogg") || path.ends_with(".wav")) {
        let Load::Ready(clip) = Clip::load(&assets, path) else { panic!("{:?}", assets.errors()) };
        let (mut reader, mut frames) = (Reader::open(files.read(path).unwrap().into()).unwrap(), Vec::new());
        while reader.read(&mut frames) {}
        assert_eq!(clip.frames, frames.len(), "{path}");
        assert!(frames.iter().any(|frame| frame.left.abs() > 0.02), "{path}");
    }
}

#[test]
fn a_sound_that_waits_stays_loaded_for_as_long_as_its_entity_lives() {
    let Studio { mut yard, .. } = Studio::new();
    let door = yard.add([0.0; 3], "Sound = { path = 'a.wav', playing = false }");
    yard.run(1);
    let clip = Arc::downgrade(&Clip::load(&yard.assets, "a.wav").ready().unwrap());
    yard.assets.free_unused();
    assert!(clip.upgrade().is_some());
    yard.world().despawn(door);
    yard.run(1);
    yard.assets.free_unused();
    assert!(clip.upgrade().is_none());
}
