//! Identity constraints, assertions and type alternatives.

use super::Sheet;
use crate::diagnostic::wording::count;
use crate::docs::html::{Html, html, put};
use crate::docs::inventory::anchors::is_nested;
use crate::docs::page::code;
use crate::model::{ElementId, Identity, IdentityKind, TypeId};

const LIST: &str = r#"<ul class="rows">"#;

impl Sheet<'_> {
    pub(super) fn identities(&self, element: ElementId) -> Html {
        const UNFOLDED: usize = 20;
        let identities = &self.model[element].identities;
        let list = identities
            .iter()
            .map(|&id| self.identity(&self.model[id]))
            .collect::<Html>()
            .wrapped(LIST, "</ul>");
        if identities.len() > UNFOLDED {
            list.folded(count(identities.len(), "identity constraint"))
        } else {
            list
        }
    }

    fn identity(&self, identity: &Identity) -> Html {
        let fields = |of: &Identity| {
            Html::join(of.fields.iter().map(|field| code(&field.written)), " with ")
        };
        let (selector, own) = (code(&identity.selector.written), fields(identity));

        let (kind, rule) = match (identity.kind, identity.refer.map(|key| &self.model[key])) {
            (IdentityKind::KeyRef, Some(key)) => {
                let target = html!(
                    "the {} of some {} ({})",
                    fields(key),
                    code(&key.selector.written),
                    code(&key.name.local)
                );
                (
                    "key reference",
                    html!("The {} of each {} must be {}.", own, selector, target),
                )
            }
            (IdentityKind::Key, _) => (
                "key",
                html!("Each {} must have {}, and no two the same.", selector, own),
            ),
            _ => (
                "unique",
                html!("No two {} may have the same {}.", selector, own),
            ),
        };

        let (name, site) = (code(&identity.name.local), identity.origin.site);
        html!(
            "<li><div>{} <i>{}</i>{}</div><p>{}</p>{}</li>",
            name,
            kind,
            self.manual.badges(site),
            rule,
            self.manual.said(site)
        )
    }

    pub(super) fn assertions(&self, id: TypeId) -> Html {
        let mut rows = Html::default();
        for (step, complex) in self
            .model
            .lineage(id)
            .filter_map(|step| Some((step, self.model[step].complex()?)))
        {
            for assertion in &complex.assertions {
                let (test, from) = (code(&assertion.test), self.provenance(step.into()));
                put!(
                    rows,
                    "<li><div>{} <i>must be true</i>{}</div>{}</li>",
                    test,
                    from,
                    self.said(assertion.site)
                );
            }
        }
        rows.wrapped(LIST, "</ul>")
    }

    /// The types that `element` takes on, by the first test that holds.
    pub(super) fn alternatives(&mut self, element: ElementId) -> Html {
        let mut rows = Html::default();
        for alternative in &self.model[element].alternatives {
            let id = alternative.type_id;
            let condition = alternative
                .test
                .as_ref()
                .map_or_else(|| html!("Otherwise"), |test| html!("If {}", code(test)));
            let (name, nested) = match is_nested(self.model, self.entry.component, id) {
                true => (html!("as follows"), Some(self.anonymous_type(id))),
                false => (self.links.type_name(id), None),
            };
            put!(
                rows,
                "<li><div>{}, its type is {}</div>{}{}</li>",
                condition,
                name,
                self.manual.said(alternative.site),
                nested
            );
        }
        rows.wrapped(LIST, "</ul>")
    }
}
