//! The test of an assertion, for a document that has no types.
//!
//! In a schema, `@from le @to` compares two numbers if both are declared so. In Schematron it
//! compares two strings, and "10" comes before "9". So each path whose value is used gets a cast.
//! The text is scanned and not parsed, which keeps all else as its author wrote it.

use super::tokens::Tokens;
use crate::model::{
    FacetKind, Model, Primitive, Site, TypeId, Variety, WhiteSpace, xpath_default_namespace,
};
use crate::schema_tree::content::{elements_at, leaves_of};
use crate::schema_tree::rules::{RuleFile, string_literal};
use crate::xml::{Element, Name, XS, chars, split_qname};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

const FUNCTIONS: &str = "http://www.w3.org/2005/xpath-functions";
/// The operators that take the values of their operands.
const ON_VALUES: &str = "= != < <= > >= eq ne lt le gt ge + - * div idiv mod to";
/// The functions that do so, and for which a type matters. Those with `-from-` are among them.
const ATOMIZING: &str = "data sum min max avg abs ceiling floor round round-half-to-even \
    distinct-values index-of";

/// What a rule would find in the document, although the test does not see it.
const UNSEEN: &str = "comment processing-instruction root id idref lang";

/// What the test is about.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// The context node, which has this type.
    Element(TypeId),
    /// The attribute that this step leads to, which has this type.
    Attribute(&'a str, TypeId),
    /// The context node, as a type alternative sees it.
    Untyped,
}

/// What a path leads to.
#[derive(Clone, Default, PartialEq)]
struct Nodes {
    types: BTreeSet<TypeId>,
    /// Whether some are not known, as after `*` or `..`.
    is_uncertain: bool,
}

struct Scanner<'a, 'f> {
    model: &'a Model,
    node: Element<'a>,
    subject: Subject<'a>,
    default_namespace: Arc<str>,
    file: &'a mut RuleFile<'f>,
    text: Tokens<'a>,
    variables: BTreeMap<&'a str, Option<Nodes>>,
}

/// `None` if the type of an operand is not certain, or the test needs the schema's own types.
pub fn translate(
    model: &Model,
    site: Site,
    subject: Subject,
    file: &mut RuleFile,
) -> Option<String> {
    let node = model.node(site);
    let root = node.document.root();
    let target = Arc::from(root.token("targetNamespace").unwrap_or_default());
    let default_namespace = xpath_default_namespace(node, root, &target);

    let context = match subject {
        Subject::Element(id) => Nodes::of([id]),
        Subject::Attribute(..) | Subject::Untyped => Nodes::default(),
    };
    let mut scanner = Scanner {
        model,
        node,
        subject,
        default_namespace,
        file,
        text: Tokens {
            rest: node.attribute("test")?,
        },
        variables: BTreeMap::new(),
    };
    let (text, _) = scanner.expression(&context, false)?;
    scanner.text.rest.is_empty().then_some(text)
}

/// A test that the node at `step` has a value of the simple type `id`, as far as its built-in
/// type, its enumeration and its bounds go. `None` if those ask nothing.
pub fn is_of_type(model: &Model, id: TypeId, step: &str) -> Option<String> {
    let cast = cast_for(model, id)?;
    let value = |of: &str| format!("{cast}({of})");
    let facets = model.facets(id);

    let mut tests = Vec::new();
    let listed: Vec<_> = facets
        .enumeration
        .iter()
        .map(|one| value(&string_literal(&one.value)))
        .collect();
    if !listed.is_empty() {
        tests.push(format!("{} = ({})", value(step), listed.join(", ")));
    }
    for (kind, operator) in [
        (FacetKind::MinInclusive, "ge"),
        (FacetKind::MinExclusive, "gt"),
        (FacetKind::MaxInclusive, "le"),
        (FacetKind::MaxExclusive, "lt"),
    ] {
        if let Some(bound) = facets.get(kind) {
            tests.push(format!(
                "{} {operator} {}",
                value(step),
                value(&string_literal(bound))
            ));
        }
    }

    let tests = Some(tests.join(" and ")).filter(|tests| !tests.is_empty());
    if !cast.starts_with("xs:") {
        return tests;
    }
    let tests = tests.unwrap_or_else(|| "true()".into());
    Some(format!(
        "if ({step} castable as {cast}) then ({tests}) else false()"
    ))
}

/// The function that gives the value of a node of the simple type `id`.
fn cast_for(model: &Model, id: TypeId) -> Option<String> {
    let Variety::Atomic(primitive) = model.variety(id) else {
        return matches!(model.variety(id), Variety::Any).then(|| "string".into());
    };
    let is_collapsed = model.facets(id).white_space == WhiteSpace::Collapse;
    match primitive {
        Primitive::QName | Primitive::Notation => None,
        Primitive::String | Primitive::AnyUri if is_collapsed => Some("normalize-space".into()),
        Primitive::String => Some("string".into()),
        _ => {
            // Every processor of XSLT 2.0 has these and the primitive types.
            const DERIVED: [&str; 3] = ["integer", "dayTimeDuration", "yearMonthDuration"];
            let names: Vec<_> = model
                .lineage(id)
                .filter_map(|one| model[one].built_in_name())
                .collect();
            let derived = names.iter().find(|name| DERIVED.contains(name));
            let primitive = names.iter().rfind(|name| !name.starts_with("any"));
            Some(format!("xs:{}", derived.or(primitive)?))
        }
    }
}

fn is_among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|one| one == word)
}

impl Nodes {
    fn of(types: impl IntoIterator<Item = TypeId>) -> Self {
        Self {
            types: types.into_iter().collect(),
            is_uncertain: false,
        }
    }

    fn unknown() -> Self {
        Self {
            is_uncertain: true,
            ..Self::default()
        }
    }
}

impl<'a> Scanner<'a, '_> {
    /// Operands and operators, up to a closing bracket. Gives the text, and the nodes that all its
    /// operands lead to if it is only a list of paths.
    fn expression(
        &mut self,
        context: &Nodes,
        uses_values: bool,
    ) -> Option<(String, Option<Nodes>)> {
        let (mut out, mut before, mut all) = (String::new(), "", Some(Nodes::default()));
        let mut bound = None;

        while !self.text.is_at_end() {
            if let Some(word) = self.text.take_prefix_word() {
                (out, before, all) = (format!("{out}{word} "), word, None);
                continue;
            }
            let start = self.text.rest;
            let (text, nodes) = self.path(context)?;
            let operator = self.text.take_operator();

            // In `every $x in item satisfies …`, the variable stands for what the path leads to.
            if operator == "in" {
                bound = text
                    .strip_prefix('$')
                    .and(start.trim_start().get(1..text.len()));
            } else if let Some(name) = bound.take() {
                self.variables.insert(name, nodes.clone());
            }

            let is_used = is_among(ON_VALUES, before) || is_among(ON_VALUES, operator);
            let is_result = uses_values
                && matches!(operator, "" | "," | "else")
                && !matches!(before, "in" | "|");
            match nodes {
                Some(nodes) if is_used || is_result => {
                    out += &self.cast(&text, &nodes, context)?;
                    all = None;
                }
                nodes => {
                    out += &text;
                    if !matches!(operator, "" | "," | "|") {
                        all = None;
                    }
                    all = all.zip(nodes).map(|(mut all, nodes)| {
                        all.types.extend(nodes.types);
                        all.is_uncertain |= nodes.is_uncertain;
                        all
                    });
                }
            }
            (out, before) = (out + &self.operator_text(operator)?, operator);
        }
        Some((out, all))
    }

    /// `operator` as it is written out, with the type that follows it if one does.
    fn operator_text(&mut self, operator: &str) -> Option<String> {
        match operator {
            "" => self.text.is_at_end().then(String::new),
            "," => Some(", ".into()),
            "instance" | "treat" => None,
            "cast" | "castable" => {
                self.text.take_name();
                let name = self.text.take_name();
                let name = self
                    .node
                    .scope()
                    .expand(name)
                    .filter(|name| *name.namespace == *XS)?;
                let optional = if self.text.take("?") { "?" } else { "" };

                // The cast is the end of an operand, so another operator follows.
                let next = self.text.take_operator();
                Some(format!(
                    " {operator} as xs:{}{optional}{}",
                    name.local,
                    self.operator_text(next)?
                ))
            }
            _ => Some(format!(" {operator} ")),
        }
    }

    /// The values of the `nodes` at `path`.
    fn cast(&self, path: &str, nodes: &Nodes, context: &Nodes) -> Option<String> {
        if matches!(self.subject, Subject::Untyped) {
            return Some(path.into());
        }
        let text_types = nodes
            .types
            .iter()
            .filter_map(|&id| self.model.text_type(id));
        let casts: Option<BTreeSet<_>> = text_types.map(|id| cast_for(self.model, id)).collect();
        let casts = casts.filter(|casts| casts.len() < 2 && !nodes.is_uncertain)?;

        let source = match self.default_of(path, context) {
            Some(default) => format!("({path}, {})[1]", string_literal(default)),
            None => path.into(),
        };
        Some(match casts.first().map(String::as_str) {
            None | Some("string") => source,
            Some(cast) if cast.starts_with("xs:") && is_single(path) => format!("{cast}({source})"),
            Some(cast) => format!("(for $each in {source} return {cast}($each))"),
        })
    }

    /// The value that an attribute of the context node has when it is absent.
    fn default_of(&self, path: &str, context: &Nodes) -> Option<&'a str> {
        if !is_single(path) {
            return None;
        }
        let local = split_qname(path.strip_prefix('@')?).1;
        let type_id = *context
            .types
            .first()
            .filter(|&&id| self.model[id].complex().is_some())?;
        let uses = self.model.attributes_of(type_id.into()).uses;
        let used = uses
            .iter()
            .find(|used| *used.declaration.name.local == *local)?;
        Some(&used.value_constraint?.value)
    }

    /// Steps with `/` between them. The nodes are `None` for what is a value already.
    fn path(&mut self, context: &Nodes) -> Option<(String, Option<Nodes>)> {
        let (mut out, mut nodes) = self.step(context)?;
        loop {
            while self.text.take("[") {
                let inside = nodes.clone().unwrap_or_default();
                out += &format!("[{}]", self.expression(&inside, false)?.0);
                self.text.take("]").then_some(())?;
            }

            let mut from = nodes.clone().unwrap_or_else(Nodes::unknown);
            if self.text.take("//") {
                out += "//";
                self.add_descendants(&mut from);
            } else if self.text.take("/") {
                out += "/";
            } else {
                return Some((out, nodes));
            }
            let (text, next) = self.step(&from)?;
            (out, nodes) = (out + &text, next);
        }
    }

    fn step(&mut self, context: &Nodes) -> Option<(String, Option<Nodes>)> {
        if let Some(literal) = self.text.take_literal() {
            return Some((literal.into(), None));
        }
        if self.text.take("(") {
            let (text, nodes) = self.expression(context, false)?;
            return self.text.take(")").then(|| (format!("({text})"), nodes));
        }
        if self.text.take("$") {
            return self.variable();
        }
        // An assertion sees nothing outside its element, but a rule would.
        if self.text.take("..") {
            return None;
        }
        if self.text.take(".") {
            return Some((".".into(), Some(context.clone())));
        }
        if self.text.take("@") {
            let (test, nodes) = self.name_test(context, true)?;
            return Some((format!("@{test}"), Some(nodes)));
        }

        let start = self.text.rest;
        let name = self.text.take_name();
        if self.text.take("::") {
            return self.axis_step(name, context);
        }
        if !name.is_empty() && self.text.take("(") {
            return self.call(name, context);
        }
        self.text.rest = start;
        self.name_test(context, false)
            .map(|(test, nodes)| (test, Some(nodes)))
    }

    fn variable(&mut self) -> Option<(String, Option<Nodes>)> {
        let name = self.text.take_name();
        let (node, id) = match self.subject {
            Subject::Element(id) if name == "value" => (".", self.model.text_type(id)?),
            Subject::Attribute(step, id) if name == "value" => (step, id),
            _ => {
                return Some((
                    format!("${name}"),
                    self.variables.get(name).cloned().flatten(),
                ));
            }
        };
        // Inside a predicate, `.` is another node.
        let node = format!("current()/{node}");
        Some((
            format!(
                "{}({})",
                cast_for(self.model, id)?,
                node.trim_end_matches("/.")
            ),
            None,
        ))
    }

    fn axis_step(&mut self, axis: &str, context: &Nodes) -> Option<(String, Option<Nodes>)> {
        let mut from = context.clone();
        match axis {
            "child" | "attribute" => {}
            "descendant" => self.add_descendants(&mut from),
            "self" | "descendant-or-self" | "following-sibling" | "preceding-sibling" => {
                from = Nodes::unknown()
            }
            _ => return None,
        }
        let (test, nodes) = self.name_test(&from, axis == "attribute")?;
        Some((format!("{axis}::{test}"), Some(nodes)))
    }

    /// `if`, a kind test or a function. Its opening bracket has been read.
    fn call(&mut self, name: &str, context: &Nodes) -> Option<(String, Option<Nodes>)> {
        let (prefix, local) = split_qname(name);
        let spelt = match prefix {
            "" => local.to_owned(),
            _ => match &**self.node.scope().namespace(prefix)? {
                XS => format!("xs:{local}"),
                FUNCTIONS => local.to_owned(),
                _ => return None,
            },
        };

        if is_among(UNSEEN, local) {
            return None;
        }

        let uses_values = is_among(ATOMIZING, local) || local.contains("-from-");
        let (arguments, _) = self.expression(context, uses_values)?;
        let is_kind_test = matches!(local, "text" | "node");
        self.text.take(")").then(|| {
            (
                format!("{spelt}({arguments})"),
                is_kind_test.then(Nodes::default),
            )
        })
    }

    fn name_test(&mut self, context: &Nodes, is_attribute: bool) -> Option<(String, Nodes)> {
        if self.text.take("*") {
            let local = if self.text.take(":") {
                format!(":{}", self.text.take_name())
            } else {
                String::new()
            };
            return Some((format!("*{local}"), Nodes::unknown()));
        }
        let (prefix, local) = split_qname(self.text.take_name());
        let namespace = match prefix {
            "" if is_attribute => "".into(),
            "" => self.default_namespace.clone(),
            prefix => self.node.scope().namespace(prefix)?.clone(),
        };
        chars::is_ncname(local).then_some(())?;

        let (model, name) = (self.model, Name::new(namespace, local));
        let mut found = Nodes {
            types: BTreeSet::new(),
            ..*context
        };
        for &id in context
            .types
            .iter()
            .filter(|&&id| model[id].complex().is_some())
        {
            if is_attribute {
                let declarations = model
                    .attributes_of(id.into())
                    .uses
                    .into_iter()
                    .map(|one| one.declaration);
                found.types.extend(
                    declarations
                        .filter(|one| one.name == name)
                        .map(|one| one.type_id),
                );
            } else {
                let declarations = self.children_of(id).map(|id| &model[id]);
                for declaration in declarations.filter(|one| one.name == name) {
                    found.types.insert(declaration.type_id);

                    // If it is empty, its value is its default, or none. A rule would read "".
                    let may_lack_text =
                        declaration.value_constraint.is_some() || declaration.nillable;
                    found.is_uncertain |=
                        may_lack_text && model.text_type(declaration.type_id).is_some();
                }
            }
        }
        Some((self.file.spelt(&name), found))
    }

    fn children_of(&self, id: TypeId) -> impl Iterator<Item = crate::model::ElementId> + use<'a> {
        let model = self.model;
        leaves_of(model, id)
            .into_iter()
            .flat_map(move |leaf| elements_at(model, leaf))
    }

    fn add_descendants(&self, nodes: &mut Nodes) {
        let mut pending = Vec::from_iter(nodes.types.iter().copied());
        while let Some(id) = pending.pop() {
            for child in self.children_of(id).map(|child| self.model[child].type_id) {
                if nodes.types.insert(child) {
                    pending.push(child);
                }
            }
        }
    }
}

/// Whether `path` is `.` or one attribute, and so leads to at most one node.
fn is_single(path: &str) -> bool {
    path == "." || path.strip_prefix('@').is_some_and(chars::is_qname)
}
