//! Definitions as they are written in the schema documents.

use super::versions::{Both, Versions};
use crate::model::{Component, Model, QNAME_ATTRIBUTES, Site};
use crate::xml::{Element, chars, split_qname};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// Attributes with the value that they have anyway.
const IMPLIED: [(&str, &str); 3] = [("minOccurs", "1"), ("maxOccurs", "1"), ("use", "optional")];

/// For each component that something refers to, the names of the declarations that have it as their type.
pub type Users<'a> = FxHashMap<Component, BTreeSet<&'a str>>;

pub fn users(model: &Model) -> Users<'_> {
    let mut users = Users::default();
    for reference in &model.references {
        let names = users.entry(reference.to).or_default();
        if reference.attribute == "type" {
            names.extend(model.node(reference.site).token("name"));
        }
    }
    users
}

/// The children of `node` that define something.
pub fn parts(node: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    node.children()
        .filter(|child| child.is_of_xsd() && child.local() != "annotation")
}

/// What is said of `site`, and of the anonymous type in it.
pub fn documentation(model: &Model, site: Site) -> Vec<String> {
    let anonymous_types = parts(model.node(site))
        .filter(|child| child.local().ends_with("Type"))
        .map(|child| Site {
            node: child.id,
            ..site
        });
    let text = |node: Element| {
        let source = node.attribute("source").unwrap_or_default();
        chars::collapse(&format!("{source} {}", node.text()))
    };

    let sites = std::iter::once(site).chain(anonymous_types);
    sites
        .flat_map(|site| model.documentation(site))
        .map(text)
        .collect()
}

/// Whether two definitions differ at most in their own name, their layout, prefixes and annotations,
/// and in namespaces and types that have a new name.
pub fn is_written_alike(versions: &Versions, sites: Both<Site>) -> bool {
    let old = versions.old.model.node(sites.old);
    let new = versions.new.model.node(sites.new);
    let matcher = Matcher {
        versions,
        tops: Both { old, new },
    };
    matcher.are_alike(old, new)
}

struct Matcher<'a> {
    versions: &'a Versions<'a>,
    tops: Both<Element<'a>>,
}

impl Matcher<'_> {
    fn are_alike(&self, old: Element, new: Element) -> bool {
        if old.local() != new.local() || parts(old).count() != parts(new).count() {
            return false;
        }

        let (mut before, mut after) = (settings(old), settings(new));
        if old.id == self.tops.old.id {
            before.remove("name");
            after.remove("name");
        }
        before.keys().eq(after.keys())
            && before
                .iter()
                .all(|(name, value)| self.are_same_value(name, value, after[name]))
            && parts(old)
                .zip(parts(new))
                .all(|(old, new)| self.are_alike(old, new))
    }

    fn are_same_value(&self, attribute: &str, old: &str, new: &str) -> bool {
        let mut pairs = chars::tokens(old).zip(chars::tokens(new));
        chars::tokens(old).count() == chars::tokens(new).count()
            && pairs.all(|(old, new)| self.are_same_token(attribute, old, new))
    }

    fn are_same_token(&self, attribute: &str, old: &str, new: &str) -> bool {
        if !QNAME_ATTRIBUTES.contains(&attribute) {
            return **self.versions.map.namespace(&old.into()) == *new;
        }

        // A recursive definition refers to itself by its own name.
        let (old, new) = (split_qname(old).1, split_qname(new).1);
        let is_own_name = |top: Element, name| top.token("name") == Some(name);
        old == new
            || self.versions.is_renamed_type(old, new)
            || (is_own_name(self.tops.old, old) && is_own_name(self.tops.new, new))
    }
}

/// The attributes of `node` that have an effect.
fn settings(node: Element<'_>) -> BTreeMap<&str, &str> {
    node.attributes()
        .filter(|attribute| attribute.namespace().is_empty())
        .map(|attribute| (attribute.local(), attribute.value()))
        .filter(|setting| setting.0 != "id" && !IMPLIED.contains(setting))
        .collect()
}
