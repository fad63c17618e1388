//! A world with the systems that show and animate models.

use ashlar_engine::{
    animation::{Animation, Attachments, Skinning},
    asset::{Assets, Options, Vfs},
    ecs::{Entity, World},
    fill,
    scene::{Animator, GlobalTransform, Model, ModelInstance, ModelSystem, Propagation, Transform},
};
use glam::Vec3;

use crate::gltf::Gltf;

pub struct Stage {
    pub world: World,
    pub assets: Assets,
    systems: (ModelSystem, Animation, Attachments, Propagation, Skinning),
}

impl Stage {
    pub fn new(files: Vfs) -> Self {
        Self::over(Assets::new(files, fill!(Options { blocking: true })))
    }

    pub fn over(assets: Assets) -> Self {
        let models = ModelSystem::new(assets.clone());
        let systems =
            (models, Animation::default(), Attachments::default(), Propagation::default(), Skinning::default());
        Self { world: World::new(), assets, systems }
    }

    /// A stage with one entity that shows `file`.
    pub fn showing(file: &Gltf) -> (Self, Entity) {
        let mut stage = Self::new(Vfs::memory([("a.glb", file.glb())]));
        let entity = stage.spawn("a.glb");
        (stage, entity)
    }

    pub fn spawn(&mut self, path: &str) -> Entity {
        let entity = self.world.spawn((Transform::IDENTITY, Model::new(path)));
        self.step(0.0);
        entity
    }

    pub fn step(&mut self, seconds: f32) {
        let ((models, animation, attachments, propagation, skinning), world) = (&mut self.systems, &mut self.world);
        models.run(world);
        animation.run(world, seconds);
        attachments.run(world);
        propagation.run(world);
        skinning.run(world);
    }

    pub fn animator(&mut self, entity: Entity) -> &mut Animator {
        if !self.world.has::<Animator>(entity) {
            self.world.insert(entity, Animator::default());
        }
        self.world.get_mut(entity).unwrap()
    }

    pub fn instance(&self, owner: Entity) -> &ModelInstance {
        self.world.get(owner).unwrap()
    }

    pub fn part(&self, owner: Entity, name: &str) -> Entity {
        self.instance(owner).find(name).unwrap()
    }

    pub fn local(&self, owner: Entity, name: &str) -> Transform {
        *self.world.get(self.part(owner, name)).unwrap()
    }

    pub fn position(&self, entity: Entity) -> Vec3 {
        self.world.get::<GlobalTransform>(entity).unwrap().position()
    }
}
