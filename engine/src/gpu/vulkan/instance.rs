//! The Vulkan instance, its validation messages and the window's surface.

use std::ffi::{CStr, c_char, c_void};

use ash::{ext, khr, vk};
use parking_lot::Mutex;

use super::convert::failed;
use super::surface::Surface;
use crate::gpu::{Error, Options, Result};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";
pub(super) const INSTALL_HINT: &str =
    "install or update your GPU's Vulkan driver (on Debian and Ubuntu: libvulkan1 and mesa-vulkan-drivers)";

pub(super) struct Instance {
    pub entry: ash::Entry,
    pub raw: ash::Instance,
    pub surface: Option<Surface>,
    pub has_debug_names: bool,
    messenger: Option<vk::DebugUtilsMessengerEXT>,
    /// Boxed because the messenger holds its address.
    findings: Box<Mutex<Vec<String>>>,
}

/// The loader hides drivers that fall short of Vulkan, such as MoltenVK, unless it is asked for them.
fn list_portable_drivers(
    offers: impl Fn(&CStr) -> bool,
    extensions: &mut Vec<*const c_char>,
) -> vk::InstanceCreateFlags {
    if !offers(khr::portability_enumeration::NAME) {
        return vk::InstanceCreateFlags::empty();
    }
    extensions.push(khr::portability_enumeration::NAME.as_ptr());
    vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR
}

impl Instance {
    pub fn new(options: &Options) -> Result<Self> {
        // SAFETY: the system's Vulkan loader is trusted to initialise soundly.
        let entry = unsafe { ash::Entry::load() }
            .map_err(|error| Error::Unavailable(format!("there is no Vulkan loader ({error}); {INSTALL_HINT}")))?;
        // SAFETY: the entry points have just been loaded.
        let (offered, layers) = unsafe {
            (
                entry.enumerate_instance_extension_properties(None).unwrap_or_default(),
                entry.enumerate_instance_layer_properties().unwrap_or_default(),
            )
        };
        let offers = |name: &CStr| offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name));

        let mut extensions = match &options.window {
            Some(window) => Surface::extensions(window.as_ref())?.to_vec(),
            None => Vec::new(),
        };
        let has_debug_names = options.validate || offers(ext::debug_utils::NAME);
        if has_debug_names {
            extensions.push(ext::debug_utils::NAME.as_ptr());
        }
        let flags = list_portable_drivers(offers, &mut extensions);

        let application = vk::ApplicationInfo::default().engine_name(c"Ashlar").api_version(vk::API_VERSION_1_3);
        let mut info = vk::InstanceCreateInfo::default().flags(flags).application_info(&application);
        let layer = [VALIDATION_LAYER.as_ptr()];
        let checks = [vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION];
        let mut features = vk::ValidationFeaturesEXT::default().enabled_validation_features(&checks);
        if options.validate {
            if !layers.iter().any(|layer| layer.layer_name_as_c_str() == Ok(VALIDATION_LAYER)) {
                return Err(Error::Unavailable(
                    "validation needs the Khronos validation layer (on Debian and Ubuntu: vulkan-validationlayers)"
                        .into(),
                ));
            }
            extensions.push(ext::validation_features::NAME.as_ptr());
            info = info.enabled_layer_names(&layer).push_next(&mut features);
        }
        // SAFETY: everything that the description points to outlives the call.
        let raw =
            unsafe { entry.create_instance(&info.enabled_extension_names(&extensions), None) }.map_err(|error| {
                Error::Unavailable(format!("there is no usable Vulkan driver ({error:?}); {INSTALL_HINT}"))
            })?;

        let mut instance =
            Self { entry, raw, surface: None, has_debug_names, messenger: None, findings: Box::default() };
        if options.validate {
            instance.listen()?;
        }
        if let Some(window) = &options.window {
            instance.surface = Some(Surface::new(&instance, window.clone())?);
        }
        Ok(instance)
    }

    fn listen(&mut self) -> Result<()> {
        let info = vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(vk::DebugUtilsMessageSeverityFlagsEXT::ERROR)
            .message_type(vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION)
            .pfn_user_callback(Some(collect))
            .user_data(std::ptr::from_ref(&*self.findings).cast_mut().cast());
        let debug = ext::debug_utils::Instance::new(&self.entry, &self.raw);
        // SAFETY: the findings are boxed, and are dropped only after the messenger is destroyed.
        let messenger = unsafe { debug.create_debug_utils_messenger(&info, None) };
        self.messenger = Some(messenger.map_err(failed("starting validation"))?);
        Ok(())
    }

    /// Fails if validation has found anything since the last call.
    pub fn findings(&self) -> Result<()> {
        Error::from_findings(&std::mem::take(&mut *self.findings.lock()))
    }
}

unsafe extern "system" fn collect(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    findings: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes a valid message, and the pointer that `listen` gave it.
    let (message, findings) = unsafe { ((*data).message_as_c_str(), &*findings.cast::<Mutex<Vec<String>>>()) };
    let message = message.unwrap_or_default().to_string_lossy();
    // A window can be resized between asking for its size and making the swapchain; no program can prevent that.
    let is_rule = |rule| message.contains(&format!("VUID-VkSwapchainCreateInfoKHR-{rule}"));
    if !["imageExtent-01274", "pNext-07781"].into_iter().any(is_rule) {
        findings.lock().push(message.into_owned());
    }
    vk::FALSE
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.surface = None;
        // SAFETY: the context has destroyed its device, so nothing else made from the instance is left.
        unsafe {
            if let Some(messenger) = self.messenger {
                ext::debug_utils::Instance::new(&self.entry, &self.raw).destroy_debug_utils_messenger(messenger, None);
            }
            self.raw.destroy_instance(None);
        }
        if let Err(error) = self.findings() {
            tracing::error!("{error}");
        }
    }
}

#[test]
fn portable_drivers_are_asked_for_only_where_the_loader_offers_that() {
    let mut extensions = Vec::new();
    assert!(list_portable_drivers(|_| false, &mut extensions).is_empty() && extensions.is_empty());
    let flags = list_portable_drivers(|name| name == c"VK_KHR_portability_enumeration", &mut extensions);
    assert_eq!((flags, extensions.len()), (vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR, 1));
}
