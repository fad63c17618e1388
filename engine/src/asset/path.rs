//! Project paths: relative to the project's root, with `/` between the parts.

use super::{Cause, Error, Result};

/// Cleans a path of `\`, `.`, `..` and doubled separators. The root is the empty path.
///
/// Fails on a path that is absolute or climbs out of the project.
pub fn normalize(path: &str) -> Result<String> {
    let outside = || Error::new(path, Cause::Outside);
    if is_absolute(path) {
        return Err(outside());
    }
    let mut parts = Vec::new();
    for part in path.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop().ok_or_else(outside)?),
            _ => parts.push(part),
        }
    }
    // `./C:/a` would come out as a path that Windows takes from its drive.
    Some(parts.join("/")).filter(|clean| !is_absolute(clean)).ok_or_else(outside)
}

/// The path that `reference` means when it is written in the file `from`.
pub fn sibling(from: &str, reference: &str) -> Result<String> {
    match from.rsplit_once(['/', '\\']) {
        Some((folder, _)) if !is_absolute(reference) => normalize(&format!("{folder}/{reference}")),
        _ => normalize(reference),
    }
}

/// The last part of a path.
pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// What follows the last dot of the file's name, in lower case.
pub fn extension(path: &str) -> String {
    file_name(path).rsplit_once('.').map(|(_, extension)| extension.to_ascii_lowercase()).unwrap_or_default()
}

fn is_absolute(path: &str) -> bool {
    matches!(path.as_bytes(), [b'/' | b'\\', ..] | [b'a'..=b'z' | b'A'..=b'Z', b':', ..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_cleaned_and_kept_inside() {
        assert_eq!(normalize("./a//b\\..\\c.png").unwrap(), "a/c.png");
        assert_eq!(sibling("models/a.gltf", "../tex\\a.png").unwrap(), "tex/a.png");
        for path in ["../../a", "b/../../../a", "/a", "\\\\host\\a", "C:\\a", "../C:/a"] {
            assert_eq!(sibling("models/a.gltf", path).unwrap_err().cause, Cause::Outside, "{path}");
        }
    }
}
