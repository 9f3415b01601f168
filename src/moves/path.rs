//! Paths to elements and attributes: as the manifest writes them, and as a document is matched.

use crate::xml::{Element, Name, chars};

/// A path in local names, such as `zip`, `address/zip` or `/order/@sku`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocalPath {
    /// The element and its nearest ancestors, outermost first. For an attribute, those of the
    /// element that carries it; empty means any element.
    pub elements: Vec<String>,
    /// Whether `elements` begins at the root of the document.
    pub from_root: bool,
    pub attribute: Option<String>,
}

impl LocalPath {
    pub fn parse(path: &str) -> Option<Self> {
        let from_root = path.starts_with('/') && !path.starts_with("//");
        let relative = path.strip_prefix("//").or(path.strip_prefix('/'));

        let mut steps: Vec<_> = relative.unwrap_or(path).split('/').collect();
        let attribute = steps.last().and_then(|last| last.strip_prefix('@'));
        if attribute.is_some() {
            steps.pop();
        }

        let has_names = steps.iter().copied().chain(attribute).all(chars::is_ncname);
        if !has_names || (steps.is_empty() && from_root) {
            return None;
        }
        Some(Self {
            elements: steps.into_iter().map(String::from).collect(),
            from_root,
            attribute: attribute.map(String::from),
        })
    }
}

impl std::fmt::Display for LocalPath {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut steps = self.elements.clone();
        steps.extend(self.attribute.iter().map(|name| format!("@{name}")));
        let root = if self.from_root { "/" } else { "" };
        write!(f, "{root}{}", steps.join("/"))
    }
}

/// An element, with as many of its ancestors as it takes to tell it from others of its name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ElementPath {
    /// Outermost first. There is at least one.
    pub names: Vec<Name>,
    /// Whether `names` begins at the root of the document.
    pub from_root: bool,
}

impl ElementPath {
    pub fn of(name: &Name, from_root: bool) -> Self {
        Self {
            names: vec![name.clone()],
            from_root,
        }
    }

    /// The path of this element's child `name`.
    pub fn join(mut self, name: &Name) -> Self {
        self.names.push(name.clone());
        self
    }

    pub fn matches(&self, element: Element) -> bool {
        let mut ancestors = element.ancestors();
        for name in self.names.iter().rev() {
            let is_named = |found: Element| name.is(found.namespace(), found.local());
            if !ancestors.next().is_some_and(is_named) {
                return false;
            }
        }
        !self.from_root || ancestors.next().is_none()
    }
}
