//! The renames that `[versioning.renames]` declares.

use super::path::LocalPath;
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
        let Some(path) = LocalPath::parse(path) else {
            return Err(
                "write the old name without prefixes: `zip`, `address/zip` or `/order/@sku`",
            );
        };

        let to = match path.attribute {
            Some(_) => to.strip_prefix('@').unwrap_or(to),
            None => to,
        };
        if !chars::is_ncname(to) {
            return Err("write only the new name, without a path or a prefix");
        }

        Ok(Self {
            elements: path.elements,
            from_root: path.from_root,
            attribute: path.attribute,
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
        let path = LocalPath {
            elements: self.elements.clone(),
            from_root: self.from_root,
            attribute: self.attribute.clone(),
        };
        path.fmt(f)
    }
}
