//! `xs:any` and `xs:anyAttribute`.

use super::Site;
use std::collections::BTreeSet;
use std::sync::Arc;
use xsdpack_xml::{Element, Name, chars};

/// A set of namespaces; the empty string is no namespace.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Namespaces {
    Only(BTreeSet<Arc<str>>),
    AllBut(BTreeSet<Arc<str>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Process {
    Skip,
    Lax,
    Strict,
}

#[derive(Clone, Debug)]
pub struct Wildcard {
    /// `None` for those of `xs:anyType`.
    pub site: Option<Site>,
    pub namespaces: Namespaces,
    pub process: Process,
    /// XSD 1.1's `notQName`: listed names, `##defined` and `##definedSibling`.
    pub not_names: Vec<Name>,
    pub not_defined: bool,
    pub not_siblings: bool,
}

impl Namespaces {
    pub fn contains(&self, namespace: &str) -> bool {
        match self {
            Self::Only(listed) => listed.contains(namespace),
            Self::AllBut(listed) => !listed.contains(namespace),
        }
    }

    pub(crate) fn is_subset(&self, other: &Self) -> bool {
        self.intersection(other) == *self
    }

    fn complement(&self) -> Self {
        match self.clone() {
            Self::Only(listed) => Self::AllBut(listed),
            Self::AllBut(listed) => Self::Only(listed),
        }
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::AllBut(a), Self::AllBut(b)) => Self::AllBut(a | b),
            (Self::Only(listed), rest) | (rest, Self::Only(listed)) => Self::Only(
                listed
                    .iter()
                    .filter(|namespace| rest.contains(namespace))
                    .cloned()
                    .collect(),
            ),
        }
    }
}

impl Wildcard {
    pub(super) fn anything() -> Self {
        Self {
            site: None,
            namespaces: Namespaces::AllBut(BTreeSet::new()),
            process: Process::Lax,
            not_names: Vec::new(),
            not_defined: false,
            not_siblings: false,
        }
    }

    pub(super) fn read(
        node: Element,
        site: Site,
        target: &Arc<str>,
        expand: impl Fn(&str) -> Option<Name>,
    ) -> Self {
        let listed = |list| {
            let namespace = |token| match token {
                "##targetNamespace" => target.clone(),
                "##local" => Arc::default(),
                other => other.into(),
            };
            chars::tokens(list).map(namespace).collect()
        };
        let namespaces = match (node.token("namespace"), node.token("notNamespace")) {
            (None, Some(list)) => Namespaces::AllBut(listed(list)),
            (None | Some("##any"), _) => Namespaces::AllBut(BTreeSet::new()),
            (Some("##other"), _) => Namespaces::AllBut(listed("##targetNamespace ##local")),
            (Some(list), _) => Namespaces::Only(listed(list)),
        };

        let process = match node.token("processContents") {
            Some("skip") => Process::Skip,
            Some("lax") => Process::Lax,
            _ => Process::Strict,
        };

        let excluded = || chars::tokens(node.attribute("notQName").unwrap_or_default());
        Self {
            site: Some(site),
            namespaces,
            process,
            not_names: excluded()
                .filter(|token| !token.starts_with("##"))
                .filter_map(expand)
                .collect(),
            not_defined: excluded().any(|token| token == "##defined"),
            not_siblings: excluded().any(|token| token == "##definedSibling"),
        }
    }

    /// Leaves `not_defined` and `not_siblings` to the caller, who knows the context.
    pub fn allows(&self, name: &Name) -> bool {
        self.namespaces.contains(&name.namespace) && !self.not_names.contains(name)
    }

    /// What both allow, processed as this one is.
    pub(super) fn intersection(&self, other: &Self) -> Self {
        Self {
            namespaces: self.namespaces.intersection(&other.namespaces),
            not_names: self
                .not_names
                .iter()
                .chain(&other.not_names)
                .cloned()
                .collect(),
            not_defined: self.not_defined || other.not_defined,
            ..self.clone()
        }
    }

    /// What either allows, processed as this one is.
    pub(super) fn union(&self, other: &Self) -> Self {
        let excluded = self.not_names.iter().chain(&other.not_names);
        Self {
            namespaces: self
                .namespaces
                .complement()
                .intersection(&other.namespaces.complement())
                .complement(),
            not_names: excluded
                .filter(|name| !self.allows(name) && !other.allows(name))
                .cloned()
                .collect(),
            not_defined: self.not_defined && other.not_defined,
            not_siblings: self.not_siblings && other.not_siblings,
            ..self.clone()
        }
    }
}
