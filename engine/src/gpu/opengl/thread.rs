//! The thread that owns the context. It replays frames in order, and makes resources for jobs in between.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam::channel::{self, Receiver, Sender};

use super::api::{Findings, Gl};
use super::context::{self, Handles, Opened};
use super::fences::Fences;
use super::frames::Frames;
use super::list::Level;
use super::replay::Replayer;
use crate::gpu::{Error, FRAMES_IN_FLIGHT, Info, Options, Result};
use crate::profile::{self, name};

/// How long a wait for the GPU may keep a job waiting for a resource.
const SLICE: Duration = Duration::from_millis(1);
/// Drivers compile shaders on the calling thread, and expect the stack of a main thread.
const STACK_BYTES: usize = 8 << 20;

type Call = Box<dyn FnOnce(&Gl, &mut Replayer) + Send>;

/// A frame whose lists are recorded.
#[derive(Clone, Copy)]
pub(super) struct Submitted {
    pub frame: u64,
    pub lists: usize,
    /// The image to show in the window.
    pub shown: Option<Level>,
    /// When it was submitted, on the profiler's clock.
    pub time: u64,
}

enum Work {
    Frame(Submitted),
    /// Wait for every frame so far.
    Finish,
    Quit,
}

pub(super) struct Thread {
    work: Sender<Work>,
    /// These overtake frames, so that a job never waits for more than one list.
    calls: Sender<Call>,
    frames: Arc<Frames>,
    handle: Option<JoinHandle<()>>,
}

fn crashed() -> Error {
    Error::Failed("the OpenGL thread crashed".into())
}

impl Thread {
    pub fn start(options: Options, frames: Arc<Frames>, findings: Option<Arc<Findings>>) -> Result<(Self, Info)> {
        let window = options.window.as_ref().map(Handles::of).transpose()?;
        let ((work, to_do), (calls, asked)) = (channel::bounded(2 * FRAMES_IN_FLIGHT), channel::unbounded());
        let ((report, opened), shared) = (channel::bounded(1), frames.clone());
        let run = move || match context::open(&options, window, findings).and_then(|it| Owner::new(it, shared, asked)) {
            Ok(owner) => {
                _ = report.send(Ok(owner.opened.driver.info.clone()));
                owner.run(&to_do);
            }
            Err(error) => _ = report.send(Err(error)),
        };
        let handle = std::thread::Builder::new().name("opengl".into()).stack_size(STACK_BYTES).spawn(run);
        let handle = handle.map_err(|error| Error::Unavailable(format!("OpenGL's thread cannot start: {error}")))?;
        let thread = Self { work, calls, frames, handle: Some(handle) };
        Ok((thread, opened.recv().map_err(|_| crashed())??))
    }

    /// Runs `call` on the thread, and waits for its result.
    pub fn call<T: Send + 'static>(&self, call: impl FnOnce(&Gl) -> Result<T> + Send + 'static) -> Result<T> {
        self.frames.health()?;
        let (reply, result) = channel::bounded(1);
        self.later(move |gl, _| _ = reply.send(call(gl)));
        let _wait = profile::wait(name!("wait for OpenGL"));
        result.recv().map_err(|_| crashed())?
    }

    /// Runs `call` on the thread, without waiting.
    pub fn later(&self, call: impl FnOnce(&Gl, &mut Replayer) + Send + 'static) {
        _ = self.calls.send(Box::new(call));
    }

    pub fn submit(&self, frame: Submitted) {
        _ = self.work.send(Work::Frame(frame));
    }

    /// Has the thread wait for every frame that was submitted.
    pub fn finish(&self) {
        _ = self.work.send(Work::Finish);
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        self.finish();
        _ = self.work.send(Work::Quit);
        _ = self.handle.take().map(JoinHandle::join);
    }
}

/// What lives on the thread.
struct Owner {
    opened: Opened,
    replayer: Replayer,
    fences: Fences,
    frames: Arc<Frames>,
    calls: Receiver<Call>,
}

impl Owner {
    fn new(opened: Opened, frames: Arc<Frames>, calls: Receiver<Call>) -> Result<Self> {
        let replayer = Replayer::new(&opened.gl, opened.driver.anisotropy)?;
        Ok(Self { replayer, fences: Fences::new(&opened.gl), opened, frames, calls })
    }

    /// Goes on after a failure, and even after a panic: jobs may still write to the context's mapped buffers.
    fn run(mut self, work: &Receiver<Work>) {
        let calls = self.calls.clone();
        loop {
            let step = AssertUnwindSafe(|| {
                channel::select! {
                    recv(calls) -> call => call.into_iter().for_each(|call| call(&self.opened.gl, &mut self.replayer)),
                    recv(work) -> work => match work {
                        Ok(Work::Quit) | Err(_) => return Ok(false),
                        Ok(_) if self.frames.health().is_err() => {}
                        Ok(Work::Frame(frame)) => self.draw(frame)?,
                        Ok(Work::Finish) => self.wait_until_pending(0)?,
                    },
                }
                Ok(true)
            });
            match catch_unwind(step).unwrap_or_else(|_| Err(crashed())) {
                Ok(true) => {}
                Ok(false) => return,
                Err(error) => self.frames.advance(|progress| _ = progress.failure.get_or_insert(error)),
            }
        }
    }

    /// Answers the jobs that are waiting, and tells them of a frame that finishes within `patience`.
    fn attend(&mut self, patience: Duration) -> Result<()> {
        for call in self.calls.try_iter() {
            // First, or the call would take an error of the frame for its own. It is answered either way.
            let drawn = self.opened.gl.check("drawing a frame");
            call(&self.opened.gl, &mut self.replayer);
            drawn?;
        }
        self.fences.wait(&self.opened.gl, &self.frames, patience)
    }

    fn wait_until_pending(&mut self, frames: usize) -> Result<()> {
        while self.fences.pending() > frames {
            self.attend(SLICE)?;
        }
        Ok(())
    }

    fn draw(&mut self, submitted: Submitted) -> Result<()> {
        let (Submitted { frame, lists, shown, .. }, frames) = (submitted, self.frames.clone());
        let (lists, replaying) = (&frames.lists(frame)[..lists], profile::scope(name!("replay")));
        shown.map_or(Ok(()), |shown| self.opened.context.fit(shown.size.map(|side| side as u32)))?;
        self.replayer.send_constants(&self.opened.gl, lists);
        self.fences.stamp(&self.opened.gl, frame, 0)?;
        for (index, list) in lists.iter().enumerate() {
            self.replayer.replay(&self.opened.gl, &list.lock())?;
            self.fences.stamp(&self.opened.gl, frame, index + 1)?;
            self.attend(Duration::ZERO)?;
        }
        shown.map_or(Ok(()), |shown| self.replayer.show(&self.opened.gl, shown))?;
        self.fences.add(&self.opened.gl, submitted)?;
        self.opened.gl.check("drawing a frame")?;
        drop(replaying);
        frames.advance(|progress| progress.replayed = frame);
        // The next frame can be recorded once the one before this is done, which is sooner than this can be shown.
        self.wait_until_pending(FRAMES_IN_FLIGHT - 1)?;
        let _wait = shown.map(|_| profile::wait(name!("present")));
        shown.map_or(Ok(()), |_| self.opened.context.present())
    }
}
