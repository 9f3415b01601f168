//! Rewriting `xsdpack.toml` by the spans of its values, so that comments and layout stay.

use super::moves::Moves;
use super::{Change, text};
use crate::diagnostic::{Diagnostic, Span, codes};
use crate::project::{MANIFEST, Manifest, Project, RelPath};
use crate::xml::{Edit, TextFile};
use std::ops::Range;

pub struct Rewriter<'a> {
    manifest: &'a Manifest,
    file: &'a TextFile,
    path: RelPath,
}

impl<'a> Rewriter<'a> {
    pub fn new(project: &'a Project) -> Result<Self, Diagnostic> {
        let path = project
            .files
            .ignoring_case(&RelPath::new(MANIFEST))
            .pop()
            .filter(|_| project.files.is_on_disk());
        let (file, path) = project.manifest_file().zip(path).ok_or_else(|| {
            codes::USAGE
                .error(format!(
                    "`bump` needs a project folder with an `{MANIFEST}`, which holds its version"
                ))
                .help("run it in the project or pass `--project`; `xsdpack init` writes a manifest")
        })?;
        Ok(Self {
            manifest: &project.manifest,
            file,
            path,
        })
    }

    /// The manifest after `moves`, with the examples `excluded` as well.
    pub fn change(&self, moves: &Moves, excluded: &[&RelPath]) -> Option<Change> {
        let Self { manifest, file, .. } = *self;
        let mut edits = Vec::from_iter(self.exclude(excluded));
        if moves.from != moves.to {
            edits.push(self.replace_string(manifest.package.version.span(), &moves.to.to_string()));
        }
        if let Some(url) = manifest
            .package
            .base_url
            .as_ref()
            .filter(|url| !url.get_ref().contains('{'))
        {
            let moved = text::with_version(url.get_ref(), &moves.from, &moves.to)
                .filter(|moved| moved != url.get_ref());
            edits.extend(moved.map(|moved| self.replace_string(url.span(), &moved)));
        }
        let tests = manifest.type_tests.iter();
        let tests = tests.flat_map(|test| {
            test.accept_fragments
                .iter()
                .chain(&test.reject_fragments)
                .chain([&test.type_name])
        });
        let breaks = manifest
            .versioning
            .accept
            .iter()
            .map(|accepted| &accepted.path);
        for setting in tests
            .chain(breaks)
            .chain(manifest.examples.expected_errors.values())
        {
            edits.extend(moves.edits_within(&file.text()[setting.span()], setting.span().start));
        }
        (!edits.is_empty()).then(|| Change {
            path: self.path.clone(),
            before: file.clone(),
            after: file.edited(&edits),
        })
    }

    /// Keeps the quotes that the author chose.
    fn replace_string(&self, span: Range<usize>, value: &str) -> Edit {
        let written = &self.file.text()[span.clone()];
        let quotes = written.len() - written.trim_start_matches(['"', '\'']).len();
        Edit::new(span.start + quotes..span.end - quotes, value)
    }

    /// Puts `paths` first in `[examples] exclude`, or makes that key in front of `valid`.
    fn exclude(&self, paths: &[&RelPath]) -> Option<Edit> {
        let quoted = paths
            .iter()
            .map(|path| toml::Value::from(path.as_str()).to_string());
        let (list, text) = (
            quoted.reduce(|list, path| format!("{list}, {path}"))?,
            self.file.text(),
        );
        let document = toml_edit::Document::parse(text).ok()?;
        let (examples, is_inline) = document
            .get("examples")
            .and_then(|item| Some((item.as_table_like()?, item.is_inline_table())))?;
        if let Some(array) = examples.get("exclude").and_then(|item| item.as_array()) {
            let comma = if array.is_empty() { "" } else { ", " };
            return Some(Edit::new(
                Span::at(array.span()?.start + 1),
                format!("{list}{comma}"),
            ));
        }
        let key = examples.key("valid")?.span()?.start;
        // What leads up to `valid`, an indent or `examples.`, serves the new key and is then repeated.
        let lead = &text[self.file.source.line_span(key).start()..key];
        let line_end = if text[key..].split('\n').next()?.ends_with('\r') {
            "\r\n"
        } else {
            "\n"
        };
        let joint = if is_inline {
            ", ".into()
        } else {
            format!("{line_end}{lead}")
        };
        Some(Edit::new(
            Span::at(key),
            format!("exclude = [{list}]{joint}"),
        ))
    }
}
