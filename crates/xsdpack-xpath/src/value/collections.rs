//! Maps and arrays (3.11). They never change, so each is measured when it is made.

use super::{Extent, Item, Value, check_length};
use crate::atomic::Atomic;
use crate::fault::{Fault, fail};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::rc::Rc;
use xsdpack_datatypes::Atom;
use xsdpack_xml::diagnostic::wording::count;

/// The entries are in the order in which they were added, so that every run gives the same.
#[derive(Clone, Default)]
pub(crate) struct Map {
    entries: IndexMap<Atom, (Atomic, Value), FxBuildHasher>,
    extent: Extent,
}

impl Map {
    pub fn get(&self, key: &Atomic) -> Option<&Value> {
        self.entries.get(&same_key(key)).map(|(_, value)| value)
    }

    /// Returns the value that the key had before.
    pub fn insert(&mut self, key: Atomic, value: Value) -> Option<Value> {
        let before = self.entries.insert(same_key(&key), (key, value));
        before.map(|(_, value)| value)
    }

    pub fn remove_all<'a>(&mut self, keys: impl Iterator<Item = &'a Atomic>) {
        let removed: rustc_hash::FxHashSet<_> = keys.map(same_key).collect();
        self.entries.retain(|key, _| !removed.contains(key));
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn entries(&self) -> impl Iterator<Item = &(Atomic, Value)> {
        self.entries.values()
    }

    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.entries().map(|(_, value)| value)
    }

    pub(super) fn extent(&self) -> Extent {
        self.extent
    }

    pub fn into_value(mut self) -> Result<Value, Fault> {
        self.extent = Extent::around(self.values())?;
        check_length(self.extent.items)?;
        Ok(Value::of(Item::Map(Rc::new(self))))
    }
}

/// One value for all that are the same key (F&O, 17.1.1).
pub(crate) fn same_key(key: &Atomic) -> Atom {
    match &key.atom {
        Atom::AnyUri(text) => Atom::String(text.clone()),
        Atom::Float(_) | Atom::Double(_) => match key.as_decimal() {
            Some(exact) => Atom::Decimal(exact),
            None => Atom::Double(key.to_number()),
        },
        atom => atom.clone(),
    }
}

pub(crate) struct Array {
    members: Vec<Value>,
    extent: Extent,
}

impl Array {
    pub fn value_of(members: Vec<Value>) -> Result<Value, Fault> {
        let extent = Extent::around(members.iter())?;
        check_length(extent.items.max(members.len()))?;
        Ok(Value::of(Item::Array(Rc::new(Self { members, extent }))))
    }

    pub fn members(&self) -> &[Value] {
        &self.members
    }

    /// The index of the member at `position`, which counts from 1.
    pub fn index_of(&self, position: i64) -> Result<usize, Fault> {
        match usize::try_from(position) {
            Ok(position) if (1..=self.members.len()).contains(&position) => Ok(position - 1),
            _ => self.out_of_bounds(position),
        }
    }

    pub fn get(&self, position: i64) -> Result<&Value, Fault> {
        Ok(&self.members[self.index_of(position)?])
    }

    pub fn out_of_bounds<T>(&self, position: i64) -> Result<T, Fault> {
        let members = count(self.members.len(), "member");
        fail(format!("an array of {members} has no position {position}"))
    }

    pub(super) fn extent(&self) -> Extent {
        self.extent
    }
}
