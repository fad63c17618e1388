//! Makes compiled code safe for any device: it asks for no feature, stays small, and keeps within its own arrays.

use rustc_hash::FxHashMap;

use crate::asset::Checked;

const MAX_BYTES: usize = 512 << 10;
/// How many numbers the variables of a shader may hold. A software driver keeps them on its stack.
const MAX_NUMBERS: u64 = 4096;

const MAGIC: u32 = 0x0723_0203;
const HEADER_WORDS: usize = 5;
const ID_BOUND: usize = 3;
/// Matrix, Shader, SampledCubeArray, ImageQuery and DerivativeControl, which the engine needs of every device.
const CAPABILITIES: [u32; 5] = [0, 1, 45, 50, 51];
/// The storage classes Private and Function.
const OWN_STORAGE: [u32; 2] = [6, 7];
const GLSL_U_MIN: u32 = 38;

mod op {
    pub const EXT_INST_IMPORT: u32 = 11;
    pub const EXT_INST: u32 = 12;
    pub const CAPABILITY: u32 = 17;
    pub const TYPE_INT: u32 = 21;
    pub const TYPE_VECTOR: u32 = 23;
    pub const TYPE_MATRIX: u32 = 24;
    pub const TYPE_ARRAY: u32 = 28;
    pub const TYPE_STRUCT: u32 = 30;
    pub const TYPE_POINTER: u32 = 32;
    pub const CONSTANT: u32 = 43;
    pub const FUNCTION: u32 = 54;
    pub const FUNCTION_PARAMETER: u32 = 55;
    pub const VARIABLE: u32 = 59;
    pub const ACCESS_CHAIN: u32 = 65;
    pub const IN_BOUNDS_ACCESS_CHAIN: u32 = 66;
}

enum Composite {
    Row { element: u32, length: u32 },
    Struct(Vec<u32>),
}

/// What has been read of a module, by id.
#[derive(Default)]
struct Module {
    composites: FxHashMap<u32, Composite>,
    sizes: FxHashMap<u32, u64>,
    /// What each pointer type, and each pointer, into the shader's own variables points to.
    pointees: FxHashMap<u32, u32>,
    constants: FxHashMap<u32, u32>,
    glsl: u32,
    uint: u32,
    next_id: u32,
    numbers: u64,
    new_constants: Vec<u32>,
}

pub(super) fn confine(spirv: &[u8]) -> Checked<Vec<u8>> {
    const BROKEN: &str = "the compiler's answer is not SPIR-V";
    if spirv.len() > MAX_BYTES {
        return Err(format!("it compiles to more than the limit of {} KiB", MAX_BYTES >> 10));
    }
    let words: Vec<u32> = bytemuck::pod_collect_to_vec(spirv);
    let (header, mut rest) = words.split_at_checked(HEADER_WORDS).filter(|_| words[0] == MAGIC).ok_or(BROKEN)?;
    let mut module = Module { next_id: header[ID_BOUND], ..Module::default() };
    let (mut declarations, mut functions) = (header.to_vec(), Vec::new());
    while let Some(&head) = rest.first() {
        let mut instruction = rest.split_off(..(head >> 16).max(1) as usize).ok_or(BROKEN)?.to_vec();
        let section =
            if functions.is_empty() && head & 0xffff != op::FUNCTION { &mut declarations } else { &mut functions };
        module.read(head & 0xffff, &mut instruction[1..], section)?;
        section.extend(instruction);
    }
    if module.numbers > MAX_NUMBERS {
        return Err(format!("its arrays hold more than the limit of {MAX_NUMBERS} numbers"));
    }
    declarations[ID_BOUND] = module.next_id;
    Ok(bytemuck::cast_slice(&[declarations, module.new_constants, functions].concat()).to_vec())
}

impl Module {
    /// Takes note of an instruction. It may change it, and add others to `before` that it then needs.
    fn read(&mut self, opcode: u32, operands: &mut [u32], before: &mut Vec<u32>) -> Checked<()> {
        match (opcode, &*operands) {
            (op::CAPABILITY, [capability]) if !CAPABILITIES.contains(capability) => {
                return Err("it needs a feature that not every device has, such as double precision".to_owned());
            }
            (op::EXT_INST_IMPORT, &[id, ..]) => self.glsl = id,
            (op::TYPE_INT, &[id, 32, 0]) => self.uint = id,
            (op::CONSTANT, &[_, id, value]) => _ = self.constants.insert(id, value),
            (op::TYPE_VECTOR | op::TYPE_MATRIX, &[id, element, length]) => self.add_row(id, element, length),
            (op::TYPE_ARRAY, &[id, element, length]) => {
                self.add_row(id, element, self.constants.get(&length).copied().unwrap_or(u32::MAX));
            }
            (op::TYPE_STRUCT, &[id, ref members @ ..]) => {
                self.sizes.insert(id, members.iter().fold(0, |size, &member| size.saturating_add(self.size(member))));
                self.composites.insert(id, Composite::Struct(members.to_vec()));
            }
            (op::TYPE_POINTER, &[id, class, pointee]) if OWN_STORAGE.contains(&class) => {
                self.pointees.insert(id, pointee);
            }
            (
                op::VARIABLE | op::FUNCTION_PARAMETER | op::ACCESS_CHAIN | op::IN_BOUNDS_ACCESS_CHAIN,
                &[pointer, id, ..],
            ) => {
                let Some(&pointee) = self.pointees.get(&pointer) else { return Ok(()) };
                self.pointees.insert(id, pointee);
                match (opcode, operands) {
                    (op::VARIABLE, _) => self.numbers = self.numbers.saturating_add(self.size(pointee)),
                    (_, [_, _, base, indices @ ..]) => {
                        self.clamp(*base, indices, before)
                            .ok_or("it reaches into an array in a way that is not safe")?;
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn size(&self, id: u32) -> u64 {
        self.sizes.get(&id).copied().unwrap_or(1)
    }

    fn add_row(&mut self, id: u32, element: u32, length: u32) {
        self.sizes.insert(id, self.size(element).saturating_mul(length.into()));
        self.composites.insert(id, Composite::Row { element, length });
    }

    fn clamp(&mut self, base: u32, indices: &mut [u32], before: &mut Vec<u32>) -> Option<()> {
        let mut inside = *self.pointees.get(&base)?;
        for index in indices {
            let constant = self.constants.get(index).copied();
            inside = match *self.composites.get(&inside)? {
                Composite::Struct(ref members) => *members.get(constant? as usize)?,
                Composite::Row { element, length } if constant.is_some_and(|index| index < length) => element,
                Composite::Row { element, length } => {
                    let (last, clamped) = (self.next_id, self.next_id.checked_add(1)?);
                    self.next_id = clamped.checked_add(1)?;
                    self.new_constants.extend([4 << 16 | op::CONSTANT, self.uint, last, length.checked_sub(1)?]);
                    before.extend([7 << 16 | op::EXT_INST, self.uint, clamped, self.glsl, GLSL_U_MIN, *index, last]);
                    *index = clamped;
                    element
                }
            };
        }
        Some(())
    }
}
