//! The distance field of one glyph: three channels that keep its corners, and the true distance in alpha.

use fdsm::bezier::scanline::FillRule;
use fdsm::bezier::{Order, Point, Segment};
use fdsm::correct_error::{DistanceCheckMode, ErrorCorrectionConfig, correct_error_mtsdf};
use fdsm::shape::{Contour, Shape};
use glam::{DVec2, IVec2};
use image::{Rgba32FImage, RgbaImage};
use skrifa::outline::pen::PathElement;

use super::overlap::{self, curve};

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

    let colored = |contours| Shape::edge_coloring_simple(Shape { contours }, CORNER, 0);
    let strokes = contours(path, scale, corner);
    let whole = colored(strokes.clone()).prepare();
    let shape = colored(overlap::merged(&strokes, &whole));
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
