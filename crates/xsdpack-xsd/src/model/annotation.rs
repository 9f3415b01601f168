//! What authors say about components.

use super::{DERIVATION_STEPS, Model, Site};
use xsdpack_xml::{Element, chars};

impl Model {
    /// The `xs:documentation` and `xs:appinfo` elements of `site`. Those of a type's
    /// `xs:restriction` and the like count as the type's, since people write them there too.
    pub fn annotations(&self, site: Site) -> impl Iterator<Item = Element<'_>> {
        fn step(node: Element) -> Option<Element> {
            node.children()
                .find(|child| DERIVATION_STEPS.iter().any(|name| child.is_xs(name)))
        }
        let annotated_elements = std::iter::successors(Some(self.node(site)), |&node| step(node));
        annotated_elements
            .flat_map(Element::children)
            .filter(|child| child.is_xs("annotation"))
            .flat_map(Element::children)
    }

    /// The `xs:documentation` elements that say or point to something. Where there are none, the
    /// elements in `xs:appinfo` that hold prose.
    pub fn documentation(&self, site: Site) -> impl Iterator<Item = Element<'_>> {
        let mut found: Vec<_> = self
            .annotations(site)
            .filter(|node| node.is_xs("documentation") && says_something(*node))
            .collect();

        if found.is_empty() {
            for appinfo in self.annotations(site).filter(|node| node.is_xs("appinfo")) {
                add_prose(appinfo, &mut found);
            }
        }
        found.into_iter()
    }

    /// The notice, which may be empty, if `site` is marked as deprecated: by a foreign attribute,
    /// in `xs:appinfo`, or by documentation that starts with the word.
    pub fn deprecation(&self, site: Site) -> Option<String> {
        let in_annotation = |node: Element| notice_in_markup(node).or_else(|| notice_in_text(node));
        notice_in_attributes(self.node(site))
            .or_else(|| self.annotations(site).find_map(in_annotation))
    }
}

fn says_something(node: Element) -> bool {
    node.attribute("source").is_some()
        || node.children().next().is_some()
        || !chars::is_blank(&node.text())
}

/// Adds the prose in `appinfo`: the outermost elements that are named as prose is, or else
/// `appinfo` itself if its own text is a sentence.
fn add_prose<'a>(appinfo: Element<'a>, found: &mut Vec<Element<'a>>) {
    if appinfo.children().next().is_none() && is_sentence(&appinfo.text()) {
        found.push(appinfo);
    }

    let is_prose = |node: &Element| is_named_as_prose(node.local()) && says_something(*node);
    for node in appinfo.descendants().skip(1).filter(is_prose) {
        let mut around = node
            .ancestors()
            .skip(1)
            .take_while(|above| above.id != appinfo.id);
        if !around.any(|above| is_prose(&above) || is_for_programs(above)) {
            found.push(node);
        }
    }
}

/// Also such names as `moduleDescription` and `short-description`.
fn is_named_as_prose(local: &str) -> bool {
    const ENDINGS: [&str; 4] = ["summary", "description", "definition", "documentation"];
    const NAMES: [&str; 6] = ["doc", "desc", "abstract", "comment", "remarks", "help"];

    let name = local.to_ascii_lowercase();
    NAMES.contains(&&*name) || ENDINGS.iter().any(|ending| name.ends_with(ending))
}

/// Whether what is said inside `node` is about a rule or about generated code, not about the component.
fn is_for_programs(node: Element) -> bool {
    ["schematron", "jaxb"]
        .iter()
        .any(|word| node.namespace().contains(word))
}

/// Tells "The height above the ground." from a key or a setting that a program reads.
fn is_sentence(text: &str) -> bool {
    const FEWEST_WORDS: usize = 4;

    let text = chars::trim(text);
    text.starts_with(char::is_uppercase)
        && text.ends_with('.')
        && text.split_whitespace().count() >= FEWEST_WORDS
}

/// The notice of a mark such as `deprecated="use b"` or `status="deprecated"`.
fn notice_of_mark(local: &str, value: impl FnOnce() -> String) -> Option<String> {
    let ending = &local.as_bytes()[local.len().saturating_sub("status".len())..];
    if ending.eq_ignore_ascii_case(b"status") {
        return value().eq_ignore_ascii_case("deprecated").then(String::new);
    }
    if !local.eq_ignore_ascii_case("deprecated") {
        return None;
    }

    let value = value();
    match &*value {
        "false" | "0" | "no" => None,
        "true" | "1" | "yes" => Some(String::new()),
        _ => Some(value),
    }
}

fn notice_in_attributes(node: Element) -> Option<String> {
    let mut attributes = node.attributes();
    attributes.find_map(|attribute| {
        notice_of_mark(attribute.local(), || chars::collapse(attribute.value()))
    })
}

fn notice_in_markup(annotation: Element) -> Option<String> {
    let mut inside = annotation.descendants().skip(1);
    inside.find_map(|inner| {
        notice_of_mark(inner.local(), || chars::collapse(&inner.text()))
            .or_else(|| notice_in_attributes(inner))
    })
}

/// Documentation such as "[Deprecated] Use b."
fn notice_in_text(annotation: Element) -> Option<String> {
    let text = annotation.text();
    let start = text.trim_start_matches(|c: char| !c.is_alphanumeric());
    let word = start.get(.."deprecated".len())?;
    word.eq_ignore_ascii_case("deprecated")
        .then(|| chars::collapse(&text))
}
