//! Draws one frame: the level or the game into the viewport, and the interface around it.

use anyhow::Result;
use ashlar_engine::app::{App, Pace, Presenter};
use ashlar_engine::ecs::World;
use ashlar_engine::fill;
use ashlar_engine::render::{Output, Preset, Renderer, View, Viewpoint};

use crate::editor::Editor;
use crate::viewport::{Camera, Display};

/// All that the picture of a level depends on, apart from edits.
#[derive(PartialEq)]
struct Picture {
    world: u64,
    camera: Camera,
    display: Display,
    size: [u32; 2],
    assets: u64,
}

pub struct Screen {
    presenter: Presenter,
    /// What the viewport's texture holds. While that stays right, only the interface is drawn again.
    picture: Option<Picture>,
}

impl Screen {
    pub fn new(renderer: Renderer) -> Self {
        Self { presenter: Presenter::new(renderer), picture: None }
    }

    pub fn draw(&mut self, editor: &mut Editor, output: Output) -> Result<()> {
        let Some(workspace) = &mut editor.workspace else {
            self.presenter.frame_now(
                &mut App::new(editor.pool.clone(), World::new()),
                Pace::STILL,
                View::default(),
                output,
            )?;
            return Ok(());
        };
        let viewport = &editor.panels.viewport;
        let pixels = |rect: egui::Rect| {
            <[f32; 2]>::from(rect.size() * editor.context.pixels_per_point()).map(|side| side.round() as u32)
        };
        let size = viewport.rect.map_or([0; 2], pixels);
        if workspace.follow_edits() || workspace.play.is_some() {
            self.picture = None;
        }
        let display = if workspace.play.is_some() { Display::default() } else { viewport.display };
        workspace.preset = Some(Preset::for_device(self.presenter.renderer().device().info().software));
        let settings = self.presenter.renderer().settings_mut();
        settings.wireframe = display.wireframe.then_some(true);
        settings.debug = Some(display.debug).filter(|debug| *debug != Display::default().debug);
        if let Some(play) = &mut workspace.play {
            let was_seeking = play.is_seeking();
            let goes_on = play.frame(&mut self.presenter, size, output, workspace.recording.get_or_insert_default())?;
            if !goes_on || was_seeking || !play.is_paused() {
                editor.context.request_repaint();
            }
            if !goes_on {
                workspace.stop_playing();
            }
            return Ok(());
        }
        let (camera, assets) = (viewport.camera, workspace.assets.generation());
        let picture = Some(Picture { world: workspace.stage.world().id(), camera, display, size, assets });
        let view = fill!(View {
            size: if picture == self.picture { [0; 2] } else { size },
            camera: Some(fill!(Viewpoint { transform: camera.matrix(), camera: camera.lens() })),
            refresh_probes: true
        });
        if picture != self.picture {
            // Icons and outlines were placed from the world as it was before this frame.
            editor.context.request_repaint();
        }
        let drawn = self.presenter.frame_now(&mut workspace.stage.app, Pace::STILL, view, output)?;
        self.picture = picture.filter(|_| drawn.waiting_probes == 0);
        Ok(())
    }
}
