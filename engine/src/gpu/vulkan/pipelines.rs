//! Pipelines, and the layouts that they share.

use std::path::Path;
use std::sync::Arc;

use ash::vk;
use parking_lot::{Mutex, RwLock};
use rustc_hash::FxHashMap;
use slotmap::{DefaultKey, Key, SlotMap};

use super::context::Context;
use super::convert::{self, failed};
use super::memory::key;
use super::pipeline_cache::PipelineCache;
use super::reflect::{self, BINDINGS, SETS, SetShape};
use crate::gpu::{Error, Format, Pipeline, PipelineDesc, Result, Stages};

/// Every layout has the same push constants, so that the range never makes two of them incompatible.
pub(super) const PUSH_RANGE: vk::PushConstantRange =
    vk::PushConstantRange { stage_flags: vk::ShaderStageFlags::ALL, offset: 0, size: 128 };

pub(super) struct SetLayout {
    pub raw: vk::DescriptorSetLayout,
    pub shape: SetShape,
    pub is_empty: bool,
}

pub(super) struct Layout {
    pub raw: vk::PipelineLayout,
    pub sets: [Arc<SetLayout>; SETS],
}

#[derive(Clone)]
pub(super) struct PipelineEntry {
    pub raw: vk::Pipeline,
    pub point: vk::PipelineBindPoint,
    pub layout: Arc<Layout>,
}

pub(super) struct Pipelines {
    entries: RwLock<SlotMap<DefaultKey, PipelineEntry>>,
    set_layouts: Mutex<FxHashMap<SetShape, Arc<SetLayout>>>,
    layouts: Mutex<FxHashMap<[SetShape; SETS], Arc<Layout>>>,
    cache: PipelineCache,
    context: Arc<Context>,
}

/// A shader module that lives until its pipeline is made.
struct Module<'a>(vk::ShaderModule, vk::ShaderStageFlags, &'a ash::Device);

impl Drop for Module<'_> {
    fn drop(&mut self) {
        // SAFETY: a pipeline does not need its modules once it is made.
        unsafe { self.2.destroy_shader_module(self.0, None) };
    }
}

impl Pipelines {
    pub fn new(context: &Arc<Context>, cache_dir: Option<&Path>) -> Result<Self> {
        Ok(Self {
            entries: RwLock::default(),
            set_layouts: Mutex::default(),
            layouts: Mutex::default(),
            cache: PipelineCache::new(context, cache_dir)?,
            context: context.clone(),
        })
    }

    pub fn get(&self, pipeline: Pipeline) -> PipelineEntry {
        self.entries.read()[key(pipeline.0)].clone()
    }

    /// Destroys a pipeline that no frame in flight uses.
    pub fn destroy(&self, pipeline: Pipeline) {
        if let Some(entry) = self.entries.write().remove(key(pipeline.0)) {
            // SAFETY: the caller has waited for the frames that used it, and its handle is now dead.
            unsafe { self.context.device.destroy_pipeline(entry.raw, None) };
        }
    }

    pub fn create(&self, desc: &PipelineDesc) -> Result<Pipeline> {
        use vk::ShaderStageFlags as Stage;
        let device = &self.context.device;
        let sources = match desc.stages {
            Stages::Graphics { vertex, tessellation, fragment } => [
                Some((vertex, Stage::VERTEX)),
                tessellation.map(|[control, _]| (control, Stage::TESSELLATION_CONTROL)),
                tessellation.map(|[_, evaluation]| (evaluation, Stage::TESSELLATION_EVALUATION)),
                fragment.map(|it| (it, Stage::FRAGMENT)),
            ],
            Stages::Compute(code) => [Some((code, Stage::COMPUTE)), None, None, None],
        };
        let mut shapes = [[None; BINDINGS]; SETS];
        let mut modules = Vec::new();
        for (shader, stage) in sources.into_iter().flatten() {
            let broken = |cause: String| Error::Failed(format!("shader {}: {cause}", desc.name));
            let code = ash::util::read_spv(&mut std::io::Cursor::new(&*shader.spirv))
                .map_err(|error| broken(error.to_string()))?;
            reflect::add_bindings(&code, &mut shapes).map_err(broken)?;
            // SAFETY: the interface requires SPIR-V from a compiler; the module is destroyed when it drops.
            let module =
                unsafe { device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None) };
            modules.push(Module(module.map_err(failed(desc.name))?, stage, device));
        }
        let layout = self.layout(shapes)?;

        let constant = [vk::SpecializationMapEntry { constant_id: 0, offset: 0, size: 4 }];
        let variant = vk::SpecializationInfo::default().map_entries(&constant).data(bytemuck::bytes_of(&desc.variant));
        let stage = vk::PipelineShaderStageCreateInfo::default().name(c"main").specialization_info(&variant);
        let stages: Vec<_> = modules.iter().map(|module| stage.module(module.0).stage(module.1)).collect();
        let (made, point) = match desc.stages {
            Stages::Graphics { .. } => (self.graphics(desc, &stages, layout.raw), vk::PipelineBindPoint::GRAPHICS),
            Stages::Compute(_) => {
                let info = vk::ComputePipelineCreateInfo::default().stage(stages[0]).layout(layout.raw);
                // SAFETY: the layout was read from this shader, and the cache synchronises itself.
                let made = unsafe { device.create_compute_pipelines(self.cache.raw, &[info], None) };
                (made.map_err(|(_, code)| code), vk::PipelineBindPoint::COMPUTE)
            }
        };
        let raw = made.map_err(failed(desc.name))?[0];
        self.context.name(raw, desc.name);
        Ok(Pipeline(self.entries.write().insert(PipelineEntry { raw, point, layout }).data().as_ffi()))
    }

    fn graphics(
        &self,
        desc: &PipelineDesc,
        stages: &[vk::PipelineShaderStageCreateInfo],
        layout: vk::PipelineLayout,
    ) -> ash::prelude::VkResult<Vec<vk::Pipeline>> {
        let raster = &desc.raster;
        let (mut streams, mut attributes) = (Vec::new(), Vec::new());
        for (binding, stream) in (0..).zip(raster.streams) {
            let input_rate =
                if stream.per_instance { vk::VertexInputRate::INSTANCE } else { vk::VertexInputRate::VERTEX };
            streams.push(vk::VertexInputBindingDescription { binding, stride: stream.stride, input_rate });
            attributes.extend(stream.attributes.iter().map(|&(location, format, offset)| {
                vk::VertexInputAttributeDescription {
                    location,
                    binding,
                    format: convert::vertex_format(format),
                    offset,
                }
            }));
        }
        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&streams)
            .vertex_attribute_descriptions(&attributes);
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(convert::topology(raster.topology));
        let patches = vk::PipelineTessellationStateCreateInfo::default().patch_control_points(1);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let edges = raster.wireframe && self.context.info.limits.wireframe;
        let rasterization = vk::PipelineRasterizationStateCreateInfo::default()
            .depth_clamp_enable(raster.depth_clamp)
            .polygon_mode(if edges { vk::PolygonMode::LINE } else { vk::PolygonMode::FILL })
            .depth_bias_enable(raster.slope_bias != 0)
            .depth_bias_slope_factor(raster.slope_bias.into())
            .line_width(1.0);
        let samples =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(desc.depth)
            .depth_write_enable(raster.depth_write)
            .depth_compare_op(convert::compare(raster.depth_test));
        let blends = vec![convert::blend(raster.blend); desc.colors.len()];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends);
        use vk::DynamicState as D;
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&[
            D::VIEWPORT,
            D::SCISSOR,
            D::CULL_MODE,
            D::FRONT_FACE,
        ]);
        let colors: Vec<_> = desc.colors.iter().copied().map(convert::format).collect();
        let mut targets =
            vk::PipelineRenderingCreateInfo::default().color_attachment_formats(&colors).depth_attachment_format(
                if desc.depth { convert::format(Format::Depth32F) } else { vk::Format::UNDEFINED },
            );
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .tessellation_state(&patches)
            .viewport_state(&viewport)
            .rasterization_state(&rasterization)
            .multisample_state(&samples)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(layout)
            .push_next(&mut targets);
        // SAFETY: the layout was read from these shaders, and the cache synchronises itself.
        unsafe { self.context.device.create_graphics_pipelines(self.cache.raw, &[info], None) }
            .map_err(|(_, code)| code)
    }

    fn layout(&self, shapes: [SetShape; SETS]) -> Result<Arc<Layout>> {
        let mut layouts = self.layouts.lock();
        if let Some(layout) = layouts.get(&shapes) {
            return Ok(layout.clone());
        }
        let [a, b, c, d] = shapes.map(|shape| self.set_layout(shape));
        let sets = [a?, b?, c?, d?];
        let raw_sets = sets.each_ref().map(|set| set.raw);
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&raw_sets).push_constant_ranges(&[PUSH_RANGE]);
        // SAFETY: the set layouts live as long as the device.
        let raw =
            unsafe { self.context.device.create_pipeline_layout(&info, None) }.map_err(failed("making a layout"))?;
        Ok(layouts.entry(shapes).or_insert(Arc::new(Layout { raw, sets })).clone())
    }

    fn set_layout(&self, shape: SetShape) -> Result<Arc<SetLayout>> {
        let mut layouts = self.set_layouts.lock();
        if let Some(layout) = layouts.get(&shape) {
            return Ok(layout.clone());
        }
        let one = vk::DescriptorSetLayoutBinding::default().descriptor_count(1).stage_flags(vk::ShaderStageFlags::ALL);
        let bindings: Vec<_> =
            (0..).zip(shape).filter_map(|(at, kind)| Some(one.binding(at).descriptor_type(kind?))).collect();
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
        // SAFETY: the description points only at the bindings above.
        let raw = unsafe { self.context.device.create_descriptor_set_layout(&info, None) }
            .map_err(failed("making a layout"))?;
        Ok(layouts.entry(shape).or_insert(Arc::new(SetLayout { raw, shape, is_empty: bindings.is_empty() })).clone())
    }
}

impl Drop for Pipelines {
    fn drop(&mut self) {
        let device = &self.context.device;
        // SAFETY: the device is idle by the time that its parts drop.
        unsafe {
            self.entries.get_mut().values().for_each(|entry| device.destroy_pipeline(entry.raw, None));
            self.layouts.get_mut().values().for_each(|layout| device.destroy_pipeline_layout(layout.raw, None));
            self.set_layouts
                .get_mut()
                .values()
                .for_each(|layout| device.destroy_descriptor_set_layout(layout.raw, None));
        }
    }
}
