//! What a comparison takes for granted about old documents, unless it is strict.
//!
//! Without these assumptions almost every addition to an extensible schema, and every renamed type,
//! would be a break: some valid document could be written just to clash with it.

use super::versions::Both;
use super::{Assumption, Change, Kind, Verdict};
use crate::model::Site;
use rustc_hash::FxHashSet;

impl Assumption {
    /// What follows "assumes that".
    pub fn clause(self) -> &'static str {
        match self {
            Self::LaxWildcards => "old documents do not use the new names under a lax wildcard",
            Self::XsiType => {
                "old documents use `xsi:type` only for a type derived from the schema's declared type"
            }
        }
    }
}

/// The places where a walk has passed over a break because of an assumption.
#[derive(Default)]
pub struct Assumed {
    /// The new declarations and constraints whose names a lax wildcard allowed.
    pub new_names: FxHashSet<Site>,
    /// The old types that `xsi:type` can no longer name somewhere.
    pub lost_types: FxHashSet<Site>,
    /// The old elements that have another type now, and the definitions around them.
    pub retyped_elements: FxHashSet<Site>,
    /// Whether a lax wildcard allows undeclared elements, which could name any type in `xsi:type`.
    pub has_undeclared_content: bool,
}

impl Assumed {
    /// The assumption on which `change` rests.
    fn behind(&self, change: &Change) -> Option<Assumption> {
        let Both { old, new } = change.sites;
        let has = |sites: &FxHashSet<Site>, site: Option<Site>| {
            site.is_some_and(|site| sites.contains(&site))
        };
        let narrows_type = change.affects_importers && change.path.starts_with("type:");

        match change.kind {
            Kind::Deprecated | Kind::Documentation => None,
            _ if narrows_type && self.has_undeclared_content => Some(Assumption::XsiType),
            Kind::Added | Kind::Changed if has(&self.new_names, new) => {
                Some(Assumption::LaxWildcards)
            }
            Kind::Added => None,
            _ if has(&self.retyped_elements, old) => Some(Assumption::XsiType),
            _ if change.affects_importers && has(&self.lost_types, old) => {
                Some(Assumption::XsiType)
            }
            _ => None,
        }
    }
}

/// Marks the compatible changes that rest on an assumption, and returns all that `walks` have used.
pub fn mark<'a>(
    walks: impl Iterator<Item = &'a Assumed>,
    changes: &mut [Change],
) -> Vec<Assumption> {
    let mut all = Assumed::default();
    for assumed in walks {
        all.new_names.extend(&assumed.new_names);
        all.lost_types.extend(&assumed.lost_types);
        all.retyped_elements.extend(&assumed.retyped_elements);
        all.has_undeclared_content |= assumed.has_undeclared_content;
    }

    for change in changes.iter_mut() {
        if change.verdict == Verdict::Compatible {
            change.assumes = all.behind(change);
        }
    }

    let mut used = Vec::new();
    if !all.new_names.is_empty() {
        used.push(Assumption::LaxWildcards);
    }
    let is_marked = changes
        .iter()
        .any(|change| change.assumes == Some(Assumption::XsiType));
    if is_marked || !all.lost_types.is_empty() || !all.retyped_elements.is_empty() {
        used.push(Assumption::XsiType);
    }
    used
}
