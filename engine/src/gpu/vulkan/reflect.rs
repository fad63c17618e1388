//! Reads the descriptor layout of a shader from its SPIR-V.

use ash::vk;
use rustc_hash::FxHashMap;

pub(super) const SETS: usize = 4;
pub(super) const BINDINGS: usize = 20;

/// The type of each binding of one descriptor set.
pub(super) type SetShape = [Option<vk::DescriptorType>; BINDINGS];

const TYPE_SAMPLED_IMAGE: u32 = 27;
const TYPE_POINTER: u32 = 32;
const VARIABLE: u32 = 59;
const DECORATE: u32 = 71;
const BINDING: u32 = 33;
const DESCRIPTOR_SET: u32 = 34;
const UNIFORM: u32 = 2;
const STORAGE_BUFFER: u32 = 12;

/// Adds the bindings that `code` declares to `sets`.
pub(super) fn add_bindings(code: &[u32], sets: &mut [SetShape; SETS]) -> Result<(), String> {
    let mut places = FxHashMap::<u32, [usize; 2]>::default();
    let mut textures = Vec::new();
    let mut rest = code.get(5..).ok_or("the SPIR-V is cut short")?;
    while let Some(&head) = rest.first() {
        let (instruction, after) =
            rest.split_at_checked((head >> 16).max(1) as usize).ok_or("the SPIR-V is cut short")?;
        rest = after;
        match (head & 0xffff, &instruction[1..]) {
            (DECORATE, &[id, DESCRIPTOR_SET, set]) => places.entry(id).or_default()[0] = set as usize,
            (DECORATE, &[id, BINDING, binding]) => places.entry(id).or_default()[1] = binding as usize,
            (TYPE_SAMPLED_IMAGE, &[id, _]) => textures.push(id),
            (TYPE_POINTER, &[id, _, pointee]) if textures.contains(&pointee) => textures.push(id),
            (VARIABLE, &[pointer, id, class, ..]) => {
                let Some(&[set, binding]) = places.get(&id) else { continue };
                let kind = match class {
                    UNIFORM => vk::DescriptorType::UNIFORM_BUFFER,
                    STORAGE_BUFFER => vk::DescriptorType::STORAGE_BUFFER,
                    _ if textures.contains(&pointer) => vk::DescriptorType::COMBINED_IMAGE_SAMPLER,
                    _ => return Err(format!("binding {binding} of set {set} is neither a block nor one sampler")),
                };
                let slot = sets.get_mut(set).and_then(|set| set.get_mut(binding));
                *slot.ok_or(format!("binding {binding} of set {set} is past {BINDINGS} bindings in {SETS} sets"))? =
                    Some(kind);
            }
            _ => {}
        }
    }
    Ok(())
}
