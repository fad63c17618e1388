//! Changes to a world that are put off until nothing is iterating over it.

use super::{Bundle, Component, Entity, World};

enum Command {
    Despawn(Entity),
    Run(Box<dyn FnOnce(&mut World) + Send>),
}

/// A queue of changes, applied in the order given. One whose entity has died by then does nothing.
#[derive(Default)]
pub struct Commands(Vec<Command>);

impl Commands {
    /// Queues [`World::spawn`].
    pub fn spawn(&mut self, bundle: impl Bundle) {
        self.run(move |world| _ = world.spawn(bundle));
    }

    /// Queues [`World::despawn`].
    pub fn despawn(&mut self, entity: Entity) {
        self.0.push(Command::Despawn(entity));
    }

    /// Queues [`World::insert`].
    pub fn insert(&mut self, entity: Entity, component: impl Component) {
        self.run(move |world| _ = world.insert(entity, component));
    }

    /// Queues [`World::remove`].
    pub fn remove<T: Component>(&mut self, entity: Entity) {
        self.run(move |world| _ = world.remove::<T>(entity));
    }

    /// Queues any change, such as spawning an entity and then giving it a parent.
    pub fn run(&mut self, change: impl FnOnce(&mut World) + Send + 'static) {
        self.0.push(Command::Run(Box::new(change)));
    }

    /// Whether nothing is queued.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Makes the changes and empties the queue.
    pub fn apply(&mut self, world: &mut World) {
        for command in self.0.drain(..) {
            match command {
                Command::Despawn(entity) => _ = world.despawn(entity),
                Command::Run(change) => change(world),
            }
        }
    }
}
