//! Checking a version number, and the namespaces, against what changed since the baseline.

use super::pairing::{differ_by_version, is_recorded};
use super::{Change, Comparison, Kind, NamespacePair, Verdict, compare, notes};
use crate::diagnostic::wording::{count, namespace, some_of};
use crate::diagnostic::{Diagnostic, Place, Report, Stop, codes};
use crate::load::Loaded;
use crate::moves::spelling::{self, Spelling};
use crate::project;
use crate::resolve::SchemaDoc;
use semver::Version;
use std::collections::BTreeMap;

/// A first number from here on is a year, and the third is then a day rather than a patch.
const FIRST_YEAR: u64 = 1900;

/// Compares `new` with its baseline, and reports what its version does not allow for.
pub fn gate(old: &Loaded, new: &Loaded, report: &mut Report) -> Result<Comparison, Stop> {
    let comparison = compare(old, new);
    let gate = Gate {
        old,
        new,
        before: &comparison.old_version,
        after: &comparison.new_version,
        comparison: &comparison,
    };

    gate.check_version_has_risen(report);
    gate.check_acceptances(report);
    gate.check_breaks(report);
    gate.check_additions(report);
    gate.check_kept_namespaces(report);
    gate.check_moved_namespaces(report);
    gate.check_undetermined(report);
    gate.check_changelog(report);
    Ok(comparison)
}

struct Gate<'a> {
    old: &'a Loaded,
    new: &'a Loaded,
    before: &'a project::Version,
    after: &'a project::Version,
    comparison: &'a Comparison,
}

impl Gate<'_> {
    fn version_place(&self) -> Option<Place> {
        let project = &self.new.project;
        project.place(&project.manifest.package.version)
    }

    /// The changes with `verdict` that the manifest does not accept.
    fn unaccepted(&self, verdict: Verdict) -> impl Iterator<Item = &Change> {
        let accepted = &self.new.project.manifest.versioning.accept;
        let changes = self.comparison.with_verdict(verdict);
        changes.filter(|change| {
            accepted
                .iter()
                .all(|entry| *entry.path.get_ref() != change.path)
        })
    }

    fn may_break(&self) -> bool {
        may_break(self.before.semver(), self.after.semver())
    }

    /// `version`, as the publisher would write it.
    fn spelt(&self, version: Version) -> String {
        Spelling::of(self.after)
            .with_label(false)
            .write(&version.into())
    }

    /// As the publisher would write it. After a date it is the start of the next year.
    fn first_that_may_break(&self) -> String {
        let mut next = next_breaking(self.before.semver());
        if self.before.as_date().is_some() {
            next.minor = 1;
            next.patch = self.before.semver().patch.min(1);
        }
        self.spelt(next)
    }

    fn check_version_has_risen(&self, report: &mut Report) {
        let Self {
            before,
            after,
            comparison,
            ..
        } = self;
        let order = after.semver().cmp_precedence(before.semver());
        if !comparison.is_numbered || comparison.verdict == Verdict::Identical || order.is_gt() {
            return;
        }

        let message = if order.is_eq() {
            format!("the schemas have changed since {before}, but the version has not")
        } else {
            format!("the version {after} is below that of the baseline, {before}")
        };
        report.push(
            codes::VERSION_UNCHANGED
                .error(message)
                .at(self.version_place()),
        );
    }

    fn check_acceptances(&self, report: &mut Report) {
        let project = &self.new.project;
        let changes = self.comparison.changes.iter();
        let doubtful = changes.filter(|change| change.verdict > Verdict::Compatible);
        let paths: Vec<_> = doubtful.map(|change| &change.path).collect();

        for entry in &project.manifest.versioning.accept {
            if entry.reason.get_ref().trim().is_empty() {
                let error = codes::MANIFEST_INVALID.error("an accepted break needs a reason");
                report.push(
                    error
                        .at(project.place(&entry.reason))
                        .help("say why users can live with it"),
                );
            }

            let path = entry.path.get_ref();
            if !paths.contains(&path) {
                let message = format!("no break since {} has the path `{path}`", self.before);
                let warning = codes::UNUSED_ACCEPTANCE
                    .warning(message)
                    .at(project.place(&entry.path));
                report.push(warning.suggest(path, &paths));
            }
        }
    }

    fn check_breaks(&self, report: &mut Report) {
        let lacks_baseline_version =
            self.new.project.is_numbered() && !self.old.project.is_numbered();
        if !lacks_baseline_version && self.may_break() {
            return;
        }

        for change in self.unaccepted(Verdict::Breaking) {
            let Change { path, message, .. } = change;
            let diagnostic = if lacks_baseline_version {
                codes::BREAKING_CHANGE
                    .warning(format!("`{path}` breaks documents of the baseline: {message}"))
                    .at(change.place_in(self.new))
                    .help("the baseline states no version to compare with; name a tag such as `git:v1.0.0`")
            } else {
                let next = self.first_that_may_break();
                codes::BREAKING_CHANGE
                    .error(format!(
                        "`{path}` breaks documents of {}: {message}",
                        self.before
                    ))
                    .at(change.place_in(self.new).or_else(|| self.version_place()))
                    .help(format!(
                        "undo it, accept it under `[[versioning.accept]]`, or release it as {next}"
                    ))
            };
            report.push(change.with_witness(diagnostic));
        }
    }

    /// Below 1.0.0 a patch may add, as in cargo.
    fn check_additions(&self, report: &mut Report) {
        let (before, after) = (self.before.semver(), self.after.semver());
        let is_patch = (before.major, before.minor) == (after.major, after.minor)
            && before.patch < after.patch;
        if !self.comparison.is_numbered || !is_patch || !(1..FIRST_YEAR).contains(&after.major) {
            return;
        }

        let adds = |change: &&Change| {
            notes::widens(change) || (change.kind == Kind::Added && change.sites.old.is_none())
        };
        let additions: Vec<_> = self.unaccepted(Verdict::Compatible).filter(adds).collect();
        let Some(first) = additions.first() else {
            return;
        };

        let paths = some_of(additions.iter().map(|change| &change.path), 3);
        let message = format!(
            "{} is a patch release, but it adds to {}: {paths}",
            self.after, self.before
        );
        let minor = self.spelt(Version::new(
            before.major,
            before.minor.saturating_add(1),
            0,
        ));
        let warning = codes::ADDITION_IN_PATCH
            .warning(message)
            .at(first.place_in(self.new));
        report.push(warning.help(format!(
            "an addition takes a minor step: release it as {minor}"
        )));
    }

    fn check_kept_namespaces(&self, report: &mut Report) {
        let mut entries_by_namespace = BTreeMap::<_, Vec<_>>::new();
        for change in self.unaccepted(Verdict::Breaking) {
            if let Some(witness) = &change.witness
                && let Some(entry) =
                    find_doc(self.new, |doc| doc.source() == Some(&witness.new_entry))
                && self.is_kept(&entry.namespace)
            {
                entries_by_namespace
                    .entry(&entry.namespace)
                    .or_default()
                    .push(entry);
            }
        }

        for (namespace, entries) in entries_by_namespace {
            let breaks = count(entries.len(), "breaking change");
            let message = format!("the namespace `{namespace}` stays the same across {breaks}");
            report.push(
                codes::NAMESPACE_KEPT
                    .warning(message)
                    .at(namespace_place(entries[0])),
            );
        }
    }

    fn is_kept(&self, namespace: &str) -> bool {
        !namespace.is_empty()
            && find_doc(self.old, |doc| *doc.namespace == *namespace).is_some()
            && self
                .comparison
                .namespaces
                .iter()
                .all(|pair| pair.new != namespace)
    }

    fn check_moved_namespaces(&self, report: &mut Report) {
        for pair in &self.comparison.namespaces {
            if is_recorded(self.new, &pair.old, &pair.new) || self.follows_version(pair) {
                continue;
            }

            let (from, to) = (namespace(&pair.old), namespace(&pair.new));
            let doc = find_doc(self.new, |doc| *doc.namespace == *pair.new);
            let warning = codes::NAMESPACE_MOVED
                .warning(format!(
                    "the move from {from} to {to} does not follow the version"
                ))
                .at(doc.and_then(namespace_place))
                .note("no old document is valid until it has moved too")
                .help(format!(
                    "undo it, or record it under `[versioning.moved-namespaces]` as {:?} = {:?}",
                    pair.old, pair.new
                ));
            report.push(warning);
        }
    }

    /// Whether the namespace changes as the version of the project or of its own schema does. A step
    /// that may break may also change a date or any other number in it.
    fn follows_version(&self, pair: &NamespacePair) -> bool {
        let follows = |from: &project::Version, to: &project::Version| {
            spelling::with_version(&pair.old, from, to).as_ref() == Some(&pair.new)
        };
        let stated = |loaded, namespace: &str| {
            let doc = find_doc(loaded, |doc| *doc.namespace == *namespace)?;
            project::Version::read(doc.xml.root().token("version")?)
        };
        let own_versions = stated(self.old, &pair.old).zip(stated(self.new, &pair.new));
        let is_free = !self.comparison.is_numbered || self.may_break();

        follows(self.before, self.after)
            || own_versions.is_some_and(|(from, to)| follows(&from, &to))
            || (is_free && differ_by_version(&pair.old, &pair.new))
    }

    fn check_changelog(&self, report: &mut Report) {
        let project = &self.new.project;
        if let Some(changelog) = &project.manifest.versioning.changelog
            && self.comparison.editorial.opening.is_none()
            && self.before != self.after
        {
            let message = format!("`{changelog}` says nothing of version {}", self.after);
            let warning = codes::CHANGELOG_SECTION_MISSING.warning(message);
            report.push(warning.at(project.place(changelog)));
        }
    }

    fn check_undetermined(&self, report: &mut Report) {
        for change in self.unaccepted(Verdict::Undetermined) {
            let message = format!(
                "`{}` may break documents of {}: {}",
                change.path, self.before, change.message
            );
            report.push(
                codes::UNDETERMINED_CHANGE
                    .warning(message)
                    .at(change.place_in(self.new)),
            );
        }
    }
}

fn find_doc(loaded: &Loaded, is_wanted: impl Fn(&SchemaDoc) -> bool) -> Option<&SchemaDoc> {
    loaded.model.set.docs.iter().find(|doc| is_wanted(doc))
}

fn namespace_place(doc: &SchemaDoc) -> Option<Place> {
    doc.source()?;
    Some(doc.xml.root().place_of("targetNamespace"))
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

impl Change {
    /// Where it is in the files of the `new` version.
    pub fn place_in(&self, new: &Loaded) -> Option<Place> {
        let site = self.sites.new?;
        new.model.doc(site).source()?;
        Some(new.model.node(site).place())
    }

    /// `diagnostic`, with the document that shows the break.
    pub fn with_witness(&self, diagnostic: Diagnostic) -> Diagnostic {
        let Some(witness) = &self.witness else {
            return diagnostic;
        };
        let document = super::render::shortened(&witness.document);
        diagnostic.note(format!("this was valid, and no longer is:\n{document}"))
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
