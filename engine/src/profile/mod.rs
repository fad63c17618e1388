//! Per-thread event streams for the timeline.
