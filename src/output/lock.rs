//! One xsdpack at a time writes to a folder.
//!
//! The lock is on a file, since Windows cannot lock a folder. The system releases it when its
//! process ends, so the file that a killed run leaves is simply taken over by the next.

use crate::diagnostic::{Diagnostic, Report, Slashed, codes};
use crate::project::{STAGING_PREFIX, io_error};
use same_file::Handle;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Windows refuses to open a file that is being deleted. That ends within moments.
const OPEN_ATTEMPTS: u32 = 20;
const OPEN_PAUSE: Duration = Duration::from_millis(10);

/// Dropping it removes the file, and lets the next xsdpack go on.
pub struct FolderLock {
    path: PathBuf,
    _file: Handle,
}

impl FolderLock {
    /// Waits for any other xsdpack that writes to `folder`. On a disk that has no locks, the
    /// result is `None` and the report has a warning.
    pub fn acquire(folder: &Path, report: &mut Report) -> Result<Option<Self>, Diagnostic> {
        let path = folder.join(format!("{STAGING_PREFIX}.lock"));
        let failed = |error| io_error("write to", folder, error);

        loop {
            let file = open(&path).map_err(failed)?;
            if let Err(error) = file.lock() {
                let _ = fs::remove_file(&path);
                let message = format!("`{}` cannot be locked: {error}", folder.slashed());
                report.push(codes::NOT_LOCKED.warning(message));
                return Ok(None);
            }

            // The last holder removes the file while we wait, and a lock on that file guards nothing.
            let held = Handle::from_file(file).map_err(failed)?;
            if Handle::from_path(&path).is_ok_and(|current| current == held) {
                return Ok(Some(Self { path, _file: held }));
            }
        }
    }
}

fn open(path: &Path) -> io::Result<File> {
    let attempt = || {
        File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
    };

    for _ in 1..OPEN_ATTEMPTS {
        match attempt() {
            Err(error) if cfg!(windows) && error.kind() == io::ErrorKind::PermissionDenied => {
                std::thread::sleep(OPEN_PAUSE)
            }
            result => return result,
        }
    }
    attempt()
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        // A file that stays is taken over by the next run.
        let _ = fs::remove_file(&self.path);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    #[test]
    fn writers_take_turns_and_leave_nothing_behind() {
        let folder = tempfile::tempdir().unwrap();
        let inside = AtomicUsize::new(0);
        let write = || {
            for _ in 0..50 {
                let lock = FolderLock::acquire(folder.path(), &mut Report::default()).unwrap();
                assert!(lock.is_some());
                assert_eq!(inside.fetch_add(1, SeqCst), 0);
                std::thread::yield_now();
                inside.fetch_sub(1, SeqCst);
            }
        };

        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(write);
            }
        });
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
