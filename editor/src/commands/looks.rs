//! What `check` finds by loading models, sounds, materials, shaders, fonts and images.

use std::collections::BTreeSet;
use std::sync::Arc;

use ashlar_engine::asset::{self, Assets, ColorSpace, Font, Load, Shader};
use ashlar_engine::audio::Audio;
use ashlar_engine::describe::{self, AssetKind, Describe, Kind, Table};
use ashlar_engine::scene::{Decal, Level, LoadedMaterial, Material, Model, Problem, Record, Sky};
use tracing::subscriber::{NoSubscriber, with_default};

pub struct Looks(Assets);

/// Loads without the store's own report, since the caller makes one.
fn quietly<T>(load: impl FnOnce() -> Load<T>) -> asset::Result<Arc<T>> {
    match with_default(NoSubscriber::default(), load) {
        Load::Ready(asset) => Ok(asset),
        Load::Failed(error) => Err(error),
        Load::Pending => unreachable!("the store blocks"),
    }
}

impl Looks {
    /// `assets` must be blocking.
    pub fn new(assets: Assets) -> Self {
        Self(assets)
    }

    pub fn model(&self, path: &str) -> asset::Result<()> {
        self.0.free_unused();
        quietly(|| self.0.model(path)).map(drop)
    }

    pub fn image(&self, path: &str) -> asset::Result<()> {
        self.0.free_unused();
        quietly(|| self.0.texture(path, ColorSpace::Srgb)).map(drop)
    }

    pub fn sound(&self, path: &str) -> asset::Result<()> {
        self.0.free_unused();
        quietly(|| Audio::preload(&self.0, path)).map(drop)
    }

    pub fn shader(&self, path: &str) -> asset::Result<()> {
        quietly(|| self.0.shader(path)).map(drop)
    }

    pub fn font(&self, path: &str) -> asset::Result<()> {
        quietly(|| Font::load(&self.0, path)).map(drop)
    }

    pub fn material(&self, path: &str) -> asset::Result<Vec<Problem>> {
        self.0.free_unused();
        let file = quietly(|| LoadedMaterial::load(&self.0, path))?;
        let shader = file.shader().map(|path| quietly(|| self.0.shader(path))).transpose();
        let mut problems = file.problems(shader.as_ref().ok().and_then(Option::as_deref));
        if file.shader().is_some_and(|path| AssetKind::of(path) != Some(AssetKind::Shader)) {
            problems.push(file.problem(&["shader"], "shader: its name must end in .glsl, or it is not exported"));
        }
        match shader {
            Ok(Some(shader)) => {
                let values = file.file().get_field("parameters").and_then(|values| Table::from_value(&values));
                for (key, error) in self.broken_textures(&shader, &values.unwrap_or_default()) {
                    problems.push(file.problem(&["parameters", key], format!("parameters.{key}: {error}")));
                }
            }
            Ok(None) => {}
            Err(error) => {
                // A fault within the shader is reported with that file.
                let cause = if error.line.is_some() { "it does not compile".to_owned() } else { error.to_string() };
                problems.push(file.problem(&["shader"], format!("shader: {cause}")));
            }
        }
        Ok(problems)
    }

    fn broken_textures<'a>(&self, shader: &'a Shader, values: &Table) -> Vec<(&'a str, asset::Error)> {
        let textures = shader.parameters().iter().filter(|parameter| matches!(parameter.kind, Kind::Asset(_)));
        let broken = |name: &'a str| {
            let path = values.get(name)?.as_str().filter(|path| !path.is_empty())?;
            Some((name, quietly(|| self.0.texture(path, ColorSpace::Srgb)).err()?))
        };
        textures.filter_map(|parameter| broken(&parameter.name)).collect()
    }

    /// What is wrong with an entity's sky, decal and material, but for missing files, which every component can have.
    pub fn entity(&self, level: &Level, record: &Record) -> Vec<Problem> {
        let (mut problems, mut later) = (Vec::new(), Vec::new());
        let mut report = |keys: &[&str], cause: String, is_warning| {
            let mut problem = level.problem(record, keys, format!("{}: {cause}", keys.join(".")));
            problem.is_warning = is_warning;
            problems.push(problem);
        };
        let (sky, decal, material) =
            (read::<Sky>(record, "Sky"), read::<Decal>(record, "Decal"), read::<Material>(record, "Material"));
        let is_there = |path: &str| !path.is_empty() && self.0.files().exists(path);
        if is_there(&sky.image)
            && let Err(error) = quietly(|| self.0.skybox(&sky.image))
        {
            report(&["Sky", "image"], error.to_string(), false);
        }
        for (keys, path) in [
            (["Decal", "texture"], &decal.texture),
            (["Decal", "normal_map"], &decal.normal_map),
            (["Material", "color_map"], &material.color_map),
        ] {
            if is_there(path)
                && let Err(error) = quietly(|| self.0.texture(path, ColorSpace::Srgb))
            {
                report(&keys, error.to_string(), false);
            }
        }
        if !material.parameters.is_empty()
            && let Ok(shader) = self.shader_of(&material)
        {
            for (key, error) in LoadedMaterial::parameter_faults(shader.as_deref(), &material.parameters) {
                let mut problem =
                    level.problem(record, &["Material", "parameters", key], error.clone().within("Material"));
                problem.is_warning = error.is_unknown_key();
                later.push(problem);
            }
            for (key, error) in shader.iter().flat_map(|shader| self.broken_textures(shader, &material.parameters)) {
                report(&["Material", "parameters", key], error.to_string(), false);
            }
        }
        if !material.only.is_empty()
            && let Ok(model) = quietly(|| self.0.model(&read::<Model>(record, "Model").path))
        {
            let variants = model.shapes.iter().flat_map(|shape| &shape.variants).map(|(.., material)| material);
            let parts = model.shapes.iter().flat_map(|shape| shape.parts.iter()).map(|part| &part.material);
            let names: BTreeSet<_> =
                parts.chain(variants).map(|it| &*it.name).filter(|name| !name.is_empty()).collect();
            if !names.contains(&*material.only) {
                report(
                    &["Material", "only"],
                    describe::Error::unknown("material", &material.only, names).to_string(),
                    true,
                );
            }
        }
        problems.extend(later);
        problems
    }

    fn shader_of(&self, material: &Material) -> asset::Result<Option<Arc<Shader>>> {
        if material.path.is_empty() {
            return Ok(None);
        }
        let file = quietly(|| LoadedMaterial::load(&self.0, &material.path))?;
        file.shader().map(|path| quietly(|| self.0.shader(path))).transpose()
    }
}

/// As much of a component as can be read. Reading the level reports the rest.
fn read<T: Describe + Default>(record: &Record, name: &str) -> T {
    let mut component = T::default();
    record.data().get(name).into_iter().for_each(|value| _ = component.assign(value));
    component
}
