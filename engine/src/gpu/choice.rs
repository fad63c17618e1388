//! Chooses a back end and opens its device.

use std::sync::Arc;

use super::{Backend, Device, Error, Options, Result};

type Opened = Result<Arc<dyn Device>>;

/// Opens a device.
///
/// Where `options` name no back end, the environment variable `ASHLAR_BACKEND` may. Otherwise it is Vulkan, or OpenGL
/// with a warning that says why. Among several GPUs a discrete one is preferred; `ASHLAR_GPU` picks another by a part
/// of its name.
pub fn open(options: &Options) -> Opened {
    let named = match (options.backend, std::env::var("ASHLAR_BACKEND").unwrap_or_default().as_str()) {
        (Some(backend), _) => Some(backend),
        (None, "") => None,
        (None, "vulkan") => Some(Backend::Vulkan),
        (None, "opengl") => Some(Backend::OpenGl),
        (None, other) => return Err(Error::Unavailable(format!("ASHLAR_BACKEND is `{other}`, not vulkan or opengl"))),
    };
    // Looking for an OpenGL GPU takes time, which a Linux machine that has no GPU at all can save.
    let may_have_gpu = || !cfg!(target_os = "linux") || std::path::Path::new("/dev/dri").exists();
    named.map_or_else(|| best(options, may_have_gpu, open_backend), |backend| open_backend(backend, options))
}

fn open_backend(backend: Backend, options: &Options) -> Opened {
    match (backend, options) {
        (Backend::Null, _) => Ok(Arc::new(super::null::Null::new())),
        #[cfg(feature = "vulkan")]
        (Backend::Vulkan, options) => Ok(Arc::new(super::vulkan::Vulkan::new(options)?)),
        #[cfg(not(feature = "vulkan"))]
        (Backend::Vulkan, _) => Err(Error::Unavailable("this build has no Vulkan back end".into())),
        #[cfg(all(feature = "opengl", not(target_vendor = "apple")))]
        (Backend::OpenGl, options) => Ok(Arc::new(super::opengl::OpenGl::new(options)?)),
        #[cfg(not(all(feature = "opengl", not(target_vendor = "apple"))))]
        (Backend::OpenGl, _) => Err(Error::Unavailable("this build has no OpenGL back end".into())),
    }
}

fn best(options: &Options, may_have_gpu: impl Fn() -> bool, open: impl Fn(Backend, &Options) -> Opened) -> Opened {
    let cause = |error| match error {
        Error::Unavailable(cause) => cause,
        error => error.to_string(),
    };
    let (device, why) = match open(Backend::Vulkan, options) {
        // Linux systems come with a software Vulkan, which must not hide a GPU that has only OpenGL.
        Ok(vulkan) if vulkan.info().software && may_have_gpu() => match open(Backend::OpenGl, options) {
            Ok(opengl) if !opengl.info().software => (opengl, "Vulkan has only a software device".to_owned()),
            _ => return Ok(vulkan),
        },
        Ok(vulkan) => return Ok(vulkan),
        // The device will do, and only its validation is missing.
        Err(error)
            if options.validate && open(Backend::Vulkan, &Options { validate: false, ..options.clone() }).is_ok() =>
        {
            return Err(error);
        }
        Err(error) => match open(Backend::OpenGl, options) {
            Ok(opengl) => (opengl, cause(error)),
            Err(other) => return Err(Error::Unavailable(format!("{}. Also, {}", cause(error), cause(other)))),
        },
    };
    tracing::warn!("drawing with OpenGL on {}, because {why}", device.info().name);
    Ok(device)
}

#[cfg(test)]
mod tests {
    use super::super::null::Null;
    use super::*;

    /// The back end that is chosen, where each is missing (`None`), or is or is not a software one.
    fn chosen(vulkan: Option<bool>, opengl: Option<bool>, validate: bool) -> Result<&'static str> {
        let open = |backend, options: &Options| -> Opened {
            let (name, software) = match backend {
                Backend::Vulkan if options.validate => return Err(Error::Unavailable("no layer".into())),
                Backend::Vulkan => ("vulkan", vulkan),
                _ => ("opengl", opengl),
            };
            let mut device = Null::new();
            device.info.software = software.ok_or_else(|| Error::Unavailable(format!("no {name}")))?;
            device.info.backend = name;
            Ok(Arc::new(device))
        };
        best(&Options { validate, ..Options::default() }, || true, open).map(|device| device.info().backend)
    }

    #[test]
    fn vulkan_comes_first_unless_it_would_hide_the_gpu() {
        let (gpu, software) = (Some(false), Some(true));
        for (vulkan, opengl, expected) in [
            (gpu, gpu, "vulkan"),
            (software, software, "vulkan"),
            (software, None, "vulkan"),
            (software, gpu, "opengl"),
            (None, software, "opengl"),
        ] {
            assert_eq!(chosen(vulkan, opengl, false), Ok(expected));
        }
        assert_eq!(chosen(None, None, false), Err(Error::Unavailable("no vulkan. Also, no opengl".into())));
    }

    #[test]
    fn a_missing_validation_layer_is_no_reason_to_fall_back() {
        assert_eq!(chosen(Some(false), Some(false), true), Err(Error::Unavailable("no layer".into())));
        assert_eq!(chosen(None, Some(false), true), Ok("opengl"));
    }
}
