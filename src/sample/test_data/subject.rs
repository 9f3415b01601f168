//! The element that test data is about, and where in a document it stands.

use crate::diagnostic::{Diagnostic, codes};
use crate::model::ElementId;
use crate::resolve::DocId;
use crate::sample::{Builder, Extent, Node, Route, Sampler, Step, Style, find_element};
use crate::validate::Against;
use crate::xml::Name;

pub struct Subject<'a> {
    pub(super) sampler: &'a Sampler<'a>,
    pub(super) entry: DocId,
    /// From the root down. Empty if the element is the root.
    pub(super) ancestors: Route,
    /// The element in each form that it can have, the plainest first. There is at least one.
    pub(super) forms: Vec<Step>,
    /// The attribute in which the path ends.
    attribute: Option<Name>,
    against: Against,
    /// For messages.
    pub(super) element: ElementId,
}

impl<'a> Subject<'a> {
    /// `written` is the name of an element, or a path such as `/order/line/@sku`.
    pub fn find(sampler: &'a Sampler<'a>, written: &str) -> Result<Self, Diagnostic> {
        let model = sampler.model();
        let mut names = steps_of(written);
        let attribute = names.pop_if(|last| last.starts_with('@'));
        let root = find_element(model, names.first().copied().unwrap_or(written))?;
        if written.starts_with('/') && !model.is_global(root.into()) {
            let message = format!(
                "`{}` is a local element, so no path starts with it",
                names[0]
            );
            let error = codes::UNKNOWN_ELEMENT.error(message);
            return Err(error.help("start with the root of the document"));
        }

        // Only some of the entries may have a substitute or a derived type that the path needs.
        let mut first_error = None;
        for entry in model.entries_with(root.into()) {
            match Self::in_entry(sampler, entry, root, &names[1..], attribute) {
                Ok(subject) => return Ok(subject),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        Err(first_error
            .unwrap_or_else(|| sampler.refusal(root.into(), "no entry has it in effect".into())))
    }

    fn in_entry(
        sampler: &'a Sampler<'a>,
        entry: DocId,
        root: ElementId,
        names: &[&str],
        attribute: Option<&str>,
    ) -> Result<Self, Diagnostic> {
        let model = sampler.model();
        let builder = Builder::new(sampler, entry, Style::default());
        let mut forms = builder.forms(root);
        if !model[root].is_abstract {
            forms.retain(|form| form.element == Some(root));
        }

        let mut routes: Vec<Route> = forms.into_iter().map(|form| vec![form]).collect();
        for name in names {
            routes = extended(&builder, &routes, name)?;
        }
        let attribute = match attribute {
            Some(written) => Some(keep_with_attribute(&builder, &mut routes, &written[1..])?),
            None => None,
        };

        let Some((last, ancestors)) = routes.first().and_then(|route| route.split_last()) else {
            let why = "it has no instance, and no element can stand for it";
            return Err(sampler.refusal(root.into(), why.into()));
        };
        let siblings = routes.iter().filter(|route| route.starts_with(ancestors));
        Ok(Self {
            sampler,
            entry,
            ancestors: ancestors.into(),
            forms: siblings.filter_map(|route| route.last().cloned()).collect(),
            attribute,
            against: if model.is_global(root.into()) {
                Against::Declaration
            } else {
                Against::Element(root)
            },
            element: last.element.unwrap_or(root),
        })
    }

    pub(super) fn builder(&self, style: Style) -> Builder<'a> {
        Builder::new(self.sampler, self.entry, style)
    }

    /// One whole document that holds the element.
    pub fn document(&self, extent: Extent) -> Result<String, Diagnostic> {
        let depth = match extent {
            Extent::Minimal => 0,
            Extent::Full => self.sampler.deepest(self.entry, self.element.into()),
        };

        let mut first_error = None;
        for style in self.sampler.styles(depth) {
            let builder = self.builder(style).keeping_attributes();
            let node = builder.node(self.forms[0].clone());
            match self.finish(&builder, node) {
                Ok(text) => return Ok(text),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        Err(first_error.unwrap_or_else(|| self.refusal("no attempt was valid".into())))
    }

    /// The valid document around `node`, which is the element.
    pub(super) fn finish(
        &self,
        builder: &Builder,
        node: Option<Node>,
    ) -> Result<String, Diagnostic> {
        let Some(root) = node.and_then(|node| self.enclose(builder, node)) else {
            let why = builder.obstacle();
            return Err(
                self.refusal(why.unwrap_or_else(|| "its parents have no room for it".into()))
            );
        };
        let text = builder.finish(root, self.against);
        text.map_err(|error| self.refusal(format!("the attempt is invalid: {}", error.message)))
    }

    /// `node` with the attribute of the path, within its ancestors.
    pub(super) fn enclose(&self, builder: &Builder, mut node: Node) -> Option<Node> {
        if let Some(name) = &self.attribute {
            builder.ensure_attribute(&mut node, name)?;
        }
        builder.enclose(&self.ancestors, node)
    }

    /// The validator's errors in the document `text`.
    pub(super) fn errors(&self, text: &str) -> Vec<Diagnostic> {
        let errors = self
            .sampler
            .loaded
            .validator
            .errors(self.entry, text, self.against);
        errors.unwrap_or_else(|error| vec![error])
    }

    pub(super) fn refusal(&self, why: String) -> Diagnostic {
        self.sampler.refusal(self.element.into(), why)
    }
}

/// Whether `written` is a path, and not the name of one element.
pub fn is_path(written: &str) -> bool {
    written.starts_with('/') || steps_of(written).len() > 1
}

/// The steps of a path. A slash between braces is part of a namespace.
fn steps_of(written: &str) -> Vec<&str> {
    let mut steps = Vec::new();
    let (mut start, mut is_in_braces) = (0, false);
    for (at, c) in written.char_indices() {
        match c {
            '{' | '}' => is_in_braces = c == '{',
            '/' if !is_in_braces => {
                steps.push(&written[start..at]);
                start = at + 1;
            }
            _ => {}
        }
    }
    steps.push(&written[start..]);
    steps.retain(|step| !step.is_empty());
    steps
}

/// One route to each form of the child `name`, by way of the first of `routes` that has it.
fn extended(builder: &Builder, routes: &[Route], name: &str) -> Result<Vec<Route>, Diagnostic> {
    let mut longer: Vec<Route> = Vec::new();
    let mut others = Vec::new();
    for route in routes {
        let leaves = route.last().map(|parent| builder.leaves(parent.type_id));
        for child in leaves
            .iter()
            .flatten()
            .flat_map(|leaf| builder.fillers(leaf.particle))
        {
            if !child.name.answers_to(name) {
                others.push(child.name.local);
            } else if longer.iter().all(|known| known.last() != Some(&child)) {
                longer.push([&route[..], &[child]].concat());
            }
        }
    }

    if longer.is_empty() {
        return Err(not_within(routes, "child", name).suggest(name, others));
    }
    Ok(longer)
}

/// Keeps the routes that end in an element with the attribute `name`, and returns its full name.
fn keep_with_attribute(
    builder: &Builder,
    routes: &mut Vec<Route>,
    name: &str,
) -> Result<Name, Diagnostic> {
    let attributes = |route: &Route| {
        let last = route.last().into_iter();
        let uses = last.flat_map(|step| builder.model.attributes_of(step.type_id.into()).uses);
        Vec::from_iter(uses.map(|used| used.declaration.name.clone()))
    };

    let all: Vec<_> = routes.iter().flat_map(attributes).collect();
    let Some(found) = all.iter().find(|known| known.answers_to(name)) else {
        let others = all.iter().map(|other| &*other.local);
        return Err(not_within(routes, "attribute", name).suggest(name, others));
    };
    routes.retain(|route| attributes(route).contains(found));
    Ok(found.clone())
}

fn not_within(routes: &[Route], noun: &str, name: &str) -> Diagnostic {
    let path = routes.first().map(|route| super::outline::path(route));
    let message = format!("`{}` can have no {noun} `{name}`", path.unwrap_or_default());
    let error = codes::UNKNOWN_ELEMENT.error(message);
    error.help("`xsdpack doc` shows what each element can hold")
}
