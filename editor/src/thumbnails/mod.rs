//! Small pictures of images, models, materials and levels. They are made on a thread of their own, and only for
//! files that are on screen.

mod cache;
mod studio;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use ashlar_engine::asset::Vfs;
use ashlar_engine::describe::AssetKind;
use ashlar_engine::scene::Registry;
use egui::{ColorImage, TextureHandle, TextureOptions};
use parking_lot::{Condvar, Mutex};
use tracing::subscriber::{NoSubscriber, with_default};

use crate::workspace::Workspace;
use studio::Studio;

/// The longer side in pixels, which is enough for a tile on a screen of twice the usual density.
const SIDE: u32 = 160;
/// Beyond this many, those that are not on screen give up their textures.
const MOST_KEPT: usize = 512;
/// After this long without work, the device and its memory are let go.
const REST: Duration = Duration::from_secs(20);

#[derive(Default)]
pub struct Thumbnail {
    pub texture: Option<TextureHandle>,
    /// Why there is no picture.
    pub fault: Option<String>,
    /// Stands for the state of the files that it was made from.
    key: u64,
    /// The workspace's revision when that was last looked at.
    revision: u64,
}

/// An image, or why there is none.
type Picture = Result<ColorImage, String>;

struct Request {
    path: String,
    known_key: Option<u64>,
    revision: u64,
}

#[derive(Default)]
struct Queue {
    /// The next is last.
    wanted: Vec<Request>,
    working_on: Option<String>,
    /// Each with its key, and its picture unless the known one is still right.
    done: Vec<(Request, u64, Option<Picture>)>,
    ended: bool,
}

#[derive(Default)]
pub struct Thumbnails {
    made: HashMap<String, Thumbnail>,
    queue: Arc<(Mutex<Queue>, Condvar)>,
    thread: Option<JoinHandle<()>>,
}

impl Thumbnails {
    pub fn get(&self, path: &str) -> Option<&Thumbnail> {
        self.made.get(path)
    }

    /// Takes in what is finished, and makes `visible` all that is wanted.
    pub fn want(&mut self, context: &egui::Context, workspace: &Workspace, visible: &[&str]) {
        let mut queue = self.queue.0.lock();
        for (Request { path, revision, .. }, key, picture) in queue.done.drain(..) {
            let thumbnail = self.made.entry(path.clone()).or_default();
            (thumbnail.key, thumbnail.revision) = (key, revision);
            if let Some(picture) = picture {
                thumbnail.fault = picture.as_ref().err().cloned();
                thumbnail.texture = picture.ok().map(|image| context.load_texture(path, image, TextureOptions::LINEAR));
            }
            context.request_repaint();
        }
        if self.made.len() > MOST_KEPT {
            self.made.retain(|path, _| visible.contains(&path.as_str()));
        }
        let request = |path: &&str| {
            use AssetKind::{Level, Material, Model, Texture};
            let (made, revision) = (self.made.get(*path), workspace.revision);
            let is_due =
                made.is_none_or(|made| made.revision != revision) && queue.working_on.as_deref() != Some(*path);
            (is_due && matches!(AssetKind::of(path), Some(Level | Material | Model | Texture))).then(|| Request {
                path: (*path).to_owned(),
                known_key: made.map(|made| made.key),
                revision,
            })
        };
        // A game that is playing has the machine, and its timeline, to itself.
        queue.wanted = visible.iter().rev().filter(|_| workspace.play.is_none()).filter_map(request).collect();
        if !queue.wanted.is_empty() {
            self.queue.1.notify_one();
            self.thread.get_or_insert_with(|| {
                let (queue, context) = (self.queue.clone(), context.clone());
                let (files, registry) = (workspace.assets.files().clone(), workspace.registry.clone());
                let folder = crate::preferences::user_folders().map(|folders| folders.cache_dir().join("thumbnails"));
                // A broken file is marked on its tile; looking at a folder must not fill the console.
                let quietly = move || work(&queue, &context, &files, &registry, folder);
                std::thread::spawn(move || with_default(NoSubscriber::default(), quietly))
            });
        }
    }
}

impl Drop for Thumbnails {
    /// Waits, since a driver does not survive the process ending under it.
    fn drop(&mut self) {
        self.queue.0.lock().ended = true;
        self.queue.1.notify_one();
        _ = self.thread.take().map(JoinHandle::join);
    }
}

fn work(
    (queue, signal): &(Mutex<Queue>, Condvar),
    context: &egui::Context,
    files: &Vfs,
    registry: &Registry,
    folder: Option<PathBuf>,
) {
    let mut studio = Studio::default();
    loop {
        let mut state = queue.lock();
        if signal.wait_while_for(&mut state, |state| state.wanted.is_empty() && !state.ended, REST).timed_out() {
            drop(state);
            studio.rest();
            continue;
        }
        let Some(request) = state.wanted.pop().filter(|_| !state.ended) else { return };
        state.working_on = Some(request.path.clone());
        drop(state);
        let key = cache::key(files, &request.path);
        let picture = (request.known_key != Some(key)).then(|| {
            let image = cache::get_or_make(folder.as_deref(), key, || studio.picture(files, registry, &request.path));
            let image = image.map_err(|error| format!("{error:#}"))?;
            Ok(ColorImage::from_rgba_unmultiplied([image.width() as usize, image.height() as usize], &image))
        });
        let mut state = queue.lock();
        state.working_on = None;
        state.done.push((request, key, picture));
        drop(state);
        context.request_repaint();
    }
}
