//! The title and the icon of a game's window.

use ashlar_engine::asset::{self, ColorSpace, Format, Texture};
use ashlar_engine::platform::desktop::Identity;
use image::RgbaImage;

use crate::Game;

/// X11 takes a whole icon in one request, and Windows shows none larger.
const LARGEST: u32 = 256;

pub(super) fn of(game: &Game) -> Identity {
    let project = &game.project;
    let mut identity =
        Identity::new(if project.title.is_empty() { &project.name } else { &project.title }, &project.name);
    if !project.icon.is_empty() {
        match icon(game, &project.icon) {
            Ok(icon) => identity.icon = icon,
            Err(error) => tracing::warn!("the window has Ashlar's icon, since its own cannot be used: {error}"),
        }
    }
    identity
}

fn icon(game: &Game, path: &str) -> asset::Result<RgbaImage> {
    let texture = Texture::decode(path, &game.files.read(path)?, ColorSpace::Srgb)?;
    let level = texture.levels().find(|level| level.width.max(level.height) <= LARGEST);
    let level = level.filter(|_| texture.format == Format::Rgba8Srgb);
    let icon = level.and_then(|level| RgbaImage::from_raw(level.width, level.height, level.data.to_vec()));
    icon.ok_or_else(|| asset::Error::invalid(path, "an icon cannot be a floating-point image"))
}
