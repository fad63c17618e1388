//! Makes one outline of strokes that overlap, as they do in variable fonts. A buried edge would show as a seam.

use std::collections::VecDeque;

use fdsm::bezier::prepared::PreparedColoredShape;
use fdsm::bezier::scanline::FillRule;
use fdsm::bezier::{Point, Segment, Vect};
use fdsm::shape::Contour;

/// Ends that are within this many texels of each other meet.
const MEETING: f64 = 0.15;

/// The outline around `strokes`, whose inside `whole` tells.
pub(super) fn merged(strokes: &[Contour], whole: &PreparedColoredShape) -> Vec<Contour> {
    let segments = strokes.iter().flat_map(|contour| &contour.segments);
    let (mut loose, mut contours) = (segments.flat_map(|it| exposed(*it, whole)).collect::<Vec<_>>(), Vec::new());
    while let Some(first) = loose.pop() {
        let mut chain = VecDeque::from([first]);
        loop {
            let (start, end) = (chain[0].start(), chain[chain.len() - 1].end());
            let reach = (end - start).norm().min(MEETING);
            if let Some(next) = take_nearest(&mut loose, reach, |it| (it.start() - end).norm()) {
                chain.push_back(next);
            } else if let Some(earlier) = take_nearest(&mut loose, reach, |it| (it.end() - start).norm()) {
                chain.push_front(earlier);
            } else {
                break;
            }
        }
        for index in 0..chain.len() {
            let (end, next) = (chain[index].end(), (index + 1) % chain.len());
            if next != index && end != chain[next].start() && (end - chain[next].start()).norm() < MEETING {
                chain[next].adjust_start_point(end);
            }
        }
        contours.push(Contour { segments: chain.into() });
    }
    contours
}

fn take_nearest(segments: &mut Vec<Segment>, reach: f64, gap: impl Fn(&Segment) -> f64) -> Option<Segment> {
    let near = segments.iter().map(gap).enumerate().filter(|(_, gap)| *gap < reach);
    let (index, _) = near.min_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(segments.swap_remove(index))
}

/// Two edges must be exactly as far from what lies beyond their corner, which they are on a grid where sums do not
/// round. The grid misses the centres of texels, where inside and outside would be a tie.
pub(super) fn snapped(point: Point) -> Point {
    point.map(|at| ((at * 1024.0).round() + 0.25) / 1024.0)
}

/// A curve that is straight becomes a line, since the distance to it would be found by dividing by zero.
pub(super) fn curve(from: Point, control: Point, to: Point) -> Segment {
    if (control - from).perp(&(to - from)).abs() <= 0.01 * (to - from).norm() {
        Segment::line(from, to)
    } else {
        Segment::quad(from, control, to)
    }
}

/// The parts of a segment that are not buried in another stroke.
fn exposed(segment: Segment, whole: &PreparedColoredShape) -> Vec<Segment> {
    let is_edge = |along: f64| {
        let (point, direction) = (segment.get(along), segment.direction_at(along));
        let aside = Vect::new(-direction.y, direction.x) * (0.02 / direction.norm().max(1e-12));
        ![point + aside, point - aside].iter().all(|it| whole.scanline(it.y).cursor().filled(it.x, FillRule::Nonzero))
    };
    let samples = ((segment.end() - segment.start()).norm() as u32).max(4);
    let sample = |index: u32| (f64::from(index) + 0.5) / f64::from(samples);
    let mut on_edge = is_edge(sample(0));
    let mut cuts = if on_edge { vec![0.0] } else { Vec::new() };
    for index in 1..samples {
        if is_edge(sample(index)) != on_edge {
            let (mut before, mut after) = (sample(index - 1), sample(index));
            for _ in 0..10 {
                let middle = 0.5 * (before + after);
                *(if is_edge(middle) == on_edge { &mut before } else { &mut after }) = middle;
            }
            cuts.push(after);
            on_edge = !on_edge;
        }
    }
    cuts.push(1.0);
    if cuts == [0.0, 1.0] {
        return vec![segment];
    }
    let part = |&[from, to]: &[f64; 2]| {
        let [start, middle, end] = [from, 0.5 * (from + to), to].map(|along| segment.get(along));
        curve(snapped(start), snapped(middle + 0.5 * ((middle - start) + (middle - end))), snapped(end))
    };
    cuts.as_chunks().0.iter().map(part).filter(|part| part.start() != part.end()).collect()
}
