//! The largest inputs that are accepted. Each is checked before memory is taken for what it limits.

/// The size of one file, in bytes.
pub const FILE_BYTES: u64 = 2 << 30;
/// The width or height of an image, in pixels.
pub const IMAGE_SIDE: u32 = 16_384;
/// The memory that the geometry, keys and images of one model may unpack to, in bytes.
pub const UNPACKED_BYTES: u64 = 8 << 30;
/// The vertices of one primitive.
pub const VERTICES: usize = 1 << 26;
/// The indices of one primitive.
pub const INDICES: usize = 6 * VERTICES;
/// The nodes of one model, counting each instance of an instanced mesh.
pub const NODES: usize = 16 << 20;
/// The joints of one skeleton.
pub const JOINTS: usize = 1 << 16;
