//! Releases made straight from a project: its current version, its tags, and the earlier versions
//! that it keeps.

use super::Request;
use super::versions::Published;
use crate::diagnostic::{Diagnostic, Progress, Report, Stop, codes};
use crate::load::{self, LAST_RELEASE, Loaded};
use crate::model::{Component, Model};
use crate::project::manifest::Lints;
use crate::project::{Example, Expect, Project, RelPath, Standing, Tags, Target, Version};
use crate::release::{self, Checked, Strictness};
use crate::survey::{self, EarlierVersion};
use crate::{check, compat, migrate};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::path::Path;

/// Builds releases into a temporary folder.
pub struct Builder<'a> {
    pub request: &'a Request,
    pub scratch: &'a Path,
    /// The versions of the past that need not be built, or not again.
    pub known: BTreeSet<Version>,
    pub built: Vec<Published>,
}

impl Builder<'_> {
    /// Builds what the request wants of the project at `path`.
    pub fn add_project(&mut self, path: &Path, report: &mut Report) -> Result<(), Stop> {
        let Request { tags, draft, .. } = self.request;
        let mut current = load::load(&Target::Path(path.into()), None, report)?;
        let project = current.project.clone();
        let mut family = Vocabulary::of(&current.model);

        if draft.is_some() {
            // Publishers bump late, so the gate belongs at the tag.
            current.project.manifest.versioning.baseline = None;
        }
        if draft.is_some() || !tags {
            let mut published = self.build(&release::check(current, None, report), report)?;
            published.project = Some(project.clone());
            self.add_requested(published);
        }

        if *tags {
            self.add_tags(path, &project, report)?;
        }
        if draft.is_none() || *tags {
            for earlier in survey::earlier_versions(&project).iter().rev() {
                self.add_kept(&project, earlier, &mut family, report);
            }
        }
        Ok(())
    }

    /// Builds the project as it is at the revision `target`.
    pub fn add_revision(&mut self, target: &Target, report: &mut Report) -> Result<(), Stop> {
        let checked = check_revision(target, report)?;
        let published = self.build(&checked, report)?;
        self.add_requested(published);
        Ok(())
    }

    /// Adds what the user has named, as a draft if that is asked for.
    pub fn add_requested(&mut self, mut published: Published) {
        published.draft.clone_from(&self.request.draft);
        published.is_renewed = published.draft.is_some();
        if published.draft.is_none() {
            self.known.insert(published.index.version.clone());
        }
        self.built.push(published);
    }

    fn add_tags(
        &mut self,
        path: &Path,
        project: &Project,
        report: &mut Report,
    ) -> Result<(), Stop> {
        let tags = Tags::read(path, project.name())?;
        let progress = Progress::new("Building tags", tags.all.len());
        let mut is_current_tagged = false;

        for tag in &tags.all {
            progress.step();
            let revision = match tags.standing(tag)? {
                Standing::Moving => continue,
                Standing::Other(why) => {
                    report.push(tag.passed_over(&why));
                    continue;
                }
                // Nothing but its name speaks for `nightly-2019-07-15`, which would be the latest.
                Standing::Release { has_manifest, .. }
                    if !has_manifest && tag.version > *project.version() =>
                {
                    report.push(
                        tag.passed_over("it has no manifest, and a higher version than today's"),
                    );
                    continue;
                }
                Standing::Release { revision, .. } => revision,
            };

            is_current_tagged |= tag.version == *project.version();
            let path = path.into();
            let target = Target::Git { revision, path };
            self.add_past(&tag.version, report, |faults| {
                check_revision(&target, faults).map(Some)
            });
        }

        if !is_current_tagged && self.request.draft.is_none() {
            let message = format!(
                "version {} has no tag yet, so it is left out",
                project.version()
            );
            report.push(
                codes::NO_RELEASE
                    .note(message)
                    .help("tag it, or add `--draft NAME`"),
            );
        }
        Ok(())
    }

    /// `family` has the names of the later versions, and gains those of this one.
    fn add_kept(
        &mut self,
        project: &Project,
        earlier: &EarlierVersion,
        family: &mut Vocabulary,
        report: &mut Report,
    ) {
        self.add_past(&earlier.version, report, |faults| {
            let mut loaded = load::from_project(as_it_was(project, earlier)?, None, faults)?;
            if !family.admit(Vocabulary::of(&loaded.model)) {
                faults.push(other_family(earlier));
                return Ok(None);
            }
            faults.extend(loaded.drop_failing_examples());
            Ok(Some(release::check(loaded, None, faults)))
        });
    }

    /// A version that cannot be built is left out with a warning: it is history, and cannot be
    /// fixed. Of its other findings, only those about what is left out are passed on.
    fn add_past(
        &mut self,
        version: &Version,
        report: &mut Report,
        check: impl FnOnce(&mut Report) -> Result<Option<Checked>, Stop>,
    ) {
        if !self.known.insert(version.clone()) {
            return;
        }

        let mut faults = Report::default();
        let checked = check(&mut faults);
        if let Some(checked) = faults.keep(checked).flatten() {
            let built = self.build(&checked, &mut faults);
            self.built.extend(faults.keep(built));
        }

        if let Some(fault) = faults.errors().next() {
            return report.push(not_built(version, fault));
        }
        let omissions = [&codes::OTHER_FAMILY, &codes::FAILING_EXAMPLES_LEFT_OUT];
        report.extend((faults.diagnostics.into_iter()).filter(|it| omissions.contains(&it.code)));
    }

    fn build(&self, checked: &Checked, report: &mut Report) -> Result<Published, Stop> {
        // A draft and a release may have one number.
        let out = self.scratch.join(self.built.len().to_string());
        let built = release::build(checked, &out, Strictness::AllowWarnings, report)?;
        Published::open(&built.zip, report)
    }
}

/// Gives the same release as `build --against git:last-release` at that revision, but applies no
/// gate: what is tagged is released.
fn check_revision(target: &Target, report: &mut Report) -> Result<Checked, Stop> {
    let mut loaded = check::load_subject(target, None, report)?;
    loaded.project.manifest.versioning.baseline = None;
    let mut checked = release::check(loaded, None, report);

    // If this fails, the site compares the two releases, or says why it cannot.
    if let Some(old) = last_release_before(&checked.loaded) {
        let comparison = compat::compare(&old, &checked.loaded);
        checked.migration = migrate::for_release(&old, &checked.loaded, &comparison);
        checked.changes = Some(comparison);
    }
    Ok(checked)
}

fn last_release_before(loaded: &Loaded) -> Option<Loaded> {
    let written = format!("git:{LAST_RELEASE}");
    let target = loaded.project.baseline(Some(written.as_ref()))?;
    load::load_earlier(&target, loaded, None, &mut Report::default()).ok()
}

fn not_built(version: &Version, fault: &Diagnostic) -> Diagnostic {
    let warning = codes::VERSION_NOT_BUILT.warning(format!(
        "version {version} is left out of the site, as it cannot be built"
    ));
    match fault.place() {
        Some(place) => warning.label(place.clone(), &fault.message),
        None => warning.note(&fault.message),
    }
}

fn other_family(earlier: &EarlierVersion) -> Diagnostic {
    let files = earlier.entries.iter().chain(&earlier.services);
    codes::OTHER_FAMILY.note(format!(
        "version {} is left out of the site, as it is of another vocabulary: {}",
        earlier.version,
        crate::diagnostic::wording::some_of(files, 3)
    ))
}

/// The local names of the elements and the types that our schemas declare.
struct Vocabulary(FxHashSet<String>);

impl Vocabulary {
    fn of(model: &Model) -> Self {
        let elements = model.elements().map(|(id, _)| Component::from(id));
        let all = elements.chain(model.types().map(|(id, _)| id.into()));
        let names = all
            .filter(|&it| model.is_ours(it))
            .filter_map(|it| model.name(it));
        Self(names.map(|name| name.local.to_string()).collect())
    }

    /// Takes in the names of `earlier`, if a third of them are known. Any two vocabularies share a
    /// few, such as `Description`.
    fn admit(&mut self, earlier: Self) -> bool {
        let shared = earlier.0.intersection(&self.0).count();
        let is_related = shared * 3 >= earlier.0.len().min(self.0.len());
        if is_related {
            self.0.extend(earlier.0);
        }
        is_related
    }
}

/// The project as it was at `earlier`. The prose, the licence, the policies and the companions are
/// today's, and are left out. Only the look is kept.
fn as_it_was(current: &Project, earlier: &EarlierVersion) -> Result<Project, Diagnostic> {
    let mut project = current.clone();
    let manifest = &mut project.manifest;
    *manifest.package.version.get_mut() = earlier.version.clone();
    manifest.package.license = None;
    manifest.schemas.xsd_version = None;
    manifest.schemas.roots.clear();
    manifest.docs = current.look();
    manifest.lints = Lints::default();
    manifest.versioning = Default::default();
    manifest.type_tests.clear();
    manifest.rules.phase = None;

    project.readme = None;
    project.license_file = None;
    project.companions.clear();
    project.rule_files.clear();
    project.known_failures.clear();
    project.earlier.clear();

    if let Some(template) = &current.manifest.package.base_url {
        project.base_url = Some(current.base_url_at(template, &earlier.version)?);
    }
    project.entries.clone_from(&earlier.entries);
    project.services.clone_from(&earlier.services);
    let valid = |path: &RelPath| Example {
        path: path.clone(),
        expect: Expect::Valid,
        expected_error: None,
    };
    project.examples = earlier.examples.iter().map(valid).collect();
    Ok(project)
}
