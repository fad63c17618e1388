//! The logical device and its queues, which every other part shares.

use std::ffi::{CStr, CString};

use ash::{ext, vk};
use parking_lot::Mutex;

use super::adapter::{self, Adapter, Queues};
use super::convert::failed;
use super::instance::Instance;
use crate::gpu::{Info, Limits, Options, Result};

pub(super) struct Context {
    pub device: ash::Device,
    pub adapter: Adapter,
    pub families: Queues,
    /// The graphics and present queues, which may be one. Vulkan wants access to them serialised.
    pub queues: Mutex<[vk::Queue; 2]>,
    pub debug: Option<ext::debug_utils::Device>,
    pub info: Info,
    pub instance: Instance,
}

impl Context {
    pub fn new(options: &Options) -> Result<Self> {
        let instance = Instance::new(options)?;
        let window = instance.surface.is_some();
        let wanted = std::env::var("ASHLAR_GPU").unwrap_or_default();
        let (adapter, families) = adapter::choose(adapter::survey(&instance), window, &wanted)?;

        let queue = |family| vk::DeviceQueueCreateInfo::default().queue_family_index(family).queue_priorities(&[1.0]);
        let mut queues = vec![queue(families.graphics)];
        queues.extend((families.present != families.graphics).then(|| queue(families.present)));
        let extensions: Vec<_> = adapter.extensions(window).map(CStr::as_ptr).collect();
        let features = vk::PhysicalDeviceFeatures {
            sampler_anisotropy: adapter.has_anisotropy().into(),
            tessellation_shader: adapter.features.tessellation_shader,
            texture_compression_bc: adapter.features.texture_compression_bc,
            fill_mode_non_solid: adapter.features.fill_mode_non_solid,
            ..Default::default()
        }
        .multi_draw_indirect(true)
        .draw_indirect_first_instance(true)
        .depth_clamp(true)
        .image_cube_array(true);
        // Vulkan 1.3 requires all of these.
        let mut features12 =
            vk::PhysicalDeviceVulkan12Features::default().timeline_semaphore(true).host_query_reset(true);
        let mut features13 =
            vk::PhysicalDeviceVulkan13Features::default().dynamic_rendering(true).synchronization2(true);
        let mut subset = vk::PhysicalDevicePortabilitySubsetFeaturesKHR::default().mutable_comparison_samplers(true);
        let mut info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&features)
            .push_next(&mut features12)
            .push_next(&mut features13);
        if adapter.is_portability_subset {
            info = info.push_next(&mut subset);
        }
        // SAFETY: the adapter belongs to the instance, and offers the queues and features asked for.
        let device =
            unsafe { instance.raw.create_device(adapter.raw, &info, None) }.map_err(failed("opening the device"))?;
        // SAFETY: one queue of each family was asked for above.
        let queues = [families.graphics, families.present].map(|family| unsafe { device.get_device_queue(family, 0) });

        let limits = &adapter.properties.limits;
        let info = Info {
            backend: "vulkan",
            name: adapter.name.clone(),
            software: adapter.properties.device_type == vk::PhysicalDeviceType::CPU,
            limits: Limits {
                image_size: limits
                    .max_image_dimension2_d
                    .min(limits.max_framebuffer_width)
                    .min(limits.max_framebuffer_height),
                image_layers: limits.max_image_array_layers,
                storage_size: limits.max_storage_buffer_range.into(),
                binding_alignment: limits
                    .min_uniform_buffer_offset_alignment
                    .max(limits.min_storage_buffer_offset_alignment),
                tessellation: adapter.features.tessellation_shader != 0,
                block_compression: adapter.features.texture_compression_bc != 0,
                wireframe: adapter.features.fill_mode_non_solid != 0,
            },
        };
        let debug = instance.has_debug_names.then(|| ext::debug_utils::Device::new(&instance.raw, &device));
        Ok(Self { device, adapter, families, queues: Mutex::new(queues), debug, info, instance })
    }

    /// Gives an object the name that debuggers and validation show.
    pub fn name(&self, object: impl vk::Handle, name: &str) {
        if let (Some(debug), Ok(name)) = (&self.debug, CString::new(name)) {
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(object).object_name(&name);
            // SAFETY: callers name an object that they have just made, and have not shared yet.
            let _ = unsafe { debug.set_debug_utils_object_name(&info) };
        }
    }

    pub fn wait_idle(&self) -> Result<()> {
        let _queues = self.queues.lock();
        // SAFETY: the queues are locked.
        unsafe { self.device.device_wait_idle() }.map_err(failed("waiting for the device"))
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: each part that owns device objects holds the context, and so has been dropped.
        unsafe { self.device.destroy_device(None) };
    }
}
