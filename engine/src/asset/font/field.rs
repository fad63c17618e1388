//! The distance field of one glyph: three channels that keep its corners, and the true distance in alpha.

use fdsm::bezier::prepared::PreparedColoredShape;
use fdsm::bezier::scanline::FillRule;
use fdsm::bezier::{Order, Point, Segment, Vect};
use fdsm::correct_error::{DistanceCheckMode, ErrorCorrectionConfig, correct_error_mtsdf};
use fdsm::shape::{ColoredSegment, Contour, Shape};
use glam::{DVec2, IVec2};
use image::{Rgba32FImage, RgbaImage};
use skrifa::outline::pen::PathElement;

pub(super) const TEXELS_PER_EM: f32 = 48.0;
/// Half of it lies outside the strokes, and is the room for weight, outline and shadow.
pub(super) const RANGE: f32 = 12.0;
/// A glyph with a longer side than this, in texels, is left blank.
pub(super) const LARGEST: i32 = 1000;
/// The sine of the least turn that counts as a corner.
const CORNER: f64 = 0.14;

/// Gives the field with its top left corner, in texels from the pen. `path` has `em` units to the em.
pub(super) fn draw(path: &[PathElement], em: f32) -> Option<(IVec2, RgbaImage)> {
    let scale = DVec2::new(1.0, -1.0) * f64::from(TEXELS_PER_EM / em);
    let (mut low, mut high) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
    for segment in contours(path, scale, DVec2::ZERO).iter().flat_map(|contour| &contour.segments) {
        for point in (0..8).map(|step| segment.get(f64::from(step) / 8.0)).map(|it| DVec2::new(it.x, it.y)) {
            (low, high) = (low.min(point), high.max(point));
        }
    }
    let border = f64::from(RANGE) / 2.0 + 0.5;
    let corner = (low - border).floor();
    let size = (high + border).ceil() - corner;
    if !size.is_finite() || size.max_element() > LARGEST.into() {
        return None;
    }

    let mut shape = Shape::edge_coloring_simple(Shape { contours: contours(path, scale, corner) }, CORNER, 0);
    let whole = shape.prepare();
    for contour in &mut shape.contours {
        contour.segments = contour.segments.iter().flat_map(|segment| exposed(segment, &whole)).collect();
    }
    let (edges, mut field) = (shape.prepare(), Rgba32FImage::new(size.x as u32, size.y as u32));
    fdsm::generate::generate_mtsdf(&edges, RANGE.into(), &mut field);
    fdsm::render::correct_sign_mtsdf(&mut field, &whole, FillRule::Nonzero);
    let mut correction = ErrorCorrectionConfig::default();
    // That check trusts the direction of contours, on which TrueType and CFF differ.
    correction.distance_check = DistanceCheckMode::Never;
    correct_error_mtsdf(&mut field, &shape, &edges, RANGE.into(), &correction);
    let bytes = field.iter().map(|value| (value * 255.0 + 0.5) as u8).collect();
    Some((corner.as_ivec2(), RgbaImage::from_raw(field.width(), field.height(), bytes)?))
}

fn contours(path: &[PathElement], scale: DVec2, origin: DVec2) -> Vec<Contour> {
    // The nudge keeps level edges off the centres of texels, where inside and outside would be a tie.
    let point = |x: f32, y: f32| Point::from((DVec2::new(x.into(), y.into()) * scale - origin + 1e-4).to_array());
    let (mut contours, mut start, mut pen) = (Vec::<Contour>::new(), Point::origin(), Point::origin());
    for &element in path {
        let segment = match element {
            PathElement::MoveTo { x, y } => {
                (start, pen) = (point(x, y), point(x, y));
                contours.push(Contour::default());
                continue;
            }
            PathElement::LineTo { x, y } => Segment::line(pen, point(x, y)),
            PathElement::QuadTo { cx0, cy0, x, y } => curve(pen, point(cx0, cy0), point(x, y)),
            PathElement::CurveTo { cx0, cy0, cx1, cy1, x, y } => {
                Segment::cubic(pen, point(cx0, cy0), point(cx1, cy1), point(x, y))
            }
            PathElement::Close => Segment::line(pen, start),
        };
        pen = segment.end();
        if let Some(contour) = contours.last_mut().filter(|_| segment.start() != pen || segment.order() == Order::Cubic)
        {
            contour.segments.push(segment);
        }
    }
    contours.retain(|contour| !contour.segments.is_empty());
    contours
}

/// A curve that is straight becomes a line, since the distance to it would be found by dividing by zero.
fn curve(from: Point, control: Point, to: Point) -> Segment {
    if (control - from).perp(&(to - from)).abs() < 1e-6 {
        Segment::line(from, to)
    } else {
        Segment::quad(from, control, to)
    }
}

/// The parts of a segment that are not buried in another stroke, as they often are in variable fonts.
fn exposed(colored: &ColoredSegment, whole: &PreparedColoredShape) -> Vec<ColoredSegment> {
    let segment = colored.segment;
    let is_edge = |along: f64| {
        let (point, direction) = (segment.get(along), segment.direction_at(along));
        let aside = Vect::new(-direction.y, direction.x) * (0.02 / direction.norm().max(1e-12));
        ![point + aside, point - aside].iter().all(|it| whole.scanline(it.y).cursor().filled(it.x, FillRule::Nonzero))
    };
    let samples = ((segment.end() - segment.start()).norm() as u32).max(4);
    let sample = |index: u32| (f64::from(index) + 0.5) / f64::from(samples);
    let mut inside_edge = is_edge(sample(0));
    let mut cuts = if inside_edge { vec![0.0] } else { Vec::new() };
    for index in 1..samples {
        if is_edge(sample(index)) != inside_edge {
            let (mut before, mut after) = (sample(index - 1), sample(index));
            for _ in 0..10 {
                let middle = 0.5 * (before + after);
                *(if is_edge(middle) == inside_edge { &mut before } else { &mut after }) = middle;
            }
            cuts.push(after);
            inside_edge = !inside_edge;
        }
    }
    cuts.push(1.0);
    if cuts == [0.0, 1.0] {
        return vec![*colored];
    }
    let part = |&[from, to]: &[f64; 2]| {
        let [start, middle, end] = [from, 0.5 * (from + to), to].map(|along| segment.get(along));
        ColoredSegment { segment: curve(start, middle + 0.5 * ((middle - start) + (middle - end)), end), ..*colored }
    };
    cuts.as_chunks().0.iter().map(part).collect()
}
