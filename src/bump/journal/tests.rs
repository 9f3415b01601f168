//! Stops the protocol after each of its steps, as a kill would.

use super::*;
use crate::bump::names::Destination;

const NAMES: [&str; 3] = ["a", "b", "c"];

struct Stopped {
    folder: tempfile::TempDir,
    journal: Journal,
}

/// Three files, with the new content of each beside it and the journal ready.
fn staged() -> Stopped {
    let folder = tempfile::tempdir().unwrap();
    let changes = NAMES.map(|name| {
        fs::write(folder.path().join(name), "old").unwrap();
        Change {
            path: RelPath::new(name),
            destination: None,
            before: b"old".into(),
            after: b"new".into(),
        }
    });
    let (journal, contents) =
        Journal::plan(&Files::folder(folder.path()).unwrap(), &changes).unwrap();
    journal
        .stage(&contents, &mut journal.begin().unwrap())
        .unwrap();
    Stopped { folder, journal }
}

impl Stopped {
    fn swap_first(&self, files: usize) {
        self.journal
            .slots()
            .take(files)
            .for_each(|slot| fs::rename(slot.staged, slot.target).unwrap());
    }

    fn cut_journal_to(&self, length: usize) {
        fs::write(self.journal.path(), &self.journal.listing()[..length]).unwrap();
    }

    /// The content of every file in the folder.
    fn contents(&self) -> Vec<String> {
        let paths: BTreeSet<_> = fs::read_dir(self.folder.path())
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .collect();
        paths
            .iter()
            .map(|path| fs::read_to_string(path).unwrap())
            .collect()
    }

    #[track_caller]
    fn recovers(&self, recovery: Recovery, content: &str) {
        assert_eq!(
            recover(self.folder.path(), &mut Report::default()).unwrap(),
            Some(recovery)
        );
        assert_eq!(self.contents(), [content; 3]);
        assert_eq!(
            recover(self.folder.path(), &mut Report::default()).unwrap(),
            None
        );
    }
}

#[test]
fn a_bump_that_was_ready_is_finished() {
    for swapped in 0..=NAMES.len() {
        let stopped = staged();
        stopped.swap_first(swapped);
        stopped.recovers(Recovery::Finished, "new");
    }
}

#[test]
fn a_bump_that_was_not_ready_is_undone() {
    for written in 0..=NAMES.len() * 2 {
        let stopped = staged();
        let beside = stopped
            .journal
            .slots()
            .flat_map(|slot| [slot.staged, slot.backup]);
        beside
            .skip(written)
            .for_each(|path| fs::remove_file(path).unwrap());
        stopped.cut_journal_to(if written == 0 {
            20
        } else {
            stopped.journal.listing().len()
        });
        stopped.recovers(Recovery::Undone, "old");
    }
}

#[test]
fn a_bump_that_was_being_undone_is_undone() {
    for swapped in 0..=NAMES.len() {
        let stopped = staged();
        stopped.swap_first(swapped);
        stopped.cut_journal_to(stopped.journal.listing().len());
        stopped.recovers(Recovery::Undone, "old");
    }
}

#[test]
fn an_edit_made_after_the_kill_is_not_lost() {
    let stopped = staged();
    stopped.swap_first(1);
    fs::write(stopped.folder.path().join("c"), "edited").unwrap();
    assert!(
        recover(stopped.folder.path(), &mut Report::default())
            .unwrap_err()
            .message
            .contains("has changed since")
    );
    fs::remove_file(stopped.journal.slots().last().unwrap().staged).unwrap();
    assert_eq!(
        recover(stopped.folder.path(), &mut Report::default()).unwrap(),
        Some(Recovery::Finished)
    );
    assert_eq!(stopped.contents(), ["new", "new", "edited"]);
}

#[test]
fn a_journal_cannot_reach_outside_its_project() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join(BUMP_JOURNAL),
        format!("{{\"path\":\"../a\",\"before\":\"\"}}\n{READY}"),
    )
    .unwrap();
    assert!(
        recover(folder.path(), &mut Report::default())
            .unwrap_err()
            .message
            .contains("outside the project")
    );
}

/// Stops a rename of `1.0/a` and a copy of `b-1.0` after `swapped` of their three entries.
fn moved_partly(swapped: usize) -> Stopped {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("1.0")).unwrap();
    let changes =
        [("1.0/a", "1.1/a", false), ("b-1.0", "b-1.1", true)].map(|(old, new, is_copy)| {
            fs::write(folder.path().join(old), "old").unwrap();
            let path = RelPath::new(new);
            Change {
                path: RelPath::new(old),
                destination: Some(Destination { path, is_copy }),
                before: b"old".into(),
                after: b"new".into(),
            }
        });

    let files = Files::folder(folder.path()).unwrap();
    let (journal, contents) = Journal::plan(&files, &changes).unwrap();
    journal
        .stage(&contents, &mut journal.begin().unwrap())
        .unwrap();
    journal
        .slots()
        .take(swapped)
        .for_each(|slot| slot.swap().unwrap());
    Stopped { folder, journal }
}

#[test]
fn renames_and_copies_are_finished_or_undone_too() {
    let recovered = |stopped: Stopped| {
        recover(stopped.folder.path(), &mut Report::default()).unwrap();
        let files = Files::folder(stopped.folder.path()).unwrap();
        let paths = files.walk(&RelPath::default(), &|_| true);
        let at_top = files.list(&RelPath::default()).len();
        assert_eq!(at_top, paths.len(), "an empty folder is left");

        let describe = |path| format!("{path}={}", files.text(path).unwrap().text());
        paths.iter().map(describe).collect::<Vec<_>>()
    };

    for swapped in 0..=3 {
        assert_eq!(
            recovered(moved_partly(swapped)),
            ["1.1/a=new", "b-1.0=old", "b-1.1=new"]
        );

        let stopped = moved_partly(swapped);
        stopped.cut_journal_to(stopped.journal.listing().len());
        assert_eq!(recovered(stopped), ["1.0/a=old", "b-1.0=old"]);
    }
}
