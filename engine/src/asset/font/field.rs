//! The distance field of one glyph: three channels that keep its corners, and the true distance in alpha.

use fdsm::bezier::scanline::FillRule;
use fdsm::bezier::{Order, Point, Segment};
use fdsm::correct_error::{DistanceCheckMode, ErrorCorrectionConfig, correct_error_mtsdf};
use fdsm::shape::{Contour, Shape};
use glam::{DVec2, IVec2};
use image::{Rgba32FImage, RgbaImage};
use skrifa::outline::pen::PathElement;

use super::overlap::{self, curve, snapped};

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
    let point = |x: f32, y: f32| snapped(Point::from((DVec2::new(x.into(), y.into()) * scale - origin).to_array()));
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

#[cfg(test)]
mod tests {
    use super::*;

    fn rectangle([left, bottom, right, top]: [f32; 4], clockwise: bool) -> Vec<PathElement> {
        let mut corners = [(left, top), (right, top), (right, bottom)];
        if !clockwise {
            corners.reverse();
        }
        let lines = corners.map(|(x, y)| PathElement::LineTo { x, y });
        [&[PathElement::MoveTo { x: left, y: bottom }][..], &lines, &[PathElement::Close]].concat()
    }

    #[test]
    fn strokes_that_cross_leave_no_seam_whichever_way_they_wind() {
        for clockwise in [true, false] {
            let cross = [[0.0, 12.0, 30.0, 18.0], [12.0, 0.0, 18.0, 30.0]].map(|it| rectangle(it, clockwise)).concat();
            let (corner, field) = draw(&cross, TEXELS_PER_EM).unwrap();
            let distances = |x: i32, y: i32| {
                let texel = field[((x - corner.x) as u32, (-y - 1 - corner.y) as u32)].0;
                let mut colors = [texel[0], texel[1], texel[2]];
                colors.sort_unstable();
                [colors[1], texel[3]].map(|value| (f32::from(value) / 255.0 - 0.5) * RANGE)
            };
            // Half a texel from the buried edge, and two and a half from the nearest real one.
            assert!(distances(12, 14).iter().all(|&it| it > 2.4), "{:?}", distances(12, 14));
            assert!(distances(5, 19).iter().all(|it| (it + 1.5).abs() < 0.05), "{:?}", distances(5, 19));
        }
    }
}
