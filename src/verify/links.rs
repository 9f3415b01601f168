//! Whether every link in a release's own pages leads somewhere.

use crate::diagnostic::{Diagnostic, Report, codes};
use crate::project::{Files, INDEX, Index, RelPath};
use percent_encoding::percent_decode_str;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
struct Page {
    anchors: FxHashSet<String>,
    /// Each link once, with the offset of its first use.
    links: FxHashMap<String, usize>,
}

struct Release<'a> {
    files: &'a Files,
    listed: FxHashSet<&'a str>,
    /// The pages that xsdpack wrote.
    pages: FxHashMap<&'a RelPath, Page>,
}

pub fn check(files: &Files, index: &Index, report: &mut Report) {
    let generated = index.files.iter().filter(|file| file.source.is_none());
    let mut paths: Vec<_> = generated.map(|file| &file.path).collect();
    paths.retain(|path| path.has_extension("html"));

    let listed = index.files.iter().map(|file| file.path.as_str());
    let release = Release {
        files,
        listed: listed.chain([INDEX]).collect(),
        pages: paths
            .par_iter()
            .map(|&path| (path, Page::read(files, path)))
            .collect(),
    };

    let faults = paths
        .par_iter()
        .filter_map(|path| release.first_broken_link(path));
    report.extend(faults.collect::<Vec<_>>());
}

impl Release<'_> {
    fn first_broken_link(&self, page: &RelPath) -> Option<Diagnostic> {
        let links = self.pages[page].links.iter();
        let broken = links.filter(|(link, _)| !self.leads_somewhere(page, link));
        let (link, &offset) = broken.min_by_key(|(_, offset)| **offset)?;

        let place = self
            .files
            .text(page)
            .ok()
            .map(|file| file.place(offset..offset));
        Some(
            codes::RELEASE_INVALID
                .error(format!("the link `{link}` leads nowhere"))
                .at(place),
        )
    }

    fn leads_somewhere(&self, from: &RelPath, link: &str) -> bool {
        if url::Url::parse(link).is_ok() {
            return true;
        }

        let decode = |text| percent_decode_str(text).decode_utf8_lossy();
        let (address, fragment) = link.split_once('#').unwrap_or((link, ""));
        let target = match address.split('?').next().unwrap_or_default() {
            "" => from.clone(),
            path => from.parent().join(decode(path)),
        };

        match self.pages.get(&target) {
            Some(page) if !fragment.is_empty() => page.anchors.contains(&*decode(fragment)),
            _ => self.listed.contains(target.as_str()),
        }
    }
}

impl Page {
    /// A page that cannot be read counts as empty.
    fn read(files: &Files, path: &RelPath) -> Self {
        files
            .text(path)
            .map(|file| Self::scan(file.text()))
            .unwrap_or_default()
    }

    /// In the pages that xsdpack writes, every attribute is in double quotes and text holds no `<`.
    fn scan(html: &str) -> Self {
        let mut page = Self::default();
        let mut rest = html;

        while let Some((_, tag)) = rest.split_once('<') {
            rest = tag;
            while let Some((name, from_value)) = next_attribute(rest) {
                let (value, after) = from_value.split_once('"').unwrap_or_default();
                page.note(name, value, html.len() - from_value.len());
                rest = after;
            }
            if tag.starts_with("script") {
                rest = rest.split_once("</script").unwrap_or_default().1;
            }
        }
        page
    }

    fn note(&mut self, attribute: &str, value: &str, offset: usize) {
        let unescaped =
            || quick_xml::escape::unescape(value).map_or_else(|_| value.into(), String::from);

        if attribute == "id" {
            self.anchors.insert(unescaped());
        } else if attribute == "href" || attribute == "src" {
            self.links.entry(unescaped()).or_insert(offset);
        }
    }
}

/// The name of the next attribute in the rest of a tag, and the text from its value on.
fn next_attribute(tag: &str) -> Option<(&str, &str)> {
    let (before, after) = tag.split_at(tag.find(['"', '>'])?);
    let name = before
        .trim_end_matches('=')
        .rsplit(char::is_whitespace)
        .next()?;
    Some((name, after.strip_prefix('"')?))
}
