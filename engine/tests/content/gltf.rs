//! Writing small glTF files.

use ashlar_engine::asset::{Mesh, Model, Result, Vfs};
use serde_json::{Value, json};

pub const TRIANGLE: [f32; 9] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];

#[derive(Clone)]
pub struct Gltf {
    pub json: Value,
    pub binary: Vec<u8>,
}

impl Gltf {
    /// One node with one primitive, which has only these positions.
    pub fn with_positions(positions: &[f32]) -> Self {
        let json = json!({
            "asset": {"version": "2.0"},
            "nodes": [{"name": "shape", "mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {}}]}],
            "buffers": [{}],
        });
        let mut file = Self { json, binary: Vec::new() };
        file.attribute("POSITION", "VEC3", positions);
        file
    }

    pub fn triangle() -> Self {
        Self::with_positions(&TRIANGLE)
    }

    pub fn add(&mut self, table: &str, entry: Value) -> usize {
        let mut entries = self.json[table].as_array().cloned().unwrap_or_default();
        let index = entries.len();
        entries.push(entry);
        self.json[table] = entries.into();
        index
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let offset = self.binary.len();
        self.binary.extend(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.add("bufferViews", json!({"buffer": 0, "byteOffset": offset, "byteLength": bytes.len()}))
    }

    pub fn floats(&mut self, kind: &str, values: &[f32]) -> usize {
        self.accessor(kind, 5126, values.len(), bytemuck::cast_slice(values))
    }

    pub fn shorts(&mut self, kind: &str, values: &[u16]) -> usize {
        self.accessor(kind, 5123, values.len(), bytemuck::cast_slice(values))
    }

    fn accessor(&mut self, kind: &str, component: u32, numbers: usize, bytes: &[u8]) -> usize {
        let width = if kind == "MAT4" { 16 } else { kind[3..].parse().unwrap_or(1) };
        let view = self.view(bytes);
        self.add(
            "accessors",
            json!({"bufferView": view, "componentType": component, "count": numbers / width, "type": kind}),
        )
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    pub fn attribute(&mut self, name: &str, kind: &str, values: &[f32]) {
        self.primitive()["attributes"][name] = self.floats(kind, values).into();
    }

    pub fn indices(&mut self, indices: &[u16]) {
        self.primitive()["indices"] = self.shorts("SCALAR", indices).into();
    }

    /// Gives every vertex the same four joints and weights.
    pub fn influences(&mut self, set: usize, joints: [u16; 4], weights: [f32; 4]) {
        self.primitive()["attributes"][format!("JOINTS_{set}")] = self.shorts("VEC4", &joints.repeat(3)).into();
        self.attribute(&format!("WEIGHTS_{set}"), "VEC4", &weights.repeat(3));
    }

    /// Embeds an image, and returns its texture.
    pub fn texture(&mut self, image: &[u8]) -> usize {
        let view = self.view(image);
        let source = self.add("images", json!({"bufferView": view}));
        self.add("textures", json!({"source": source}))
    }

    pub fn material(&mut self, material: Value) {
        self.primitive()["material"] = self.add("materials", material).into();
    }

    /// Adds a clip whose channels, each a node, a path and values, share their key times.
    pub fn clip(&mut self, name: &str, interpolation: &str, times: &[f32], channels: &[(usize, &str, &[f32])]) {
        let input = self.floats("SCALAR", times);
        let (mut samplers, mut targets) = (Vec::new(), Vec::new());
        for &(node, path, values) in channels {
            let kind = match path {
                "rotation" => "VEC4",
                "weights" => "SCALAR",
                _ => "VEC3",
            };
            targets.push(json!({"sampler": samplers.len(), "target": {"node": node, "path": path}}));
            samplers.push(json!({"input": input, "output": self.floats(kind, values), "interpolation": interpolation}));
        }
        self.add("animations", json!({"name": name, "samplers": samplers, "channels": targets}));
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut text = self.json.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let word = |value: usize| (value as u32).to_le_bytes();
        let (text_size, size) = (word(text.len()), word(28 + text.len() + self.binary.len()));
        [&b"glTF"[..], &word(2), &size, &text_size, b"JSON", &text, &word(self.binary.len()), b"BIN\0", &self.binary]
            .concat()
    }

    pub fn load(&self) -> Result<Model> {
        load("a.glb", self.glb())
    }

    pub fn mesh(&self) -> Mesh {
        Mesh::clone(&self.load().unwrap().shapes[0].parts[0].mesh)
    }
}

pub fn load(path: &str, bytes: impl Into<Vec<u8>>) -> Result<Model> {
    Model::load(&Vfs::memory([(path, bytes)]), path)
}

pub fn encode(image: impl Into<image::DynamicImage>, format: image::ImageFormat) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub fn png(side: u32, color: [u8; 4]) -> Vec<u8> {
    encode(image::RgbaImage::from_pixel(side, side, color.into()), image::ImageFormat::Png)
}

#[track_caller]
pub fn assert_near(found: glam::Vec3, expected: [f32; 3]) {
    assert!(found.abs_diff_eq(expected.into(), 1e-3), "{found} is not {expected:?}");
}
