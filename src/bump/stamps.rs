//! Moving version stamps in the schemas: fixed values, enumerations and patterns.

use super::Overwritten;
use super::step::{Step, Steps};
use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Diagnostic, Span, codes};
use crate::load::Loaded;
use crate::model::{ElementId, Facet, Model, Site};
use crate::moves::path::LocalPath;
use crate::moves::stamps::{self, Follower, Proposal, Stamp, Successor, Survey, matches_pattern};
use crate::moves::{StampMove, spelling};
use crate::project::{RelPath, Version};
use crate::resolve::DocId;
use crate::xml::{Edit, Element, chars, escape_attribute};
use std::collections::{BTreeMap, BTreeSet};

/// How many paths a message lists.
const LISTED: usize = 5;

#[derive(Default)]
pub struct Stamps {
    /// How the stamps change in documents.
    pub moves: Vec<StampMove>,
    /// About the values that stay, although the author may expect them to move.
    pub notices: Vec<Diagnostic>,
    /// By schema file. Several stamps may share a type, so each place has at most one edit.
    edits: BTreeMap<RelPath, BTreeMap<Span, (Edit, Overwritten)>>,
}

impl Stamps {
    /// `schemas` are those that may change.
    pub fn work_out(loaded: &Loaded, schemas: &BTreeSet<DocId>, steps: &Steps) -> Self {
        let model = &*loaded.model;
        let steps_of = |element: ElementId| -> &[Step] { steps.of(&model[element].name.namespace) };
        let survey = Survey::new(loaded, move |element| {
            let steps = steps_of(element).iter();
            steps.map(|step| step.from.clone()).collect()
        });

        let mut stamps = Self::default();
        let followers = match stamps::declared_paths(&loaded.project) {
            Some(paths) => stamps.declared(&survey, &paths, &steps.package),
            None => stamps.undeclared(&survey, &steps.package),
        };

        // A schema inside a WSDL document has no file of its own to edit.
        let is_editable =
            |site: Site| schemas.contains(&site.doc) && model.doc(site).source().is_some();
        stamps.moves = survey.moves(followers, |stamp| {
            let mut known = steps_of(stamp.value.element).iter().chain([&steps.package]);
            let step = known.find(|step| step.from == stamp.version)?;
            if !sites(stamp).all(is_editable) {
                return None;
            }
            stamps.add(model, stamp, &step.to)
        });
        stamps
    }

    fn declared<'a>(
        &mut self,
        survey: &Survey<'a>,
        paths: &[LocalPath],
        step: &Step,
    ) -> Vec<Follower<'a>> {
        let mut followers = Vec::new();
        for path in paths {
            let found = survey.declared(path);
            if found.is_empty() {
                self.notices.push(codes::STAMP_NOT_MOVED.warning(format!(
                    "the stamp `{path}` stays, because its schema does not allow {} there",
                    step.from
                )));
            }
            followers.extend(found);
        }
        followers
    }

    /// The values that are stamps beyond doubt. The others that might be are proposed.
    fn undeclared<'a>(&mut self, survey: &Survey<'a>, step: &Step) -> Vec<Follower<'a>> {
        let mut sorted = stamps::sort_out(survey);
        let would_move = |stamp: &Stamp| stamp.moved(&stamp.current, &step.to).is_some();
        sorted.possible.retain(would_move);

        let Proposal { certain, possible } = Proposal::new(survey, &sorted);
        if !possible.is_empty() {
            let note = codes::STAMP_NOT_MOVED.note(format!(
                "the old version stays in {}, since nothing shows that it follows the package",
                some_of(&possible, LISTED)
            ));
            let all = toml_edit::Array::from_iter(certain.iter().chain(&possible));
            self.notices.push(note.note(format!(
                "if it does, undo this bump and declare it under `[versioning]`: stamps = {all}"
            )));
        }
        sorted.certain.into_iter().map(Follower::shown).collect()
    }

    /// Whether a stamp changes in the schema `path`.
    pub fn changes(&self, path: &RelPath) -> bool {
        self.edits.contains_key(path)
    }

    /// The edits of the schema `path`.
    pub fn edits(&self, path: &RelPath) -> impl Iterator<Item = &(Edit, Overwritten)> {
        self.edits.get(path).into_iter().flat_map(BTreeMap::values)
    }

    /// Edits the schemas so that they allow the version `to` for `stamp`. `None` if it stays.
    fn add(&mut self, model: &Model, stamp: &Stamp, to: &Version) -> Option<Successor> {
        let mut successor = Successor {
            version: to.clone(),
            value: None,
            allows_old: stamp.value.fixed().is_none(),
        };
        let Some(new) = stamp.moved(&stamp.current, to) else {
            // A fuller spelling may still move: `1.2.0` does in a patch, although `1.2` does not.
            return Some(successor);
        };

        if let Some(value_constraint) = stamp.value.value_constraint
            && let Some(value) = stamp.moved(&value_constraint.value, to)
        {
            self.replace(
                model,
                value_constraint.site,
                value_constraint.attribute(),
                &value,
            );
        }

        // A restriction may only list values of its base, so the base types follow too.
        for type_id in model.lineage(stamp.value.type_id) {
            self.move_enumeration(model, stamp, &model.facets(type_id).enumeration, to);
        }
        let is_kept = |enumeration| lists_past(stamp, enumeration) || lists(enumeration, &new);
        successor.allows_old &= stamp.enumeration.is_empty() || is_kept(&stamp.enumeration);

        for pattern in &stamp.patterns {
            if !matches_pattern(&pattern.value, &new) {
                successor.allows_old &= self.move_pattern(model, pattern, &stamp.current, &new);
            }
        }
        Some(successor)
    }

    /// An enumeration that lists past versions gains the new one. Any other has it replaced.
    fn move_enumeration(
        &mut self,
        model: &Model,
        stamp: &Stamp,
        enumeration: &[&Facet],
        to: &Version,
    ) {
        for facet in enumeration {
            let (Some(site), Some(new)) = (facet.site, stamp.moved(&facet.value, to)) else {
                continue;
            };
            if lists(enumeration, &new) {
                continue;
            }

            if lists_past(stamp, enumeration) {
                self.add_sibling(model, site, &new);
            } else {
                self.replace(model, site, "value", &new);
            }
        }
    }

    /// Returns whether `old` is still allowed.
    fn move_pattern(&mut self, model: &Model, pattern: &Facet, old: &str, new: &str) -> bool {
        let Some(site) = pattern.site else {
            return true;
        };

        // The patterns of one restriction are alternatives (Datatypes 4.3.4.3).
        let siblings = model
            .node(site)
            .parent()
            .into_iter()
            .flat_map(Element::children);
        let is_one_of_many = siblings.filter(|other| other.is_xs("pattern")).count() > 1;

        let value = match replaced_in_pattern(&pattern.value, old, new) {
            Some(replaced) if is_one_of_many => {
                self.add_sibling(model, site, &replaced);
                return true;
            }
            Some(replaced) => replaced,
            None => format!(
                "{}|{}",
                pattern.value,
                new.replace('.', "\\.").replace('+', "\\+")
            ),
        };
        self.replace(model, site, "value", &value);
        matches_pattern(&value, old)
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

fn lists(enumeration: &[&Facet], value: &str) -> bool {
    let mut facets = enumeration.iter();
    facets.any(|facet| chars::trim(&facet.value) == value)
}

/// Whether `enumeration` has a version before that of `stamp`.
fn lists_past(stamp: &Stamp, enumeration: &[&Facet]) -> bool {
    enumeration.iter().any(|facet| {
        let value = chars::trim(&facet.value);
        let listed = Version::read(value).or_else(|| spelling::version_in(value));
        let is_current = spelling::in_address(value, &stamp.version).is_some();
        !is_current && listed.is_some_and(|listed| listed < stamp.version)
    })
}

/// The places that say what values the stamp may have.
fn sites(stamp: &Stamp) -> impl Iterator<Item = Site> {
    let facets = stamp.enumeration.iter().chain(&stamp.patterns);
    let value_constraint = stamp
        .value
        .value_constraint
        .map(|value_constraint| value_constraint.site);
    facets
        .filter_map(|facet| facet.site)
        .chain(value_constraint)
        .chain([stamp.value.site])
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
