//! Reads the last picture back from the device.

use bumpalo::Bump;
use half::f16;
use image::{Rgb, Rgb32FImage, RgbaImage};

use super::Renderer;
use super::graph::{Graph, pass};
use super::memory::{OwnedBuffer, OwnedImage};
use super::renderer::Picture;
use crate::gpu::{Access, Barrier, Error, Memory, Result};

impl Renderer {
    /// The last picture of the scene as it was shown, in sRGB and without the UI. This waits for the device.
    pub fn capture(&mut self) -> Result<RgbaImage> {
        let shown = self.last_picture()?.shown.clone();
        let ([width, height], bytes) = (shown.desc.size, self.read_back(&shown)?);
        RgbaImage::from_raw(width, height, bytes)
            .ok_or_else(|| Error::Failed("a screenshot came back cut short".into()))
    }

    /// The last picture as linear radiance, before exposure, bloom and tone mapping. This waits for the device.
    pub fn capture_linear(&mut self) -> Result<Rgb32FImage> {
        let Picture { radiance, shown, gain } = self.last_picture()?;
        let (radiance, [width, height], gain) = (radiance.clone(), shown.desc.size, *gain);
        let (texels, drawn): (Vec<[f16; 4]>, _) =
            (bytemuck::pod_collect_to_vec(&self.read_back(&radiance)?), radiance.desc.size);
        // With a render scale, the scene was drawn at another size.
        let nearest = |at: u32, of: u32, within: u32| (2 * at as usize + 1) * within as usize / (2 * of as usize);
        Ok(Rgb32FImage::from_fn(width, height, |x, y| {
            let texel = texels[nearest(y, height, drawn[1]) * drawn[0] as usize + nearest(x, width, drawn[0])];
            Rgb([0, 1, 2].map(|channel| texel[channel].to_f32() / gain))
        }))
    }

    fn last_picture(&self) -> Result<&Picture> {
        self.picture
            .as_ref()
            .ok_or_else(|| Error::Failed("there is no picture to capture, because no scene has been drawn".into()))
    }

    fn read_back(&mut self, owner: &OwnedImage) -> Result<Vec<u8>> {
        let buffer =
            OwnedBuffer::new(&self.device, "screenshot", owner.desc.format.bytes(owner.desc.size), Memory::Readback)?;
        let (bump, target) = (Bump::new(), buffer.whole);
        self.submissions.begin(&*self.device)?;
        let mut graph = Graph::new(&bump, &mut self.arena);
        let image = graph.import(owner);
        graph.pass(pass!("screenshot")).uses(image, Access::CopySource).record(move |pass| {
            pass.copy_from_image(owner.handle.into(), target);
            pass.barriers(&[Barrier { image: None, from: Access::CopyTarget, to: Access::Host, discard: false }]);
            Ok(())
        });
        graph.resolve(&mut self.transients)?;
        self.submissions.submit(&*self.device, &mut graph, &self.pipelines)?;
        self.device.wait_idle()?;
        Ok(self.device.read(target))
    }
}
