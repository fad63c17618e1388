//! A window's surface, and the choices that follow from what it offers.

use std::ffi::c_char;
use std::sync::Arc;

use ash::{khr, vk};

use super::instance::Instance;
use crate::gpu::{Error, Format, Result, Window};

pub(super) struct Surface {
    pub raw: vk::SurfaceKHR,
    pub functions: khr::surface::Instance,
    /// The window must outlive its surface.
    _window: Arc<dyn Window>,
}

fn unusable(cause: impl std::fmt::Display) -> Error {
    Error::Unavailable(format!("Vulkan cannot draw to this window: {cause}"))
}

impl Surface {
    /// The instance extensions that a surface for this window needs.
    pub fn extensions(window: &dyn Window) -> Result<&'static [*const c_char]> {
        ash_window::enumerate_required_extensions(window.display_handle().map_err(unusable)?.as_raw()).map_err(unusable)
    }

    pub fn new(instance: &Instance, window: Arc<dyn Window>) -> Result<Self> {
        let display = window.display_handle().map_err(unusable)?.as_raw();
        let handle = window.window_handle().map_err(unusable)?.as_raw();
        // SAFETY: the window is kept alive beside the surface, and the instance drops the surface first.
        let raw = unsafe { ash_window::create_surface(&instance.entry, &instance.raw, display, handle, None) };
        let functions = khr::surface::Instance::new(&instance.entry, &instance.raw);
        Ok(Self { raw: raw.map_err(unusable)?, functions, _window: window })
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: the swapchain holds the context, and so was destroyed before the instance drops this.
        unsafe { self.functions.destroy_surface(self.raw, None) };
    }
}

/// Prefers a format without sRGB conversion, because egui blends in gamma space.
pub(super) fn choose_format(offered: &[vk::SurfaceFormatKHR]) -> Result<Format> {
    [Format::Bgra8, Format::Rgba8, Format::Bgra8Srgb, Format::Rgba8Srgb, Format::Rgb10A2]
        .into_iter()
        .find(|&format| {
            let raw = super::convert::format(format);
            offered.iter().any(|it| it.format == raw && it.color_space == vk::ColorSpaceKHR::SRGB_NONLINEAR)
        })
        .ok_or_else(|| unusable("it offers no sRGB format"))
}

pub(super) fn choose_mode(offered: &[vk::PresentModeKHR], vsync: bool) -> vk::PresentModeKHR {
    [vk::PresentModeKHR::MAILBOX, vk::PresentModeKHR::IMMEDIATE]
        .into_iter()
        .find(|mode| !vsync && offered.contains(mode))
        .unwrap_or(vk::PresentModeKHR::FIFO)
}

/// The size of the swapchain, or `None` while the window has no area.
pub(super) fn choose_size(offered: &vk::SurfaceCapabilitiesKHR, window: [u32; 2]) -> Option<[u32; 2]> {
    let (current, least, most) = (offered.current_extent, offered.min_image_extent, offered.max_image_extent);
    let size = match current.width {
        u32::MAX => [window[0].max(least.width).min(most.width), window[1].max(least.height).min(most.height)],
        _ => [current.width, current.height],
    };
    (!size.contains(&0) && !window.contains(&0)).then_some(size)
}

pub(super) fn choose_image_count(offered: &vk::SurfaceCapabilitiesKHR) -> u32 {
    let wanted = offered.min_image_count.max(3);
    if offered.max_image_count == 0 { wanted } else { wanted.min(offered.max_image_count) }
}

/// The engine never turns its picture, so it leaves that to the presentation engine wherever it may.
pub(super) fn choose_transform(offered: &vk::SurfaceCapabilitiesKHR) -> vk::SurfaceTransformFlagsKHR {
    let plain = vk::SurfaceTransformFlagsKHR::IDENTITY;
    if offered.supported_transforms.contains(plain) { plain } else { offered.current_transform }
}

pub(super) fn choose_alpha(offered: &vk::SurfaceCapabilitiesKHR) -> vk::CompositeAlphaFlagsKHR {
    use vk::CompositeAlphaFlagsKHR as Alpha;
    [Alpha::OPAQUE, Alpha::INHERIT, Alpha::PRE_MULTIPLIED]
        .into_iter()
        .find(|&alpha| offered.supported_composite_alpha.contains(alpha))
        .unwrap_or(Alpha::POST_MULTIPLIED)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn capabilities(current: [u32; 2]) -> vk::SurfaceCapabilitiesKHR {
        vk::SurfaceCapabilitiesKHR::default()
            .current_extent(vk::Extent2D { width: current[0], height: current[1] })
            .min_image_extent(vk::Extent2D { width: 1, height: 1 })
            .max_image_extent(vk::Extent2D { width: 4096, height: 4096 })
    }

    #[test]
    fn an_open_extent_takes_the_clamped_window_size() {
        assert_eq!(choose_size(&capabilities([u32::MAX; 2]), [9000, 600]), Some([4096, 600]));
        assert_eq!(choose_size(&capabilities([640, 480]), [9000, 600]), Some([640, 480]));
    }

    #[test]
    fn a_window_without_area_has_no_swapchain() {
        assert_eq!(choose_size(&capabilities([u32::MAX; 2]), [120, 0]), None);
        assert_eq!(choose_size(&capabilities([0, 0]), [120, 80]), None);
    }

    #[test]
    fn formats_and_modes_come_from_what_is_offered() {
        let only = |format| [vk::SurfaceFormatKHR { format, color_space: vk::ColorSpaceKHR::SRGB_NONLINEAR }];
        assert_eq!(choose_format(&only(vk::Format::B8G8R8A8_SRGB)), Ok(Format::Bgra8Srgb));
        assert_eq!(choose_format(&only(vk::Format::R8G8B8A8_UNORM)), Ok(Format::Rgba8));
        assert!(choose_format(&only(vk::Format::R5G6B5_UNORM_PACK16)).is_err());
        assert_eq!(choose_mode(&[vk::PresentModeKHR::FIFO], false), vk::PresentModeKHR::FIFO);
        assert_eq!(choose_mode(&[vk::PresentModeKHR::MAILBOX], true), vk::PresentModeKHR::FIFO);
        assert_eq!(choose_image_count(&capabilities([1, 1]).min_image_count(2).max_image_count(2)), 2);
    }

    #[test]
    fn a_turned_display_turns_the_picture_itself_if_it_can() {
        let [plain, turned] = [vk::SurfaceTransformFlagsKHR::IDENTITY, vk::SurfaceTransformFlagsKHR::ROTATE_90];
        let offered = vk::SurfaceCapabilitiesKHR::default().current_transform(turned);
        assert_eq!(choose_transform(&offered.supported_transforms(plain | turned)), plain);
        assert_eq!(choose_transform(&offered.supported_transforms(turned)), turned);
    }
}
