//! OpenGL's functions, its errors and its debug output.

use std::ffi::{CStr, c_char, c_void};
use std::ops::Deref;
use std::sync::Arc;

use glow::HasContext;
use parking_lot::Mutex;

use super::convert;
use crate::gpu::{Error, Result};

/// Declares functions of OpenGL 4.5, and looks them up.
macro_rules! functions {
    ($($field:ident = $name:literal($($argument:ty),*) $(-> $result:ty)?;)*) => {
        /// The functions that glow does not offer.
        pub(super) struct More {
            $(pub $field: unsafe extern "system" fn($($argument),*) $(-> $result)?,)*
        }

        impl More {
            /// # Safety
            /// `find` must give null, or the OpenGL function of that name.
            unsafe fn load(find: &dyn Fn(&CStr) -> *const c_void) -> std::result::Result<Self, String> {
                Ok(Self {$(
                    // SAFETY: each signature is that of the specification, and null becomes `None`.
                    $field: unsafe {
                        type Function = unsafe extern "system" fn($($argument),*) $(-> $result)?;
                        std::mem::transmute::<*const c_void, Option<Function>>(find($name))
                    }
                    .ok_or_else(|| format!("its driver lacks {}", $name.to_string_lossy()))?,
                )*})
            }
        }
    };
}

functions! {
    clip_control = c"glClipControl"(u32, u32);
    compressed_sub_image_2d = c"glCompressedTextureSubImage2D"(u32, i32, i32, i32, i32, i32, u32, i32, usize);
    compressed_sub_image_3d = c"glCompressedTextureSubImage3D"(u32, i32, i32, i32, i32, i32, i32, i32, u32, i32, usize);
    get_graphics_reset_status = c"glGetGraphicsResetStatus"() -> u32;
    get_program_interface = c"glGetProgramInterfaceiv"(u32, u32, u32, *mut i32);
    get_program_resource_name = c"glGetProgramResourceName"(u32, u32, u32, i32, *mut i32, *mut c_char);
    get_query = c"glGetQueryiv"(u32, u32, *mut i32);
    get_sub_image = c"glGetTextureSubImage"(u32, i32, i32, i32, i32, i32, i32, i32, u32, u32, i32, usize);
    multi_draw_elements_indirect = c"glMultiDrawElementsIndirect"(u32, u32, usize, i32, i32);
    point_parameter = c"glPointParameteri"(u32, i32);
    provoking_vertex = c"glProvokingVertex"(u32);
    texture_barrier = c"glTextureBarrier"();
}

/// The functions of the context that is current on this thread. It never leaves the thread, nor outlives the context,
/// so whoever holds one may call OpenGL.
pub(super) struct Gl {
    glow: glow::Context,
    pub more: More,
    findings: Option<Arc<Findings>>,
    _stays_on_its_thread: std::marker::PhantomData<*const ()>,
}

impl Deref for Gl {
    type Target = glow::Context;

    fn deref(&self) -> &glow::Context {
        &self.glow
    }
}

impl Gl {
    /// # Safety
    /// `find` must look up the functions of an OpenGL 4.5 context that stays current for as long as the result lives.
    pub unsafe fn load(
        find: &dyn Fn(&CStr) -> *const c_void,
        findings: Option<Arc<Findings>>,
    ) -> std::result::Result<Self, String> {
        // SAFETY: the caller vouches for the context.
        let (more, mut glow) = unsafe { (More::load(find)?, glow::Context::from_loader_function_cstr(find)) };
        if let Some(findings) = findings.clone() {
            // SAFETY: as above; glow takes the callback away again when it drops.
            unsafe {
                glow.enable(glow::DEBUG_OUTPUT);
                glow.enable(glow::DEBUG_OUTPUT_SYNCHRONOUS);
                glow.debug_message_callback(move |source, kind, _, _, message| findings.note(source, kind, message));
            }
        }
        Ok(Self { glow, more, findings, _stays_on_its_thread: std::marker::PhantomData })
    }

    /// Fails if the context was lost, or if memory has run out since the last call. Misuse is validation's to report.
    pub fn check(&self, doing: &str) -> Result<()> {
        // SAFETY: these take no arguments.
        unsafe {
            if (self.more.get_graphics_reset_status)() != glow::NO_ERROR {
                return Err(Error::Lost);
            }
            // There is a flag for each kind of error, and a lost context may report one for ever.
            let errors = (0..8).map(|_| self.get_error()).take_while(|&code| code != glow::NO_ERROR);
            errors.filter_map(|code| convert::failure(code, doing)).last().map_or(Ok(()), Err)
        }
    }

    /// Runs calls that allocate. Their failure is reported here, and is no finding of validation.
    pub fn allocating(&self, name: &str, calls: impl FnOnce()) -> Result<()> {
        self.check(name)?;
        let earlier = self.findings.as_ref().map_or(0, |findings| findings.0.lock().len());
        calls();
        self.check(name).inspect_err(|_| self.findings.iter().for_each(|findings| findings.0.lock().truncate(earlier)))
    }

    /// Explains why an object could not be made, which is nearly always that the context is lost.
    pub fn refusal(&self, name: &str, cause: String) -> Error {
        self.check(name).err().unwrap_or_else(|| Error::Failed(format!("{name}: {cause}")))
    }

    /// Names an object for debuggers.
    pub fn label(&self, kind: u32, object: std::num::NonZeroU32, name: &str) {
        // SAFETY: the text is passed with its length.
        unsafe { self.object_label(kind, object.get(), Some(short(name))) };
    }
}

/// As much of a name as every driver takes for a label.
pub(super) fn short(name: &str) -> &str {
    &name[..name.floor_char_boundary(255)]
}

/// The errors that debug output has reported.
#[derive(Default)]
pub(super) struct Findings(Mutex<Vec<String>>);

impl Findings {
    fn note(&self, source: u32, kind: u32, message: &str) {
        // A shader that does not compile fails its pipeline, with the whole log.
        if matches!(kind, glow::DEBUG_TYPE_ERROR | glow::DEBUG_TYPE_UNDEFINED_BEHAVIOR)
            && source != glow::DEBUG_SOURCE_SHADER_COMPILER
        {
            self.0.lock().push(message.trim().to_owned());
        }
    }

    /// Fails if there have been any since the last call.
    pub fn take(&self) -> Result<()> {
        Error::from_findings(&std::mem::take(&mut *self.0.lock()))
    }
}

impl Drop for Findings {
    fn drop(&mut self) {
        if let Err(error) = self.take() {
            tracing::error!("{error}");
        }
    }
}
