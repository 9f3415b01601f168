use super::Console;
use crate::compat;
use crate::diagnostic::wording::count;
use crate::diagnostic::{Diagnostic, Progress, Slashed, Stop};
use crate::load;
use crate::migrate::{Destination, Migrated, Migration};
use crate::output;
use crate::project::{Target, io_error, read_file};
use crate::xml::TextFile;
use rayon::prelude::*;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    /// The version that the documents have: a project folder, one schema, a release folder, a release zip or `git:REV`
    #[arg(long, value_name = "OLD")]
    from: PathBuf,
    /// The version to move them to [default: the project around the current folder]
    #[arg(long, value_name = "NEW", default_value_os_t = super::here(), hide_default_value = true)]
    to: PathBuf,
    /// The documents; `-` is standard input. One document goes to stdout
    #[arg(value_name = "FILE", required_unless_present = "xslt")]
    files: Vec<PathBuf>,
    /// Write the migrated documents into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace each document with the migrated one
    #[arg(long, conflicts_with = "out")]
    in_place: bool,
    /// Print the same moves as an XSLT 1.0 stylesheet
    #[arg(long, conflicts_with_all = ["files", "out", "in_place"])]
    xslt: bool,
    /// Delete the elements and attributes that the new version no longer has, and list them
    #[arg(long)]
    drop_removed: bool,
    /// Say which new namespace an old one becomes; may be repeated
    #[arg(long = "namespace", value_name = "OLD=NEW")]
    namespaces: Vec<String>,
}

/// How many documents ended in each way.
#[derive(Default)]
struct Tally {
    migrated: usize,
    unchanged: usize,
    valid: usize,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let later = Target::earlier(&self.to, Path::new(""), &super::here());
        let new = console.load_quietly(&later)?;

        let project = match &later {
            Target::Path(path) => path.clone(),
            _ => super::here(),
        };
        let earlier = Target::earlier(&self.from, Path::new(""), &project);
        let version = console.options.xsd_version;
        let old = console
            .report
            .quietly(|report| load::load_earlier(&earlier, &new, version, report))?;

        let options = compat::Options {
            namespaces: compat::requested_namespaces(&self.namespaces, &old, &new)?,
            ..compat::Options::default()
        };
        let moved = compat::move_between(&old, &new, &options);
        let migration = Migration::new(&old, &new, moved, self.drop_removed)?;

        if self.xslt {
            let comparison = compat::compare_with(&old, &new, &options);
            return console.print(&migration.stylesheet(&comparison));
        }
        self.migrate_files(&migration, console)
    }

    fn migrate_files(&self, migration: &Migration, console: &mut Console) -> Result<(), Stop> {
        let destination = match &self.out {
            Some(folder) => Destination::Folder(folder.clone()),
            None if self.in_place => Destination::InPlace,
            None => Destination::Stdout,
        };
        let targets = destination.paths(&self.files)?;
        output::clear_partial_files(targets.iter().flatten().cloned());
        let existing = targets
            .iter()
            .flatten()
            .filter(|path| path.exists())
            .count();

        let progress = Progress::new("Migrating", self.files.len());
        let jobs = self.files.par_iter().zip(&targets).with_max_len(1);
        let results: Vec<_> = jobs
            .map(|(file, target)| {
                progress.step();
                migrate_file(migration, file, target.as_deref())
            })
            .collect();
        drop(progress);

        let mut tally = Tally::default();
        for result in results {
            if let Some(migrated) = console.report.keep(result) {
                tally.migrated += 1;
                tally.unchanged += usize::from(!migrated.is_changed);
                tally.valid += usize::from(migrated.is_valid);
                console.report.extend(migrated.diagnostics);
            }
        }

        if let Some(folder) = &self.out
            && existing > 0
        {
            let files = count(existing, "file");
            console.status("Replaced", format!("{files} in {}", folder.slashed()));
        }
        if tally.migrated > 0 {
            console.status("Migrated", tally.to_string());
        }
        Ok(())
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let documents = count(self.migrated, "document");
        write!(f, "{documents}: {} valid in the new version", self.valid)?;
        if self.valid < self.migrated {
            write!(f, ", {} to finish by hand", self.migrated - self.valid)?;
        }
        if self.unchanged > 0 {
            write!(f, "; nothing to move in {}", self.unchanged)?;
        }
        Ok(())
    }
}

/// Migrates `file` and writes it to `target`, or else to stdout. The result no longer holds the bytes.
fn migrate_file(
    migration: &Migration,
    file: &Path,
    target: Option<&Path>,
) -> Result<Migrated, Diagnostic> {
    let name = file.slashed();
    let new_name = match target {
        Some(target) => target.slashed(),
        None => format!("{name} (migrated)"),
    };
    let text = TextFile::decode(&name, read_file(file)?)?;
    let mut migrated = migration.document(text, &new_name)?;

    match target {
        Some(target) if target == file && !migrated.is_changed => {}
        Some(target) => migrated.save(target, file)?,
        None => print_bytes(&migrated.bytes)?,
    }
    migrated.bytes = Vec::new();
    Ok(migrated)
}

/// A document keeps its encoding, so it is not printed as text.
fn print_bytes(bytes: &[u8]) -> Result<(), Diagnostic> {
    let mut out = std::io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(io_error("write to", "stdout", error))
        }
        _ => Ok(()),
    }
}
