//! The files that are open in the text editor.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use ashlar_engine::asset::{decode_text, write_atomic};

use super::locate;
use super::references::Renaming;

/// The text editor lays out the whole file after each key.
const MOST_BYTES: u64 = 1 << 20;

pub struct Text {
    pub path: String,
    pub text: String,
    /// The file as it was last read or written.
    saved: String,
    /// Whether another program has written the file while there were unsaved edits here.
    pub is_stale: bool,
    /// Whether it is yet to be shown, and so must not inherit the undo history of another file with its path.
    pub is_new: bool,
}

impl Text {
    pub fn is_unsaved(&self) -> bool {
        self.text != self.saved
    }

    pub fn saved(&self) -> &str {
        &self.saved
    }

    /// Gives up the edits.
    pub fn reload(&mut self, root: &Path) -> Result<()> {
        self.saved = read(root, &self.path)?;
        (self.text, self.is_stale) = (self.saved.clone(), false);
        Ok(())
    }

    /// Writes the file, whatever it holds now.
    pub fn overwrite(&mut self, root: &Path) -> Result<()> {
        let file = locate(root, &self.path)?;
        write_atomic(&file, encode_like(&fs::read(&file).unwrap_or_default(), &self.text))?;
        (self.saved, self.is_stale) = (self.text.clone(), false);
        tracing::info!("saved {}", self.path);
        Ok(())
    }

    pub fn save(&mut self, root: &Path) -> Result<()> {
        self.follow_disk(root);
        let path = &self.path;
        ensure!(!self.is_stale, "another program has written {path}; reload or overwrite it in the Text panel");
        if self.is_unsaved() { self.overwrite(root) } else { Ok(()) }
    }

    fn follow_disk(&mut self, root: &Path) {
        let Ok(now) = read(root, &self.path) else { return };
        self.is_stale = now != self.saved && self.is_unsaved() && now != self.text;
        if now != self.saved && !self.is_stale {
            (self.text, self.saved) = (now.clone(), now);
        }
    }
}

#[derive(Default)]
pub struct Texts(pub Vec<Text>);

impl Texts {
    pub fn open(&mut self, root: &Path, path: &str) -> Result<()> {
        if self.0.iter().all(|text| text.path != path) {
            let saved = read(root, path)?;
            self.0.push(Text { path: path.to_owned(), text: saved.clone(), saved, is_stale: false, is_new: true });
        }
        Ok(())
    }

    /// Opens a file with edits that were made when it held `saved`.
    pub fn restore(&mut self, path: String, saved: String, text: String) {
        self.0.retain(|other| other.path != path);
        self.0.push(Text { path, text, saved, is_stale: false, is_new: true });
    }

    pub fn unsaved(&self) -> impl Iterator<Item = &Text> {
        self.0.iter().filter(|text| text.is_unsaved())
    }

    /// Saves all that can be saved, and reports the first that cannot.
    pub fn save(&mut self, root: &Path) -> Result<()> {
        let results: Vec<_> = self.0.iter_mut().map(|text| text.save(root)).collect();
        results.into_iter().collect()
    }

    /// Takes over what other programs wrote, where no edit is lost by it.
    pub fn follow_disk(&mut self, root: &Path) {
        self.0.retain(|text| text.is_unsaved() || root.join(&text.path).is_file());
        self.0.iter_mut().for_each(|text| text.follow_disk(root));
    }

    pub fn follow_renaming(&mut self, renaming: &Renaming<'_>) {
        for Text { path, text, saved, .. } in &mut self.0 {
            for content in [text, saved] {
                if let Some(new) = renaming.in_text(path, content) {
                    *content = new;
                }
            }
            if let Some(new) = renaming.path(path) {
                *path = new;
            }
        }
    }
}

fn read(root: &Path, path: &str) -> Result<String> {
    let file = locate(root, path)?;
    let size = fs::metadata(&file).with_context(|| format!("{path} cannot be read"))?.len();
    ensure!(size <= MOST_BYTES, "{path} is over {} MiB; open it in another program", MOST_BYTES >> 20);
    Ok(decode_text(path, fs::read(file).with_context(|| format!("{path} cannot be read"))?)?)
}

/// `text` with the encoding, byte-order mark and line ends of `old`, so that a diff shows only what was edited.
pub fn encode_like(old: &[u8], text: &str) -> Vec<u8> {
    let is_crlf = old.windows(2).any(|pair| pair == b"\r\n") || old.windows(3).any(|three| three == b"\r\0\n");
    let text = if is_crlf { text.replace("\r\n", "\n").replace('\n', "\r\n") } else { text.to_owned() };
    let marked = format!("\u{feff}{text}");
    match old {
        [0xff, 0xfe, ..] => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [0xfe, 0xff, ..] => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        [0xef, 0xbb, 0xbf, ..] => marked.into_bytes(),
        _ => text.into_bytes(),
    }
}
