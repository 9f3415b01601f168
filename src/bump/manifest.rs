//! Rewriting `xsdpack.toml`.

use super::segments::differ_in_numbers;
use super::toml_text::TomlText;
use super::{Change, Moves};
use crate::diagnostic::{Diagnostic, codes};
use crate::moves::values;
use crate::project::manifest::unwritten;
use crate::project::{MANIFEST, Project, RelPath};
use crate::xml::{Edit, TextFile};

/// The keys that hold paths, globs or URLs, or whose tables do.
const WITH_PATHS: [&[&str]; 14] = [
    &["package", "readme"],
    &["package", "license-file"],
    &["schemas"],
    &["examples"],
    &["files"],
    &["rules"],
    &["dependencies"],
    &["docs", "logo"],
    &["docs", "css"],
    &["docs", "introduction"],
    &["docs", "pages"],
    &["docs", "templates"],
    &["lints", "overrides"],
    &["lints", "schematron"],
];

pub struct Rewriter<'a> {
    project: &'a Project,
    file: &'a TextFile,
    path: RelPath,
}

impl<'a> Rewriter<'a> {
    pub fn new(project: &'a Project) -> Result<Self, Diagnostic> {
        if project.files.is_on_disk()
            && let Some(file) = project.manifest_file()
            && let Some(path) = project.files.ignoring_case(&RelPath::new(MANIFEST)).pop()
        {
            return Ok(Self {
                project,
                file,
                path,
            });
        }

        let message =
            format!("`bump` needs a project folder with an `{MANIFEST}`, which holds its version");
        let error = codes::USAGE.error(message);
        Err(error
            .help("run it in the project or pass `--project`; `xsdpack init` writes a manifest"))
    }

    /// The manifest after `moves`, with the examples `excluded` as well.
    pub fn change(&self, moves: &Moves, excluded: &[RelPath]) -> Change {
        let mut toml = TomlText {
            file: self.file.clone(),
        };
        let mut edits = self.version_edits(&toml, moves);
        edits.extend(self.namespace_edits(moves));
        edits.extend(self.path_edits(&toml, moves));
        toml.apply(&edits);

        let excluded: Vec<_> = excluded.iter().map(RelPath::to_string).collect();
        toml.prepend("examples", "exclude", &excluded);
        toml.prepend("versioning", "earlier", &self.new_earlier_globs(moves));
        if let Some(baseline) = self.new_baseline(moves) {
            toml.set(&["versioning"], "baseline", baseline.as_str());
        }
        for (old, new) in &moves.namespaces.requested {
            toml.set(&["versioning", "moved-namespaces"], old, new);
        }

        Change {
            path: self.path.clone(),
            destination: None,
            before: self.file.bytes().into(),
            after: toml.file.bytes().into(),
        }
    }

    fn version_edits(&self, toml: &TomlText, moves: &Moves) -> Vec<Edit> {
        let (package, step) = (&self.project.manifest.package, &moves.steps.package);
        if step.from == step.to {
            return Vec::new();
        }

        // A `v` before the version stays.
        let span = package.version.span();
        let written = self.file.text()[span.clone()].trim_matches(['"', '\'']);
        let prefix = written.strip_suffix(step.from.as_str()).unwrap_or_default();
        let mut edits = vec![toml.replacement(span, &format!("{prefix}{}", step.to))];

        if let Some(url) = &package.base_url
            && !url.get_ref().contains('{')
            && let Some(moved) = step.address(url.get_ref())
        {
            edits.push(toml.replacement(url.span(), &moved));
        }
        edits
    }

    /// Moves the namespaces in type tests, accepted breaks and expected errors.
    fn namespace_edits(&self, moves: &Moves) -> Vec<Edit> {
        let manifest = &self.project.manifest;
        let mut settings: Vec<_> = manifest.examples.expected_errors.values().collect();
        settings.extend(
            manifest
                .versioning
                .accept
                .iter()
                .map(|accepted| &accepted.path),
        );
        for test in &manifest.type_tests {
            settings.push(&test.type_name);
            settings.extend(test.accept_fragments.iter().chain(&test.reject_fragments));
        }

        let mut edits = Vec::new();
        for span in settings.into_iter().map(|setting| setting.span()) {
            let written = &self.file.text()[span.clone()];
            for edit in values::namespace_edits(written, &moves.namespaces.moved) {
                let range = span.start + edit.span.start()..span.start + edit.span.end();
                edits.push(Edit::new(range, edit.text));
            }
        }
        edits
    }

    /// Makes paths, globs and the URLs in `[schemas.locations]` follow what they name.
    fn path_edits(&self, toml: &TomlText, moves: &Moves) -> Vec<Edit> {
        let mut edits = Vec::new();
        for keys in WITH_PATHS {
            for text in toml.texts(keys) {
                let new = if !text.value.contains("://") {
                    self.moved_glob(&text.value, moves)
                } else if keys == ["schemas"] {
                    Some(moves.addresses.renaming.apply(&text.value))
                } else {
                    None
                };

                if let Some(new) = new
                    && new != text.value
                {
                    edits.push(toml.replacement(text.span, &new));
                }
            }
        }
        edits
    }

    /// What the path or glob `old` becomes, if it names something that moves.
    fn moved_glob(&self, old: &str, moves: &Moves) -> Option<String> {
        let setting = unwritten(old.to_owned());
        let path = self.project.path_of(&setting);
        if self.project.files.kind(&path).is_some() {
            let new = moves.names.path(self.project, &path);
            let slash = if old.ends_with('/') { "/" } else { "" };
            return Some(if new == path {
                old.into()
            } else {
                format!("{new}{slash}")
            });
        }

        // A file that the glob would lose shows how it must change.
        let matcher = self.project.matcher(&setting, false).ok()?;
        let matches = |path: &RelPath| matcher.is_match(path.as_str());
        let mut moved = moves.names.files.iter();
        let (before, after) =
            moved.find(|(before, after)| matches(before) && !matches(&after.path))?;

        let mut segments: Vec<_> = path.segments().map(String::from).collect();
        for (old_name, new_name) in before.segments().zip(after.path.segments()) {
            let (old_part, new_part) = differing_parts(old_name, new_name);
            let holds_it = |segment: &&mut String| {
                *segment == old_name
                    || (segment.contains(['*', '?', '[', '{']) && segment.contains(old_part))
            };
            if !old_part.is_empty()
                && let Some(segment) = segments.iter_mut().find(holds_it)
            {
                *segment = if segment == old_name {
                    new_name.into()
                } else {
                    segment.replacen(old_part, new_part, 1)
                };
            }
        }
        Some(segments.join("/"))
    }

    /// Globs for the files and folders that stay behind as the previous version.
    fn new_earlier_globs(&self, moves: &Moves) -> Vec<String> {
        let mut globs = Vec::new();
        for (path, destination) in &moves.names.outermost {
            if !destination.is_copy {
                continue;
            }
            if self.project.files.is_file(path) {
                globs.push(path.to_string());
            } else {
                globs.push(format!("{}/**", globset::escape(path.as_str())));
            }
        }
        globs
    }

    /// The file or folder that stays behind, if the baseline was its counterpart in a version before.
    /// A draft is no baseline.
    fn new_baseline(&self, moves: &Moves) -> Option<RelPath> {
        let baseline = self
            .project
            .path_of(self.project.manifest.versioning.baseline.as_ref()?);
        if moves.steps.package.from.is_pre_release() {
            return None;
        }

        let moved = moves.names.files.iter().chain(&moves.names.outermost);
        let mut kept = moved
            .filter(|(_, destination)| destination.is_copy)
            .map(|(path, _)| path);
        if let Some(counterpart) = kept
            .clone()
            .find(|path| differ_in_numbers(path.as_str(), baseline.as_str()))
        {
            return Some(counterpart.clone());
        }

        let entry = self.project.entries.first()?;
        if self.project.earlier.contains(&baseline) {
            return kept.find(|path| *path == entry).cloned();
        }
        None
    }
}

/// The versions in which two names differ: `2.4` and `2.5` in `A_2.4.xsd` and `A_2.5.xsd`.
fn differing_parts<'a>(old: &'a str, new: &'a str) -> (&'a str, &'a str) {
    let is_in_number = |c: char| c.is_ascii_digit() || ".-_".contains(c);
    let is_digit = |c: char| c.is_ascii_digit();

    // What they share at the start, less the first numbers of the version.
    let mut pairs = old.char_indices().zip(new.chars());
    let Some(((first_difference, _), _)) = pairs.find(|((_, a), b)| a != b) else {
        return ("", "");
    };
    let before_numbers = old[..first_difference].trim_end_matches(is_in_number).len();
    let start = before_numbers
        + old[before_numbers..first_difference]
            .find(is_digit)
            .unwrap_or(first_difference - before_numbers);

    let version = |name: &'a str| {
        let rest = &name[start..];
        let numbers = &rest[..rest.find(|c| !is_in_number(c)).unwrap_or(rest.len())];
        numbers.trim_end_matches(|c| !is_digit(c))
    };
    (version(old), version(new))
}
