//! Cutting a polygon into triangles.

use glam::Vec3;

/// The search for ears can take cubic time, so a polygon with more corners than this is cut as if it were convex.
const MAX_CONCAVE: usize = 512;

/// Appends the triangles of a simple polygon of three or more corners, which it uses up.
pub(super) fn triangulate<T: Copy>(corners: &mut Vec<T>, position: impl Fn(&T) -> Vec3, triangles: &mut Vec<T>) {
    let origin = position(&corners[0]);
    let at = |corner: &T| position(corner) - origin;
    let normal: Vec3 = corners.windows(2).map(|edge| at(&edge[0]).cross(at(&edge[1]))).sum();
    let turn = |a: Vec3, b: Vec3, c: Vec3| (b - a).cross(c - a).dot(normal);
    let mut tip = 1;
    while (4..=MAX_CONCAVE).contains(&corners.len()) {
        let count = corners.len();
        let around = |tip: usize| [tip + count - 1, tip, tip + 1].map(|index| corners[index % count]);
        let is_ear = |&tip: &usize| {
            let [a, b, c] = around(tip).map(|corner| at(&corner));
            let is_inside = |p| ![a, b, c].contains(&p) && turn(a, b, p).min(turn(b, c, p)).min(turn(c, a, p)) >= 0.0;
            turn(a, b, c) > 0.0 && !corners.iter().map(at).any(is_inside)
        };
        let Some(ear) = (tip..tip + count).find(is_ear) else { break };
        triangles.extend(around(ear));
        tip = ear % count;
        corners.remove(tip);
    }
    triangles.extend(corners[1..].windows(2).flat_map(|edge| [corners[0], edge[0], edge[1]]));
}
