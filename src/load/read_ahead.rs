//! Reading the user's first documents on a core that would be idle while the schemas load.

use crate::project::XmlFile;
use crate::xml::RecordedFile;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

/// Memory for the events of all documents. It also bounds how long the loading must do without that core.
const MOST_BYTES: usize = 2 << 20;

/// Runs `load`, and meanwhile reads documents from the start of `paths`.
/// It stops at one that has a fault, which is told when the document is read in its turn.
pub fn during<T>(paths: &[PathBuf], load: impl FnOnce() -> T) -> (T, Vec<RecordedFile>) {
    let is_loaded = AtomicBool::new(false);
    let mut documents = Vec::new();

    let loaded = rayon::in_place_scope(|scope| {
        scope.spawn(|_| documents = read_until(&is_loaded, paths));
        let loaded = load();
        is_loaded.store(true, Ordering::Relaxed);
        loaded
    });
    (loaded, documents)
}

fn read_until(is_loaded: &AtomicBool, paths: &[PathBuf]) -> Vec<RecordedFile> {
    let mut documents = Vec::new();
    let mut room = MOST_BYTES;

    for path in paths {
        if is_loaded.load(Ordering::Relaxed) {
            break;
        }
        let Some(document) = record(path, room) else {
            break;
        };
        room = room.saturating_sub(document.bytes() + document.file.text().len());
        documents.push(document);
    }
    documents
}

fn record(path: &Path, room: usize) -> Option<RecordedFile> {
    /// Events take about this many times the bytes of their text.
    const GROWTH: u64 = 4;

    // Standard input or a pipe could not be read again, and might keep a schema's error waiting.
    let metadata = path.metadata().ok()?;
    if path == Path::new("-") || !metadata.is_file() || metadata.len() > room as u64 / GROWTH {
        return None;
    }

    match XmlFile::open(path).ok()? {
        XmlFile::InMemory(file) => RecordedFile::new(file, room),
        XmlFile::Streamed(_) => None,
    }
}
