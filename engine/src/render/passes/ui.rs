//! Paints egui, and the scene's picture, into the window.

use ashlar_shaders as shaders;
use egui::epaint::{ClippedPrimitive, ImageData, Primitive, Vertex};
use egui::{TextureFilter, TextureId, TextureWrapMode, TexturesDelta};
use rustc_hash::FxHashMap;

use crate::gpu::VertexFormat::{Float2, Unorm8x4};
use crate::gpu::{
    Access, Binding, Blend, Format, ImageDesc, IndexedDraw, Load, Raster, Rect, Result, Sampler, Slice, VertexStream,
    Wrap,
};
use crate::render::graph::{Graph, Image, pass};
use crate::render::memory::{Arena, Gpu, OwnedImage};
use crate::render::pipelines::Program;

/// The scene's picture, as a texture for egui to show.
pub const SCENE: TextureId = TextureId::User(0);

const VERTICES: VertexStream = VertexStream {
    stride: size_of::<Vertex>() as u32,
    per_instance: false,
    attributes: &[(0, Float2, 0), (1, Float2, 8), (2, Unorm8x4, 16)],
};

/// One frame of egui's output.
pub struct Ui {
    primitives: Vec<ClippedPrimitive>,
    textures: TexturesDelta,
    pixels_per_point: f32,
}

impl Ui {
    /// Takes what `Context::tessellate` gave, and the rest from egui's `FullOutput`.
    pub fn new(primitives: Vec<ClippedPrimitive>, textures: TexturesDelta, pixels_per_point: f32) -> Self {
        Self { primitives, textures, pixels_per_point }
    }
}

impl Drop for Ui {
    /// egui asserts that its changes were applied, which they are not when the device has failed.
    fn drop(&mut self) {
        self.textures.clear();
    }
}

/// egui's textures, and the meshes of one frame.
#[derive(Default)]
pub(crate) struct Painter {
    textures: FxHashMap<TextureId, (OwnedImage, Sampler)>,
    uploads: Vec<(TextureId, Slice, Rect)>,
    freed: Vec<TextureId>,
    vertices: Vec<Vertex>,
    indices: Vec<u32>,
    /// Each with its clip in pixels.
    draws: Vec<(TextureId, egui::Rect, IndexedDraw)>,
}

impl Painter {
    /// Takes a frame's changes. With `backdrop`, the scene's picture fills a window of that size.
    pub fn prepare(
        &mut self,
        device: &Gpu,
        arena: &mut Arena,
        ui: Option<&Ui>,
        backdrop: Option<[u32; 2]>,
    ) -> Result<()> {
        self.freed.drain(..).for_each(|id| drop(self.textures.remove(&id)));
        self.uploads.clear();
        self.vertices.clear();
        self.indices.clear();
        self.draws.clear();
        if let Some([width, height]) = backdrop {
            let corner = |x: f32, y: f32| Vertex {
                pos: egui::pos2(x * width as f32, y * height as f32),
                uv: egui::pos2(x, y),
                color: egui::Color32::WHITE,
            };
            self.add(
                SCENE,
                egui::Rect::EVERYTHING,
                &[corner(0.0, 0.0), corner(2.0, 0.0), corner(0.0, 2.0)],
                &[0, 1, 2],
                1.0,
            );
        }
        let Some(ui) = ui else { return Ok(()) };
        for ClippedPrimitive { clip_rect, primitive } in &ui.primitives {
            if let Primitive::Mesh(mesh) = primitive {
                self.add(mesh.texture_id, *clip_rect, &mesh.vertices, &mesh.indices, ui.pixels_per_point);
            }
        }
        self.freed.extend(&ui.textures.free);
        for (&id, delta) in ui.textures.set.iter().flat_map(|(id, deltas)| deltas.iter().map(move |delta| (id, delta)))
        {
            let ImageData::Color(pixels) = &delta.image;
            let area = Rect {
                origin: delta.pos.unwrap_or_default().map(|at| at as u32),
                size: pixels.size.map(|side| side as u32),
            };
            if area.size.contains(&0) {
                continue;
            }
            if delta.pos.is_none() {
                let wrap = match delta.options.wrap_mode {
                    TextureWrapMode::ClampToEdge => Wrap::Clamp,
                    TextureWrapMode::Repeat => Wrap::Repeat,
                    TextureWrapMode::MirroredRepeat => Wrap::Mirror,
                };
                let filter = if delta.options.magnification == TextureFilter::Linear {
                    Sampler::LINEAR
                } else {
                    Sampler::NEAREST
                };
                let image = OwnedImage::new(
                    device,
                    "egui",
                    ImageDesc { target: false, ..ImageDesc::target(area.size, Format::Rgba8) },
                )?;
                self.textures.insert(id, (image, Sampler { wrap: [wrap; 2], ..filter }));
            }
            self.uploads.push((id, arena.push(&pixels.pixels)?, area));
        }
        Ok(())
    }

    fn add(&mut self, texture: TextureId, clip: egui::Rect, vertices: &[Vertex], indices: &[u32], scale: f32) {
        let (first_index, base_vertex) = (self.indices.len() as u32, self.vertices.len() as i32);
        self.draws.push((
            texture,
            clip * scale,
            IndexedDraw { indices: indices.len() as u32, instances: 1, first_index, base_vertex, first_instance: 0 },
        ));
        self.vertices.extend(vertices.iter().map(|&vertex| Vertex { pos: vertex.pos * scale, ..vertex }));
        self.indices.extend_from_slice(indices);
    }

    /// Brings egui's textures up to date. A frame must do this even when it has no window to paint.
    pub fn upload<'a>(&'a self, graph: &mut Graph<'a>) {
        for uploads in self.uploads.chunk_by(|a, b| a.0 == b.0) {
            let Some((owner, _)) = self.textures.get(&uploads[0].0) else { continue };
            let image = graph.import(owner);
            graph.pass(pass!("ui upload")).uses(image, Access::CopyTarget).record(move |pass| {
                let (from, to) = (Access::CopyTarget, Access::CopyTarget);
                for &(_, source, area) in uploads {
                    pass.copy_to_image(source, owner.handle.into(), area);
                    pass.barriers(&[crate::gpu::Barrier { image: Some(owner.handle), from, to, discard: false }]);
                }
                Ok(())
            });
        }
    }

    pub fn paint<'a>(&'a self, graph: &mut Graph<'a>, window: Image, picture: Option<Image>) -> Result<()> {
        let ImageDesc { size, format, .. } = graph.desc(window);
        let (vertices, indices) = (graph.arena.push_block(&self.vertices)?, graph.arena.push_block(&self.indices)?);
        let written = |id| self.uploads.iter().any(|upload| upload.0 == id);
        let unready =
            self.textures.iter().filter(|&(&id, (owner, _))| owner.access.load() != Access::Read || written(id));
        let images: smallvec::SmallVec<[_; 8]> =
            unready.map(|(_, (owner, _))| graph.import(owner)).chain(picture).collect();
        let pass = images.into_iter().fold(graph.pass(pass!("ui")), |pass, image| pass.uses(image, Access::Read));
        pass.target(window, Load::Clear([0.0, 0.0, 0.0, 1.0])).then_present(window).record(move |pass| {
            let raster = Raster { streams: &[VERTICES], blend: Blend::Over, ..Raster::default() };
            pass.program(Program::new(shaders::EGUI_VERT, shaders::EGUI, raster).variant(u32::from(format.is_srgb())))?;
            let whole = size.map(|side| side as f32);
            pass.constants(&whole);
            pass.set_vertices(0, vertices);
            pass.set_indices(indices);
            for &(texture, clip, draw) in &self.draws {
                let binding = match texture {
                    SCENE => picture.map(|picture| Binding::Texture(pass.image(picture), Sampler::LINEAR)),
                    _ => self.textures.get(&texture).map(|(owner, sampler)| Binding::Texture(owner.handle, *sampler)),
                };
                let [low, high] = [clip.min, clip.max]
                    .map(|corner| [0, 1].map(|axis| corner[axis].round().clamp(0.0, whole[axis]) as u32));
                let area = Rect { origin: low, size: [0, 1].map(|axis| high[axis].saturating_sub(low[axis])) };
                if let Some(binding) = binding.filter(|_| !area.size.contains(&0)) {
                    pass.bind(2, &[binding]);
                    pass.set_scissor(area);
                    pass.draw_indexed(draw);
                }
            }
            Ok(())
        });
        Ok(())
    }
}
