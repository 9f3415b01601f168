//! Whether every link in a release's own pages leads somewhere.

use crate::diagnostic::{Diagnostic, Report, codes};
use crate::project::{Files, Index, RelPath};
use percent_encoding::percent_decode_str;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
struct Page {
    anchors: FxHashSet<String>,
    /// Each link once, with the offset of its first use.
    links: FxHashMap<String, usize>,
}

pub fn check(files: &Files, index: &Index, report: &mut Report) {
    let generated = index
        .files
        .iter()
        .filter(|file| file.source.is_none() && file.path.has_extension("html"));
    let paths: Vec<_> = generated.map(|file| &file.path).collect();
    let read = |path| {
        (
            path,
            files
                .text(path)
                .map(|file| scan(file.text()))
                .unwrap_or_default(),
        )
    };
    let pages: FxHashMap<_, _> = paths.par_iter().copied().map(read).collect();
    let listed: FxHashSet<_> = index
        .files
        .iter()
        .map(|file| file.path.as_str())
        .chain([crate::project::INDEX])
        .collect();
    let leads_somewhere = |from: &RelPath, link: &str| {
        let decode = |text| percent_decode_str(text).decode_utf8_lossy();
        let (address, fragment) = link.split_once('#').unwrap_or((link, ""));
        let address = address.split('?').next().unwrap_or_default();
        let target = if address.is_empty() {
            from.clone()
        } else {
            from.parent().join(decode(address))
        };
        let has_anchor = || {
            pages
                .get(&target)
                .is_none_or(|page| page.anchors.contains(&*decode(fragment)))
        };
        url::Url::parse(link).is_ok()
            || (listed.contains(target.as_str()) && (fragment.is_empty() || has_anchor()))
    };
    let first_broken = |path: &&RelPath| -> Option<Diagnostic> {
        let (link, &offset) = pages[path]
            .links
            .iter()
            .filter(|(link, _)| !leads_somewhere(path, link))
            .min_by_key(|(_, offset)| **offset)?;
        let place = files.text(path).ok().map(|file| file.place(offset..offset));
        Some(
            codes::RELEASE_INVALID
                .error(format!("the link `{link}` leads nowhere"))
                .at(place),
        )
    };
    report.extend(
        paths
            .par_iter()
            .filter_map(first_broken)
            .collect::<Vec<_>>(),
    );
}

/// Reads the pages that xsdpack writes, in which every attribute is in double quotes and text holds no `<`.
fn scan(html: &str) -> Page {
    let (mut page, mut rest) = (Page::default(), html);
    while let Some((_, mut tag)) = rest.split_once('<') {
        let is_script = tag.starts_with("script");
        while let Some(at) = tag
            .find(['"', '>'])
            .filter(|&at| tag.as_bytes()[at] == b'"')
        {
            let name = tag[..at]
                .trim_end_matches('=')
                .rsplit(char::is_whitespace)
                .next()
                .unwrap_or_default();
            let (value, after) = tag[at + 1..].split_once('"').unwrap_or_default();
            let unescaped =
                || quick_xml::escape::unescape(value).map_or_else(|_| value.into(), String::from);
            if name == "id" {
                page.anchors.insert(unescaped());
            } else if name == "href" || name == "src" {
                page.links
                    .entry(unescaped())
                    .or_insert(html.len() - tag.len() + at + 1);
            }
            tag = after;
        }
        rest = if is_script {
            tag.split_once("</script").unwrap_or_default().1
        } else {
            tag
        };
    }
    page
}
