//! The renames that `[versioning.renames]` declares.

use crate::xml::{Name, chars};
use std::collections::BTreeSet;

/// An element or an attribute that has a new local name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rename {
    /// The old local names of the element and of its nearest ancestors, outermost first. For an
    /// attribute, those of the element that carries it; empty means any element.
    pub elements: Vec<String>,
    /// Whether `elements` begins at the root of the document.
    pub from_root: bool,
    /// The old local name, if it is an attribute that is renamed.
    pub attribute: Option<String>,
    pub to: String,
    /// The old namespaces in which it applies. Other people's elements keep their names.
    pub namespaces: BTreeSet<String>,
}

impl Rename {
    /// Reads a path such as `zip`, `address/zip` or `/order/@sku`, and the new name.
    /// `Err` is a remedy.
    pub fn parse(path: &str, to: &str) -> Result<Self, &'static str> {
        let relative = path.strip_prefix('/');
        let mut steps: Vec<_> = relative.unwrap_or(path).split('/').collect();
        let attribute = steps.last().and_then(|last| last.strip_prefix('@'));
        if attribute.is_some() {
            steps.pop();
        }

        let is_path = steps.iter().copied().chain(attribute).all(chars::is_ncname);
        if !is_path || (steps.is_empty() && relative.is_some()) {
            return Err(
                "write the old name without prefixes: `zip`, `address/zip` or `/order/@sku`",
            );
        }

        let to = match attribute {
            Some(_) => to.strip_prefix('@').unwrap_or(to),
            None => to,
        };
        if !chars::is_ncname(to) {
            return Err("write only the new name, without a path or a prefix");
        }

        Ok(Self {
            elements: steps.into_iter().map(String::from).collect(),
            from_root: relative.is_some(),
            attribute: attribute.map(String::from),
            to: to.into(),
            namespaces: BTreeSet::new(),
        })
    }

    /// Whether it renames the element at `path` in `namespace` or, if one is given, its `attribute`.
    pub fn applies(&self, namespace: &str, path: &[&str], attribute: Option<&Name>) -> bool {
        let Some(outer) = path.len().checked_sub(self.elements.len()) else {
            return false;
        };
        let is_ours = |namespace: &str| self.namespaces.contains(namespace);

        self.attribute.as_deref() == attribute.map(|name| &*name.local)
            && self.elements == path[outer..]
            && (outer == 0 || !self.from_root)
            && is_ours(namespace)
            && attribute.is_none_or(|name| name.namespace.is_empty() || is_ours(&name.namespace))
    }
}

impl std::fmt::Display for Rename {
    /// The old path, as the manifest writes it.
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut steps = self.elements.clone();
        steps.extend(self.attribute.iter().map(|name| format!("@{name}")));
        let root = if self.from_root { "/" } else { "" };
        write!(f, "{root}{}", steps.join("/"))
    }
}
