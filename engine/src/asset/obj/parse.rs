//! The statements of an OBJ file.

use glam::{Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::polygon;
use crate::asset::{Checked, limits, texture::srgb_to_linear};

#[derive(Default)]
pub(super) struct Obj<'a> {
    pub positions: Vec<Vec3>,
    pub colors: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    /// In the order of the file.
    pub parts: Vec<Part<'a>>,
}

/// The faces of one object that have one material.
pub(super) struct Part<'a> {
    pub object: &'a str,
    pub material: &'a str,
    /// Three for each triangle.
    pub corners: Vec<Corner>,
}

/// Indices from 0, which are in range.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Corner {
    pub position: u32,
    pub uv: Option<u32>,
    pub normal: Option<u32>,
    /// For a corner without a normal: the faces that it is smooth with, or 0 for none.
    pub smoothing: u32,
}

/// A keyword, and the rest of its line.
pub(super) fn statement(line: &str) -> Option<(&str, &str)> {
    line.trim().split_once(char::is_whitespace).map(|(keyword, rest)| (keyword, rest.trim_start()))
}

pub(super) fn number(word: &str) -> Option<f32> {
    word.parse().ok().filter(|number: &f32| number.is_finite())
}

pub(super) fn parse(text: &str) -> Checked<Obj<'_>> {
    let mut parser = Parser::default();
    let (mut start, mut end) = (0, 0);
    for (index, line) in text.split_inclusive('\n').enumerate() {
        end += line.len();
        let goes_on = line.ends_with("\\\n") && !line.contains('#') && end < text.len();
        if !goes_on {
            let whole = text[std::mem::replace(&mut start, end)..end].trim();
            let (keyword, rest) = statement(whole).unwrap_or((whole, ""));
            parser.run(keyword, rest).map_err(|cause| format!("line {}: {cause}", index + 1))?;
        }
    }
    // Colours run to 1, or in some files to 255.
    let scale = if parser.colors.iter().flatten().any(|color| color.max_element() > 1.0) { 255.0 } else { 1.0 };
    let linear = |color: Option<Vec3>| color.map_or(Vec3::ONE, |color| (color / scale).map(srgb_to_linear));
    Ok(Obj { colors: parser.colors.into_iter().map(linear).collect(), ..parser.obj })
}

#[derive(Default)]
struct Parser<'a> {
    obj: Obj<'a>,
    /// As they are written.
    colors: Vec<Option<Vec3>>,
    object: &'a str,
    material: &'a str,
    smoothing: u32,
    parts: FxHashMap<(&'a str, &'a str), usize>,
    face: Vec<Corner>,
}

impl<'a> Parser<'a> {
    fn run(&mut self, keyword: &str, rest: &'a str) -> Checked<()> {
        match keyword {
            "v" => {
                let ([x, y, z, r, g, b], count) = numbers(rest, 3)?;
                self.obj.positions.push(Vec3::new(x, y, z));
                self.colors.push((count == 6).then_some(Vec3::new(r, g, b)));
            }
            "vt" => self.obj.uvs.push(numbers(rest, 1).map(|([u, v], _)| Vec2::new(u, 1.0 - v))?),
            "vn" => self.obj.normals.push(numbers(rest, 3)?.0.into()),
            "o" | "g" => self.object = rest,
            "usemtl" => self.material = rest,
            "s" => self.smoothing = rest.parse().unwrap_or(u32::from(rest == "on")),
            "f" => self.face(rest)?,
            _ => {}
        }
        Ok(())
    }

    fn face(&mut self, rest: &str) -> Checked<()> {
        let (obj, face) = (&mut self.obj, &mut self.face);
        face.clear();
        for word in words(rest) {
            let mut fields = word.split('/');
            let mut next = |noun, count| {
                fields.next().filter(|field| !field.is_empty()).map(|field| index(noun, field, count)).transpose()
            };
            let position = next("vertex", obj.positions.len())?.ok_or_else(|| format!("`{word}` names no vertex"))?;
            let (uv, normal) = (next("texture coordinate", obj.uvs.len())?, next("normal", obj.normals.len())?);
            face.push(Corner { position, uv, normal, smoothing: if normal.is_some() { 0 } else { self.smoothing } });
        }
        if face.len() < 3 {
            return Err(format!("a face has only {} corners; the file may be cut short", face.len()));
        }
        let part = *self.parts.entry((self.object, self.material)).or_insert_with(|| {
            obj.parts.push(Part { object: self.object, material: self.material, corners: Vec::new() });
            obj.parts.len() - 1
        });
        let corners = &mut obj.parts[part].corners;
        if corners.len() + 3 * face.len() > limits::VERTICES {
            return Err("an object has more corners than the limit".into());
        }
        polygon::triangulate(face, |corner| obj.positions[corner.position as usize], corners);
        Ok(())
    }
}

fn words(rest: &str) -> impl Iterator<Item = &str> {
    rest.split(|letter: char| letter.is_ascii_whitespace() || letter == '\\')
        .filter(|word| !word.is_empty())
        .take_while(|word| !word.starts_with('#'))
}

/// Up to `N` numbers, and how many there were.
fn numbers<const N: usize>(rest: &str, least: usize) -> Checked<([f32; N], usize)> {
    let (mut values, mut count) = ([0.0; N], 0);
    for (value, word) in values.iter_mut().zip(words(rest)) {
        *value = number(word).ok_or_else(|| format!("`{word}` is not a finite number"))?;
        count += 1;
    }
    if count < least { Err(format!("{count} numbers where {least} are needed")) } else { Ok((values, count)) }
}

/// An index counts from 1, or back from the latest entry.
fn index(noun: &str, field: &str, count: usize) -> Checked<u32> {
    let written: i32 = field.parse().map_err(|_| format!("`{field}` is not an index"))?;
    let index = if written < 0 { count as i64 + i64::from(written) } else { i64::from(written) - 1 };
    let inside = u32::try_from(index).ok().filter(|&index| (index as usize) < count);
    inside.ok_or_else(|| format!("{noun} {written} does not exist; there are {count} so far"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backslash_joins_lines_but_not_after_a_comment_or_at_the_end() {
        let obj = parse("# from C:\\models\\\nv 1 2 \\\n3\nv 4 5 6 # D:\\\nv 7 8 9 \\\n").unwrap();
        assert_eq!(obj.positions, [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0], [7.0, 8.0, 9.0]].map(Vec3::from));
    }

    #[test]
    fn a_file_has_one_range_of_colours() {
        let colors = parse("v 0 0 0 1 1 1\nv 0 0 0 255 0 0\nv 0 0 0").unwrap().colors;
        assert!(colors[0].max_element() < 0.001 && colors[1].abs_diff_eq(Vec3::X, 1e-6) && colors[2] == Vec3::ONE);
    }
}
