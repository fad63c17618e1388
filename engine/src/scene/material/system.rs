//! Keeping the surfaces of models in step with their entities' materials.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::mix::{Ingredients, Mixer, Pending};
use super::{LoadedMaterial, Material};
use crate::asset::{Assets, Surface};
use crate::describe;
use crate::ecs::{Entity, World};
use crate::scene::{Follower, Model, ModelInstance, Name, News, Surfaces};

/// No more warnings about entities than this are logged.
const MOST_WARNINGS: usize = 256;
/// After this many versions of files, their warnings may come again.
const MOST_FILES: usize = 1 << 16;

/// What a [`Material`] has done to the model of the same entity.
#[derive(Default)]
struct Painted {
    /// The expansion of the model that `own` is from.
    instance: u64,
    /// Each entity that has surfaces, and those that the model gave it.
    own: Vec<(Entity, Arc<[Surface]>)>,
    ingredients: Ingredients,
}

/// Applies each [`Material`], and again when it, its files or its model change. It runs after the models are expanded.
pub(crate) struct MaterialSystem {
    assets: Assets,
    follower: Follower,
    due: Vec<Entity>,
    mixer: Mixer,
    warnings: Warnings,
}

impl MaterialSystem {
    pub fn new(assets: Assets) -> Self {
        let (follower, due, mixer, warnings) = Default::default();
        Self { assets, follower, due, mixer, warnings }
    }

    pub fn run(&mut self, world: &mut World) {
        let News { since, touches_all } = self.follower.advance(world, &self.assets);
        let (mut due, painted) = (std::mem::take(&mut self.due), world.query::<Entity>().with::<Material>());
        due.extend(world.removed::<Material>(since).chain(world.removed::<ModelInstance>(since)));
        if touches_all {
            due.extend(painted);
        } else {
            due.extend(painted.changed::<Material>(since).or_changed::<ModelInstance>());
        }
        due.drain(..).for_each(|entity| _ = self.refresh(world, entity));
        self.due = due;
    }

    fn refresh(&mut self, world: &mut World, owner: Entity) -> Result<(), Pending> {
        let instance = world.get::<ModelInstance>(owner).filter(|instance| instance.error().is_none());
        let (Some(settings), Some(instance)) = (world.get::<Material>(owner), instance) else {
            // Its files load beside the model, and so behind a level's loading bar.
            if let Some(settings) = world.get::<Material>(owner).filter(|_| world.has::<Model>(owner)) {
                _ = Ingredients::load(&self.assets, settings);
            }
            let current = instance.map(ModelInstance::id);
            let painted = world.remove::<Painted>(owner).filter(|painted| Some(painted.instance) == current);
            painted.into_iter().flat_map(|painted| painted.own).for_each(|(entity, own)| show(world, entity, own));
            return Ok(());
        };
        let ingredients = Ingredients::load(&self.assets, settings)?;
        let old = world.get::<Painted>(owner).filter(|painted| painted.instance == instance.id());
        let fresh = old.is_none().then(|| own_surfaces(world, owner, instance));
        let own = old.map(|old| &old.own).or(fresh.as_ref()).map(Vec::as_slice).unwrap_or_default();
        self.warnings.about_file(&ingredients);
        self.warnings.about_entity(world.get(owner), settings, &ingredients, instance.path(), own);

        let mut changes = SmallVec::<[(Entity, Arc<[Surface]>); 4]>::new();
        for (entity, own) in own {
            let parts: SmallVec<[_; 4]> =
                own.iter().map(|own| self.mixer.surface(own, settings, &ingredients)).collect();
            let is_same =
                |(a, b): (&Surface, &Surface)| Arc::ptr_eq(&a.material, &b.material) && Arc::ptr_eq(&a.mesh, &b.mesh);
            if world.get::<Surfaces>(*entity).is_some_and(|shown| !shown.parts.iter().zip(&parts).all(is_same)) {
                changes.push((*entity, parts.iter().cloned().collect()));
            }
        }
        let instance = instance.id();
        match (fresh, world.get_mut::<Painted>(owner)) {
            (None, Some(painted)) => painted.ingredients = ingredients,
            (own, _) => _ = world.insert(owner, Painted { instance, own: own.unwrap_or_default(), ingredients }),
        }
        changes.into_iter().for_each(|(entity, parts)| show(world, entity, parts));
        Ok(())
    }
}

fn own_surfaces(world: &World, owner: Entity, instance: &ModelInstance) -> Vec<(Entity, Arc<[Surface]>)> {
    let parts = (0..instance.asset().nodes.len() as u32).filter_map(|node| instance.entity(node));
    parts.chain([owner]).filter_map(|entity| Some((entity, world.get::<Surfaces>(entity)?.parts.clone()))).collect()
}

fn show(world: &mut World, entity: Entity, parts: Arc<[Surface]>) {
    if let Some(surfaces) = world.get_mut::<Surfaces>(entity) {
        surfaces.parts = parts;
    }
}

/// Logs each fault once, though a script may repeat it in every step.
#[derive(Default)]
struct Warnings {
    /// The ids of a file's material and of its shader.
    files: FxHashSet<(u64, Option<u64>)>,
    /// An entity's name and the key at fault.
    keys: BTreeSet<(Arc<str>, String)>,
}

impl Warnings {
    fn about_file(&mut self, with: &Ingredients) {
        let Some(file) = &with.file else { return };
        if self.files.len() > MOST_FILES {
            self.files.clear();
        }
        let shader = with.shader.as_ref().map(|shader| shader.code.as_ref().map_or(0, |code| code.forward.id));
        if self.files.insert((file.material.id(), shader)) {
            file.problems(with.shader.as_deref()).iter().for_each(|problem| tracing::warn!("{problem}"));
        }
    }

    fn about_entity(
        &mut self,
        name: Option<&Name>,
        settings: &Material,
        with: &Ingredients,
        model: &str,
        own: &[(Entity, Arc<[Surface]>)],
    ) {
        let mut warn = |key: &str, error: describe::Error| {
            let name = name.map_or_else(|| model.into(), |name| name.0.clone());
            if self.keys.len() < MOST_WARNINGS && self.keys.insert((name.clone(), key.to_owned())) {
                tracing::warn!("{name}: {}", error.within("Material"));
            }
        };
        let names = || own.iter().flat_map(|(_, parts)| parts.iter()).map(|part| part.material.name.as_str());
        if !settings.only.is_empty() && names().all(|name| name != settings.only) {
            let names: BTreeSet<_> = names().filter(|name| !name.is_empty()).collect();
            warn(&settings.only, describe::Error::unknown("material", &settings.only, names).within("only"));
        }
        // Where a file is broken, its own error says all there is to say.
        let is_whole = with.file.as_ref().map_or(settings.path.is_empty(), |file| file.shader().is_none());
        if is_whole || with.shader.is_some() {
            LoadedMaterial::parameter_faults(with.shader.as_deref(), &settings.parameters)
                .for_each(|(key, error)| warn(key, error));
        }
    }
}
