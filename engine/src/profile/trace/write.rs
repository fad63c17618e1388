//! Writes frames in Chrome's trace-event format.

use std::collections::BTreeSet;
use std::io::{self, BufWriter, Write};

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{FORMAT, GENERATOR, KINDS, StoredPass, tid};
use crate::profile::{Capture, Frame, Span};

impl Capture {
    /// Writes the frames as JSON that [`Capture::open`], Perfetto and `chrome://tracing` open.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let lanes = self.all().flat_map(|frame| frame.spans.iter().map(|span| span.lane).chain([frame.lane]));
        let lane_names = lanes.collect::<BTreeSet<_>>().into_iter().map(|lane| {
            json!({"ph": "M", "name": "thread_name", "pid": 1, "tid": tid(lane), "args": {"name": self.lane_name(lane)}})
        });

        let (mut out, about) = (BufWriter::new(out), json!({"generator": GENERATOR, "format": FORMAT}));
        write!(out, r#"{{"otherData":{about},"displayTimeUnit":"ms","traceEvents":["#)?;
        for (at, event) in lane_names.chain(self.all().flat_map(frame_events)).enumerate() {
            out.write_all(if at == 0 { b"\n" } else { b",\n" })?;
            serde_json::to_writer(&mut out, &event)?;
        }
        out.write_all(b"\n]}\n")?;
        out.flush()
    }
}

fn frame_events(frame: &Frame) -> Vec<Value> {
    let passes: Vec<_> = frame.passes.iter().map(StoredPass::from).collect();
    let mut events = vec![json!({
        "ph": "i", "s": "p", "name": "frame", "pid": 1, "tid": tid(frame.lane), "ts": micros(frame.start),
        "args": {"number": frame.number, "dur": micros(frame.duration()), "dropped": frame.dropped, "passes": passes},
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
    let (_, category, kind) = KINDS[span.kind as usize];
    let args = match span.id {
        0 => json!({"kind": kind}),
        id => json!({"kind": kind, "id": id, "parent": span.parent}),
    };
    json!({
        "ph": "X", "cat": category, "name": span.name.as_str(), "pid": 1, "tid": tid(span.lane),
        "ts": micros(span.start), "dur": micros(span.duration()), "args": args,
    })
}

fn micros(nanoseconds: u64) -> f64 {
    nanoseconds as f64 / 1000.0
}
