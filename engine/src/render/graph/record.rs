//! Records each pass of a resolved graph as a job of its own.

use std::ops::{Deref, DerefMut, Range};

use bytemuck::Pod;
use smallvec::SmallVec;

use super::declare::{Input, Pass, Use};
use super::{Graph, Image, Node};
use crate::gpu::{self, Access, Barrier, Binding, Device, Encoder, Format, Result, Target, Targets, View};
use crate::jobs;
use crate::profile::{self, Name, PassImage};
use crate::render::pipelines::{Formats, Pipelines, Program};

/// What a pass records with. Its barriers, targets and sets 0 and 1 are already in place.
pub(crate) struct Recording<'r> {
    encoder: &'r mut dyn Encoder,
    nodes: &'r [Node<'r>],
    pipelines: &'r Pipelines,
    formats: Formats,
    part: (usize, usize),
}

impl Recording<'_> {
    /// Sets the pipeline that draws `program` to this pass's targets.
    pub fn program(&mut self, program: Program) -> Result<()> {
        self.encoder.set_pipeline(self.pipelines.get(program, self.formats)?);
        Ok(())
    }

    pub fn constants(&mut self, constants: &impl Pod) {
        self.encoder.push(bytemuck::bytes_of(constants));
    }

    /// The device's handle for an image that the pass declared.
    pub fn image(&self, image: Image) -> gpu::Image {
        self.nodes[image.0].handle.expect("a pass uses only the images that it declares")
    }

    /// This job's part of `len` items, in a pass that is split.
    pub fn share(&self, len: usize) -> Range<usize> {
        let (index, parts) = self.part;
        len * index / parts..len * (index + 1) / parts
    }

    fn run(mut self, pass: &Pass) -> Result<()> {
        self.encoder.barriers(pass.barriers);
        let inputs = pass.inputs.iter().map(|&input| match input {
            Input::Image(image, sampler) => Binding::Texture(self.image(image), sampler),
            Input::Fixed(binding) => binding,
        });
        let inputs: SmallVec<[_; 20]> = inputs.collect();
        self.encoder.bind(0, pass.globals);
        self.encoder.bind(1, &inputs);

        let (mut colors, mut depth, mut size) = (SmallVec::<[Target; 4]>::new(), None, None);
        for used in pass.uses {
            let Some((mip, layer, load)) = used.target else { continue };
            let (desc, target) = (
                self.nodes[used.image.0].desc,
                Target { view: View { image: self.image(used.image), mip, layer }, load },
            );
            size = Some(desc.mip_size(mip));
            if desc.format == Format::Depth32F {
                (depth, self.formats.depth) = (Some(target), true);
            } else {
                self.formats.colors[colors.len()] = Some(desc.format);
                colors.push(target);
            }
        }
        if let Some(size) = size {
            self.encoder.begin_drawing(&Targets { size, colors: &colors, depth });
        }
        let outcome = (pass.record)(&mut self);
        if size.is_some() {
            self.encoder.end_drawing();
        }
        if let Some(window) = pass.presents {
            let image = Some(self.image(window));
            self.encoder.barriers(&[Barrier { image, from: Access::ColorTarget, to: Access::Present, discard: false }]);
        }
        outcome
    }
}

impl<'r> Deref for Recording<'r> {
    type Target = dyn Encoder + 'r;

    fn deref(&self) -> &Self::Target {
        self.encoder
    }
}

impl DerefMut for Recording<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.encoder
    }
}

impl Graph<'_> {
    /// Tells the timeline what each pass reads and writes.
    fn describe(&self) {
        let describe = |used: &Use| {
            let node = &self.nodes[used.image.0];
            let image = PassImage {
                number: used.image.0 as u32,
                name: node.owner.map_or_else(|| Name::new(node.name), |owner| owner.name),
                format: Name::new(&format!("{:?}", node.desc.format)),
                size: node.desc.mip_size(used.target.map_or(0, |(mip, ..)| mip)),
            };
            (image, !matches!(used.access, Access::Read | Access::CopySource | Access::Host))
        };
        self.passes.iter().for_each(|pass| profile::pass(pass.name.gpu, pass.uses.iter().map(describe)));
    }

    /// Records the passes in parallel, and gives the number of lists to submit.
    pub fn record(&mut self, device: &dyn Device, pipelines: &Pipelines) -> Result<usize> {
        if profile::passes_are_watched() {
            self.describe();
        }
        let (nodes, together) = (self.nodes.as_slice(), self.passes_a_list());
        let lists = self.passes.chunks(together).enumerate().map(|(list, passes)| (list, passes, Ok(())));
        let mut jobs = bumpalo::collections::Vec::from_iter_in(lists, self.bump);
        jobs::fan_out(
            &mut jobs,
            |(_, passes, _)| passes[0].name.job,
            |(list, passes, outcome)| {
                let recorded = device.record(*list, passes[0].name.text, &mut |encoder| {
                    *outcome = passes.iter().try_for_each(|pass| {
                        Recording {
                            encoder: &mut *encoder,
                            nodes,
                            pipelines,
                            formats: Formats::default(),
                            part: pass.part,
                        }
                        .run(pass)
                    });
                });
                *outcome = outcome.clone().and(recorded);
            },
        );
        jobs.iter().try_for_each(|(.., outcome)| outcome.clone())?;
        Ok(jobs.len())
    }
}
