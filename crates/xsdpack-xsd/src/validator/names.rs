//! A table by expanded name that is searched without making a [`Name`].

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::Arc;
use xsdpack_xml::Name;

/// The entries of one local name, each with its namespace. There is nearly always just one.
type Namesakes<T> = SmallVec<[(Arc<str>, T); 1]>;

pub struct NameTable<T>(FxHashMap<Arc<str>, Namesakes<T>>);

impl<T> Default for NameTable<T> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<T> NameTable<T> {
    #[inline]
    pub fn get(&self, namespace: &str, local: &str) -> Option<&T> {
        let mut namesakes = self.0.get(local)?.iter();
        let (_, found) = namesakes.find(|(other, _)| is_same(other, namespace))?;
        Some(found)
    }

    /// The entry for `name`, which is `first` unless there is one already.
    pub fn get_or_insert(&mut self, name: &Name, first: T) -> &mut T {
        let namesakes = self.0.entry(name.local.clone()).or_default();
        let known = namesakes
            .iter()
            .position(|(namespace, _)| *namespace == name.namespace);

        let index = known.unwrap_or(namesakes.len());
        if known.is_none() {
            namesakes.push((name.namespace.clone(), first));
        }
        &mut namesakes[index].1
    }
}

/// Most attributes have no namespace, and that takes no comparison of bytes.
#[inline]
fn is_same(namespace: &str, other: &str) -> bool {
    namespace.len() == other.len() && (namespace.is_empty() || namespace == other)
}
