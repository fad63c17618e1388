//! Fits radiance to the screen.

use ashlar_shaders as shaders;

use super::History;
use crate::gpu::{Binding, Format, ImageDesc, Result, Sampler};
use crate::render::graph::{Graph, Image, pass};
use crate::render::memory::Gpu;
use crate::scene::{Exposure, ToneMapping};

/// Bits of the variant of `tone_map.frag`.
const ADAPTS: u32 = 4;
const BLOOMS: u32 = 8;

/// Automatic exposure. It lives on the device, in one texel, so that the CPU never waits for it.
#[derive(Default)]
pub(crate) struct Adaptation {
    history: History,
    time: f64,
    /// How much of the way this frame goes.
    share: f32,
}

impl Adaptation {
    pub fn advance(&mut self, device: &Gpu, settings: Exposure, time: f64, restart: bool) -> Result<()> {
        self.history.advance(device, settings.automatic.then(|| ImageDesc::target([1; 2], Format::R32F)), restart)?;
        let elapsed = (time - std::mem::replace(&mut self.time, time)) as f32;
        // Where time stands still, as in the editor, it adapts at once.
        self.share =
            if self.history.age == 0 || elapsed <= 0.0 { 1.0 } else { 1.0 - (-2.0 * elapsed / settings.seconds).exp() };
        Ok(())
    }

    /// Gives the image that holds the stops to add, if exposure is automatic.
    pub fn measure<'a>(&'a self, graph: &mut Graph<'a>, radiance: Image, settings: Exposure) -> Option<Image> {
        let [before, now] = self.history.import(graph)?;
        let metered = graph
            .fullscreen(pass!("meter"), shaders::METER)
            .read(radiance)
            .output(ImageDesc::target([128; 2], Format::Rg16F).with_mips());
        crate::render::passes::mips(graph, pass!("meter mips"), metered);
        let pass = graph.fullscreen(pass!("adapt"), shaders::ADAPT).read_with(metered, Sampler::TRILINEAR).read(before);
        pass.constants(&[self.share, settings.bias, settings.range]).output_to(now, 0, 0);
        Some(now)
    }
}

/// Gives the picture in sRGB. `glow` is the bloom and its strength.
pub(crate) fn tone_map(
    graph: &mut Graph,
    radiance: Image,
    adapted: Option<Image>,
    glow: Option<(Image, f32)>,
    curve: ToneMapping,
    size: [u32; 2],
    white: Binding,
) -> Image {
    let same_size = graph.desc(radiance).size == size;
    graph
        .fullscreen(pass!("tone map"), shaders::TONE_MAP)
        .read_with(radiance, if same_size { Sampler::NEAREST } else { Sampler::LINEAR })
        .with(|pass| {
            pass.read_or(adapted, Sampler::NEAREST, white).read_or(glow.map(|it| it.0), Sampler::LINEAR, white)
        })
        .variant(curve as u32 + ADAPTS * u32::from(adapted.is_some()) + BLOOMS * u32::from(glow.is_some()))
        .constants(&glow.map_or(0.0, |it| it.1))
        .output(ImageDesc::target(size, Format::Rgba8))
}
