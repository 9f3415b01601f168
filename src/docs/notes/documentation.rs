//! One `documentation` element of a schema or a WSDL document as HTML.
//!
//! People write three things there: text, text with XHTML, and records in a vocabulary of their own.

use crate::docs::html::{Destination, Html, dedent, html, is_web_address, put};
use crate::project::Version;
use crate::project::manifest::Markup;
use crate::xml::{Child, Element, XHTML, chars};

#[derive(Default)]
pub struct Rendered {
    pub prose: Html,
    /// A record's fields, as a list of labelled values.
    pub fields: Html,
}

#[derive(Clone, Copy)]
pub struct Renderer<'a> {
    pub markup: Markup,
    /// Gives the address of an image of the project from what the author wrote.
    pub locate_image: &'a dyn Fn(&str) -> Option<String>,
    /// Whether the schemas have an element of this name, so that its tag need not be HTML.
    pub is_declared: &'a dyn Fn(&str) -> bool,
}

impl Renderer<'_> {
    pub fn render(self, node: Element) -> Rendered {
        let mut rendered = Rendered::default();

        if node.children().next().is_none() {
            let text = dedent(&node.text());
            rendered.prose = match self.markup {
                _ if has_role(node, &["version", "since"]) && is_version_label(&text) => {
                    let word = text.starts_with(char::is_numeric).then_some("Version ");
                    html!(r#"<p class="remark">{}{}</p>"#, word, text)
                }
                Markup::Markdown => self.markdown(&text),
                Markup::Plain => Html::from_plain(&text),
            };
        } else if is_record(node) {
            self.add_fields(node, &mut rendered);
        } else {
            let prose = xhtml(node).tamed();
            let prose = prose.relinked(|url, is_image| self.destination(url, is_image));
            rendered.prose = prose.wrapped("<div>", "</div>");
        }

        put!(rendered.prose, "{}", source(node));
        rendered.fields = rendered.fields.wrapped(r#"<dl class="facts">"#, "</dl>");
        rendered
    }

    fn markdown(self, text: &str) -> Html {
        match Html::from_escaped(text, self.is_declared) {
            Some(prose) => prose.relinked(|url, is_image| self.destination(url, is_image)),
            None => Html::from_comment(text, self.locate_image),
        }
    }

    fn destination(self, url: &str, is_image: bool) -> Destination {
        if is_web_address(url) || url.starts_with("mailto:") {
            Destination::Remote(url.into())
        } else if is_image && let Some(address) = (self.locate_image)(url) {
            Destination::Local(address)
        } else {
            Destination::Nowhere
        }
    }

    /// A field that holds the definition is the prose, as is a DocBook paragraph. The others are listed.
    fn add_fields(self, record: Element, rendered: &mut Rendered) {
        for field in record.children() {
            let name = field.local().to_ascii_lowercase();

            if is_record(field) {
                self.add_fields(field, rendered);
            } else if matches!(&*name, "definition" | "description" | "para" | "simpara") {
                put!(rendered.prose, "{}", self.render(field).prose);
            } else if let Some(value) = value_of(field) {
                put!(
                    rendered.fields,
                    "<dt>{}</dt><dd>{}</dd>",
                    label(field.local()),
                    value
                );
            }
        }
    }
}

/// A field's text and then its attributes, on one line. `None` if it has neither.
fn value_of(field: Element) -> Option<String> {
    let mut value = field.text();
    for attribute in field.attributes() {
        if attribute.declared_prefix().is_none() {
            value += &format!(" {}: {}", attribute.local(), attribute.value());
        }
    }
    (!chars::is_blank(&value)).then(|| chars::collapse(&value))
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

            let close = (name != "br" && name != "img").then(|| html!("</{}>", name));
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

/// Whether `source` says what the text is, and not where it comes from.
fn has_role(node: Element, roles: &[&str]) -> bool {
    let source = node.token("source").unwrap_or_default();
    roles.iter().any(|role| role.eq_ignore_ascii_case(source))
}

/// Whether `text` only tells versions, as `2.4.0+`, `3.0/4.0` and `Since v2.` do.
pub fn is_version_label(text: &str) -> bool {
    const LONGEST: usize = 40;
    const WORDS: [&str; 8] = ["", "-", "added", "from", "in", "since", "to", "version"];
    if text.len() > LONGEST {
        return false;
    }

    let text = text.to_lowercase();
    let words = text
        .trim_end_matches('.')
        .split([' ', '+', '/', ',', ':', '@']);
    let versions: Vec<_> = words.filter(|word| !WORDS.contains(word)).collect();
    // A bare number or a range, such as `0` or `1-5`, may well be a value.
    let is_marked = text.contains(['.', '+']) || text.starts_with(char::is_alphabetic);
    let is_version = |word: &&str| Version::read(word).is_some();
    is_marked && !versions.is_empty() && versions.iter().all(is_version)
}

fn source(node: Element) -> Option<Html> {
    let source = node.token("source").filter(|source| !source.is_empty())?;
    if has_role(node, &["description", "since", "version"]) {
        None
    } else if is_web_address(source) {
        Some(html!(
            r#"<p>Source: <a href="{}">{}</a></p>"#,
            source,
            source
        ))
    } else {
        Some(html!("<p>Source: {}</p>", source))
    }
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
                if !out.ends_with(' ') {
                    out.push(' ');
                }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_is_words() {
        assert_eq!(
            ["DictionaryEntryName", "uniqueID", "see_also"].map(label),
            ["Dictionary entry name", "Unique ID", "See also"]
        );
    }
}
