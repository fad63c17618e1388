//! From a material file to a material.

use std::sync::Arc;

use glam::{Affine2, Vec3};
use toml::de::DeTable;

use super::file::{AlphaMode, Classic, MaterialFile};
use crate::asset::ColorSpace::{self, Linear, Srgb};
use crate::asset::{self, Alpha, Assets, Error, Import, Load, Map, Result, Shader};
use crate::describe::{self, Describe, Table, Value};
use crate::scene::Problem;
use crate::scene::problem::{MOST_UNKNOWN_KEYS, line_at};

const FORMAT: i64 = 1;

/// A material file with its maps. Its shader is loaded apart, so that a fault in that spares the rest.
#[derive(Debug)]
pub struct LoadedMaterial {
    path: String,
    text: String,
    pub(super) file: MaterialFile,
    pub(super) material: Arc<asset::Material>,
    warnings: Vec<Problem>,
}

impl LoadedMaterial {
    /// The material file at `path`.
    pub fn load(assets: &Assets, path: &str) -> Load<Self> {
        assets.load("material", path, |import| Self::import(import).map(Arc::new))
    }

    /// What the file says.
    pub fn file(&self) -> &MaterialFile {
        &self.file
    }

    /// The path of its shader, if it has one.
    pub fn shader(&self) -> Option<&str> {
        Some(self.file.shader.as_str()).filter(|path| !path.is_empty())
    }

    /// Its unknown keys, and what does not fit its `shader`, where that is given.
    pub fn problems(&self, shader: Option<&Shader>) -> Vec<Problem> {
        let mut problems = self.warnings.clone();
        match shader {
            Some(shader) if shader.code.is_none() => {
                let cause = format!("shader: {} does not define `void surface(inout Surface s)`", self.file.shader);
                problems.push(self.problem(&["shader"], cause));
            }
            None if self.shader().is_some() => {}
            _ => {
                let faults = Self::parameter_faults(shader, &self.file.parameters).take(MOST_UNKNOWN_KEYS);
                problems.extend(faults.map(|(key, error)| Problem {
                    is_warning: error.is_unknown_key(),
                    ..self.problem(&["parameters", key], error)
                }));
            }
        }
        problems
    }

    /// Each of `values` that the shader does not take, and why.
    pub fn parameter_faults<'a>(
        shader: Option<&'a Shader>,
        values: &'a Table,
    ) -> impl Iterator<Item = (&'a str, describe::Error)> {
        let known = shader.map(Shader::parameters).unwrap_or_default();
        values.iter().filter_map(move |(key, value)| {
            let error = match known.iter().find(|parameter| parameter.name == key) {
                Some(parameter) => parameter.check(value).err()?,
                None => describe::Error::unknown("parameter", key, known.iter().map(|parameter| &*parameter.name)),
            };
            Some((key, error.within("parameters")))
        })
    }

    /// A fault at the line that has the innermost of `keys`.
    pub fn problem(&self, keys: &[&str], cause: impl std::fmt::Display) -> Problem {
        let root = DeTable::parse(&self.text).map(toml::Spanned::into_inner).unwrap_or_default();
        let (mut table, mut offset) = (Some(&root), None);
        for key in keys {
            let Some((key, value)) = table.and_then(|table| table.get_key_value(*key)) else { break };
            (table, offset) = (value.get_ref().as_table(), Some(key.span().start));
        }
        Problem::new(&self.path, offset.map(|offset| 1 + line_at(&self.text, offset)), cause)
    }

    fn import(import: &Import) -> Result<Self> {
        let (path, text) = (import.path().to_owned(), import.read_text(import.path())?);
        let mut loaded =
            Self { path, text, file: MaterialFile::default(), material: Arc::default(), warnings: Vec::new() };
        let failed = |problem: Problem| Error { line: problem.line, ..Error::invalid(problem.file, problem.message) };
        loaded.parse().map_err(failed)?;
        loaded.material = Arc::new(loaded.build(import).map_err(failed)?);
        Ok(loaded)
    }

    fn parse(&mut self) -> Result<(), Problem> {
        let table = DeTable::parse(&self.text).map_err(|error| Problem::syntax(&self.path, &self.text, 1, &error))?;
        Problem::check_format(&self.path, &self.text, table.get_ref(), FORMAT)?;
        let table = Table::from_toml(table.get_ref());
        for (key, value) in table.iter().filter(|(key, _)| *key != "format") {
            let is_known = self.file.get_field(key).is_ok();
            // A section is taken key by key, so that each fault has its own line.
            let Some(section) = value.as_table().filter(|_| is_known && key != "parameters") else {
                self.set(&[key], value)?;
                continue;
            };
            self.set(&[key], &Value::Table(Table::new()))?;
            for (inner, value) in section.iter() {
                self.set(&[key, inner], &Value::Table(Table::from_iter([(inner, value.clone())])))?;
            }
        }
        Ok(())
    }

    fn set(&mut self, keys: &[&str], value: &Value) -> Result<(), Problem> {
        match self.file.set_field(keys[0], value) {
            Err(error) if error.is_unknown_key() && self.warnings.len() == MOST_UNKNOWN_KEYS => Ok(()),
            Err(error) if error.is_unknown_key() => {
                self.warnings.push(Problem { is_warning: true, ..self.problem(keys, error) });
                Ok(())
            }
            result => result.map_err(|error| self.problem(keys, error)),
        }
    }

    /// `texture`, laid on the surface as the file says.
    pub(super) fn map(&self, texture: Arc<asset::Texture>) -> Map {
        let MaterialFile { sampler, uv_set, uv_scale, uv_rotation, uv_offset, .. } = self.file;
        let transform = Affine2::from_scale_angle_translation(uv_scale, -uv_rotation.to_radians(), uv_offset);
        Map { texture, sampler, uv_set, transform }
    }

    fn read_map(&self, import: &Import, key: &str, path: &str, space: ColorSpace) -> Result<Option<Map>, Problem> {
        let texture = (!path.is_empty()).then(|| import.texture(path, space)).transpose();
        let failed = |error| self.problem(&Vec::from_iter(key.split('.')), format!("{key}: {error}"));
        Ok(texture.map_err(failed)?.map(|texture| self.map(texture)))
    }

    fn build(&self, import: &Import) -> Result<asset::Material, Problem> {
        let (file, map) = (&self.file, |key, path: &str, space| self.read_map(import, key, path, space));
        let has_finish_map = !file.metallic_roughness_map.is_empty();
        let emission = file.emission.unwrap_or(if file.emission_map.is_empty() { Vec3::ZERO } else { Vec3::ONE });
        let is_faint = file.opacity < 1.0 || file.classic.as_ref().is_some_and(|it| !it.opacity_map.is_empty());
        let mut it = asset::Material {
            name: self.path.clone(),
            base_color: file.color.extend(file.opacity),
            base_color_map: map("color_map", &file.color_map, Srgb)?,
            metallic: file.metallic.unwrap_or(if has_finish_map { 1.0 } else { 0.0 }),
            roughness: file.roughness.unwrap_or(if has_finish_map { 1.0 } else { 0.5 }),
            metallic_roughness_map: map("metallic_roughness_map", &file.metallic_roughness_map, Linear)?,
            normal_scale: file.normal_scale,
            normal_map: map("normal_map", &file.normal_map, Linear)?,
            occlusion_strength: file.occlusion_strength,
            occlusion_map: map("occlusion_map", &file.occlusion_map, Linear)?,
            emissive: emission * file.emission_strength,
            emissive_map: map("emission_map", &file.emission_map, Srgb)?,
            alpha: match file.alpha {
                AlphaMode::Auto if is_faint => Alpha::Blend,
                AlphaMode::Auto | AlphaMode::Opaque => Alpha::Opaque,
                AlphaMode::Mask => Alpha::Mask { cutoff: file.cutoff },
                AlphaMode::Blend => Alpha::Blend,
            },
            double_sided: file.double_sided,
            unlit: file.unlit,
            ior: file.ior,
            ..asset::Material::default()
        };
        if let Some(specular) = &file.specular {
            (it.specular, it.specular_color) = (specular.strength, specular.color);
            it.specular_map = map("specular.map", &specular.map, Linear)?;
            it.specular_color_map = map("specular.color_map", &specular.color_map, Srgb)?;
        }
        if let Some(glass) = &file.glass {
            (it.transmission, it.thickness) = (glass.transmission, glass.thickness);
            (it.attenuation_color, it.attenuation_distance) = (glass.tint, glass.tint_distance);
            it.transmission_map = map("glass.transmission_map", &glass.transmission_map, Linear)?;
            it.thickness_map = map("glass.thickness_map", &glass.thickness_map, Linear)?;
        }
        if let Some(coat) = &file.clearcoat {
            (it.clearcoat, it.clearcoat_roughness) = (coat.strength, coat.roughness);
            it.clearcoat_normal_scale = coat.normal_scale;
            it.clearcoat_map = map("clearcoat.map", &coat.map, Linear)?;
            it.clearcoat_roughness_map = map("clearcoat.roughness_map", &coat.roughness_map, Linear)?;
            it.clearcoat_normal_map = map("clearcoat.normal_map", &coat.normal_map, Linear)?;
        }
        if let Some(classic) = &file.classic {
            (it.metallic, it.roughness) = (0.0, (2.0 / (classic.gloss + 2.0)).powf(0.25));
            it.classic = Some(self.classic(import, classic)?);
        }
        Ok(it)
    }

    fn classic(&self, import: &Import, it: &Classic) -> Result<asset::Classic, Problem> {
        let Classic { ambient, gloss, highlight, attenuation, reflection, refraction, fresnel_power, .. } = *it;
        if let Some(key) =
            ["specular", "glass", "clearcoat"].into_iter().find(|key| self.file.get_field(key) != Ok(Value::None))
        {
            return Err(self.problem(&[key], format!("a material cannot have both [classic] and [{key}]")));
        }
        if attenuation == Vec3::ZERO {
            return Err(self.problem(&["classic", "attenuation"], "classic.attenuation: one term must be above 0"));
        }
        Ok(asset::Classic {
            ambient,
            ambient_map: self.read_map(import, "classic.ambient_map", &it.ambient_map, Srgb)?,
            specular: it.specular.unwrap_or(Vec3::splat(if it.specular_map.is_empty() { 0.04 } else { 1.0 })),
            specular_map: self.read_map(import, "classic.specular_map", &it.specular_map, Srgb)?,
            gloss,
            gloss_map: self.read_map(import, "classic.gloss_map", &it.gloss_map, Linear)?,
            opacity_map: self.read_map(import, "classic.opacity_map", &it.opacity_map, Linear)?,
            highlight,
            attenuation,
            reflection,
            refraction,
            fresnel_power,
        })
    }
}
