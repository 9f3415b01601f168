//! What authors say about components.

use super::{Model, Site};
use crate::xml::{Element, chars};

impl Model {
    /// The `xs:documentation` and `xs:appinfo` elements of `site`. Those of a type's
    /// `xs:restriction` and the like count as the type's, since people write them there too.
    pub fn annotations(&self, site: Site) -> impl Iterator<Item = Element<'_>> {
        const STEPS: [&str; 6] = [
            "simpleContent",
            "complexContent",
            "restriction",
            "extension",
            "list",
            "union",
        ];
        fn step(node: Element) -> Option<Element> {
            node.children()
                .find(|child| STEPS.iter().any(|name| child.is_xs(name)))
        }
        let holders = std::iter::successors(Some(self.node(site)), |&node| step(node));
        holders
            .flat_map(Element::children)
            .filter(|child| child.is_xs("annotation"))
            .flat_map(Element::children)
    }

    /// The `xs:documentation` elements that say or point to something.
    pub fn documentation(&self, site: Site) -> impl Iterator<Item = Element<'_>> {
        let says_something = |node: &Element| {
            node.attribute("source").is_some()
                || node.children().next().is_some()
                || !chars::is_blank(&node.text())
        };
        self.annotations(site)
            .filter(|node| node.is_xs("documentation"))
            .filter(says_something)
    }

    /// The notice, which may be empty, if `site` is marked as deprecated: by a foreign attribute,
    /// in `xs:appinfo`, or by documentation that starts with the word.
    pub fn deprecation(&self, site: Site) -> Option<String> {
        let marked = |local: &str, value: &str| {
            let value = chars::collapse(value);
            let is_mark = local.eq_ignore_ascii_case("deprecated")
                && !matches!(&*value, "false" | "0" | "no");
            let is_status = local.to_ascii_lowercase().ends_with("status")
                && value.eq_ignore_ascii_case("deprecated");
            (is_mark || is_status).then(|| {
                if is_status || matches!(&*value, "true" | "1" | "yes") {
                    String::new()
                } else {
                    value
                }
            })
        };
        let by_attribute = |node: Element| {
            node.attributes()
                .find_map(|attribute| marked(attribute.local(), attribute.value()))
        };
        let in_annotation = |node: Element| {
            let by_element = node.descendants().skip(1).find_map(|inner| {
                marked(inner.local(), &inner.text()).or_else(|| by_attribute(inner))
            });
            by_element.or_else(|| {
                let text = node.text();
                let start = text.trim_start_matches(|c: char| !c.is_alphanumeric());
                start
                    .get(.."deprecated".len())
                    .filter(|word| word.eq_ignore_ascii_case("deprecated"))?;
                Some(chars::collapse(&text))
            })
        };
        by_attribute(self.node(site)).or_else(|| self.annotations(site).find_map(in_annotation))
    }
}
