//! A command list. Where this one drops or counts a command, a real port writes it in its GPU's terms.

use ashlar_engine::gpu::*;

use super::memory::Heap;

#[derive(Clone, Copy)]
enum Transfer {
    Buffers(Slice, Slice),
    ToImage(Slice, View, Rect),
    FromImage(View, Slice),
    Images(View, View),
}

#[derive(Default)]
pub(super) struct List {
    transfers: Vec<Transfer>,
    draws: u64,
}

impl List {
    /// Carries out the copies, and gives the number of draws.
    pub fn run(&self, heap: &mut Heap) -> u64 {
        for &transfer in &self.transfers {
            let bytes = match transfer {
                Transfer::Buffers(source, _) | Transfer::ToImage(source, ..) => heap.bytes(source).to_vec(),
                Transfer::FromImage(source, _) | Transfer::Images(source, _) => heap.level(source).to_vec(),
            };
            match transfer {
                Transfer::Buffers(_, target) | Transfer::FromImage(_, target) => {
                    heap.bytes(target)[..bytes.len()].copy_from_slice(&bytes);
                }
                Transfer::Images(_, target) => heap.level(target).copy_from_slice(&bytes),
                Transfer::ToImage(_, target, area) => fill(heap, target, area, &bytes),
            }
        }
        self.draws
    }
}

fn fill(heap: &mut Heap, target: View, Rect { origin: [left, top], size }: Rect, bytes: &[u8]) {
    let desc = heap.desc(target.image);
    // In a compressed format these are rows of blocks, and the area is the whole level.
    let [skipped, row, pitch] =
        [left, size[0], desc.mip_size(target.mip)[0]].map(|it| desc.format.bytes([it, 1]) as usize);
    let rows = bytes[..desc.format.bytes(size) as usize].chunks(row);
    for (whole, row) in heap.level(target).chunks_mut(pitch).skip(top as usize).zip(rows) {
        whole[skipped..][..row.len()].copy_from_slice(row);
    }
}

impl Encoder for List {
    fn copy_buffer(&mut self, buffer: Buffer, copies: &[BufferCopy]) {
        let transfer = |&BufferCopy { source, offset }| Transfer::Buffers(source, Slice { buffer, offset, ..source });
        self.transfers.extend(copies.iter().map(transfer));
    }

    fn copy_to_image(&mut self, source: Slice, target: View, area: Rect) {
        self.transfers.push(Transfer::ToImage(source, target, area));
    }

    fn copy_from_image(&mut self, source: View, target: Slice) {
        self.transfers.push(Transfer::FromImage(source, target));
    }

    fn copy_image(&mut self, source: View, target: View) {
        self.transfers.push(Transfer::Images(source, target));
    }

    fn draw(&mut self, _: u32, _: u32) {
        self.draws += 1;
    }

    fn draw_indexed(&mut self, _: IndexedDraw) {
        self.draws += 1;
    }

    fn draw_indirect(&mut self, draws: Slice) {
        self.draws += draws.size / size_of::<IndexedDraw>() as u64;
    }

    fn barriers(&mut self, _: &[Barrier]) {}
    fn generate_mips(&mut self, _: Image) {}
    fn begin_drawing(&mut self, _: &Targets) {}
    fn end_drawing(&mut self) {}
    fn set_pipeline(&mut self, _: Pipeline) {}
    fn set_facing(&mut self, _: Cull, _: bool) {}
    fn set_scissor(&mut self, _: Rect) {}
    fn bind(&mut self, _: usize, _: &[Binding]) {}
    fn push(&mut self, _: &[u8]) {}
    fn set_vertices(&mut self, _: u32, _: Slice) {}
    fn set_indices(&mut self, _: Slice) {}
    fn dispatch(&mut self, _: [u32; 3]) {}
}
