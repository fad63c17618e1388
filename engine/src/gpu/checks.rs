//! Errors that every back end that draws words in the same way.

use super::{Error, ImageDesc, Limits, Result};

impl Limits {
    /// Fails if the device cannot have such an image.
    pub(super) fn admit(&self, name: &str, desc: &ImageDesc) -> Result<()> {
        let ([width, height], layers) = (desc.size, desc.shape.layers());
        if desc.size.iter().any(|side| !(1..=self.image_size).contains(side)) || layers > self.image_layers {
            return Err(Error::Limit(format!(
                "{name} is {width}x{height} with {layers} layers, and the most is {0}x{0} with {1}",
                self.image_size, self.image_layers
            )));
        }
        Ok(())
    }
}

impl Error {
    /// Fails if validation has found anything.
    pub(super) fn from_findings(findings: &[String]) -> Result<()> {
        match findings {
            [] => Ok(()),
            [only] => Err(Self::Validation(only.clone())),
            [first, rest @ ..] => Err(Self::Validation(format!("{first} (and {} more)", rest.len()))),
        }
    }
}
