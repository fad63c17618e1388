//! The window's images: acquiring, presenting, and making them anew.

use std::sync::Arc;
use std::time::Duration;

use ash::prelude::VkResult;
use ash::{khr, vk};

use super::context::Context;
use super::convert::{self, failed};
use super::memory::Resources;
use super::surface;
use crate::gpu::{Backbuffer, FRAMES_IN_FLIGHT, ImageDesc, Result};

/// A hidden window may never give an image back.
const ACQUIRE_TIMEOUT: Duration = Duration::from_millis(100);

pub(super) struct Swapchain {
    raw: vk::SwapchainKHR,
    functions: khr::swapchain::Device,
    /// Each image with the semaphore that presenting it waits on. The semaphore cannot belong to a frame
    /// slot, because only acquiring the image again shows that the wait is over.
    images: Vec<(Backbuffer, vk::Semaphore)>,
    acquire_semaphores: Vec<vk::Semaphore>,
    /// The image of this frame, and the semaphore that tells when it is free.
    acquired: Option<(u32, vk::Semaphore)>,
    /// The window size that the images were made for; `None` when they must be made again.
    made_for: Option<[u32; 2]>,
    vsync: bool,
    context: Arc<Context>,
}

/// What came of asking for an image.
#[derive(Debug, PartialEq, Eq)]
struct Acquired {
    image: Option<u32>,
    stale: bool,
}

fn interpret(result: VkResult<(u32, bool)>) -> Result<Acquired> {
    match result {
        Ok((image, suboptimal)) => Ok(Acquired { image: Some(image), stale: suboptimal }),
        Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => Ok(Acquired { image: None, stale: true }),
        Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => Ok(Acquired { image: None, stale: false }),
        Err(code) => Err(failed("taking the window's image")(code)),
    }
}

fn semaphore(context: &Context) -> Result<vk::Semaphore> {
    // SAFETY: a plain semaphore needs nothing but the device.
    unsafe { context.device.create_semaphore(&vk::SemaphoreCreateInfo::default(), None) }
        .map_err(failed("making a semaphore"))
}

impl Swapchain {
    pub fn new(context: &Arc<Context>, vsync: bool) -> Result<Self> {
        let mut swapchain = Self {
            raw: vk::SwapchainKHR::null(),
            functions: khr::swapchain::Device::new(&context.instance.raw, &context.device),
            images: Vec::new(),
            acquire_semaphores: Vec::new(),
            acquired: None,
            made_for: None,
            vsync,
            context: context.clone(),
        };
        for _ in 0..FRAMES_IN_FLIGHT {
            swapchain.acquire_semaphores.push(semaphore(context)?);
        }
        Ok(swapchain)
    }

    pub fn acquire(&mut self, window: [u32; 2], slot: usize, resources: &Resources) -> Result<Option<Backbuffer>> {
        // Twice at most: a swapchain that turns out to be stale is made again at once, so that no frame is lost to it.
        for _ in 0..2 {
            if self.acquired.is_some() {
                break;
            }
            if self.made_for != Some(window) && !self.remake(window, resources)? {
                std::thread::sleep(ACQUIRE_TIMEOUT / 10);
                break;
            }
            let (semaphore, timeout) = (self.acquire_semaphores[slot], ACQUIRE_TIMEOUT.as_nanos() as u64);
            // SAFETY: the frame that last waited on this slot's semaphore has finished.
            let outcome = interpret(unsafe {
                self.functions.acquire_next_image(self.raw, timeout, semaphore, vk::Fence::null())
            })?;
            self.acquired = outcome.image.map(|image| (image, semaphore));
            if !outcome.stale {
                break;
            }
            self.made_for = None;
        }
        Ok(self.acquired.map(|(image, _)| self.images[image as usize].0))
    }

    /// What this frame's submission waits on, and what it signals.
    pub fn semaphores(&self) -> Option<[vk::Semaphore; 2]> {
        self.acquired.map(|(image, acquired)| [acquired, self.images[image as usize].1])
    }

    pub fn present(&mut self) -> Result<()> {
        let Some((image, _)) = self.acquired.take() else { return Ok(()) };
        let (waits, swapchains, images) = ([self.images[image as usize].1], [self.raw], [image]);
        let info = vk::PresentInfoKHR::default().wait_semaphores(&waits).swapchains(&swapchains).image_indices(&images);
        // SAFETY: the queue is locked, and the submission that signals the semaphore has been made.
        match unsafe { self.functions.queue_present(self.context.queues.lock()[1], &info) } {
            Ok(false) => {}
            Ok(true) | Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => self.made_for = None,
            Err(code) => return Err(failed("presenting")(code)),
        }
        Ok(())
    }

    /// Makes the images anew. Gives `false` while the window has no area.
    fn remake(&mut self, window: [u32; 2], resources: &Resources) -> Result<bool> {
        let context = self.context.clone();
        let Some(surface) = &context.instance.surface else { return Ok(false) };
        let (gpu, ask, failed) = (context.adapter.raw, &surface.functions, failed("making the window's images"));
        // SAFETY: these only query the live surface.
        let (offered, formats, modes) = unsafe {
            (
                ask.get_physical_device_surface_capabilities(gpu, surface.raw).map_err(&failed)?,
                ask.get_physical_device_surface_formats(gpu, surface.raw).map_err(&failed)?,
                ask.get_physical_device_surface_present_modes(gpu, surface.raw).map_err(&failed)?,
            )
        };
        let Some(size) = surface::choose_size(&offered, window) else { return Ok(false) };
        let format = surface::choose_format(&formats)?;
        context.wait_idle()?;
        self.made_for = None;
        self.release_images(resources);

        let families = [context.families.graphics, context.families.present];
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(surface.raw)
            .min_image_count(surface::choose_image_count(&offered))
            .image_format(convert::format(format))
            .image_color_space(vk::ColorSpaceKHR::SRGB_NONLINEAR)
            .image_extent(convert::extent(size))
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .image_sharing_mode(if families[0] == families[1] {
                vk::SharingMode::EXCLUSIVE
            } else {
                vk::SharingMode::CONCURRENT
            })
            .queue_family_indices(&families)
            .pre_transform(surface::choose_transform(&offered))
            .composite_alpha(surface::choose_alpha(&offered))
            .present_mode(surface::choose_mode(&modes, self.vsync))
            .clipped(true)
            .old_swapchain(std::mem::take(&mut self.raw));
        // SAFETY: the device is idle. The old swapchain is retired whether or not the new one is made.
        let images = unsafe {
            let made = self.functions.create_swapchain(&info, None);
            self.functions.destroy_swapchain(info.old_swapchain, None);
            self.raw = made.map_err(&failed)?;
            self.functions.get_swapchain_images(self.raw).map_err(&failed)?
        };
        for raw in images {
            let image = resources.adopt_image(raw, ImageDesc::target(size, format), None);
            self.images.push((Backbuffer { image, size, format }, semaphore(&context)?));
        }
        self.made_for = Some(window);
        Ok(true)
    }

    /// After a frame that failed before its submission, takes the signal that its acquire still owes.
    pub fn abandon_frame(&mut self) {
        let Some((_, semaphore)) = self.acquired.take() else { return };
        let waits =
            [vk::SemaphoreSubmitInfo::default().semaphore(semaphore).stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)];
        let (info, queues) = (vk::SubmitInfo2::default().wait_semaphore_infos(&waits), self.context.queues.lock());
        // SAFETY: the queue is locked, and nothing else has waited for the semaphore since the acquire.
        _ = unsafe { self.context.device.queue_submit2(queues[0], &[info], vk::Fence::null()) };
    }

    /// Gives up the images' handles and semaphores. The device must be idle.
    ///
    /// Without an extension, Vulkan cannot tell when presentation is done with a semaphore. An idle device is the
    /// nearest thing to it, and what drivers accept.
    pub fn release_images(&mut self, resources: &Resources) {
        for (backbuffer, semaphore) in self.images.drain(..) {
            resources.destroy_image(backbuffer.image);
            // SAFETY: the device is idle.
            unsafe { self.context.device.destroy_semaphore(semaphore, None) };
        }
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        // SAFETY: the device is idle by the time that its parts drop.
        unsafe {
            self.functions.destroy_swapchain(self.raw, None);
            self.acquire_semaphores
                .iter()
                .for_each(|&semaphore| self.context.device.destroy_semaphore(semaphore, None));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::Error;

    #[test]
    fn a_suboptimal_acquire_has_an_image_and_an_outdated_one_has_none() {
        assert_eq!(interpret(Ok((2, true))), Ok(Acquired { image: Some(2), stale: true }));
        assert_eq!(interpret(Err(vk::Result::ERROR_OUT_OF_DATE_KHR)), Ok(Acquired { image: None, stale: true }));
        assert_eq!(interpret(Err(vk::Result::TIMEOUT)), Ok(Acquired { image: None, stale: false }));
        assert_eq!(interpret(Err(vk::Result::ERROR_DEVICE_LOST)), Err(Error::Lost));
    }
}
