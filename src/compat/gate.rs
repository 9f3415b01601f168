//! Holding a version number, and the namespaces, to what changed since the baseline.

use super::{Change, Comparison, Verdict, compare};
use crate::diagnostic::wording::count;
use crate::diagnostic::{Diagnostic, Place, Report, Stop, codes};
use crate::load::Loaded;
use crate::project::versioning::AcceptedBreak;
use semver::Version;

/// Compares `new` with its baseline, and reports what its version does not allow for.
pub fn gate(old: &Loaded, new: &Loaded, report: &mut Report) -> Result<Comparison, Stop> {
    let (comparison, project) = (compare(old, new), &new.project);
    let (before, after) = (old.project.version().semver(), project.version().semver());
    let version_place = project.place(&project.manifest.package.version);
    let is_numbered = old.project.is_numbered() && project.is_numbered();
    if is_numbered
        && comparison.verdict != Verdict::Identical
        && after.cmp_precedence(before).is_le()
    {
        let message = match after.cmp_precedence(before).is_eq() {
            true => format!("the schemas have changed since {before}, but the version has not"),
            false => format!("the version {after} is below that of the baseline, {before}"),
        };
        report.push(
            codes::VERSION_UNCHANGED
                .error(message)
                .at(version_place.clone()),
        );
    }
    let accepted = &project.manifest.versioning.accept;
    let names = |accepted: &AcceptedBreak, change: &Change| change.path == *accepted.path.get_ref();
    let open = |verdict| {
        comparison
            .with_verdict(verdict)
            .filter(|change| !accepted.iter().any(|accepted| names(accepted, change)))
    };
    for entry in accepted {
        if entry.reason.get_ref().trim().is_empty() {
            let error = codes::MANIFEST_INVALID
                .error("an accepted break needs a reason")
                .at(project.place(&entry.reason));
            report.push(error.help("say why users can live with it"));
        }
        let doubtful = || {
            comparison
                .changes
                .iter()
                .filter(|change| change.verdict > Verdict::Compatible)
        };
        if !doubtful().any(|change| names(entry, change)) {
            let warning = codes::UNUSED_ACCEPTANCE.warning(format!(
                "no break since {before} has the path `{}`",
                entry.path
            ));
            report.push(
                warning
                    .at(project.place(&entry.path))
                    .suggest(entry.path.get_ref(), doubtful().map(|change| &change.path)),
            );
        }
    }
    if !is_numbered && project.is_numbered() {
        let doubt = |change: &Change| {
            let message = format!(
                "`{}` breaks documents of the baseline: {}",
                change.path, change.message
            );
            let warning = codes::BREAKING_CHANGE
                .warning(message)
                .at(place(new, change));
            with_witness(warning, change)
                .help("the baseline states no version to hold this one to; name a tag such as `git:v1.0.0`")
        };
        report.extend(open(Verdict::Breaking).map(doubt));
    } else if !may_break(before, after) {
        let help = format!(
            "undo it, accept it under `[[versioning.accept]]`, or release it as {}",
            next_breaking(before)
        );
        report.extend(open(Verdict::Breaking).map(|change| {
            let message = format!(
                "`{}` breaks documents of {before}: {}",
                change.path, change.message
            );
            with_witness(
                codes::BREAKING_CHANGE
                    .error(message)
                    .at(place(new, change).or_else(|| version_place.clone())),
                change,
            )
            .help(&help)
        }));
    }
    let mut kept = std::collections::BTreeMap::<_, Vec<_>>::new();
    for change in open(Verdict::Breaking) {
        let entry = change.witness.as_ref().and_then(|witness| {
            new.model
                .set
                .docs
                .iter()
                .find(|doc| doc.source() == Some(&witness.new_entry))
        });
        let has_moved = |namespace: &str| {
            comparison
                .namespaces
                .iter()
                .any(|pair| pair.new == namespace)
        };
        let was_there = |namespace: &str| {
            old.model
                .set
                .docs
                .iter()
                .any(|doc| *doc.namespace == *namespace)
        };
        if let Some(entry) = entry.filter(|doc| {
            !doc.namespace.is_empty() && was_there(&doc.namespace) && !has_moved(&doc.namespace)
        }) {
            kept.entry(&entry.namespace).or_default().push(entry);
        }
    }
    report.extend(kept.into_iter().map(|(namespace, breaks)| {
        let message = format!(
            "the namespace `{namespace}` stays the same across {}",
            count(breaks.len(), "breaking change")
        );
        codes::NAMESPACE_KEPT
            .warning(message)
            .at(breaks[0].xml.root().place_of("targetNamespace"))
    }));
    report.extend(open(Verdict::Undetermined).map(|change| {
        let message = format!(
            "`{}` may break documents of {before}: {}",
            change.path, change.message
        );
        codes::UNDETERMINED_CHANGE
            .warning(message)
            .at(place(new, change))
    }));
    Ok(comparison)
}

/// As in cargo, the first part that is not zero must rise. A pre-release promises nothing.
fn may_break(before: &Version, after: &Version) -> bool {
    let line = |version: &Version| (version.major, version.minor, version.patch);
    line(after) >= line(&next_breaking(before))
        || (!before.pre.is_empty() && after.cmp_precedence(before).is_gt())
}

fn next_breaking(version: &Version) -> Version {
    match (version.major, version.minor) {
        (0, 0) => Version::new(0, 0, version.patch.saturating_add(1)),
        (0, minor) => Version::new(0, minor.saturating_add(1), 0),
        (major, _) => Version::new(major.saturating_add(1), 0, 0),
    }
}

fn place(new: &Loaded, change: &Change) -> Option<Place> {
    let location = change.new.as_ref()?;
    let doc = new.model.set.docs.iter().find(|doc| {
        doc.source()
            .is_some_and(|path| path.as_str() == location.file)
    })?;
    doc.xml
        .root()
        .descendants()
        .map(|node| node.place())
        .find(|place| place.line() == location.line)
}

fn with_witness(error: Diagnostic, change: &Change) -> Diagnostic {
    match &change.witness {
        Some(witness) => error.note(format!(
            "this was valid, and no longer is:\n{}",
            super::render::shortened(&witness.document)
        )),
        None => error,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_break_needs_the_step_that_cargo_would() {
        let may_break = |before: &str, after: &str| {
            super::may_break(&before.parse().unwrap(), &after.parse().unwrap())
        };
        for (before, after) in [
            ("1.2.3", "2.0.0"),
            ("1.2.3", "2.0.0-rc.1"),
            ("0.2.3", "0.3.0"),
            ("0.0.3", "0.0.4"),
            ("2.0.0-rc.1", "2.0.0"),
        ] {
            assert!(may_break(before, after), "{before} {after}");
        }
        for (before, after) in [
            ("1.2.3", "1.3.0"),
            ("0.2.3", "0.2.4"),
            ("0.0.3", "0.0.3"),
            ("2.0.0-rc.1", "2.0.0-rc.1"),
        ] {
            assert!(!may_break(before, after), "{before} {after}");
        }
    }
}
