//! Passes that run one fragment shader over a whole image.

use ashlar_shaders::{self as shaders, Shader};
use bytemuck::Pod;

use super::{Graph, Image, PassBuilder, PassName};
use crate::gpu::{Blend, Compare, ImageDesc, Load, Raster, Sampler};
use crate::render::pipelines::Program;

#[must_use = "a pass is added by naming its output"]
pub(crate) struct Fullscreen<'g, 'a> {
    pass: PassBuilder<'g, 'a>,
    name: &'static str,
    program: Program<'static>,
    constants: &'a [u8],
}

impl<'a> Graph<'a> {
    pub fn fullscreen(&mut self, name: PassName, shader: &'static Shader) -> Fullscreen<'_, 'a> {
        let program = Program::new(shaders::FULLSCREEN_VERT, shader, Raster::default());
        Fullscreen { pass: self.pass(name), name: name.text, program, constants: &[] }
    }
}

impl<'g, 'a> Fullscreen<'g, 'a> {
    /// Declares more about the pass than the methods here can.
    pub fn with(self, declare: impl FnOnce(PassBuilder<'g, 'a>) -> PassBuilder<'g, 'a>) -> Self {
        Self { pass: declare(self.pass), ..self }
    }

    pub fn read(self, image: Image) -> Self {
        self.with(|pass| pass.read(image))
    }

    pub fn read_with(self, image: Image, sampler: Sampler) -> Self {
        self.with(|pass| pass.read_with(image, sampler))
    }

    /// Sets the push constants.
    pub fn constants(self, constants: &impl Pod) -> Self {
        Self { constants: self.pass.graph.keep(bytemuck::bytes_of(constants)), ..self }
    }

    /// Sets the shader's specialisation constant.
    pub fn variant(self, variant: u32) -> Self {
        Self { program: self.program.variant(variant), ..self }
    }

    /// Tests the far plane against a depth buffer, to tell the background from surfaces.
    pub fn depth_test(mut self, depth: Image, test: Compare) -> Self {
        self.program.raster.depth_test = test;
        self.with(|pass| pass.target(depth, Load::ReadOnly))
    }

    /// Draws to a new image.
    pub fn output(self, desc: ImageDesc) -> Image {
        let image = self.pass.graph.image(self.name, desc);
        self.output_to(image, 0, 0);
        image
    }

    /// Draws to a new image of the same size and format as `other`.
    pub fn output_like(self, other: Image) -> Image {
        let ImageDesc { size, format, .. } = self.pass.graph.desc(other);
        self.output(ImageDesc::target(size, format))
    }

    /// Overwrites one level of one layer of an image.
    pub fn output_to(self, image: Image, mip: u32, layer: u32) {
        self.with(|pass| pass.target_at(image, mip, layer, Load::Discard)).finish();
    }

    /// Blends into an image.
    pub fn onto(mut self, image: Image, blend: Blend) {
        self.program.raster.blend = blend;
        self.with(|pass| pass.target(image, Load::Keep)).finish();
    }

    fn finish(self) {
        let Self { pass, program, constants, .. } = self;
        pass.record(move |pass| {
            pass.program(program)?;
            pass.push(constants);
            pass.draw(3, 1);
            Ok(())
        });
    }
}
