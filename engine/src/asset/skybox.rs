//! The images of a sky: one file, or six that are found from the name of any one of them.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Assets, Cause, ColorSpace, Error, Import, Load, Result, Texture, path};

/// The ways to name the faces +X, -X, +Y, -Y, +Z and -Z.
const NAMINGS: [[&str; 6]; 5] = [
    ["posx", "negx", "posy", "negy", "posz", "negz"],
    ["pos_x", "neg_x", "pos_y", "neg_y", "pos_z", "neg_z"],
    ["right", "left", "up", "down", "front", "back"],
    ["right", "left", "top", "bottom", "front", "back"],
    ["px", "nx", "py", "ny", "pz", "nz"],
];

/// A panorama, a strip or a cross, or six faces in the order +X, -X, +Y, -Y, +Z, -Z.
#[derive(Debug)]
pub struct Skybox(pub(crate) Arc<[Arc<Texture>]>);

impl Assets {
    /// The image of a sky. A square one whose name holds `posx`, `px`, `right` or the like brings its five siblings.
    pub fn skybox(&self, path: &str) -> Load<Skybox> {
        self.load("sky", path, |import| images(import).map(|images| Arc::new(Skybox(images.into()))))
    }
}

fn images(import: &Import) -> Result<Vec<Arc<Texture>>> {
    let named = import.path();
    let first = import.texture(named, ColorSpace::Srgb)?;
    let found = |paths: &[String; 6]| paths.iter().filter(|path| import.files().exists(path)).count();
    let is_square = first.width == first.height;
    // `hilltop.hdr` is a panorama, whatever its name holds.
    let Some(paths) = face_sets(named).max_by_key(found).filter(|paths| is_square || found(paths) == 6) else {
        if is_square && first.width > 16 {
            import.warn("it is square but shown as a panorama; name six faces posx, negx, posy, negy, posz and negz");
        }
        return Ok(vec![first]);
    };
    let faces: Vec<_> = paths.par_iter().map(|path| import.texture(path, ColorSpace::Srgb)).collect();
    let check = |(path, face): (&String, Result<Arc<Texture>>)| match face {
        Err(error) if error.cause == Cause::NotFound => {
            Err(Error::invalid(named, format!("it is one of six faces of a sky, and {path} is missing")))
        }
        Ok(face) if face.width != face.height => {
            Err(Error::invalid(path, format!("a sky's face must be square, but it is {}×{}", face.width, face.height)))
        }
        Ok(face) if is_square && face.width != first.width => {
            let (side, wanted) = (face.width, first.width);
            let sizes = format!("it is {side}×{side} and {named} is {wanted}×{wanted}");
            Err(Error::invalid(path, format!("a sky's faces must have one size, but {sizes}")))
        }
        other => other,
    };
    paths.iter().zip(faces).map(check).collect()
}

/// Each set of six paths of which `named` could be one.
fn face_sets(named: &str) -> impl Iterator<Item = [String; 6]> {
    let (lower, start) = (named.to_ascii_lowercase(), named.len() - path::file_name(named).len());
    let end = named[start..].rfind('.').map_or(named.len(), |dot| start + dot);
    let mut sets = Vec::new();
    for (naming, word) in NAMINGS.iter().flat_map(|naming| naming.map(|word| (naming, word))) {
        for (at, _) in lower[start..end].match_indices(word) {
            let (before, rest) = named.split_at(start + at);
            let (written, after) = rest.split_at(word.len());
            sets.push(naming.map(|face| format!("{before}{}{after}", cased_like(written, face))));
        }
    }
    sets.into_iter()
}

/// `word` with the capitals of `model`, as in `PosX`, `Right` or `RIGHT`.
fn cased_like(model: &str, word: &str) -> String {
    let capitals = model.bytes().map(|letter| letter.is_ascii_uppercase());
    let capitals = capitals.chain(std::iter::repeat(model.ends_with(|letter: char| letter.is_ascii_uppercase())));
    word.chars().zip(capitals).map(|(letter, upper)| if upper { letter.to_ascii_uppercase() } else { letter }).collect()
}
