use egui::{Context, Event, Modifiers, PointerButton, Pos2, RawInput, Rect, Shape, Vec2, pos2, vec2};

use super::*;
use crate::profile::{Dependency, Kind, Name, Span};

fn span(name: &str, kind: Kind, lane: Lane, start: u64, end: u64) -> Span {
    Span { name: Name::new(name), kind, lane, start: start * 1_000_000, end: end * 1_000_000, id: 0, parent: 0 }
}

/// Ten milliseconds on two threads and the GPU.
fn sample_sheet() -> Sheet {
    let (first, second) = (Lane::Thread(0), Lane::Thread(1));
    let mut frame = Frame::default();
    frame.end = 10_000_000;
    frame.spans = vec![
        span("cull", Kind::Scope, first, 0, 2),
        span("present", Kind::Wait, first, 2, 7),
        span("render", Kind::Job, first, 0, 8),
        Span { id: 1, ..span("simulate", Kind::Job, second, 0, 3) },
        Span { id: 2, ..span("snapshot", Kind::Job, second, 3, 5) },
        span("lighting", Kind::Gpu, Lane::Gpu, 6, 12),
    ];
    frame.dependencies = vec![Dependency { before: 1, after: 2 }];
    Sheet::new(&frame, &Recorder::default())
}

struct Screen {
    context: Context,
    size: Vec2,
    timeline: Timeline,
    recorder: Recorder,
    texts: Vec<(String, Rect)>,
}

impl Screen {
    fn new(frames: usize) -> Self {
        let mut recorder = Recorder::default();
        (0..frames).for_each(|_| recorder.end_frame());
        let (context, timeline, texts) = Default::default();
        let mut screen = Self { context, size: vec2(1000.0, 300.0), timeline, recorder, texts };
        screen.settle();
        screen
    }

    fn with_sample() -> Self {
        let mut screen = Self::new(1);
        screen.timeline.paused = Some(screen.recorder.clone());
        screen.timeline.sheet = Some(sample_sheet());
        screen.settle();
        screen
    }

    fn pass(&mut self, events: Vec<Event>) {
        let input =
            RawInput { screen_rect: Some(Rect::from_min_size(Pos2::ZERO, self.size)), events, ..RawInput::default() };
        let mut output = self.context.run_ui(input, |ui| self.timeline.show(ui, &self.recorder));
        output.textures_delta.clear();
        let texts = output.shapes.into_iter().filter_map(|clipped| match clipped.shape {
            Shape::Text(text) => Some((text.galley.text().to_owned(), text.visual_bounding_rect())),
            _ => None,
        });
        self.texts = texts.collect();
    }

    /// A second passes.
    fn settle(&mut self) {
        (0..60).for_each(|_| self.pass(Vec::new()));
    }

    fn find(&self, text: &str) -> Option<Rect> {
        self.texts.iter().find(|(shown, _)| shown == text).map(|&(_, rect)| rect)
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        self.pass(vec![Event::PointerMoved(pos)]);
        self.pass(vec![Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        }]);
    }

    fn click(&mut self, at: Pos2, times: usize) {
        (0..times * 2).for_each(|event| self.button(at, event % 2 == 0));
        self.pass(vec![Event::PointerGone]);
        self.settle();
    }

    fn click_text(&mut self, text: &str, times: usize) {
        self.click(self.find(text).unwrap().center(), times);
    }
}

#[test]
fn spans_nest_in_rows_and_waiting_is_not_work() {
    let sheet = sample_sheet();
    let track = |lane| sheet.tracks.iter().find(|track| track.lane == lane).unwrap();
    let bars =
        track(Lane::Thread(0)).bars.iter().map(|bar| (bar.span.name.as_str(), bar.row, bar.own_time / 1_000_000));
    assert_eq!(bars.collect::<Vec<_>>(), [("render", 0, 1), ("cull", 1, 2), ("present", 1, 5)]);
    assert_eq!((track(Lane::Thread(0)).busy, track(Lane::Thread(1)).rows), (3_000_000, 1));
    assert_eq!((sheet.tracks[2].name, sheet.extent), ("GPU", 12e6));
}

#[test]
fn times_are_written_to_three_figures() {
    let written = [7.0, 1234.0, 999_700.0, 16_666_666.0, 250e6, 3e9].map(duration);
    assert_eq!(written, ["7 ns", "1.23 µs", "1.00 ms", "16.7 ms", "250 ms", "3.00 s"]);
    assert_eq!([look::tick(2e6, 1e6, 9e6), look::tick(2.05e6, 5e4, 3e6)], ["2 ms", "2.05 ms"]);
}

#[test]
fn clicking_a_frame_holds_it_until_resumed() {
    let mut screen = Screen::new(300);
    assert!(screen.find("Frame 299").is_some());
    screen.click(pos2(look::GUTTER + 1.0, screen.find("median").unwrap().center().y), 1);
    (0..400).for_each(|_| screen.recorder.end_frame());
    screen.settle();
    assert!(screen.find("Frame 0").is_some());

    screen.click_text("Next", 1);
    assert!(screen.find("Frame 1").is_some());
    screen.click_text("Resume", 1);
    assert!(screen.find("Frame 699").is_some());
}

#[test]
fn hovering_a_job_tells_its_time_and_what_it_followed() {
    let mut screen = Screen::with_sample();
    screen.pass(vec![Event::PointerMoved(screen.find("snapshot").unwrap().center())]);
    screen.settle();
    assert!(screen.find("2.00 ms, 20.0% of the frame").is_some());
    assert_eq!(screen.texts.iter().filter(|(text, _)| text == "simulate").count(), 2);
}

#[test]
fn zoom_keeps_the_time_under_the_pointer_and_dragging_pans() {
    let mut screen = Screen::with_sample();
    let width = 1000.0 - look::GUTTER;
    let pointer = pos2(look::GUTTER + width / 4.0, 280.0);
    let shows = |screen: &Screen, start: f64, length: f64| {
        screen.timeline.lanes.zoom.is_some_and(|zoom| (zoom.start - start).abs() + (zoom.length - length).abs() < 1e3)
    };
    screen.pass(vec![Event::PointerMoved(pointer)]);
    screen.pass(vec![Event::Zoom(3.0)]);
    assert!(shows(&screen, 2e6, 4e6));

    screen.button(pointer, true);
    screen.button(pointer + vec2(width / 4.0, 0.0), false);
    screen.settle();
    assert!(shows(&screen, 1e6, 4e6));

    screen.click_text("snapshot", 2);
    assert!(shows(&screen, 2.9e6, 2.2e6));
    screen.click_text("Work", 1);
    assert!(shows(&screen, 0.0, 5.5e6));
    screen.click_text("Fit", 1);
    assert_eq!(screen.timeline.lanes.zoom, None);
}

#[test]
fn no_frames_and_no_room_are_both_handled() {
    assert!(Screen::new(0).find("No frames have been recorded yet.").is_some());
    let mut screen = Screen::with_sample();
    for size in [vec2(120.0, 0.0), Vec2::ZERO, vec2(1000.0, 300.0)] {
        screen.size = size;
        screen.settle();
    }
    assert!(screen.find("lighting").is_some());
}
