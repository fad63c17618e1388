//! What the inspector shows while nothing is selected: the level's sky, effects, physics and navigation.

use ashlar_engine::describe::{Table, Value};
use ashlar_engine::ecs::{Component, World};
use ashlar_engine::scene::{self, LevelId};
use egui::Ui;

use super::fields::Fields;
use super::inspector::{self, Edit};
use crate::action::Action;
use crate::document::Id;
use crate::look::{self, Icon};
use crate::workspace::Workspace;

type Holder = fn(&World) -> Option<Id>;

fn holder<T: Component>(world: &World) -> Option<Id> {
    world.query::<&LevelId>().with::<T>().next().map(|id| id.0.clone())
}

/// The components of which a level uses one, whichever entity has it.
const SETTINGS: [(&str, Holder); 12] = [
    ("Sky", holder::<scene::Sky>),
    ("Fog", holder::<scene::Fog>),
    ("Exposure", holder::<scene::Exposure>),
    ("Bloom", holder::<scene::Bloom>),
    ("AmbientOcclusion", holder::<scene::AmbientOcclusion>),
    ("ScreenReflections", holder::<scene::ScreenReflections>),
    ("DepthOfField", holder::<scene::DepthOfField>),
    ("Grain", holder::<scene::Grain>),
    ("Vignette", holder::<scene::Vignette>),
    ("Picture", holder::<scene::Picture>),
    ("Physics", holder::<scene::Physics>),
    ("Navigation", holder::<scene::Navigation>),
];

pub fn show(ui: &mut Ui, workspace: &mut Workspace, actions: &mut Vec<Action>) {
    // Hidden entities have no components on the stage.
    let hidden = |name| {
        let mut records = workspace.stage.hidden.iter().filter_map(|id| workspace.document.shown().get(id));
        records.find(|record| record.data().get(name).is_some()).map(|record| record.id().clone())
    };
    let holders = SETTINGS.map(|(name, holder)| (name, holder(workspace.stage.world()).or_else(|| hidden(name))));
    ui.horizontal(|ui| {
        Icon::Level.show(ui, 18.0);
        ui.strong("Level settings").on_hover_text("Select an entity to edit that instead.");
    });
    let (mut edits, mut added): (Vec<(Id, Edit)>, _) = (Vec::new(), None);
    let mut fields = Fields { workspace, actions };
    for (name, id) in &holders {
        let Some(record) = id.as_ref().and_then(|id| fields.workspace.inspect(id)) else { continue };
        let Some(component) = fields.workspace.registry.get(name) else { continue };
        let mut own = Vec::new();
        ui.push_id(name, |ui| inspector::known(ui, component, std::slice::from_ref(&record), &mut fields, &mut own));
        edits.extend(own.into_iter().map(|edit| (record.id().clone(), edit)));
    }
    if fields.workspace.play.is_none() {
        let absent =
            holders.iter().filter(|(_, id)| id.is_none()).filter_map(|(name, _)| fields.workspace.registry.get(name));
        added = inspector::add_button(ui, "Add an effect or a setting", absent.collect());
    }
    edits.into_iter().for_each(|(id, (keys, value))| workspace.set(&id, keys, value));
    if let Some(name) = added {
        let empty = Value::Table(Table::new());
        match holders.iter().filter_map(|(_, id)| id.as_ref()).find(|id| workspace.document.instance_of(id).is_none()) {
            Some(id) => {
                workspace.document.set(&format!("Add {}", look::title(name).to_lowercase()), id, &[name], empty)
            }
            None => _ = workspace.document.add("Environment", [(name, empty)]),
        }
    }
}
