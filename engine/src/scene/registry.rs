//! The components that can be reached by name.

use super::GlobalTransform;
use super::{
    Animator, Attachment, Camera, DirectionalLight, LevelId, Model, Name, PointLight, Script, SpotLight, Transform,
};
use crate::describe::{Describe, Error, Kind, Shape, Table, Value};
use crate::ecs::{Component, Entity, World};

/// The keys of an entity that are not components.
pub(super) const IDENTITY_KEYS: [&str; 3] = ["id", "name", "parent"];

/// The components that level files, the inspector and Lua know.
#[derive(Clone, Debug)]
pub struct Registry {
    types: Vec<ComponentType>,
}

impl Registry {
    /// The engine's own components.
    pub fn standard() -> Self {
        let mut registry = Self { types: Vec::new() };
        registry.register::<Transform>();
        registry.register::<Model>();
        registry.register::<super::Material>();
        registry.register::<Animator>();
        registry.register::<Attachment>();
        registry.register::<Camera>();
        registry.register::<DirectionalLight>();
        registry.register::<PointLight>();
        registry.register::<SpotLight>();
        registry.register::<super::Terrain>();
        registry.register::<super::Particles>();
        registry.register::<super::Decal>();
        registry.register::<super::ReflectionProbe>();
        registry.register::<super::Sky>();
        registry.register::<super::Fog>();
        registry.register::<super::Exposure>();
        registry.register::<super::Bloom>();
        registry.register::<super::AmbientOcclusion>();
        registry.register::<super::ScreenReflections>();
        registry.register::<super::DepthOfField>();
        registry.register::<super::Grain>();
        registry.register::<super::Vignette>();
        registry.register::<super::Picture>();
        registry.register::<super::Collider>();
        registry.register::<super::RigidBody>();
        registry.register::<super::Character>();
        registry.register::<super::Joint>();
        registry.register::<super::Physics>();
        registry.register::<super::Agent>();
        registry.register::<super::Navigation>();
        registry.register::<super::Sound>();
        registry.register::<super::Listener>();
        registry.register::<super::Text>();
        registry.register::<super::Canvas>();
        registry.register::<super::Widget>();
        registry.register::<super::Panel>();
        registry.register::<super::Sprite>();
        registry.register::<super::Bar>();
        registry.register::<super::Menu>();
        registry.register::<super::Button>();
        registry.register::<super::Toggle>();
        registry.register::<super::Slider>();
        registry.register::<super::Choice>();
        registry.register::<super::KeyBinding>();
        registry.register::<super::Theme>();
        registry.register::<Script>();
        registry.register::<super::Tags>();
        registry.register::<super::Prefab>();
        registry
    }

    /// Adds a component under the name of its struct.
    ///
    /// # Panics
    /// If `T` is not a struct, or the name is taken.
    pub fn register<T: Component + Describe + Default>(&mut self) {
        let Kind::Struct(shape) = T::kind() else { panic!("a component must be a struct") };
        assert!(self.get(shape.name).is_none(), "two components are called {}", shape.name);
        self.types.push(ComponentType {
            shape,
            has: World::has::<T>,
            read: |world, entity, key| {
                world
                    .get::<T>(entity)
                    .map(|component| key.map_or_else(|| Ok(component.to_value()), |key| component.get_field(key)))
            },
            write: |world, entity, key, value| {
                let write = |component: &mut T| match key {
                    Some(key) => component.set_field(key, value),
                    None => component.assign(value),
                };
                if let Some(component) = world.get_mut::<T>(entity) {
                    return write(component);
                }
                let mut component = T::default();
                let result = write(&mut component);
                world.insert(entity, component);
                result
            },
            check: |value| T::from_value(value).map(drop),
            remove: |world, entity| world.remove::<T>(entity).is_some(),
        });
    }

    /// The component called `name`.
    pub fn get(&self, name: &str) -> Option<&ComponentType> {
        self.types.iter().find(|component| component.name() == name)
    }

    /// Like [`Registry::get`], with an error that suggests the nearest name.
    pub fn find(&self, name: &str) -> Result<&ComponentType, Error> {
        let names = self.iter().map(ComponentType::name).chain(IDENTITY_KEYS);
        self.get(name).ok_or_else(|| Error::unknown("component", name, names))
    }

    /// Every component, in the order of registration.
    pub fn iter(&self) -> impl Iterator<Item = &ComponentType> {
        self.types.iter()
    }

    /// An entity's keys, with each id that its components refer to replaced by what `new_id` gives for it, if anything.
    pub fn with_references(&self, data: &Table, new_id: &dyn Fn(&str) -> Option<String>) -> Table {
        let kind = |name: &str| self.get(name).map_or(Kind::Map, |component| Kind::Struct(component.shape));
        data.iter().map(|(name, value)| (name, with_references(&kind(name), value, new_id))).collect()
    }

    /// Makes an entity from what a level's entity holds, or makes nothing if any of it is refused.
    ///
    /// `parent` is left to the caller. The entity always gets a [`Transform`] and a [`LevelId`].
    pub fn spawn(&self, world: &mut World, data: &Table) -> Result<Entity, Error> {
        let entity = world.spawn((Transform::default(), GlobalTransform::default()));
        let result = data.iter().try_for_each(|(key, value)| {
            let text = || value.as_str().ok_or_else(|| Error::expected("text", value).within(key));
            match key {
                "id" => _ = world.insert(entity, LevelId(text()?.into())),
                "name" => _ = world.insert(entity, Name(text()?.into())),
                "parent" => {}
                _ => self.find(key)?.set(world, entity, value)?,
            }
            Ok(())
        });
        if result.is_err() {
            world.despawn(entity);
        } else if !world.has::<LevelId>(entity) {
            world.insert(entity, LevelId(format!("spawned-{}-{}", entity.index(), entity.generation()).into()));
        }
        result.map(|()| entity)
    }
}

fn with_references(kind: &Kind, value: &Value, new_id: &dyn Fn(&str) -> Option<String>) -> Value {
    match (kind, value) {
        (Kind::Entity, Value::Text(id)) => Value::Text(new_id(id).unwrap_or_else(|| id.clone())),
        (Kind::Optional(kind), _) => with_references(kind, value, new_id),
        (Kind::List(kind), Value::List(items)) => {
            Value::List(items.iter().map(|item| with_references(kind, item, new_id)).collect())
        }
        (Kind::Struct(shape), Value::Table(fields)) => {
            let kind = |key: &str| shape.field(key).map_or(&Kind::Map, |field| &field.kind);
            Value::Table(fields.iter().map(|(key, item)| (key, with_references(kind(key), item, new_id))).collect())
        }
        _ => value.clone(),
    }
}

/// With a key these reach one field, and without one the whole component.
type Read = fn(&World, Entity, Option<&str>) -> Option<Result<Value, Error>>;
type Write = fn(&mut World, Entity, Option<&str>, &Value) -> Result<(), Error>;

/// Reads and writes one type of component without naming the type. Its errors start with the component's name.
#[derive(Clone, Copy, Debug)]
pub struct ComponentType {
    shape: &'static Shape,
    has: fn(&World, Entity) -> bool,
    read: Read,
    write: Write,
    check: fn(&Value) -> Result<(), Error>,
    remove: fn(&mut World, Entity) -> bool,
}

impl ComponentType {
    /// Its name in files and in Lua.
    pub fn name(&self) -> &'static str {
        self.shape.name
    }

    /// Its description.
    pub fn shape(&self) -> &'static Shape {
        self.shape
    }

    /// Whether the entity has it.
    pub fn has(&self, world: &World, entity: Entity) -> bool {
        (self.has)(world, entity)
    }

    /// A table of all its fields, if the entity has it.
    pub fn get(&self, world: &World, entity: Entity) -> Option<Value> {
        (self.read)(world, entity, None)?.ok()
    }

    /// One of its fields.
    pub fn get_field(&self, world: &World, entity: Entity, key: &str) -> Result<Value, Error> {
        let absent = || Err(Error::new("the entity has no such component"));
        (self.read)(world, entity, Some(key)).unwrap_or_else(absent).map_err(|error| error.within(self.name()))
    }

    /// Writes the fields that the table `value` names. An entity without the component first gets the default.
    pub fn set(&self, world: &mut World, entity: Entity, value: &Value) -> Result<(), Error> {
        (self.write)(world, entity, None, value).map_err(|error| error.within(self.name()))
    }

    /// Writes one field. An entity without the component first gets the default.
    pub fn set_field(&self, world: &mut World, entity: Entity, key: &str, value: &Value) -> Result<(), Error> {
        (self.write)(world, entity, Some(key), value).map_err(|error| error.within(self.name()))
    }

    /// Says whether [`ComponentType::set`] would take all of `value`.
    pub fn check(&self, value: &Value) -> Result<(), Error> {
        (self.check)(value).map_err(|error| error.within(self.name()))
    }

    /// Takes it from the entity. Returns whether it was there.
    pub fn remove(&self, world: &mut World, entity: Entity) -> bool {
        (self.remove)(world, entity)
    }
}
