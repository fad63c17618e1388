//! What can go wrong on a device.

/// A failure of the graphics device.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No device could be opened; the text names the missing part.
    #[error("cannot open a graphics device: {0}")]
    Unavailable(String),
    /// Device or host memory ran out while doing what the text says.
    #[error("the graphics device ran out of memory ({0}); lower the quality preset or the size of textures")]
    OutOfMemory(String),
    /// The device was reset or removed.
    #[error("the graphics device was lost, usually by a driver reset; restart the program")]
    Lost,
    /// Content needs more than the device offers.
    #[error("beyond the limits of the graphics device: {0}")]
    Limit(String),
    /// Validation found a misuse of the graphics API.
    #[error("validation failed: {0}")]
    Validation(String),
    /// Any other failure.
    #[error("the graphics device failed: {0}")]
    Failed(String),
}

/// The result of a device call.
pub type Result<T> = std::result::Result<T, Error>;
