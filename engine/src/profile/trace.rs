//! Writes frames in Chrome's trace-event format.

use std::collections::BTreeSet;
use std::io::{self, BufWriter, Write};

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{Frame, Kind, Lane, Recorder, Span};

/// The version of what this file adds to the format: frame marks, and the `args` of spans.
const FORMAT: u32 = 1;

/// Writes the recorder's recent frames as JSON that Perfetto and `chrome://tracing` open.
pub fn write_trace(recorder: &Recorder, out: impl Write) -> io::Result<()> {
    let lanes: BTreeSet<_> = recorder.frames().iter().flat_map(|frame| &frame.spans).map(|span| span.lane).collect();
    let lane_names = lanes.into_iter().map(|lane| {
        json!({"ph": "M", "name": "thread_name", "pid": 1, "tid": tid(lane), "args": {"name": recorder.lane_name(lane)}})
    });

    let mut out = BufWriter::new(out);
    write!(out, r#"{{"displayTimeUnit":"ms","otherData":{{"format":{FORMAT}}},"traceEvents":["#)?;
    for (at, event) in lane_names.chain(recorder.frames().iter().flat_map(frame_events)).enumerate() {
        out.write_all(if at == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut out, &event)?;
    }
    out.write_all(b"\n]}\n")?;
    out.flush()
}

fn frame_events(frame: &Frame) -> Vec<Value> {
    let mut events = vec![json!({
        "ph": "i", "s": "p", "name": "frame", "pid": 1, "tid": 0, "ts": micros(frame.start),
        "args": {"number": frame.number, "dur": micros(frame.duration()), "dropped": frame.dropped},
    })];
    events.extend(frame.spans.iter().map(span_event));
    events.extend(frame.counters.iter().filter(|(_, value)| value.is_finite()).map(|(name, value)| {
        json!({"ph": "C", "name": name.as_str(), "pid": 1, "ts": micros(frame.start), "args": {"value": value}})
    }));

    let jobs: FxHashMap<_, _> = frame.spans.iter().map(|span| (span.id, span)).collect();
    for dependency in &frame.dependencies {
        let (Some(before), Some(after)) = (jobs.get(&dependency.before), jobs.get(&dependency.after)) else { continue };
        // A flow binds to the innermost span around its time, and nothing inside a job starts as early as the job.
        events.extend([("s", before), ("f", after)].map(|(phase, job)| {
            json!({
                "ph": phase, "bp": "e", "cat": "job", "name": "dependency", "id": format!("0x{:x}{:08x}", before.id, after.id),
                "pid": 1, "tid": tid(job.lane), "ts": micros(job.start),
            })
        }));
    }
    events
}

fn span_event(span: &Span) -> Value {
    let (category, kind) = match span.kind {
        Kind::Job => ("job", "job"),
        Kind::Batch => ("job", "batch"),
        Kind::Scope => ("job", "scope"),
        Kind::Wait => ("job", "wait"),
        Kind::Lua => ("lua", "lua"),
        Kind::Gpu => ("gpu", "gpu"),
    };
    let args = match span.id {
        0 => json!({"kind": kind}),
        id => json!({"kind": kind, "id": id, "parent": span.parent}),
    };
    json!({
        "ph": "X", "cat": category, "name": span.name.as_str(), "pid": 1, "tid": tid(span.lane),
        "ts": micros(span.start), "dur": micros(span.duration()), "args": args,
    })
}

fn tid(lane: Lane) -> u32 {
    match lane {
        Lane::Thread(thread) => u32::from(thread) + 1,
        Lane::Gpu => 1 << 17,
    }
}

fn micros(nanoseconds: u64) -> f64 {
    nanoseconds as f64 / 1000.0
}
