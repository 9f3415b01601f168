//! The components of our WSDL documents, and which of the new version stands for which old one.

use crate::compat::versions::{Both, Versions};
use crate::diagnostic::Report;
use crate::model::Model;
use crate::wsdl::{self, Binding, Endpoint, Interface, is_same, name_of, qualified_name};

/// What our documents define, and what they use of other people's.
#[derive(Default)]
pub struct Catalogue<'a> {
    pub interfaces: Vec<Interface<'a>>,
    pub bindings: Vec<Binding<'a>>,
    pub endpoints: Vec<Endpoint<'a>>,
}

impl<'a> Catalogue<'a> {
    pub fn of_both(versions: &Versions<'a>) -> Both<Self> {
        Both {
            old: Self::of(versions.old.model),
            new: Self::of(versions.new.model),
        }
    }

    fn of(model: &'a Model) -> Self {
        let mut all = Self::default();
        // `check` reports the faults; here, whatever could be read is compared.
        for description in wsdl::read(model, &mut Report::default()) {
            if !description.document.is_ours {
                continue;
            }
            for interface in description.interfaces {
                if !all
                    .interfaces
                    .iter()
                    .any(|one| is_same(one.node, interface.node))
                {
                    all.interfaces.push(interface);
                }
            }
            for binding in description.bindings {
                if !all
                    .bindings
                    .iter()
                    .any(|one| is_same(one.node, binding.node))
                {
                    all.bindings.push(binding);
                }
            }
            all.endpoints.extend(description.endpoints);
        }
        all
    }
}

pub struct Paired<'a, T> {
    pub pairs: Vec<Both<&'a T>>,
    pub removed: Vec<&'a T>,
    pub added: Vec<&'a T>,
}

/// A sign that an old and a new component are the same one.
pub type Sign<'s, T> = &'s dyn Fn(&T, &T) -> bool;

/// `signs` go from the surest to the weakest.
pub fn pair<'a, T>(old: &'a [T], new: &'a [T], signs: &[Sign<T>]) -> Paired<'a, T> {
    let mut paired = Paired {
        pairs: Vec::new(),
        removed: old.iter().collect(),
        added: new.iter().collect(),
    };
    for is_same in signs {
        for old in std::mem::take(&mut paired.removed) {
            match paired.added.iter().position(|new| is_same(old, new)) {
                Some(index) => {
                    let new = paired.added.remove(index);
                    paired.pairs.push(Both { old, new });
                }
                None => paired.removed.push(old),
            }
        }
    }
    paired
}

pub fn pair_interfaces<'a, 'm>(catalogues: &'a Both<Catalogue<'m>>) -> Paired<'a, Interface<'m>> {
    let has_same_operations = |old: &Interface, new: &Interface| {
        let is_kept = |name| new.operations.iter().any(|one| name_of(one.node) == name);
        let mut names = old.operations.iter().map(|one| name_of(one.node));
        !old.operations.is_empty() && names.all(is_kept)
    };
    pair(
        &catalogues.old.interfaces,
        &catalogues.new.interfaces,
        &[
            &|old, new| {
                qualified_name(old.node) == qualified_name(new.node)
                    && has_same_operations(old, new)
            },
            &|old, new| qualified_name(old.node) == qualified_name(new.node),
            &|old, new| name_of(old.node) == name_of(new.node),
            &has_same_operations,
        ],
    )
}
