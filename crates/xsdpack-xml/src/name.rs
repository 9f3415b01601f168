//! Expanded names and the namespace declarations that give rise to them.

use super::XML;
use std::fmt;
use std::sync::{Arc, LazyLock};

/// A namespace (empty for none) and a local name.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name {
    pub namespace: Arc<str>,
    pub local: Arc<str>,
}

impl Name {
    pub fn new(namespace: impl Into<Arc<str>>, local: impl Into<Arc<str>>) -> Self {
        Self {
            namespace: namespace.into(),
            local: local.into(),
        }
    }

    #[inline]
    pub fn is(&self, namespace: &str, local: &str) -> bool {
        &*self.local == local && &*self.namespace == namespace
    }

    /// Whether a user's `name` or `{namespace}name` can mean this name.
    pub fn answers_to(&self, written: &str) -> bool {
        match written
            .strip_prefix('{')
            .and_then(|rest| rest.rsplit_once('}'))
        {
            Some((namespace, local)) => self.is(namespace, local),
            None => &*self.local == written,
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &*self.namespace {
            "" => f.write_str(&self.local),
            namespace => write!(f, "{{{namespace}}}{}", self.local),
        }
    }
}

/// The prefix (empty for none) and the local part.
#[inline]
pub fn split_qname(qname: &str) -> (&str, &str) {
    // Names are so short that a plain loop is faster than `split_once`.
    match qname.bytes().position(|byte| byte == b':') {
        Some(colon) => (&qname[..colon], &qname[colon + 1..]),
        None => ("", qname),
    }
}

/// A QName in a tag, and where its colon is.
#[derive(Clone, Copy, Debug)]
pub(super) struct QualifiedName<'a> {
    pub written: &'a str,
    /// 0 if it has no prefix.
    pub local_start: usize,
}

impl<'a> QualifiedName<'a> {
    #[inline]
    pub fn new(written: &'a str) -> Self {
        let local_start = written.len() - split_qname(written).1.len();
        Self {
            written,
            local_start,
        }
    }

    /// The prefix (empty for none) and the local part.
    #[inline]
    pub fn split(self) -> (&'a str, &'a str) {
        match self.local_start {
            0 => ("", self.written),
            start => (&self.written[..start - 1], &self.written[start..]),
        }
    }
}

/// The namespace declarations in force at an element.
#[derive(Debug, Default, PartialEq)]
pub struct Scope {
    pub(super) parent: Option<Arc<Scope>>,
    /// Prefix (empty for the default) and namespace.
    pub(super) declared: Vec<(Box<str>, Arc<str>)>,
}

static NO_NAMESPACE: LazyLock<Arc<str>> = LazyLock::new(Arc::default);

impl Scope {
    pub(super) fn root() -> Arc<Self> {
        Arc::new(Self {
            parent: None,
            declared: vec![("xml".into(), XML.into())],
        })
    }

    /// Every declaration, innermost first; later ones may be shadowed.
    pub fn bindings(&self) -> impl Iterator<Item = (&str, &Arc<str>)> {
        std::iter::successors(Some(self), |scope| scope.parent.as_deref())
            .flat_map(|scope| &scope.declared)
            .map(|(prefix, namespace)| (&**prefix, namespace))
    }

    /// The namespace of `prefix`, or `None` if it is undeclared.
    #[inline]
    pub fn namespace(&self, prefix: &str) -> Option<&Arc<str>> {
        let found = self.innermost_binding(prefix);
        match prefix {
            "" => found.or_else(|| Some(&NO_NAMESPACE)),
            _ => found.filter(|namespace| !namespace.is_empty()),
        }
    }

    #[inline]
    fn innermost_binding(&self, prefix: &str) -> Option<&Arc<str>> {
        let mut scope = self;
        loop {
            for (declared, namespace) in &scope.declared {
                // Prefixes are so short that this loop is faster than a call to compare them.
                if declared.len() == prefix.len() && declared.bytes().eq(prefix.bytes()) {
                    return Some(namespace);
                }
            }
            scope = scope.parent.as_deref()?;
        }
    }

    /// Expands a QName written in content, where the default namespace applies.
    pub fn expand(&self, qname: &str) -> Option<Name> {
        let (prefix, local) = split_qname(super::chars::trim(qname));
        Some(Name::new(self.namespace(prefix)?.clone(), local))
    }
}
