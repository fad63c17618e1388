//! The frame graph.
//!
//! Passes are declared in order, each with the images that it reads and draws to. The graph then gives
//! transient images their memory and derives the barriers, serially, and records every pass as a job of
//! its own. A frame's passes live in a bump arena, so building one allocates nothing.
//!
//! Descriptor set 0 holds [`Graph::globals`], and set 1 what the pass reads, in the order declared.

mod declare;
mod fullscreen;
mod record;
mod resolve;
#[cfg(test)]
mod tests;
mod transient;

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
pub(crate) use declare::PassBuilder;
pub(crate) use record::Recording;
pub(crate) use transient::Transients;

use self::declare::Pass;
use super::memory::{Arena, OwnedImage};
use crate::gpu::{self, Access, Backbuffer, Binding, ImageDesc};
use crate::profile::Name;

/// An image of one frame's graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Image(usize);

struct Node<'a> {
    name: &'static str,
    desc: ImageDesc,
    /// Known from the start for an imported image, and from its first use for a transient one.
    handle: Option<gpu::Image>,
    owner: Option<&'a OwnedImage>,
    access: Access,
    /// A bit for each level and layer that has been drawn to since the last barrier.
    drawn: u128,
    /// Whether the contents do not matter at the next use.
    blank: bool,
    last_use: usize,
    /// The place of a transient image in its pool.
    pooled: Option<usize>,
}

pub(crate) struct Graph<'a> {
    bump: &'a Bump,
    passes: BumpVec<'a, Pass<'a>>,
    nodes: BumpVec<'a, Node<'a>>,
    /// For data that passes declared from now on read.
    pub arena: &'a mut Arena,
    /// Descriptor set 0 of the passes that are declared from now on.
    pub globals: &'a [Binding],
}

impl<'a> Graph<'a> {
    pub fn new(bump: &'a Bump, arena: &'a mut Arena) -> Self {
        Self {
            bump,
            passes: BumpVec::with_capacity_in(64, bump),
            nodes: BumpVec::with_capacity_in(64, bump),
            arena,
            globals: &[],
        }
    }

    /// Keeps values for as long as the graph, so that passes can refer to them.
    pub fn keep<T: Copy>(&self, values: &[T]) -> &'a [T] {
        self.bump.alloc_slice_copy(values)
    }

    /// The arena that lasts as long as the graph.
    pub fn bump(&self) -> &'a Bump {
        self.bump
    }

    /// Like [`Graph::keep`], from an iterator.
    pub fn collect<T: Copy>(&self, values: impl ExactSizeIterator<Item = T>) -> &'a [T] {
        self.bump.alloc_slice_fill_iter(values)
    }

    /// A list that can be kept for as long as the graph.
    pub fn list<T>(&self) -> BumpVec<'a, T> {
        BumpVec::new_in(self.bump)
    }

    fn add(&mut self, name: &'static str, desc: ImageDesc) -> (Image, &mut Node<'a>) {
        let (index, access) = (self.nodes.len(), Access::None);
        self.nodes.push(Node {
            name,
            desc,
            handle: None,
            owner: None,
            access,
            drawn: !0,
            blank: true,
            last_use: 0,
            pooled: None,
        });
        (Image(index), &mut self.nodes[index])
    }

    /// An image that lasts from its first use in this frame to its last. Others share its memory.
    pub fn image(&mut self, name: &'static str, desc: ImageDesc) -> Image {
        self.add(name, desc).0
    }

    /// An image whose contents last from frame to frame.
    pub fn import(&mut self, owner: &'a OwnedImage) -> Image {
        if let Some(index) = self.nodes.iter().position(|node| node.handle == Some(owner.handle)) {
            return Image(index);
        }
        let (image, node) = self.add("imported", owner.desc);
        (node.handle, node.owner, node.access, node.blank) =
            (Some(owner.handle), Some(owner), owner.access.load(), false);
        image
    }

    /// The window's image. The pass that draws to it ends with [`PassBuilder::then_present`].
    pub fn window(&mut self, backbuffer: Backbuffer) -> Image {
        let (image, node) = self.add("window", ImageDesc::target(backbuffer.size, backbuffer.format));
        (node.handle, node.access) = (Some(backbuffer.image), Access::Present);
        image
    }

    /// Keeps a transient image whole to the end of the frame, for [`Graph::hold`].
    pub fn retain(&mut self, image: Image) {
        self.nodes[image.0].last_use = usize::MAX;
    }

    pub fn desc(&self, image: Image) -> ImageDesc {
        self.nodes[image.0].desc
    }

    pub fn pass(&mut self, name: PassName) -> PassBuilder<'_, 'a> {
        PassBuilder::new(self, name)
    }

    /// The name of each command list, in order.
    pub fn lists(&self) -> impl Iterator<Item = Name> {
        self.passes.iter().step_by(self.passes_a_list()).map(|pass| pass.name.gpu)
    }

    /// One, unless the frame has more passes than a device has lists.
    fn passes_a_list(&self) -> usize {
        self.passes.len().div_ceil(gpu::MAX_LISTS).max(1)
    }
}

/// What a pass is called on the timeline: on the GPU's lane, and as the job that records it.
#[derive(Clone, Copy)]
pub(crate) struct PassName {
    gpu: Name,
    job: Name,
    /// Kept because looking a name up takes a lock.
    text: &'static str,
}

impl PassName {
    pub fn new(text: &str) -> Self {
        let gpu = Name::new(text);
        Self { gpu, job: Name::new(&format!("record {text}")), text: gpu.as_str() }
    }
}

/// The [`PassName`] for a literal, looked up once.
macro_rules! pass {
    ($text:literal) => {{
        static NAME: std::sync::LazyLock<$crate::render::graph::PassName> =
            std::sync::LazyLock::new(|| $crate::render::graph::PassName::new($text));
        *NAME
    }};
}
pub(crate) use pass;
