//! The thin bar along the top of the window while files load.

use std::time::{Duration, Instant};

use ashlar_engine::asset::Progress;
use egui::epaint::{ClippedPrimitive, ImageDelta, Primitive};
use egui::{Color32, ColorImage, Mesh, Pos2, Rect, TextureId, TextureOptions, TexturesDelta, vec2};

/// A shorter load would only make the bar flicker.
const DELAY: Duration = Duration::from_millis(250);
/// One white texel of its own, so that the bar does not wait for egui's fonts.
const WHITE: TextureId = TextureId::User(1);

#[derive(Default)]
pub(super) struct LoadingBar {
    busy_since: Option<Instant>,
    has_texture: bool,
}

impl LoadingBar {
    /// The share of the bar that is filled at `now`, if it shows.
    pub fn share(&mut self, progress: Option<Progress>, now: Instant) -> Option<f32> {
        self.busy_since = progress.and(self.busy_since.or(Some(now)));
        let (Progress { done, total }, since) = progress.zip(self.busy_since)?;
        (now - since >= DELAY).then(|| (done as f32 / total as f32).max(0.03))
    }

    /// The bar, for a window of `size` points.
    pub fn paint(&mut self, share: f32, size: egui::Vec2, textures: &mut TexturesDelta) -> ClippedPrimitive {
        if !std::mem::replace(&mut self.has_texture, true) {
            textures.push(WHITE, ImageDelta::full(ColorImage::filled([1, 1], Color32::WHITE), TextureOptions::NEAREST));
        }
        let part =
            |share: f32| Rect::from_min_size(Pos2::ZERO, vec2(size.x * share, (size.y / 180.0).round().max(3.0)));
        let mut mesh = Mesh::with_texture(WHITE);
        mesh.add_rect_with_uv(part(1.0), Rect::ZERO, Color32::from_rgb(62, 67, 77));
        mesh.add_rect_with_uv(part(share), Rect::ZERO, Color32::from_rgb(240, 178, 92));
        ClippedPrimitive { clip_rect: part(1.0), primitive: Primitive::Mesh(mesh) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_shows_only_while_a_load_has_lasted_a_while() {
        let (mut bar, start) = (LoadingBar::default(), Instant::now());
        let busy = Some(Progress { done: 1, total: 4 });
        let moments = [(busy, 0), (busy, 1), (None, 2), (busy, 3), (busy, 4)];
        let shares = moments.map(|(progress, time)| bar.share(progress, start + DELAY * time));
        assert_eq!(shares, [None, Some(0.25), None, None, Some(0.25)]);
    }
}
