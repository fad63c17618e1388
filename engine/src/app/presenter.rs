//! Carries snapshots from an app's world to a renderer.

use super::step::seconds;
use super::{App, Pace};
use crate::ecs::World;
use crate::jobs::Panic;
use crate::render::{Extractor, Output, Renderer, Snapshot, Stats, View};
use crate::{gpu, profile};

/// Why a frame failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A job panicked.
    #[error(transparent)]
    Job(#[from] Panic),
    /// The device failed.
    #[error(transparent)]
    Device(#[from] gpu::Error),
}

/// Runs an [`App`]'s frames and draws them. It may be given another app from one frame to the next.
///
/// A snapshot holds only what changed, so each must be drawn once and in order. This sees to that.
pub struct Presenter {
    renderer: Renderer,
    extractor: Extractor,
    /// The snapshot taken last, and the one to fill next.
    snapshots: [Snapshot; 2],
    /// Whether the one taken last is yet to be drawn.
    pending: bool,
}

impl Presenter {
    /// A presenter that draws with `renderer`.
    pub fn new(renderer: Renderer) -> Self {
        Self { renderer, extractor: Extractor::default(), snapshots: Default::default(), pending: false }
    }

    /// The renderer, for its settings and captures.
    pub fn renderer(&mut self) -> &mut Renderer {
        &mut self.renderer
    }

    /// Simulates a frame while drawing the one before. Returns that one's figures, if there was one.
    ///
    /// The `steps`, `blend` and `time` of `view` are filled in from `pace` and the app.
    pub fn frame(&mut self, app: &mut App, pace: Pace, view: View, output: Output) -> Result<Option<Stats>, Error> {
        let Self { renderer, extractor, snapshots: [last, next], pending } = self;
        let (was_pending, steps_before) = (std::mem::take(pending), app.steps());
        let snapshot = |world: &World, steps: u64| {
            let stepped = steps - steps_before;
            let time = seconds(steps) - seconds(1) * f64::from(1.0 - pace.blend);
            extractor.extract(world, next, &View { steps: stepped as u32, blend: pace.blend, time, ..view });
            *pending = true;
        };
        let render = || match was_pending {
            true => renderer.render(last, output).map(Some),
            // The interface's textures arrive only once, so it is painted even without a scene.
            false if output.ui.is_some() => renderer.render(&mut Snapshot::default(), output).map(|_| None),
            false => Ok(None),
        };
        let result = app.frame(pace.steps, snapshot, render);
        self.snapshots.swap(0, 1);
        Ok(result??)
    }

    /// Like [`Presenter::frame`], but draws this very frame. It gives up the overlap so that an edit shows at once.
    pub fn frame_now(&mut self, app: &mut App, pace: Pace, view: View, output: Output) -> Result<Stats, Error> {
        self.frame(app, pace, view, Output::default())?;
        Ok(self.finish(app, output)?.unwrap_or_default())
    }

    /// Draws the frame that was simulated last, unless it has been drawn. Call it before a capture.
    pub fn finish(&mut self, app: &App, output: Output) -> Result<Option<Stats>, Error> {
        if !std::mem::take(&mut self.pending) {
            return Ok(None);
        }
        let render = || self.renderer.render(&mut self.snapshots[0], output);
        Ok(Some(app.pool().run_one(profile::name!("render"), render)??))
    }
}
