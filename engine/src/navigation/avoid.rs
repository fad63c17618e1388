//! Optimal reciprocal collision avoidance (van den Berg, Guy, Lin and Manocha, 2011), seen from above.

use glam::Vec2;

/// How many seconds ahead agents look.
pub(super) const HORIZON: f32 = 1.0;

/// The velocities `v` with `v · normal >= least`.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    normal: Vec2,
    least: f32,
}

/// Our half of keeping `reach` from an agent at `offset`, to which our velocity is `closing`. Agents on the very same
/// point part along `apart`.
pub(super) fn limit(velocity: Vec2, offset: Vec2, closing: Vec2, reach: f32, apart: Vec2, seconds: f32) -> Limit {
    let (squared, gap) = (offset.length_squared(), offset.length_squared() - reach * reach);
    // Agents that overlap are given a few steps to part, since at once they would shoot away.
    let time = if gap > 0.0 { HORIZON } else { seconds * 4.0 };
    let from_cap = closing - offset / time;
    let along = from_cap.dot(offset);
    let (normal, depth) = if gap <= 0.0 || (along < 0.0 && along * along > reach * reach * from_cap.length_squared()) {
        (from_cap.normalize_or(apart), reach / time - from_cap.length())
    } else {
        let side = if offset.perp_dot(from_cap) > 0.0 { 1.0 } else { -1.0 };
        let leg = Vec2::new(gap.sqrt(), reach * side).rotate(offset) / squared;
        let normal = leg.perp() * side;
        (normal, -closing.dot(normal))
    };
    Limit { normal, least: velocity.dot(normal) + depth / 2.0 }
}

/// The velocity nearest to `wish` that is no faster than `fastest` and within `limits`. In a crush, where there is none,
/// all limits give way by the same amount.
pub(super) fn choose(wish: Vec2, fastest: f32, limits: &[Limit]) -> Vec2 {
    let slacks = std::iter::once(0.0).chain((0..12).map(|power| 0.02 * 1.6_f32.powi(power)));
    slacks
        .filter_map(|slack| solve(wish, fastest, limits, slack))
        .find(|velocity| velocity.is_finite())
        .unwrap_or_default()
}

/// If the best velocity so far breaks a limit, the new best lies on that limit's edge.
fn solve(wish: Vec2, fastest: f32, limits: &[Limit], slack: f32) -> Option<Vec2> {
    let mut best = wish.clamp_length_max(fastest);
    for (index, Limit { normal, least }) in limits.iter().enumerate() {
        let least = least - slack;
        if best.dot(*normal) >= least {
            continue;
        }
        let (foot, edge) = (*normal * least, normal.perp());
        let half_chord = Some(fastest * fastest - least * least).filter(|squared| *squared >= 0.0)?.sqrt();
        let (mut low, mut high) = (-half_chord, half_chord);
        for earlier in &limits[..index] {
            let (rate, lack) = (edge.dot(earlier.normal), earlier.least - slack - foot.dot(earlier.normal));
            match rate {
                1e-6.. => low = low.max(lack / rate),
                ..-1e-6 => high = high.min(lack / rate),
                _ if lack > 0.0 => return None,
                _ => {}
            }
        }
        best = (low <= high).then(|| foot + edge * wish.dot(edge).clamp(low, high))?;
    }
    Some(best)
}
