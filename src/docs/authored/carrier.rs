//! Following the links in the author's texts.

use super::marks::Quoted;
use super::text::Format;
use super::{Text, below, decoded, svg};
use crate::diagnostic::{Diagnostic, Place, Report, codes};
use crate::docs::html::{Destination, Html, html, is_web_address};
use crate::docs::page::{LICENSE, code, fragment, in_reference};
use crate::docs::{Extent, Subject};
use crate::load::GUIDE;
use crate::project::portable::PathClaims;
use crate::project::{Contents, OutputFile, Project, RelPath};
use crate::references::passwords;
use crate::shipment::{Role, password_in_prose, without_passwords};
use crate::xml::TextFile;
use percent_encoding::percent_decode_str;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Carrier<'a> {
    subject: Subject<'a>,
    extent: Extent,
    project: &'a Project,
    report: &'a mut Report,
    /// Where each file of the project lies in the output.
    placed: FxHashMap<RelPath, RelPath>,
    /// The same for companions. One that is prose, a logo or a stylesheet gets a place here too.
    companions: FxHashMap<&'a RelPath, &'a RelPath>,
    /// The anchors of each text, by its path in the output.
    anchors: FxHashMap<RelPath, FxHashSet<String>>,
    claims: PathClaims,
    /// The texts whose links still lead where the author wrote them.
    drafts: std::collections::VecDeque<Text>,
    files: Vec<OutputFile>,
}

fn is_page(path: &RelPath) -> bool {
    matches!(Format::of(path), Format::Markdown | Format::Html)
}

/// The path that a link in `source` names. As on a code host, `/` is the project's root.
fn path_of_link(source: &RelPath, written: &str) -> RelPath {
    let encoded = written.split(['?', '#']).next().unwrap_or_default();
    let location = percent_decode_str(encoded)
        .decode_utf8_lossy()
        .replace('\\', "/");

    if location.starts_with('/') {
        RelPath::new(&location)
    } else {
        source.parent().join(&location)
    }
}

impl<'a> Carrier<'a> {
    pub fn new(subject: Subject<'a>, extent: Extent, report: &'a mut Report) -> Self {
        let project = &subject.loaded.project;
        let (mut placed, mut companions) = (FxHashMap::default(), FxHashMap::default());
        for file in &subject.shipment.files {
            let Some(source) = &file.source else {
                continue;
            };
            if file.role == Role::Companion {
                companions.insert(source, &file.path);
            } else {
                placed.insert(source.clone(), file.path.clone());
            }
        }

        let (anchors, claims, drafts, files) = Default::default();
        Self {
            subject,
            extent,
            project,
            report,
            placed,
            companions,
            anchors,
            claims,
            drafts,
            files,
        }
    }

    fn read(&mut self, source: &RelPath) -> Option<Vec<u8>> {
        self.report.extend(self.project.outside_warning(source));
        self.report.keep(self.project.files.read(source))
    }

    fn read_prose(&mut self, source: &RelPath) -> Option<TextFile> {
        let (file, guess) =
            TextFile::decode_prose(&self.project.files.name(source), self.read(source)?);
        self.report.extend(guess);
        self.report.extend(password_in_prose(&file));
        Some(file)
    }

    /// Renders `source` for the page at `path`.
    pub fn add_text(&mut self, source: &RelPath, path: RelPath) -> Option<RelPath> {
        // The name of a licence may end in anything, as `COPYING.LESSER` does.
        let text = if Format::of(source) == Format::Unrendered && path.as_str() != LICENSE {
            self.unrendered(source, path.clone())?
        } else {
            Text::render(source, self.read_prose(source)?, path.clone())
        };

        self.anchors.insert(path.clone(), text.anchors.clone());
        let placed = self.placed.entry(source.clone());
        placed.or_insert_with(|| path.clone());
        self.drafts.push_back(text);
        Some(path)
    }

    /// A page that shows the source of a format such as AsciiDoc, or offers a file such as a PDF.
    fn unrendered(&mut self, source: &RelPath, path: RelPath) -> Option<Text> {
        const DOCUMENTS: [&str; 6] = ["doc", "docx", "epub", "odt", "pdf", "rtf"];
        const SNIFFED: usize = 1_024;

        let (name, file_name) = (self.project.files.name(source), source.file_name());
        let opening = self.project.files.opening(source, SNIFFED);
        let is_binary = DOCUMENTS.iter().any(|one| source.has_extension(one))
            || opening.windows(2).any(|pair| pair == [0, 0]);

        let (text, outcome) = if is_binary {
            let href = source.to_uri();
            let body = html!(r#"<p>Open <a href="/{}">{}</a>.</p>"#, href, file_name);
            self.add_file(source)?;
            (Text::generated(source, path, body), "links to the file")
        } else {
            let mut text = Text::render(source, self.read_prose(source)?, path);
            let notice = html!("This is the source text of {}.", code(file_name));
            text.body = html!(r#"<p class="notice">{}</p>{}"#, notice, text.body);
            (text, "shows it as plain text")
        };

        let message = format!("`{name}` is neither Markdown nor HTML, so its page {outcome}");
        self.report.push(codes::PAGE_NOT_RENDERED.note(message));
        Some(text)
    }

    pub fn add_page(&mut self, source: &RelPath) -> Option<RelPath> {
        if let Some(path) = self.placed.get(source) {
            return Some(path.clone());
        }
        let path = self.claims.claim(&below(
            "pages",
            source
                .parent()
                .join(format!("{}.html", source.stem()))
                .as_str(),
        ));
        self.add_text(source, path)
    }

    pub fn add_file(&mut self, source: &RelPath) -> Option<RelPath> {
        if !self.placed.contains_key(source) {
            let (name, mut bytes) = (self.project.files.name(source), self.read(source)?);
            if source.has_extension("svg") {
                bytes = svg::without_scripts(&name, bytes, self.report)?;
            }

            let (bytes, warning) = without_passwords(&name, bytes);
            self.report.extend(warning);
            self.carry(source, bytes);
        }
        self.placed.get(source).cloned()
    }

    /// Carries the image that an annotation in the schema `source` names as `written`.
    pub fn add_image(
        &mut self,
        source: &RelPath,
        file: &TextFile,
        written: &str,
    ) -> Option<RelPath> {
        const IMAGES: [&str; 8] = ["png", "jpg", "jpeg", "gif", "svg", "webp", "avif", "bmp"];

        let warning = match self.locate(source, written) {
            Ok(image) if IMAGES.iter().any(|one| image.has_extension(one)) => {
                return self.add_file(&image);
            }
            Ok(_) => codes::DEAD_LINK
                .warning(format!("`{written}` is not an image that a browser shows"))
                .help("save it as PNG, JPEG or SVG"),
            Err(warning) => warning,
        };
        // A release keeps its images with its pages, and its schemas can no longer be changed.
        if self.project.release().is_none() {
            self.warn(warning, file, written);
        }
        None
    }

    /// Carries a stylesheet with the files that its `url()`s name, which keep their places relative to it.
    pub fn add_stylesheet(&mut self, source: &RelPath) -> Option<RelPath> {
        let file = self.read_prose(source)?;
        let path = self.carry(
            source,
            passwords::removed_from_prose(file.text().into()).into(),
        );
        for rest in file.text().split("url(").skip(1) {
            let written = rest
                .split(')')
                .next()
                .unwrap_or_default()
                .trim()
                .trim_matches(['"', '\'']);
            if !written.starts_with(['#', '/']) && !written.contains(':') {
                match self.locate(source, written) {
                    Ok(target) => drop(self.add_file(&target)),
                    Err(warning) => self.warn(warning, &file, written),
                }
            }
        }
        Some(path)
    }

    fn carry(&mut self, source: &RelPath, bytes: Vec<u8>) -> RelPath {
        let path = self.claims.claim(&below("files", source.as_str()));
        self.placed.insert(source.clone(), path.clone());
        self.files.push(OutputFile {
            path: path.clone(),
            contents: Contents::InMemory(bytes),
            source: Some(source.clone()),
        });
        path
    }

    pub fn finish(mut self) -> (Vec<Text>, Vec<OutputFile>) {
        let mut texts = Vec::new();
        while let Some(mut text) = self.drafts.pop_front() {
            text.body = self.relinked(&text);
            self.read_examples(&mut text);
            texts.push(text);
        }
        (texts, self.files)
    }

    fn relinked(&mut self, text: &Text) -> Html {
        let mut place_of = text.link_places();
        text.body.relinked(|written, is_image| {
            let place = place_of(written);
            let followed = self.follow(text, written, is_image, &place);
            followed.unwrap_or_else(|warning| {
                self.report.push(warning.at(place));
                Destination::Nowhere
            })
        })
    }

    /// Reads the file of each `{{#example}}`.
    fn read_examples(&mut self, text: &mut Text) {
        for include in &mut text.marks.includes {
            if include.kind != "example" {
                continue;
            }
            match self.quoted(&text.source, include.file_and_path().0) {
                Ok(quoted) => include.quoted = Some(quoted),
                Err(fault) => {
                    let warning = codes::INCLUDE_FAILED.warning(&fault.message);
                    let place = text.file.place(include.span.clone());
                    self.report.push(warning.help(fault.remedy()).at(place));
                }
            }
        }
    }

    fn quoted(&self, from: &RelPath, written: &str) -> Result<Quoted, Diagnostic> {
        let source = self.locate(from, written)?;
        if !self.project.files.is_file(&source) {
            let help = "write `{{#example FILE}}` or `{{#example FILE /PATH}}`";
            return Err(codes::INCLUDE_FAILED
                .warning("this names no file")
                .help(help));
        }
        Ok(Quoted {
            file: self.project.files.text(&source)?,
            published: self.placed.get(&source).cloned(),
            source,
        })
    }

    fn warn(&mut self, warning: Diagnostic, file: &TextFile, written: &str) {
        let decoded = percent_decode_str(written).decode_utf8_lossy();
        let found = [written, &decoded]
            .into_iter()
            .find_map(|text| file.text().find(text).map(|at| at..at + text.len()));
        self.report
            .push(warning.at(file.place(found.unwrap_or(0..0))));
    }

    fn follow(
        &mut self,
        text: &Text,
        written: &str,
        is_image: bool,
        place: &Place,
    ) -> Result<Destination, Diagnostic> {
        if written.starts_with("//") {
            return Ok(Destination::Remote(format!("https:{written}")));
        } else if is_web_address(written) || url::Url::parse(written).is_ok() {
            return Ok(Destination::Remote(written.into()));
        }

        let (location, anchor) = written.split_once('#').unwrap_or((written, ""));
        let target = match location {
            "" => Some(text.path.clone()),
            _ => self.add_linked(&self.locate(&text.source, location)?),
        };
        let Some(target) = target.filter(|target| !(is_image && is_page(target))) else {
            return Ok(Destination::Nowhere);
        };

        let (mut href, anchor) = (target.uri_from(&text.path), decoded(anchor));
        if !anchor.is_empty()
            && let Some(anchors) = self.anchors.get(&target)
        {
            let spellings = [anchor.clone(), anchor.to_lowercase()];
            if let Some(id) = spellings.iter().find(|id| anchors.contains(*id)) {
                href += &fragment(id);
            } else {
                let warning = codes::DEAD_LINK.warning(format!("`{written}` names no heading"));
                let warning = warning.suggest(&anchor, anchors).at(place.clone());
                self.report.push(warning);
            }
        }
        Ok(Destination::Local(href))
    }

    /// Where a link to the project's `path` leads.
    fn add_linked(&mut self, path: &RelPath) -> Option<RelPath> {
        if !self.project.files.is_file(path) {
            return self.page_about(path);
        }
        if is_page(path) {
            return self.add_page(path);
        }
        match self.companions.get(path) {
            // A companion is shipped as it is, scripts and all, so a page gets a copy of an SVG.
            Some(&shipped) if !path.has_extension("svg") => Some(shipped.clone()),
            _ => self.add_file(path),
        }
    }

    /// The file or folder of the project that a link in `source` means.
    fn locate(&self, source: &RelPath, written: &str) -> Result<RelPath, Diagnostic> {
        let (files, root) = (&self.project.files, RelPath::default());
        let wanted = path_of_link(source, written);
        let found = self.in_any_letter_case(&wanted);
        let path = found.as_ref().unwrap_or(&wanted);

        if self.placed.contains_key(path) {
            Ok(path.clone())
        } else if files.outside(path, &root).is_some() {
            let message = format!("`{written}` leads outside the project, so it is left out");
            let help = "move the file into the project, or link to where it is published";
            Err(codes::OUTSIDE_PROJECT.warning(message).help(help))
        } else if self.is_withheld(path) {
            let message = format!("`{written}` leads into a dependency that is not bundled");
            Err(codes::DEAD_LINK.warning(message))
        } else if found.is_none() || self.is_in_output(path) {
            let message = format!("`{written}` leads to no file of the project");
            let near = files.list(&wanted.parent());
            Err(codes::DEAD_LINK
                .warning(message)
                .suggest(wanted.file_name(), near.keys()))
        } else {
            Ok(path.clone())
        }
    }

    /// `wanted` if the project has it, or else what differs from it only in letter case.
    fn in_any_letter_case(&self, wanted: &RelPath) -> Option<RelPath> {
        if wanted.leaves_root() {
            return None;
        }
        let found = self.project.files.ignoring_case(wanted);
        if found.contains(wanted) {
            Some(wanted.clone())
        } else {
            found.into_iter().next()
        }
    }

    fn is_withheld(&self, path: &RelPath) -> bool {
        let withheld = self.project.dependencies.iter().filter(|one| !one.bundle);
        let mut folders = withheld.filter_map(|dependency| dependency.path.as_ref());
        folders.any(|folder| path.is_within(folder))
    }

    /// Whether `path` lies in a folder that an earlier run wrote.
    fn is_in_output(&self, path: &RelPath) -> bool {
        let depth = path.segments().count().saturating_sub(1);
        let folders = std::iter::successors(Some(path.parent()), |folder| Some(folder.parent()));
        folders
            .take(depth)
            .any(|folder| self.project.files.is_output(&folder))
    }

    /// Pages cannot list a folder, but one of examples or of schemas has a page that does.
    fn page_about(&self, folder: &RelPath) -> Option<RelPath> {
        let mut schemas = self
            .subject
            .loaded
            .model
            .set
            .docs
            .iter()
            .filter_map(|doc| doc.source());
        let has_examples = self
            .subject
            .examples
            .iter()
            .any(|checked| checked.example.path.is_within(folder));
        if schemas.any(|source| source.is_within(folder)) {
            Some(in_reference(crate::docs::inventory::FILES).join("index.html"))
        } else {
            (has_examples && self.extent == Extent::Release).then(|| RelPath::new(GUIDE))
        }
    }
}
