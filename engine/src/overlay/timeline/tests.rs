use egui::{Context, Event, Modifiers, PointerButton, Pos2, RawInput, Rect, Shape, Vec2, pos2, vec2};

use super::*;
use crate::profile::made_up::{MS, MadeUp};
use crate::profile::units::duration;
use crate::profile::{Pass, PassImage, name};

struct Screen {
    context: Context,
    size: Vec2,
    timeline: Timeline,
    recorder: Recorder,
    texts: Vec<(String, Rect)>,
    arrows: Vec<[Pos2; 2]>,
}

impl Screen {
    fn new(frames: usize) -> Self {
        let mut recorder = Recorder::default();
        (0..frames).for_each(|_| recorder.end_frame());
        let (context, timeline, texts, arrows) = Default::default();
        let mut screen = Self { context, size: vec2(1000.0, 400.0), timeline, recorder, texts, arrows };
        screen.settle();
        screen
    }

    fn with_sample() -> Self {
        let mut screen = Self::new(1);
        screen.timeline = Timeline::of(Capture::of([MadeUp::game()]));
        screen.timeline.recording = Some(screen.recorder.capture().began);
        screen.settle();
        screen
    }

    fn pass(&mut self, events: Vec<Event>) {
        let input =
            RawInput { screen_rect: Some(Rect::from_min_size(Pos2::ZERO, self.size)), events, ..RawInput::default() };
        let mut output = self.context.run_ui(input, |ui| self.timeline.show(ui, &self.recorder));
        output.textures_delta.clear();
        let arrows = output.shapes.iter().filter_map(|clipped| match &clipped.shape {
            Shape::CubicBezier(curve) => Some([curve.points[0], curve.points[3]]),
            _ => None,
        });
        self.arrows = arrows.collect();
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

    fn shows(&self, text: &str) -> bool {
        self.find(text).is_some()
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
        self.click(self.find(text).unwrap_or_else(|| panic!("no {text} in {:?}", self.texts)).center(), times);
    }
}

#[test]
fn spans_nest_in_rows_and_waiting_is_not_work() {
    let sheet = Sheet::new(&MadeUp::game(), &Capture::of([]));
    let bar =
        |&at: &usize| (sheet.span(at).name.as_str(), sheet.rows[at], sheet.analysis.nesting.spans[at].own_time / MS);
    let bars: Vec<_> = sheet.tracks[0].spans.iter().map(bar).collect();
    assert_eq!(bars, [("render", 0, 1), ("cull", 1, 2), ("present", 1, 5)]);
    assert_eq!((sheet.verdict.loads[&Lane::Thread(0)], sheet.tracks[1].rows), (3 * MS, 3));
    assert_eq!((sheet.tracks[2].name, sheet.extent), ("GPU", 24e6));
}

#[test]
fn times_are_written_to_three_figures() {
    let written = [7, 1234, 999_700, 16_666_666, 250 * MS, 3000 * MS].map(duration);
    assert_eq!(written, ["7 ns", "1.23 µs", "1.00 ms", "16.7 ms", "250 ms", "3.00 s"]);
    assert_eq!([look::tick(2e6, 1e6, 9e6), look::tick(2.05e6, 5e4, 3e6)], ["2 ms", "2.05 ms"]);
}

#[test]
fn clicking_a_frame_holds_it_until_resumed() {
    let mut screen = Screen::new(300);
    assert!(screen.find("Frame 299").is_some());
    let oldest = pos2(look::GUTTER + 0.5, screen.find("median").unwrap().center().y);
    screen.pass(vec![Event::PointerMoved(oldest)]);
    screen.settle();
    // The bars stand still under the pointer.
    (0..100).for_each(|_| screen.recorder.end_frame());
    screen.click(oldest, 1);
    (0..300).for_each(|_| screen.recorder.end_frame());
    screen.settle();
    let opened = screen.timeline.sheet.as_ref().unwrap().frame.number;
    assert!(opened < 5 && screen.shows(&format!("Frame {opened}")));

    screen.click_text("Next", 1);
    assert!(screen.shows(&format!("Frame {}", opened + 1)));
    screen.click_text("Resume", 1);
    assert!(screen.find("Frame 699").is_some());
}

#[test]
fn hovering_a_job_tells_its_time_and_what_it_followed() {
    let mut screen = Screen::with_sample();
    screen.pass(vec![Event::PointerMoved(screen.find("snapshot").unwrap().center())]);
    screen.settle();
    assert!(screen.find("4.00 ms, 20.0% of the frame").is_some());
    let (after, job) = (screen.find("After").unwrap(), |(text, _): &&(String, Rect)| text == "simulate");
    assert!(screen.texts.iter().filter(job).any(|(_, rect)| (rect.center().y - after.center().y).abs() < 4.0));
}

#[test]
fn zoom_keeps_the_time_under_the_pointer_and_dragging_pans() {
    let mut screen = Screen::with_sample();
    let width = 1000.0 - screen.timeline.side.width(1000.0) - 10.0 - look::GUTTER;
    let pointer = pos2(look::GUTTER + width / 4.0, 390.0);
    let shows = |screen: &Screen, start: f64, length: f64| {
        screen.timeline.lanes.zoom.is_some_and(|zoom| (zoom.start - start).abs() + (zoom.length - length).abs() < 1e3)
    };
    screen.pass(vec![Event::PointerMoved(pointer)]);
    screen.pass(vec![Event::Zoom(3.0)]);
    assert!(shows(&screen, 4e6, 8e6));

    screen.button(pointer, true);
    screen.button(pointer + vec2(width / 4.0, 0.0), false);
    screen.settle();
    assert!(shows(&screen, 2e6, 8e6));

    screen.click_text("present", 2);
    assert!(shows(&screen, 1.75e6, 5.5e6));
    screen.click_text("Work", 1);
    assert!(shows(&screen, 0.0, 22e6));
    screen.click_text("Fit", 1);
    assert_eq!(screen.timeline.lanes.zoom, None);
}

#[test]
fn no_frames_and_no_room_are_both_handled() {
    assert!(Screen::new(0).find("No frames have been recorded yet.").is_some());
    let mut screen = Screen::with_sample();
    for size in [vec2(120.0, 0.0), Vec2::ZERO, vec2(600.0, 30.0), vec2(1000.0, 300.0)] {
        screen.size = size;
        screen.settle();
    }
    assert!(screen.find("lighting").is_some());
}

#[test]
fn a_spike_pauses_it_and_late_gpu_times_still_arrive() {
    let mut screen = Screen::new(50);
    screen.click_text("On spike", 1);
    let submitted = profile::frame();
    std::thread::sleep(std::time::Duration::from_millis(20));
    screen.recorder.end_frame();
    screen.settle();
    assert!(screen.shows("Resume") && screen.shows("Frame 50"));

    let end = screen.recorder.frames()[50].end;
    profile::gpu_span(submitted, name!("pass that came late"), end, end * 2);
    (0..3).for_each(|_| screen.recorder.end_frame());
    screen.settle();
    assert!(screen.shows("Frame 50") && screen.shows("pass that came late"));

    screen.recorder = Recorder::default();
    screen.recorder.end_frame();
    screen.settle();
    assert!(screen.shows("Pause") && screen.shows("Frame 0"));
}

#[test]
fn a_selected_job_gets_an_arrow_for_each_dependency() {
    let mut screen = Screen::with_sample();
    assert!(screen.arrows.is_empty());
    let (from, to) = (screen.find("simulate").unwrap(), screen.find("snapshot").unwrap());
    screen.click_text("snapshot", 1);
    let [start, end] = screen.arrows[0];
    assert!(from.right() < start.x && start.x < to.left() && (to.left()..to.right()).contains(&end.x));
}

#[test]
fn the_table_sorts_and_follows_the_search() {
    let mut screen = Screen::with_sample();
    screen.click_text("Table", 1);
    let listed = |screen: &Screen| {
        let head = screen.find("Name").unwrap();
        let is_below = |rect: &Rect| rect.top() > head.bottom() && (rect.left() - head.left()).abs() < 3.0;
        screen.texts.iter().filter(|(_, rect)| is_below(rect)).map(|(text, _)| text.clone()).collect::<Vec<_>>()
    };
    assert_eq!(listed(&screen)[..2], ["scripts/slow one.lua update", "lighting (GPU)"]);
    screen.click_text("total", 1);
    assert_eq!(listed(&screen)[..2], ["simulate", "scripts/slow one.lua update"]);
    screen.click_text("Search", 1);
    screen.pass(vec![Event::Text("QUICK".to_owned())]);
    screen.settle();
    assert_eq!(listed(&screen), ["scripts/quick.lua update"]);
}

#[test]
fn a_saved_capture_opens_again_and_serves_as_a_baseline() {
    let (mut screen, folder) = (Screen::with_sample(), tempfile::tempdir().unwrap());
    screen.timeline.files.folder = Some(folder.path().join("captures"));
    (0..2).for_each(|_| screen.click_text("Save", 1));
    let second = folder.path().join("captures/capture-2.json");
    assert!(screen.shows(&format!("Saved {}", second.display())));
    assert_eq!(Capture::open(&second).unwrap().frames()[0].spans, MadeUp::game().spans);

    Capture::of([MadeUp::new(5).0]).write(std::fs::File::create(&second).unwrap()).unwrap();
    screen.click_text("Compare", 1);
    screen.click_text("With capture-2.json", 1);
    assert!(screen.shows("20.0 ms against 5.00 ms in capture-2.json: +15.0 ms") && screen.shows("+9.00 ms"));

    screen.timeline.files.folder = Some(second);
    screen.click_text("Save", 1);
    assert!(screen.texts.iter().any(|(text, _)| text.starts_with("The capture was not saved: ")));
}

#[test]
fn the_frame_graph_has_each_pass_with_its_images_and_cost() {
    let mut frame = MadeUp::new(10);
    let fork = frame.fork(0, 0..4, 0);
    let image = |number, name| PassImage { number, name: Name::new(name), format: name!("R8"), size: [4; 2] };
    for part in 0..2 {
        frame.job("record shade", 0, part * 2..part * 2 + 2, fork, &[]);
        frame.span(Kind::Gpu, "shade", 0, 4 + part * 3..7 + part * 3, 0);
        frame.0.passes.push(Pass {
            name: name!("shade"),
            reads: vec![image(0, "normals")],
            writes: vec![image(1, "light")],
        });
    }
    let mut screen = Screen::with_sample();
    screen.timeline.sheet = Some(Sheet::new(&frame.0, &Capture::of([])));
    screen.click_text("Frame graph", 1);
    let row = screen.find("normals").unwrap();
    let mut cells: Vec<_> =
        screen.texts.iter().filter(|(_, at)| at.left() > 320.0 && at.y_range().intersects(row.y_range())).collect();
    cells.sort_by(|a, b| a.1.left().total_cmp(&b.1.left()));
    assert_eq!(
        cells.iter().map(|(text, _)| text).collect::<Vec<_>>(),
        ["shade", "6.00 ms", "4.00 ms", "normals", "light"]
    );
}
