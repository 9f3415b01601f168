//! Annotations, as people write them, rendered once for every page that shows them.

use super::html::{Destination, Html, Render, dedent, highlight, html, is_web_address, put};

use crate::model::{Model, Site};
use crate::project::manifest::{Docs, Markup};
use crate::xml::{Child, Element, XHTML, XML, XS, chars};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// What the author says of one part of a schema.
#[derive(Default)]
pub struct Note {
    /// In the language that is shown first.
    pub prose: Html,
    /// Structured documentation, as a list of labelled values.
    pub fields: Html,
    /// Other languages and `appinfo`, folded.
    pub asides: Html,
    /// The words of `prose`, and their opening.
    pub text: String,
    pub summary: Summary,
    /// The notice, unless the prose is the notice.
    pub deprecation: Option<String>,
}

/// The first paragraph of a note, or as many of its sentences as are short enough.
#[derive(Default)]
pub struct Summary {
    pub text: String,
    html: Html,
}

impl Render for Summary {
    fn render(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.html.render(out)
    }
}

pub struct Notes {
    by_site: FxHashMap<Site, Note>,
    pub language: String,
}

impl Notes {
    pub fn new(model: &Model, settings: &Docs) -> Self {
        const PASSED_ON: [&str; 6] = [
            "simpleContent",
            "complexContent",
            "restriction",
            "extension",
            "list",
            "union",
        ];
        let language = settings
            .language
            .clone()
            .unwrap_or_else(|| commonest_language(model));
        let reader = Reader {
            model,
            language: &language,
            markup: settings.markup,
        };
        // What may not be shipped may not be quoted either.
        let docs: Vec<_> = model.set.iter().filter(|(_, doc)| doc.shipped).collect();
        let sites = docs.par_iter().flat_map_iter(|&(id, doc)| {
            let is_part =
                |node: &Element| node.namespace() == XS && !PASSED_ON.contains(&node.local());
            doc.xml
                .root()
                .descendants()
                .filter(is_part)
                .map(move |node| Site {
                    doc: id,
                    node: node.id,
                })
        });
        let sites: Vec<_> = sites.collect();
        let by_site = sites
            .into_par_iter()
            .filter_map(|site| Some((site, reader.note(site)?)))
            .collect();
        Self { by_site, language }
    }

    pub fn at(&self, site: Site) -> Option<&Note> {
        self.by_site.get(&site)
    }

    /// The summary of the first of `sites` that has one.
    pub fn summary(&self, sites: impl IntoIterator<Item = Site>) -> Option<&Summary> {
        sites
            .into_iter()
            .filter_map(|site| self.at(site))
            .map(|note| &note.summary)
            .find(|summary| !summary.text.is_empty())
    }

    pub fn is_deprecated(&self, site: Site) -> bool {
        self.at(site).is_some_and(|note| note.deprecation.is_some())
    }
}

fn language_of<'a>(node: Element<'a>) -> Option<&'a str> {
    let declared = node
        .ancestors()
        .find_map(|above| above.attribute_node(XML, "lang"));
    declared
        .map(|attribute| chars::trim(attribute.value()))
        .filter(|language| !language.is_empty())
}

fn commonest_language(model: &Model) -> String {
    let nodes = model
        .set
        .docs
        .iter()
        .filter(|doc| doc.is_ours())
        .flat_map(|doc| doc.xml.root().descendants());
    let mut counts = BTreeMap::new();
    for (order, node) in nodes.filter(|node| node.is_xs("documentation")).enumerate() {
        counts
            .entry(language_of(node).unwrap_or("en"))
            .or_insert((0, std::cmp::Reverse(order)))
            .0 += 1;
    }
    counts
        .into_iter()
        .max_by_key(|(_, count)| *count)
        .map_or("en", |(language, _)| language)
        .into()
}

/// Whether two language tags name one language, whatever their regions.
fn is_same_language(a: &str, b: &str) -> bool {
    a.split('-')
        .next()
        .zip(b.split('-').next())
        .is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
}

struct Reader<'a> {
    model: &'a Model,
    language: &'a str,
    markup: Markup,
}

impl Reader<'_> {
    fn note(&self, site: Site) -> Option<Note> {
        let deprecation = self.model.deprecation(site);
        if deprecation.is_none() && self.model.annotations(site).next().is_none() {
            return None;
        }
        let parts: Vec<_> = self
            .model
            .documentation(site)
            .map(|node| (language_of(node), node))
            .collect();
        let written = || parts.iter().filter_map(|(language, _)| *language);
        let first = (written().find(|language| language.eq_ignore_ascii_case(self.language)))
            .or_else(|| written().find(|language| is_same_language(language, self.language)))
            .or_else(|| {
                parts
                    .iter()
                    .map(|(language, _)| *language)
                    .reduce(Option::and)
                    .and(written().next())
            });
        let mut note = Note::default();
        for &(language, node) in &parts {
            let (prose, fields) = self.documentation(node);
            match language
                .filter(|language| first.is_none_or(|first| !first.eq_ignore_ascii_case(language)))
            {
                Some(other) => {
                    let body = html!(r#"<div lang="{}">{}{}</div>"#, other, prose, fields);
                    put!(
                        note.asides,
                        "{}",
                        body.folded(html!("Translation ({})", other))
                    );
                }
                None => {
                    match language.filter(|language| !is_same_language(language, self.language)) {
                        Some(foreign) => {
                            put!(note.prose, r#"<div lang="{}">{}</div>"#, foreign, prose)
                        }
                        None => put!(note.prose, "{}", prose),
                    }
                    put!(note.fields, "{}", fields);
                }
            }
        }
        let appinfo: Html = self
            .model
            .annotations(site)
            .filter(|node| node.is_xs("appinfo"))
            .map(appinfo)
            .collect();
        put!(note.asides, "{}", appinfo.folded("Application information"));
        note.text = note.prose.text();
        let body = note.prose.past_heading();
        let text = body
            .as_ref()
            .map_or_else(|| summarise(&note.text), |body| summarise(&body.text()));
        let html = body
            .as_ref()
            .unwrap_or(&note.prose)
            .first_paragraph()
            .filter(|first| first.text() == text);
        note.summary = Summary {
            html: html.unwrap_or_else(|| html!("{}", text)),
            text,
        };
        let is_told =
            |notice: &str| chars::collapse(&note.text).contains(notice) || notice.len() > SUMMARY;
        note.deprecation = deprecation.map(|notice| {
            if is_told(&notice) {
                String::new()
            } else {
                notice
            }
        });
        Some(note)
    }

    /// The prose and the fields of one `xs:documentation`.
    fn documentation(&self, node: Element) -> (Html, Html) {
        let (mut prose, mut fields) = (Html::default(), Html::default());
        if node.children().next().is_none() {
            prose = self.text(&node.text());
        } else if is_record(node) {
            self.fields(node, &mut prose, &mut fields);
        } else {
            let keep_remote = |url: &str, _| match is_web_address(url) || url.starts_with("mailto:")
            {
                true => Destination::Remote(url.into()),
                false => Destination::Nowhere,
            };
            prose = xhtml(node)
                .tamed()
                .relinked(keep_remote)
                .wrapped("<div>", "</div>");
        }
        put!(prose, "{}", source(node));
        (prose, fields.wrapped(r#"<dl class="facts">"#, "</dl>"))
    }

    fn text(&self, text: &str) -> Html {
        match self.markup {
            Markup::Markdown => Html::from_comment(&dedent(text)),
            Markup::Plain => Html::from_plain(&dedent(text)),
        }
    }

    /// A field that holds the definition is the prose; the others are listed.
    fn fields(&self, record: Element, prose: &mut Html, fields: &mut Html) {
        for field in record.children() {
            let is_prose = ["definition", "description"]
                .iter()
                .any(|name| field.local().eq_ignore_ascii_case(name));
            if is_record(field) {
                self.fields(field, prose, fields);
            } else if is_prose {
                put!(prose, "{}", self.documentation(field).0);
            } else {
                let attributes = field
                    .attributes()
                    .filter(|attribute| attribute.declared_prefix().is_none());
                let attributes = attributes
                    .map(|attribute| format!(" {}: {}", attribute.local(), attribute.value()));
                let value = chars::collapse(&(field.text() + &attributes.collect::<String>()));
                if !value.is_empty() {
                    put!(
                        fields,
                        "<dt>{}</dt><dd>{}</dd>",
                        label(field.local()),
                        value
                    );
                }
            }
        }
    }
}

/// People write XHTML in its namespace, in none, and in whatever the schema's default is.
fn is_html(node: Element) -> bool {
    node.namespace() == XHTML || (node.qname() == node.local() && Html::has_element(node.local()))
}

/// Whether `node` holds elements of some vocabulary, and no text of its own.
fn is_record(node: Element) -> bool {
    node.children().next().is_some()
        && node.content().all(|child| match child {
            Child::Text(text) => chars::is_blank(text),
            Child::Element(element) => !is_html(element),
        })
}

/// The content of `node` as HTML. The tags of other vocabularies become text.
fn xhtml(node: Element) -> Html {
    let part = |child| match child {
        Child::Text(text) => html!("{}", text),
        Child::Element(element) if is_html(element) => {
            let attributes = element
                .attributes()
                .map(|found| html!(r#" {}="{}""#, found.qname(), found.value()));
            let name = match element.local() {
                "h1" | "h2" | "h3" => "h4",
                other => other,
            };
            let close = (name != "br").then(|| html!("</{}>", name));
            html!(
                "<{}{}>{}{}",
                name,
                attributes.collect::<Html>(),
                xhtml(element),
                close
            )
        }
        Child::Element(element) => html!(
            "<code>{}</code>",
            element.document.text()[element.span().range()]
        ),
    };
    node.content().map(part).collect()
}

fn source(node: Element) -> Option<Html> {
    node.token("source")
        .filter(|source| !source.is_empty())
        .map(|source| match is_web_address(source) {
            true => html!(r#"<p>Source: <a href="{}">{}</a></p>"#, source, source),
            false => html!("<p>Source: {}</p>", source),
        })
}

fn appinfo(node: Element) -> Html {
    highlight(&dedent(&node.document.text()[node.span().range()]))
}

/// "DictionaryEntryName" as "Dictionary entry name".
fn label(name: &str) -> String {
    let mut out = String::new();
    let followers = name.chars().skip(1).map(Some).chain([None]);
    for (c, next) in name.chars().zip(followers) {
        let starts_word = c.is_uppercase() && next.is_some_and(char::is_lowercase);
        match c {
            _ if out.is_empty() => out.extend(c.to_uppercase()),
            '_' | '-' => out.push(' '),
            _ if c.is_uppercase() && (starts_word || out.ends_with(char::is_lowercase)) => {
                out.extend((!out.ends_with(' ')).then_some(' '));
                out.extend(if starts_word {
                    c.to_lowercase().next()
                } else {
                    Some(c)
                });
            }
            _ => out.push(c),
        }
    }
    out
}

/// The most bytes in a summary.
const SUMMARY: usize = 200;

fn summarise(text: &str) -> String {
    let paragraph = text.lines().next().unwrap_or_default();
    let ends = paragraph
        .match_indices(". ")
        .map(|(at, _)| at + 1)
        .chain([paragraph.len()]);
    let ends_sentence = |&end: &usize| {
        !paragraph[end..]
            .trim_start()
            .starts_with(char::is_lowercase)
    };
    let end = ends
        .take_while(|&end| end <= SUMMARY)
        .filter(ends_sentence)
        .last();
    let cut = || {
        let start = &paragraph[..paragraph.floor_char_boundary(SUMMARY)];
        format!(
            "{} …",
            start.rsplit_once(' ').map_or(start, |(words, _)| words)
        )
    };
    end.map_or_else(cut, |end| paragraph[..end].into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_and_summaries_read_well() {
        assert_eq!(
            ["DictionaryEntryName", "uniqueID", "see_also"].map(label),
            ["Dictionary entry name", "Unique ID", "See also"]
        );
        assert_eq!(summarise("Short.\nMore."), "Short.");
        assert_eq!(
            summarise(&format!("One, e.g. this. Two, e.g. {}.", "x".repeat(300))),
            "One, e.g. this."
        );
    }
}
