//! Following every reference of every shipped file, until no new file turns up.

use super::combined::Combinations;
use super::dead::{Dead, Reason};
use super::file::{Content, Role, Shipped};
use super::hints::Hints;
use super::layout::Layout;
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::load::{CheckedExample, Loaded};
use crate::project::{Dependency, Project, RelPath};
use crate::references::{self, Kind, Reference};
use crate::resolve::{Address, Locator};
use crate::schematron::Rules;
use crate::validate::BUILT_IN;

/// Where a reference leads.
enum Target {
    /// To this path of the release.
    Shipped(RelPath),
    /// To a URL that is none of the release's files.
    Remote,
    Nowhere(Reason),
}

pub struct Follower<'a> {
    project: &'a Project,
    rules: &'a Rules,
    locator: Locator<'a>,
    hints: Hints<'a>,
    layout: Layout<'a>,
    files: Vec<Shipped>,
    dead: Vec<Dead>,
    report: Report,
}

impl<'a> Follower<'a> {
    pub fn new(
        loaded: &'a Loaded,
        examples: &'a [CheckedExample],
        combinations: &'a Combinations,
        layout: Layout<'a>,
        files: Vec<Shipped>,
    ) -> Self {
        Self {
            project: &loaded.project,
            rules: &loaded.rules,
            // The catalogs' faults were reported when the schemas were resolved.
            locator: Locator::new(&loaded.project, BUILT_IN, &mut Report::default()),
            hints: Hints::new(&loaded.model.set, examples, combinations),
            layout,
            files,
            dead: Vec::new(),
            report: Report::default(),
        }
    }

    /// Every file to ship, with its edits, and the references that lead nowhere.
    pub fn run(mut self, report: &mut Report) -> (Vec<Shipped>, Vec<Dead>) {
        // What the principal files refer to is placed first, since they should not have to change.
        self.repoint_from(0);

        let done = self.files.len();
        let project = self.project;
        let released = project.release().map(|index| &index.companions);
        for source in released.unwrap_or(&project.companions) {
            self.add_listed(source);
        }
        self.repoint_from(done);

        let done = self.files.len();
        self.add_read_by_rules();
        self.repoint_from(done);

        report.extend(self.report.diagnostics);
        report.extend(self.hints.warnings());
        (self.files, self.dead)
    }

    /// Repoints the files from the index `first` on, including those that this adds.
    fn repoint_from(&mut self, first: usize) {
        let mut index = first;
        while index < self.files.len() {
            self.repoint(index);
            index += 1;
        }
    }

    fn repoint(&mut self, index: usize) {
        let references = self.files[index].found.references.clone();
        let mut changes = Vec::new();

        for reference in &references {
            let from_main = self.as_from_main_rules(index, reference);
            let meant = from_main.as_ref().unwrap_or(reference);
            let location = match self.target(index, meant) {
                Target::Shipped(path) => new_location(&self.files[index], meant, &path),
                Target::Remote => Ok(None),
                Target::Nowhere(reason) => Err(reason),
            };
            match location {
                Ok(Some(location)) => changes.push((reference, location)),
                Ok(None) => {}
                Err(reason) => self.dead.push(Dead {
                    file: index,
                    reference: reference.clone(),
                    reason,
                }),
            }
        }
        self.files[index].edits = references::edits(&changes);
    }

    /// In an included Schematron file, `document()` starts at the main rule file if it finds a file
    /// from there. This gives such a reference that file as its base.
    fn as_from_main_rules(&self, index: usize, reference: &Reference) -> Option<Reference> {
        let file = &self.files[index];
        let source = file.source.as_ref()?;
        if reference.kind != Kind::Document
            || source.has_extension("xsl")
            || source.has_extension("xslt")
        {
            return None;
        }

        let mut mains = self.rules.files_that_include(source);
        mains.find_map(|main| {
            let mut meant = reference.clone();
            meant.bases.insert(0, main.uri_from(source));
            self.source_of(file, &meant).map(|_| meant)
        })
    }

    fn target(&mut self, index: usize, reference: &Reference) -> Target {
        let file = &self.files[index];
        let source = self.source_of(file, reference);

        let located = source
            .as_ref()
            .and_then(|source| self.layout.path_of(source));
        if let Some(path) = self.hints.follow(file, reference, located) {
            return Target::Shipped(path);
        }
        if let Some(path) = located {
            return Target::Shipped(path.clone());
        }

        let shipped = match source {
            Some(source) => self.add_referred(index, reference, &source),
            None => Err(Reason::Missing),
        };
        match shipped {
            Ok(path) => Target::Shipped(path),
            Err(_) if reference.is_remote() => Target::Remote,
            Err(reason) => Target::Nowhere(reason),
        }
    }

    /// The project's file that `reference` means.
    fn source_of(&self, file: &Shipped, reference: &Reference) -> Option<RelPath> {
        let files = &self.project.files;
        let mut base = Address::Local(file.base.clone()?);
        for xml_base in &reference.bases {
            base = base.join(xml_base, files);
        }

        let Address::Local(base) = base else {
            return None;
        };
        if reference.is_remote() {
            self.locator.file_for(&reference.location, &base)
        } else {
            self.locator.file_for(reference.split().0, &base)
        }
    }

    /// Ships `source`, which the file at `index` refers to, unless it must stay behind.
    fn add_referred(
        &mut self,
        index: usize,
        reference: &Reference,
        source: &RelPath,
    ) -> Result<RelPath, Reason> {
        let referrer = &self.files[index];
        self.require_shippable(source, referrer)?;
        let content = self.read(source).ok_or(Reason::Missing)?;

        let referrer = &self.files[index];
        let path = self.layout.place(source, Some(referrer));
        let mut companion = Shipped::companion(source, path.clone(), content);
        companion.is_ours = referrer.is_ours && self.dependency_of(source).is_none();

        // An entity or an included text need not be a well-formed document by itself.
        if matches!(
            reference.kind,
            Kind::Entity | Kind::Doctype | Kind::XInclude
        ) {
            companion.found.fault = None;
        }
        self.add(companion);
        Ok(path)
    }

    fn require_shippable(&self, source: &RelPath, referrer: &Shipped) -> Result<(), Reason> {
        let (project, dependency) = (self.project, self.dependency_of(source));
        let is_listed = project.companions.contains(source);

        if dependency.is_some_and(|dependency| !dependency.bundle) {
            Err(Reason::NotBundled)
        } else if is_listed {
            Ok(())
        } else if project.earlier.contains(source) {
            Err(Reason::Earlier)
        } else if project.outside_warning(source).is_some() {
            Err(Reason::Outside)
        } else if is_hidden(source) || (!referrer.is_ours && !self.are_kin(referrer, source)) {
            Err(Reason::Private)
        } else {
            Ok(())
        }
    }

    /// Whether `source` came with the third-party file `referrer`. Someone else's file must not be
    /// able to put just any file of the project into the release.
    fn are_kin(&self, referrer: &Shipped, source: &RelPath) -> bool {
        let Some(home) = &referrer.base else {
            return false;
        };
        if let Some(package) = self.project.package_around(home) {
            return source.is_within(&package.home);
        }
        match self
            .dependency_of(home)
            .and_then(|found| found.path.as_ref())
        {
            Some(folder) => source.is_within(folder),
            None => !home.leaves_root() && home.segments().next() == source.segments().next(),
        }
    }

    /// Ships the files that Schematron rules have read under a name that they compute.
    fn add_read_by_rules(&mut self) {
        for set in &self.rules.sets {
            let is_home = |file: &Shipped| file.source == set.home;
            let Some(reader) = self.files.iter().position(is_home) else {
                continue;
            };

            for source in set.files_read() {
                if self.layout.path_of(&source).is_some() {
                    continue;
                }
                if self.require_shippable(&source, &self.files[reader]).is_ok() {
                    self.add_listed(&source);
                } else {
                    let name = self.project.files.name(&source);
                    let message = format!("the rules read `{name}`, which is not shipped");
                    self.report.push(codes::RULE_FILE_LEFT_OUT.warning(message));
                }
            }
        }
    }

    /// Ships a file of `[files] include`.
    fn add_listed(&mut self, source: &RelPath) {
        if self.layout.path_of(source).is_some() {
            return;
        }
        let dependency = self.dependency_of(source);
        if let Some(withheld) = dependency.filter(|dependency| !dependency.bundle) {
            self.report
                .push(not_bundled(self.project, source, withheld));
            return;
        }

        self.report.extend(self.project.outside_warning(source));
        if let Some(content) = self.read(source) {
            let path = self.layout.place(source, None);
            let mut companion = Shipped::companion(source, path, content);
            companion.is_ours = dependency.is_none();
            self.add(companion);
        }
    }

    fn add(&mut self, companion: Shipped) {
        if let Some(fault) = &companion.found.fault {
            let message =
                "this file is shipped as it is, but its references cannot all be followed";
            let warning = codes::COMPANION_UNREADABLE.warning(message);
            self.report
                .push(warning.label(fault.place().cloned(), &fault.message));
        }
        self.files.push(companion);
    }

    fn read(&mut self, source: &RelPath) -> Option<Content> {
        let files = &self.project.files;
        let bytes = self.report.keep(files.read(source))?;
        Some(Content::of(&files.name(source), bytes))
    }

    fn dependency_of(&self, source: &RelPath) -> Option<&'a Dependency> {
        self.project.dependency_around(source)
    }
}

/// What `reference` must say to lead from `file` to `target`; `None` if it may stay as it is.
fn new_location(
    file: &Shipped,
    reference: &Reference,
    target: &RelPath,
) -> Result<Option<String>, Reason> {
    if reference.relative_target(&file.path).as_ref() == Some(target) {
        return Ok(None);
    }
    // A hint in a schema is for the author's editor, and its URL still works.
    let is_hint = matches!(reference.kind, Kind::Hint { .. });
    if is_hint && file.role == Role::Schema && reference.is_remote() {
        return Ok(None);
    }

    let obstacle = match reference.base(&file.path) {
        _ if file.found.is_signed => Reason::Signed,
        Some(base) if reference.is_writable() => {
            return Ok(Some(target.uri_from(&base) + reference.fragment()));
        }
        _ => Reason::Unwritable,
    };
    if reference.is_remote() {
        Ok(None)
    } else {
        Err(obstacle)
    }
}

/// Whether `path` is, or lies in, something like `.git` or `.env`.
fn is_hidden(path: &RelPath) -> bool {
    path.segments()
        .any(|name| name.starts_with('.') && name != "..")
}

fn not_bundled(project: &Project, source: &RelPath, dependency: &Dependency) -> Diagnostic {
    let message = format!(
        "`{}` is left out, since it belongs to `{}`, which is not bundled",
        project.files.name(source),
        dependency.name
    );
    codes::NOT_BUNDLED
        .warning(message)
        .at(dependency.place.clone())
        .help("take it out of `[files] include`, or remove `bundle = false`")
}
