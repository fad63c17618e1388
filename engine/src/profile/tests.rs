//! Other tests record at the same time, so each of these looks only at names of its own.

use serde_json::Value;

use super::made_up::MadeUp;
use super::*;
use crate::jobs::{Graph, Pool};

fn named(frame: &Frame, name: Name) -> Vec<Span> {
    frame.spans.iter().copied().filter(|span| span.name == name).collect()
}

#[test]
fn scopes_nest_and_keep_their_kind() {
    let mut recorder = Recorder::default();
    {
        let _outer = scope(name!("nesting outer"));
        let _inner = wait(name!("nesting inner"));
    }
    counter(name!("nesting counter"), 1.0);
    counter(name!("nesting counter"), 2.5);
    recorder.end_frame();
    recorder.end_frame();

    let frame = &recorder.frames()[0];
    let (outer, inner) = (named(frame, name!("nesting outer"))[0], named(frame, name!("nesting inner"))[0]);
    assert!([frame.start, outer.start, inner.start, inner.end, outer.end, frame.end].is_sorted());
    assert_eq!((outer.kind, inner.kind, outer.lane), (Kind::Scope, Kind::Wait, inner.lane));
    assert!(frame.counters.contains(&(name!("nesting counter"), 2.5)));
    assert_eq!(named(&recorder.frames()[1], name!("nesting outer")), []);
}

#[test]
fn a_full_ring_keeps_the_newest_events_and_counts_the_rest() {
    let mut recorder = Recorder::default();
    let written = stream::CAPACITY + 1000;
    (0..written).for_each(|_| drop(scope(name!("flood"))));
    drop(scope(name!("after the flood")));
    recorder.end_frame();

    let frame = &recorder.frames()[0];
    let kept = named(frame, name!("flood")).len();
    assert_eq!(kept, stream::CAPACITY - 2);
    assert!(frame.dropped >= (written - kept) as u64);
    assert_eq!(named(frame, name!("after the flood")).len(), 1);
}

#[test]
fn a_reader_that_is_lapped_sees_no_torn_event() {
    let mut recorder = Recorder::new(1);
    std::thread::scope(|threads| {
        let writer = threads.spawn(|| (0..400_000).for_each(|n| gpu_span(u64::MAX, name!("torn"), n, u64::MAX - n)));
        let (mut seen, mut finished) = (0, false);
        while !finished {
            finished = writer.is_finished();
            recorder.collect();
            recorder.end_frame();
            let spans = named(&recorder.frames()[0], name!("torn"));
            assert!(spans.iter().all(|span| span.end == u64::MAX - span.start));
            seen += spans.len();
        }
        assert!(seen > 0);
    });
}

#[test]
fn late_gpu_spans_go_to_the_frame_that_submitted_them() {
    let mut recorder = Recorder::default();
    recorder.end_frame();
    let submitted = frame();
    (0..3).for_each(|_| recorder.end_frame());
    gpu_span(submitted, name!("late pass"), now(), now());
    recorder.collect();

    let counts: Vec<_> = recorder.frames().iter().map(|frame| named(frame, name!("late pass")).len()).collect();
    assert_eq!(counts, [0, 1, 0, 0]);
}

#[test]
fn history_is_bounded_and_keeps_the_slowest_frames() {
    let mut recorder = Recorder::new(4);
    let mut durations = Vec::new();
    for _ in 0..40 {
        recorder.end_frame();
        durations.push(recorder.frames().back().unwrap().duration());
    }
    assert_eq!(recorder.frames().iter().map(|frame| frame.number).collect::<Vec<_>>(), [36, 37, 38, 39]);

    durations[..36].sort();
    let mut kept: Vec<_> = recorder.capture().slowest().iter().map(Frame::duration).collect();
    kept.sort();
    assert_eq!(kept, durations[31..36]);
}

#[test]
fn a_trace_is_json_with_flows_whatever_the_names_hold() {
    let awkward = "a \"quoted\"\\ name\n\u{0}é";
    let mut graph = Graph::default();
    let first = graph.add(Name::new(awkward), &[]);
    graph.add(name!("traced second"), &[first]);
    let mut recorder = Recorder::default();
    Pool::new(2).unwrap().run(&mut graph, |_| drop(lua_scope(name!("traced.lua")))).unwrap();
    counter(name!("traced counter"), f64::NAN);
    recorder.end_frame();

    let mut bytes = Vec::new();
    recorder.capture().write(&mut bytes).unwrap();
    let trace: Value = serde_json::from_slice(&bytes).unwrap();
    let events = trace["traceEvents"].as_array().unwrap();
    let span = |name: &str| events.iter().find(|event| event["ph"] == "X" && event["name"] == name).unwrap();
    let flow = |phase: &str, job: &Value| {
        let on_job = |event: &&Value| event["ph"] == phase && event["ts"] == job["ts"] && event["tid"] == job["tid"];
        events.iter().find(on_job).unwrap()["id"].clone()
    };
    assert_eq!(span(awkward)["cat"], "job");
    assert_eq!(span("traced.lua")["cat"], "lua");
    assert_eq!(flow("s", span(awkward)), flow("f", span("traced second")));
}

#[test]
fn the_clock_keeps_the_systems_pace() {
    now();
    let outer = std::time::Instant::now();
    let (start, inner) = (now(), std::time::Instant::now());
    std::thread::sleep(std::time::Duration::from_millis(20));
    let (least, measured, most) = (inner.elapsed(), (now() - start) as f64 / 1e9, outer.elapsed());
    assert!((least.as_secs_f64() * 0.99..most.as_secs_f64() * 1.01).contains(&measured));
}

fn sample_trace() -> (Capture, String) {
    let image = PassImage { number: 3, name: name!("depth"), format: name!("Depth32F"), size: [640, 360] };
    let mut frame = MadeUp::game();
    frame.passes = vec![Pass { name: name!("lighting"), reads: vec![image], writes: vec![] }];
    frame.spans[0].name = Name::new("a \"quoted\"\\ name\n\u{0}é");
    frame.spans[0].end += 1;
    frame.dropped = 7;
    let mut capture = Capture::of([frame.clone(), frame.clone()]);
    capture.frames.iter_mut().for_each(|frame| (frame.number, frame.token) = (frame.number + 9, 0));
    capture.slowest.push(frame);
    let mut bytes = Vec::new();
    capture.write(&mut bytes).unwrap();
    (capture, String::from_utf8(bytes).unwrap())
}

#[test]
fn a_trace_reads_back_as_it_was_written() {
    let (capture, text) = sample_trace();
    for text in [text.clone(), format!("\u{FEFF}{}", text.replace('\n', "\r\n"))] {
        assert_eq!(format!("{:?}", Capture::parse(text.as_bytes()).unwrap()), format!("{capture:?}"));
    }
}

#[test]
fn a_bad_trace_says_what_is_wrong() {
    let (_, text) = sample_trace();
    let fault = |text: &str| Capture::parse(text.as_bytes()).unwrap_err().to_string();
    for end in 0..text.trim_end().len() {
        assert!(matches!(Capture::parse(&text.as_bytes()[..end]), Err(TraceError::Cut)), "at {end}");
    }
    for foreign in ["format = 1", "[]", r#"[{"ph":"X"}]"#, r#"{"traceEvents":[]}"#, r#"{"otherData":7}"#, "\u{0}PNG"] {
        assert!(fault(foreign).starts_with("this is not a trace that Ashlar wrote"), "{foreign}");
    }
    assert!(fault(&text.replace(r#""format":1"#, r#""format":2"#)).starts_with("format 2 is from a newer"));
    assert!(fault(&text.replace(r#""ts":0.0"#, r#""ts":-1"#)).ends_with("event 4 has an impossible time"));
    assert!(fault(&text.replace(r#""number":9"#, r#""number":0"#)).ends_with("is a frame out of order"));
    assert!(fault(&text.replace("},\n", "}\n")).starts_with("the trace is damaged: expected `,` or `]` at line 3"));

    let file = tempfile::NamedTempFile::new().unwrap();
    Capture::default().write(&file).unwrap();
    assert!(matches!(Capture::open(file.path()), Err(TraceError::Empty)));
    file.as_file().set_len(1 << 30).unwrap();
    assert!(matches!(Capture::open(file.path()), Err(TraceError::TooLarge)));
}
