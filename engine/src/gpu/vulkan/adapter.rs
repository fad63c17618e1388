//! Chooses a GPU and its queues. The choice is a pure function of what the GPUs report.

use std::ffi::CStr;

use ash::{khr, vk};

use super::instance::{INSTALL_HINT, Instance};
use crate::gpu::{Error, Result};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Family {
    pub flags: vk::QueueFlags,
    pub presents: bool,
    pub timestamp_bits: u32,
}

/// What one GPU reports.
#[derive(Clone, Debug, Default)]
pub(super) struct Adapter {
    pub raw: vk::PhysicalDevice,
    pub name: String,
    pub properties: vk::PhysicalDeviceProperties,
    pub features: vk::PhysicalDeviceFeatures,
    pub families: Vec<Family>,
    pub has_swapchain: bool,
    pub is_portability_subset: bool,
    pub filters_depth: bool,
    pub draws_depth: bool,
    /// Whether a descriptor can hold a sampler that compares, which a portability subset may lack.
    pub compares: bool,
    pub largest_buffer: u64,
}

/// The queue families that draw and present.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Queues {
    pub graphics: u32,
    pub present: u32,
}

pub(super) fn survey(instance: &Instance) -> Vec<Adapter> {
    let vulkan = &instance.raw;
    // SAFETY: these only query handles that the live instance has just listed.
    unsafe {
        let describe = |raw| {
            let properties = vulkan.get_physical_device_properties(raw);
            let extensions = vulkan.enumerate_device_extension_properties(raw).unwrap_or_default();
            let offers = |name: &CStr| extensions.iter().any(|it| it.extension_name_as_c_str() == Ok(name));
            let presents = |family| {
                let surface = instance.surface.as_ref();
                surface
                    .is_some_and(|it| it.functions.get_physical_device_surface_support(raw, family, it.raw) == Ok(true))
            };
            let families = (0..).zip(vulkan.get_physical_device_queue_family_properties(raw)).map(|(index, it)| {
                Family { flags: it.queue_flags, presents: presents(index), timestamp_bits: it.timestamp_valid_bits }
            });
            let depth =
                vulkan.get_physical_device_format_properties(raw, vk::Format::D32_SFLOAT).optimal_tiling_features;
            let is_portability_subset = offers(khr::portability_subset::NAME);
            let mut subset = vk::PhysicalDevicePortabilitySubsetFeaturesKHR::default();
            let mut memory = vk::PhysicalDeviceVulkan11Properties::default();
            let mut buffers = vk::PhysicalDeviceVulkan13Properties::default();
            if properties.api_version >= vk::API_VERSION_1_3 {
                let mut all = vk::PhysicalDeviceProperties2::default().push_next(&mut memory).push_next(&mut buffers);
                vulkan.get_physical_device_properties2(raw, &mut all);
                if is_portability_subset {
                    let mut all = vk::PhysicalDeviceFeatures2::default().push_next(&mut subset);
                    vulkan.get_physical_device_features2(raw, &mut all);
                }
            }
            Adapter {
                raw,
                name: properties.device_name_as_c_str().unwrap_or_default().to_string_lossy().into_owned(),
                properties,
                features: vulkan.get_physical_device_features(raw),
                families: families.collect(),
                has_swapchain: offers(khr::swapchain::NAME),
                is_portability_subset,
                draws_depth: depth.contains(vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT),
                compares: !is_portability_subset || subset.mutable_comparison_samplers != 0,
                largest_buffer: memory.max_memory_allocation_size.min(buffers.max_buffer_size),
                filters_depth: depth.contains(vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR),
            }
        };
        vulkan.enumerate_physical_devices().unwrap_or_default().into_iter().map(describe).collect()
    }
}

impl Adapter {
    /// The queues to use, or what the GPU lacks.
    fn queues(&self, window: bool) -> std::result::Result<Queues, &'static str> {
        let limits = &self.properties.limits;
        let samplers = limits.max_per_stage_descriptor_samplers.min(limits.max_per_stage_descriptor_sampled_images);
        let needs = [
            (self.properties.api_version >= vk::API_VERSION_1_3, "Vulkan 1.3"),
            (self.features.multi_draw_indirect != 0, "multiDrawIndirect"),
            (self.features.draw_indirect_first_instance != 0, "drawIndirectFirstInstance"),
            (self.features.depth_clamp != 0, "depthClamp"),
            (self.features.image_cube_array != 0, "imageCubeArray"),
            (samplers >= 32, "room for 32 samplers in a shader"),
            (limits.max_per_stage_descriptor_storage_buffers >= 8, "room for 8 storage buffers in a shader"),
            (self.draws_depth, "32-bit float depth"),
            (self.compares, "mutableComparisonSamplers"),
            (self.has_swapchain || !window, "VK_KHR_swapchain"),
        ];
        if let Some((_, missing)) = needs.into_iter().find(|(has, _)| !has) {
            return Err(missing);
        }
        let find = |wanted: &dyn Fn(&Family) -> bool| self.families.iter().position(wanted).map(|index| index as u32);
        // A graphics queue can always copy, whether or not it has the transfer flag.
        let draws = |family: &Family| family.flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE);
        if let Some(both) = find(&|family| draws(family) && (family.presents || !window)) {
            return Ok(Queues { graphics: both, present: both });
        }
        Ok(Queues {
            graphics: find(&draws).ok_or("a graphics queue")?,
            present: find(&|family| family.presents).ok_or("a queue that can present to this window")?,
        })
    }

    /// The extensions to open it with. A device that offers the portability subset must be opened with it.
    pub fn extensions(&self, window: bool) -> impl Iterator<Item = &'static CStr> {
        let subset = self.is_portability_subset.then_some(khr::portability_subset::NAME);
        window.then_some(khr::swapchain::NAME).into_iter().chain(subset)
    }

    /// Before Vulkan 1.4, lavapipe filters with a loop over the whole footprint, which has no bound.
    pub fn has_anisotropy(&self) -> bool {
        let it = &self.properties;
        let old_lavapipe = it.vendor_id == vk::VendorId::MESA.as_raw() as u32
            && it.device_type == vk::PhysicalDeviceType::CPU
            && it.api_version < vk::make_api_version(0, 1, 4, 0);
        self.features.sampler_anisotropy != 0 && !old_lavapipe
    }

    fn rank(&self) -> u8 {
        match self.properties.device_type {
            vk::PhysicalDeviceType::DISCRETE_GPU => 0,
            vk::PhysicalDeviceType::INTEGRATED_GPU => 1,
            vk::PhysicalDeviceType::CPU => 3,
            _ => 2,
        }
    }
}

/// Picks the best usable GPU whose name holds `wanted`.
pub(super) fn choose(mut adapters: Vec<Adapter>, window: bool, wanted: &str) -> Result<(Adapter, Queues)> {
    if adapters.is_empty() {
        return Err(Error::Unavailable(format!("no Vulkan driver offers a device; {INSTALL_HINT}")));
    }
    adapters.sort_by_key(Adapter::rank);
    let mut reasons = Vec::new();
    for adapter in adapters {
        if !adapter.name.to_lowercase().contains(&wanted.to_lowercase()) {
            reasons.push(format!("{} does not match ASHLAR_GPU={wanted}", adapter.name));
            continue;
        }
        match adapter.queues(window) {
            Ok(queues) => return Ok((adapter, queues)),
            Err(missing) => reasons.push(format!("{} lacks {missing}", adapter.name)),
        }
    }
    Err(Error::Unavailable(format!("no Vulkan device will do: {}", reasons.join("; "))))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gpu(name: &str, kind: vk::PhysicalDeviceType) -> Adapter {
        Adapter {
            name: name.into(),
            properties: vk::PhysicalDeviceProperties::default()
                .api_version(vk::API_VERSION_1_3)
                .device_type(kind)
                .limits(
                    vk::PhysicalDeviceLimits::default()
                        .max_per_stage_descriptor_samplers(32)
                        .max_per_stage_descriptor_storage_buffers(8)
                        .max_per_stage_descriptor_sampled_images(32),
                ),
            features: vk::PhysicalDeviceFeatures::default()
                .multi_draw_indirect(true)
                .draw_indirect_first_instance(true)
                .depth_clamp(true)
                .image_cube_array(true),
            families: vec![Family {
                flags: vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE,
                presents: true,
                timestamp_bits: 0,
            }],
            has_swapchain: true,
            draws_depth: true,
            compares: true,
            ..Adapter::default()
        }
    }

    fn laptop() -> Vec<Adapter> {
        vec![gpu("Small", vk::PhysicalDeviceType::INTEGRATED_GPU), gpu("Large", vk::PhysicalDeviceType::DISCRETE_GPU)]
    }

    #[test]
    fn the_discrete_gpu_wins_unless_another_is_named() {
        assert_eq!(choose(laptop(), true, "").unwrap().0.name, "Large");
        assert_eq!(choose(laptop(), true, "sMaLl").unwrap().0.name, "Small");
        assert!(choose(laptop(), true, "other").unwrap_err().to_string().contains("ASHLAR_GPU=other"));
    }

    #[test]
    fn another_family_can_present() {
        let mut adapter = gpu("Split", vk::PhysicalDeviceType::DISCRETE_GPU);
        adapter.families[0].presents = false;
        adapter.families.push(Family { presents: true, ..Family::default() });
        assert_eq!(adapter.queues(true), Ok(Queues { graphics: 0, present: 1 }));
        assert_eq!(adapter.queues(false), Ok(Queues { graphics: 0, present: 0 }));
    }

    #[test]
    fn what_vulkan_does_not_promise_is_asked_for() {
        let lack = |change: fn(&mut Adapter)| {
            let mut adapter = gpu("Modest", vk::PhysicalDeviceType::INTEGRATED_GPU);
            change(&mut adapter);
            adapter.queues(false).unwrap_err()
        };
        assert!(lack(|it| it.properties.limits.max_per_stage_descriptor_storage_buffers = 4).contains("storage"));
        assert!(lack(|it| it.draws_depth = false).contains("depth"));
        assert!(lack(|it| it.compares = false).contains("Comparison"));
    }

    #[test]
    fn the_portability_subset_is_enabled_where_it_is_offered() {
        let mut adapter = gpu("Apple", vk::PhysicalDeviceType::INTEGRATED_GPU);
        assert_eq!(adapter.extensions(false).count(), 0);
        adapter.is_portability_subset = true;
        assert_eq!(Vec::from_iter(adapter.extensions(true)), [c"VK_KHR_swapchain", c"VK_KHR_portability_subset"]);
    }

    #[test]
    fn an_old_gpu_is_passed_over_or_named() {
        let mut adapters = laptop();
        adapters[1].properties.api_version = vk::API_VERSION_1_2;
        assert_eq!(choose(adapters.clone(), true, "").unwrap().0.name, "Small");
        assert!(choose(adapters.split_off(1), true, "").unwrap_err().to_string().contains("Large lacks Vulkan 1.3"));
    }
}
