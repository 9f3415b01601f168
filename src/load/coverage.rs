//! Which parts of our schemas some documents use, for `validate --coverage`.

use super::{Tally, Unexercised};
use crate::diagnostic::machine::{Coverage, Share, Unused};
use crate::model::{Component, Model, Site};
use crate::validate::Usage;

pub fn coverage<'a>(model: &Model, usages: impl Iterator<Item = &'a Usage>) -> Coverage {
    let Unexercised {
        elements,
        attributes,
        values,
    } = Unexercised::by(model, usages);
    let declared = |component| {
        let origin = model.origin(component)?;
        Some((origin.owner, origin.site))
    };

    Coverage {
        elements: share(model, elements, declared),
        attributes: share(model, attributes, declared),
        values: share(model, values, Some),
    }
}

/// `written` gives the global component that holds an item, and the item's own place.
fn share<T>(
    model: &Model,
    tally: Tally<T>,
    written: impl Fn(T) -> Option<(Component, Site)>,
) -> Share {
    let unused = |(owner, site): (Component, Site)| {
        let node = model.node(site);
        let name = node.attribute("name").or(node.attribute("value"));
        let place = node.place();
        Unused {
            name: name.unwrap_or_default().into(),
            within: model
                .name(owner)
                .map(|name| name.local.to_string())
                .unwrap_or_default(),
            file: place.file.name.clone(),
            line: place.line(),
        }
    };

    Share {
        total: tally.total,
        used: tally.total - tally.unused.len(),
        unused: tally
            .unused
            .into_iter()
            .filter_map(written)
            .map(unused)
            .collect(),
    }
}
