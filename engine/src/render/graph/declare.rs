//! Declaring a pass: what it reads, what it draws to, and the function that records it.

use smallvec::SmallVec;

use super::{Graph, Image, PassName, Recording};
use crate::gpu::{self, Access, Barrier, Binding, Load, Sampler, Slice};

pub(super) type Record<'a> = dyn Fn(&mut Recording) -> gpu::Result<()> + Sync + 'a;

#[derive(Clone, Copy)]
pub(super) enum Input {
    Image(Image, Sampler),
    /// Something that the graph does not track, because nothing in a frame writes it after the upload.
    Fixed(Binding),
}

#[derive(Clone, Copy)]
pub(super) struct Use {
    pub image: Image,
    pub access: Access,
    /// For an image that is drawn to or tested against: its level, its layer and what it starts with.
    pub target: Option<(u32, u32, Load)>,
}

pub(super) struct Pass<'a> {
    pub name: PassName,
    pub globals: &'a [Binding],
    pub inputs: &'a [Input],
    pub uses: &'a [Use],
    /// Which of how many parts of a split pass this is.
    pub part: (usize, usize),
    pub presents: Option<Image>,
    pub record: &'a Record<'a>,
    pub barriers: &'a [Barrier],
}

#[must_use = "a pass is added by `record`"]
pub(crate) struct PassBuilder<'g, 'a> {
    pub(super) graph: &'g mut Graph<'a>,
    name: PassName,
    inputs: SmallVec<[Input; 16]>,
    uses: SmallVec<[Use; 16]>,
    parts: usize,
    presents: Option<Image>,
}

impl<'g, 'a> PassBuilder<'g, 'a> {
    pub(super) fn new(graph: &'g mut Graph<'a>, name: PassName) -> Self {
        Self { graph, name, inputs: SmallVec::new(), uses: SmallVec::new(), parts: 1, presents: None }
    }

    /// Uses an image in a way that binds nothing, such as a copy.
    pub fn uses(mut self, image: Image, access: Access) -> Self {
        self.uses.push(Use { image, access, target: None });
        self
    }

    /// Binds an image, with bilinear filtering, at the next binding of set 1.
    pub fn read(self, image: Image) -> Self {
        // Not every device can filter depth and 32-bit floats.
        let exact = matches!(self.graph.desc(image).format, gpu::Format::Depth32F | gpu::Format::R32F);
        self.read_with(image, if exact { Sampler::NEAREST } else { Sampler::LINEAR })
    }

    pub fn read_with(mut self, image: Image, sampler: Sampler) -> Self {
        self.inputs.push(Input::Image(image, sampler));
        self.uses(image, Access::Read)
    }

    /// Binds an image if there is one, and `otherwise` if not.
    pub fn read_or(self, image: Option<Image>, sampler: Sampler, otherwise: Binding) -> Self {
        match image {
            Some(image) => self.read_with(image, sampler),
            None => self.bind(otherwise),
        }
    }

    /// Binds a buffer at the next binding of set 1.
    pub fn buffer(self, slice: Slice) -> Self {
        self.bind(Binding::Buffer(slice))
    }

    /// Binds something that was uploaded, and that no pass writes, at the next binding of set 1.
    pub fn bind(mut self, binding: Binding) -> Self {
        self.inputs.push(Input::Fixed(binding));
        self
    }

    /// Draws to an image. Colour targets are numbered in the order given; depth is told by its format.
    pub fn target(self, image: Image, load: Load) -> Self {
        self.target_at(image, 0, 0, load)
    }

    pub fn target_at(mut self, image: Image, mip: u32, layer: u32, load: Load) -> Self {
        let access = match load {
            Load::ReadOnly => Access::Read,
            _ if self.graph.desc(image).format == gpu::Format::Depth32F => Access::DepthTarget,
            _ => Access::ColorTarget,
        };
        self.uses.push(Use { image, access, target: Some((mip, layer, load)) });
        self
    }

    /// Hands the window's image back when the pass ends.
    pub fn then_present(mut self, image: Image) -> Self {
        self.presents = Some(image);
        self
    }

    /// Records the pass as this many jobs. Each draws its [`Recording::share`].
    pub fn split(mut self, parts: usize) -> Self {
        self.parts = parts.max(1);
        self
    }

    /// Adds the pass. `record` is `Copy` because the arena that keeps it runs no destructors.
    pub fn record(self, record: impl Fn(&mut Recording) -> gpu::Result<()> + Copy + Sync + 'a) {
        let Self { graph, name, inputs, mut uses, parts, presents } = self;
        let (record, inputs, globals): (&Record, _, _) = (graph.bump.alloc(record), graph.keep(&inputs), graph.globals);
        for index in 0..parts {
            for used in &uses {
                let node = &mut graph.nodes[used.image.0];
                node.last_use = node.last_use.max(graph.passes.len());
            }
            let (part, presents) = ((index, parts), presents.filter(|_| index + 1 == parts));
            let kept = graph.keep(&uses);
            graph.passes.push(Pass { name, globals, inputs, uses: kept, part, presents, record, barriers: &[] });
            for (_, _, load) in
                uses.iter_mut().filter_map(|used| used.target.as_mut()).filter(|it| it.2 != Load::ReadOnly)
            {
                *load = Load::Keep;
            }
        }
    }
}
