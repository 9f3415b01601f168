//! An element under its old and its new type.

use super::text::{Place, Typed};
use super::{Holder, PairId, Task, Walk, Within};
use crate::compat::finding::{Finding, Plan, Threat};
use crate::compat::values::{self, Text};
use crate::compat::versions::{Both, Side};
use crate::compat::{Kind, content, words};
use crate::diagnostic::wording::excerpt;
use crate::model::{Content, Model, Preset, TypeId};
use crate::sample::Value;

/// What stands between the tags of an element of `id`.
fn content_kind(model: &Model, id: TypeId) -> &'static str {
    match model[id].complex().map(|complex| &complex.content) {
        None | Some(Content::Simple(_)) => "simple",
        Some(Content::Empty) => "empty",
        Some(Content::Elements(content)) if content.mixed => "mixed",
        Some(Content::Elements(_)) => "element-only",
    }
}

impl Walk<'_> {
    pub(super) fn compare_types(&mut self, id: PairId, types: Both<TypeId>, within: Within) {
        let (old, new) = (self.old.model, self.new.model);
        let (sites, first_finding) = (self.sites(id), self.findings.len());
        if new[types.new].is_abstract() && !old[types.old].is_abstract() {
            let name = new[types.new].name.as_ref().map_or("", |name| &name.local);
            let message = format!("complex type `{name}` is now abstract");
            let finding = Finding::new(
                Kind::Changed,
                message,
                self.old.site(types.old),
                self.new.site(types.new),
            );
            self.report(id, finding.threatening(Threat::of([Plan::Plain])));
        }
        self.compare_attributes(id, types);
        let (before, after) = within.unzip();
        let presets = Both {
            old: before.and_then(|id| old[id].preset.as_ref()),
            new: after.flatten().and_then(|id| new[id].preset.as_ref()),
        };
        let may_be_empty = |side: &Side, entry, type_id, preset: Option<&Preset>| {
            let (model, filling) = (side.model, preset.map(|preset| &*preset.value));
            match (model.text_type(type_id), model.element_content(type_id)) {
                (Some(simple), _) => {
                    side.sampler
                        .values
                        .is_valid(entry, simple, filling.unwrap_or_default())
                }
                (_, Some(content)) => {
                    model.is_emptiable(&content.particle) && (content.mixed || preset.is_none())
                }
                _ => preset.is_none(),
            }
        };
        // A default suits the declared type, but maybe not one that is selected in its place.
        if let Some(preset) = presets.new.filter(|_| {
            after
                .flatten()
                .is_some_and(|id| new[id].type_id != types.new)
        }) && !may_be_empty(self.new, self.entries[0].new, types.new, presets.new)
            && may_be_empty(self.old, self.entries[0].old, types.old, presets.old)
        {
            let name = values::label(new, types.new).unwrap_or_else(|| "an alternative".into());
            let message = format!(
                "an empty element takes the value `{}`, which `{name}` refuses",
                excerpt(&preset.value, 60)
            );
            let threat = Threat::of([Plan::With(None, Value::pinned(""))]);
            self.report(
                id,
                Finding::new(Kind::Changed, message, sites.old, sites.new).threatening(threat),
            );
        }
        let has_children = old
            .element_content(types.old)
            .is_some_and(|content| !content.mixed && !old.is_emptiable(&content.particle));
        // Where children are needed, the comparison of children speaks for the whitespace between them.
        if !has_children || presets.new.is_some() {
            let kinds = [content_kind(old, types.old), content_kind(new, types.new)];
            let values = Both {
                old: Typed {
                    text: Text::of_element(self.old, types.old, presets.old),
                    preset: presets.old,
                    site: sites.old,
                },
                new: Typed {
                    text: Text::of_element(self.new, types.new, presets.new),
                    preset: presets.new,
                    site: sites.new,
                },
            };
            let holder = Holder::Text(before.map_or(types.old.into(), Into::into));
            let reshaped = (kinds[0] != kinds[1])
                .then(|| format!("the content changed from {} to {}", kinds[0], kinds[1]));
            self.compare_text(
                Place {
                    pair: id,
                    holder,
                    attribute: None,
                },
                values,
                reshaped,
            );
        }
        if old
            .element_content(types.old)
            .or(new.element_content(types.new))
            .is_some()
        {
            let (findings, child_pairs) = content::compare(self.versions, self.views, types);
            findings
                .into_iter()
                .for_each(|finding| self.report(id, finding));
            for pair in child_pairs {
                self.reach(Some(id), Task::Element(pair.name, pair.assessments));
            }
        }
        // Nobody wrote the wildcards of `xs:anyType`, so what comes or goes with them is told as the one change that was made.
        let (was_any, is_any) = (
            types.old == old.built_in("anyType"),
            types.new == new.built_in("anyType"),
        );
        if within.is_some() && was_any != is_any {
            let message = words::retyped(self.versions, types);
            for (_, finding) in self.findings[first_finding..]
                .iter_mut()
                .filter(|(_, own)| is_any || own.threat.is_some())
            {
                *finding = Finding::new(Kind::Changed, &message, sites.old, sites.new)
                    .threatening(finding.threat.take());
            }
        }
    }
}
