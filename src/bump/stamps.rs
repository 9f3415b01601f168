//! Moving version stamps in the schemas: fixed values, enumerations and patterns.

use super::Overwritten;
use super::step::{Step, Steps};
use crate::diagnostic::Span;
use crate::model::{Facet, Model, Site};
use crate::moves::stamps::{self, Stamp, matches_pattern};
use crate::moves::{StampMove, spelling};
use crate::project::{RelPath, Version};
use crate::resolve::DocId;
use crate::xml::{Edit, Element, chars, escape_attribute};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Stamps {
    /// How the stamps change in documents.
    pub moves: Vec<StampMove>,
    /// By schema file. Several stamps may share a type, so each place has at most one edit.
    edits: BTreeMap<RelPath, BTreeMap<Span, (Edit, Overwritten)>>,
}

impl Stamps {
    /// `schemas` are those that may change.
    pub fn work_out(model: &Model, schemas: &BTreeSet<DocId>, steps: &Steps) -> Self {
        let found = stamps::find(model, |element| {
            let steps = steps.of(&model[element].name.namespace).iter();
            steps.map(|step| step.from.clone()).collect()
        });

        let mut stamps = Self::default();
        for stamp in found.iter().filter(|stamp| is_certain(stamp)) {
            let namespaces = stamp.elements.iter().map(|name| &name.namespace);
            let mut candidates = namespaces.flat_map(|namespace| steps.of(namespace));
            let Some(step) = candidates.find(|step| step.from == stamp.version) else {
                continue;
            };
            // A schema inside a WSDL document has no file of its own to edit.
            let is_editable =
                |site: Site| schemas.contains(&site.doc) && model.doc(site).source().is_some();
            if sites(stamp).all(is_editable) {
                stamps.add(model, stamp, step);
            }
        }
        stamps
    }

    /// Whether a stamp changes in the schema `path`.
    pub fn changes(&self, path: &RelPath) -> bool {
        self.edits.contains_key(path)
    }

    /// The edits of the schema `path`.
    pub fn edits(&self, path: &RelPath) -> impl Iterator<Item = &(Edit, Overwritten)> {
        self.edits.get(path).into_iter().flat_map(BTreeMap::values)
    }

    fn add(&mut self, model: &Model, stamp: &Stamp, step: &Step) {
        let Some(new) = moved_value(&stamp.current, step) else {
            return;
        };

        if let Some(preset) = stamp.attribute.preset
            && let Some(value) = moved_value(&preset.value, step)
        {
            let name = if preset.fixed { "fixed" } else { "default" };
            self.replace(model, preset.site, name, &value);
        }

        // A restriction may only list values of its base, so the base types follow too.
        let own_type = Some(stamp.attribute.declaration.type_id);
        for type_id in std::iter::successors(own_type, |&id| model[id].base) {
            self.move_enumeration(model, &model.facets(type_id).enumeration, step);
        }

        let mut moves = stamp.moves_to(&new);
        let mut outdated = stamp.patterns.clone();
        outdated.retain(|pattern| !matches_pattern(&pattern.value, &new));
        if outdated.is_empty() {
            // The patterns still allow the other values that documents may have.
            moves.iter_mut().for_each(|moved| moved.old_prefix = None);
        }
        for pattern in outdated {
            self.move_pattern(model, pattern, &stamp.current, &new);
        }
        self.moves.extend(moves);
    }

    /// An enumeration that lists past versions gains the new one. Any other has it replaced.
    fn move_enumeration(&mut self, model: &Model, enumeration: &[&Facet], step: &Step) {
        let values = || enumeration.iter().map(|facet| chars::trim(&facet.value));
        let is_past = |value: &str| {
            let is_current = spelling::whole(value, &step.from).is_some();
            !is_current && Version::read(value).is_some_and(|listed| listed < step.from)
        };
        let lists_past = values().any(is_past);

        for facet in enumeration {
            let (Some(site), Some(new)) = (facet.site, moved_value(&facet.value, step)) else {
                continue;
            };
            if values().any(|listed| listed == new) {
                continue;
            }

            if lists_past {
                self.add_sibling(model, site, &new);
            } else {
                self.replace(model, site, "value", &new);
            }
        }
    }

    fn move_pattern(&mut self, model: &Model, pattern: &Facet, old: &str, new: &str) {
        let Some(site) = pattern.site else {
            return;
        };

        // The patterns of one restriction are alternatives (Datatypes 4.3.4.3).
        let siblings = model
            .node(site)
            .parent()
            .into_iter()
            .flat_map(Element::children);
        let is_one_of_many = siblings.filter(|other| other.is_xs("pattern")).count() > 1;

        let value = match replaced_in_pattern(&pattern.value, old, new) {
            Some(replaced) if is_one_of_many => return self.add_sibling(model, site, &replaced),
            Some(replaced) => replaced,
            None => format!(
                "{}|{}",
                pattern.value,
                new.replace('.', "\\.").replace('+', "\\+")
            ),
        };
        self.replace(model, site, "value", &value);
    }

    /// Gives the attribute `name` at `site` the value `new`.
    fn replace(&mut self, model: &Model, site: Site, name: &str, new: &str) {
        let node = model.node(site);
        let Some(edit) = Edit::set_attribute(node, name, new) else {
            return;
        };

        let subject = if name == "value" { node.local() } else { name };
        let old = node.attribute(name).unwrap_or_default();
        self.record(
            model,
            site,
            edit,
            format!("{subject} `{old}` is now `{new}`"),
        );
    }

    /// Adds a facet with the value `new` after the one at `site`, on a line of its own if that is.
    fn add_sibling(&mut self, model: &Model, site: Site, new: &str) {
        let node = model.node(site);
        // A facet that comes out of an entity has no text to follow.
        if !node.document.text()[node.span().range()].starts_with('<') {
            return;
        }

        let before = &node.document.text()[..node.span().start()];
        let mut space = &before[before.trim_end_matches(chars::is_space).len()..];
        if let Some(at) = space.rfind("\r\n").or_else(|| space.rfind(['\n', '\r'])) {
            space = &space[at..];
        }

        let facet = format!(
            "{space}<{} value=\"{}\"/>",
            node.qname(),
            escape_attribute(new)
        );
        let edit = Edit::new(Span::at(node.span().end()), facet);
        self.record(
            model,
            site,
            edit,
            format!("{} `{new}` is added", node.local()),
        );
    }

    fn record(&mut self, model: &Model, site: Site, edit: Edit, change: String) {
        let Some(path) = model.doc(site).source() else {
            return;
        };
        let overwritten = Overwritten {
            line: model.node(site).place().line(),
            change,
            disagreed: false,
        };
        let edits = self.edits.entry(path.clone()).or_default();
        edits.insert(edit.span, (edit, overwritten));
    }
}

/// Whether it is safe to move the stamp. Without a name that says so, only one value such as `3.2`
/// counts: a `scale` may be fixed at `1.0`, and a `width` may be one of `0.5`, `1.0` and `1.5`.
fn is_certain(stamp: &Stamp) -> bool {
    let is_one = ["1.0", "1.00"].contains(&&*stamp.current);
    stamp.is_named_as_version()
        || (stamp.has_several_numbers() && !is_one && stamp.enumeration.len() <= 1)
}

/// The places that say what values the stamp may have.
fn sites(stamp: &Stamp) -> impl Iterator<Item = Site> {
    let facets = stamp.enumeration.iter().chain(&stamp.patterns);
    let preset = stamp.attribute.preset.map(|preset| preset.site);
    facets
        .filter_map(|facet| facet.site)
        .chain(preset)
        .chain([stamp.attribute.site])
}

/// What `value` becomes, if it is the old version and changes.
fn moved_value(value: &str, step: &Step) -> Option<String> {
    let value = chars::trim(value);
    let new = spelling::whole(value, &step.from)?.replaced(value, &step.to);
    if new == value { None } else { Some(new) }
}

/// `pattern` with the first numbers of `new` in place of those of `old`: `1\.2\.\d+` becomes
/// `1\.3\.\d+`. `None` if it has no such literal, or lists several versions, as `1\.1|1\.2` does.
fn replaced_in_pattern(pattern: &str, old: &str, new: &str) -> Option<String> {
    let [old_parts, new_parts] =
        [old, new].map(|value| Vec::from_iter(value.trim_start_matches(['v', 'V']).split('.')));
    let starts_a_version = |alternative: &&str| {
        let literal = alternative.trim_start_matches(['(', 'v', 'V']);
        literal.starts_with(|c: char| c.is_ascii_digit())
    };
    if pattern.split('|').filter(starts_a_version).count() > 1 {
        return None;
    }

    for length in (1..=old_parts.len().min(new_parts.len())).rev() {
        for dot in ["\\.", "[.]", "."] {
            let [from, to] = [&old_parts, &new_parts].map(|parts| parts[..length].join(dot));
            let replaced = pattern.replacen(&from, &to, 1);
            if matches_pattern(&replaced, new) {
                return Some(replaced);
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_for_one_version_is_rewritten_and_a_list_is_not() {
        for (pattern, old, new, wanted) in [
            (r"1\.2\.\d+", "1.2.0", "1.3.0", Some(r"1\.3\.\d+")),
            (r"v?1[.]2(-a|-b)?", "v1.2", "v2.0", Some(r"v?2[.]0(-a|-b)?")),
            (r"1\.\d+", "1.2", "2.0", Some(r"2\.\d+")),
            (r"1\.1|1\.2", "1.2", "1.3", None),
            (r"1\.[0-2]", "1.2", "1.3", None),
        ] {
            assert_eq!(replaced_in_pattern(pattern, old, new).as_deref(), wanted);
        }
    }
}
