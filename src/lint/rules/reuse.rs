//! The `reuse` profile: schemas that other schemas can build on.

use crate::diagnostic::Diagnostic;
use crate::lint::Subject;
use crate::lint::rule::{Profile, Rule};
use crate::model::{Component, Model, Site, Space};
use crate::project::version::marks::has_version;
use crate::resolve::owners::Authority;
use crate::xml::{Element, Name, chars};
use rustc_hash::{FxHashMap, FxHashSet};

pub static RULES: &[&Rule] = &[
    &ANONYMOUS,
    &DUPLICATE,
    &NEEDLESS_GLOBAL,
    &UNQUALIFIED_ELEMENT,
    &QUALIFIED_ATTRIBUTE,
    &NO_NAMESPACE,
    &NO_OWNER,
    &NO_VERSION,
    &TOO_MANY,
];

const REUSE: &[Profile] = &[Profile::Reuse];

/// The anonymous types written in an element or an attribute; not the mere steps of a named type.
fn anonymous_types(subject: &Subject) -> impl Iterator<Item = Site> {
    let is_in_declaration = |&site: &Site| {
        let parent = subject.model.node(site).parent();
        parent.is_some_and(|parent| parent.is_xs("element") || parent.is_xs("attribute"))
    };
    let sites = subject
        .types()
        .filter_map(|id| Some(subject.model[id].origin?.site));
    sites.filter(is_in_declaration)
}

static ANONYMOUS: Rule = Rule::new("anonymous-type", anonymous)
    .explanation(
        "An element or attribute has a type without a name. No other schema can use, extend or restrict it, and code \
         generators make up a name for it or nest a class.",
    )
    .remedy("make it a global type with a name")
    .profiles(&[Profile::Reuse, Profile::Binding]);

fn anonymous(subject: &Subject) -> Vec<Diagnostic> {
    let message = |site| format!("the type of `{}` has no name", subject.nearest_name(site));
    anonymous_types(subject)
        .map(|site| ANONYMOUS.found(subject.model.place(site), message(site)))
        .collect()
}

static DUPLICATE: Rule = Rule::new("duplicate-anonymous-type", duplicates)
    .explanation(
        "Two anonymous types are the same but for their documentation. A later change is apt to reach one and miss the \
         other.",
    )
    .remedy("define one named type, and use it in both places")
    .profiles(REUSE);

fn duplicates(subject: &Subject) -> Vec<Diagnostic> {
    let model = subject.model;
    let mut first_of_shape = FxHashMap::default();
    let mut reported = FxHashSet::default();
    let mut findings = Vec::new();

    for site in anonymous_types(subject) {
        let node = model.node(site);
        let mut shape = Vec::new();
        add_shape(node, &mut shape);
        let key = (&model.doc(site).namespace, shape);
        let original = *first_of_shape.entry(key).or_insert(site);

        let is_empty = node.children().all(|child| child.is_xs("annotation"));
        let is_in_reported = node
            .ancestors()
            .any(|above| reported.contains(&(site.doc, above.id)));
        if original == site || is_empty || is_in_reported {
            continue;
        }

        let [name, twin] = [site, original].map(|site| subject.nearest_name(site));
        let message = format!("the type of `{name}` repeats that of `{twin}`");
        let finding = DUPLICATE.found(model.place(site), message);
        findings.push(finding.label(model.place(original), "first written here"));
        reported.insert((site.doc, site.node));
    }
    findings
}

/// A piece of a type's markup.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Token<'a> {
    StartTag(&'a str),
    Attribute(&'a str, &'a str),
    /// An attribute whose value names components.
    Reference(&'a str, Vec<Name>),
    EndTag,
}

/// Adds what `node` says, whatever its prefixes, annotations and order of attributes.
fn add_shape<'a>(node: Element<'a>, shape: &mut Vec<Token<'a>>) {
    let mut attributes = Vec::new();
    for attribute in node.attributes() {
        let (name, value) = (attribute.qname(), attribute.value());
        if name == "id" || !attribute.namespace().is_empty() {
            continue;
        }

        if matches!(name, "type" | "ref" | "base" | "itemType" | "memberTypes") {
            let names = chars::tokens(value).filter_map(|name| node.scope().expand(name));
            attributes.push(Token::Reference(name, names.collect()));
        } else {
            attributes.push(Token::Attribute(name, value));
        }
    }
    attributes.sort();

    shape.push(Token::StartTag(node.local()));
    shape.extend(attributes);
    for child in node.children().filter(|child| !child.is_xs("annotation")) {
        add_shape(child, shape);
    }
    shape.push(Token::EndTag);
}

static NEEDLESS_GLOBAL: Rule = Rule::new("needless-global-element", needless_globals)
    .explanation(
        "A global element is used in one place only, and is neither a root nor in a substitution group. Every global \
         element is a valid root and takes its name for the whole namespace.",
    )
    .remedy("declare it where it is used")
    .profiles(REUSE);

fn needless_globals(subject: &Subject) -> Vec<Diagnostic> {
    let model = subject.model;
    let roots = FxHashSet::from_iter(subject.roots());
    let only_uses = only_uses(model);

    let mut findings = Vec::new();
    for id in subject.elements().filter(|&id| model.is_global(id.into())) {
        let element = &model[id];
        if !element.heads.is_empty() || !element.members.is_empty() || roots.contains(&id) {
            continue;
        }

        // A local element could not hold itself, nor be in another namespace than its parent.
        if let Some(&(site, user)) = only_uses.get(&element.name)
            && user != id.into()
            && let Some(user) = model.name(user)
            && user.namespace == element.name.namespace
        {
            let (name, user) = (&element.name.local, &user.local);
            let message = format!("`{name}` is global, but only `{user}` uses it");
            let finding = NEEDLESS_GLOBAL.found(subject.place(id), message);
            findings.push(finding.label(model.place(site), "its use"));
        }
    }
    findings
}

/// For each element that is referred to in one place only: that place, and the component there.
fn only_uses(model: &Model) -> FxHashMap<&Name, (Site, Component)> {
    let mut uses: FxHashMap<&Name, FxHashMap<Site, Component>> = FxHashMap::default();
    for reference in &model.references {
        if let Some(id) = reference.to.element() {
            let users = uses.entry(&model[id].name).or_default();
            users.insert(reference.site, reference.from);
        }
    }

    uses.into_iter()
        .filter(|(_, users)| users.len() == 1)
        .filter_map(|(name, users)| Some((name, users.into_iter().next()?)))
        .collect()
}

static UNQUALIFIED_ELEMENT: Rule = Rule::new("unqualified-element", unqualified_elements)
    .explanation(
        "A local element is in no namespace, although its schema has one. Authors of documents must then know which \
         elements are global, and moving a declaration changes the documents.",
    )
    .remedy("set `elementFormDefault=\"qualified\"`, and use no `form`")
    .profiles(REUSE);

fn unqualified_elements(subject: &Subject) -> Vec<Diagnostic> {
    let form = WrongForm {
        rule: &UNQUALIFIED_ELEMENT,
        space: Space::Element,
        is_qualified: false,
        default: "elementFormDefault",
        fault: "is in no namespace",
    };
    form.findings(subject)
}

static QUALIFIED_ATTRIBUTE: Rule = Rule::new("qualified-attribute", qualified_attributes)
    .explanation(
        "A local attribute is in the target namespace. A default namespace does not apply to attributes, so it needs a \
         prefix in every document.",
    )
    .remedy("leave out `attributeFormDefault` and `form`")
    .profiles(REUSE);

fn qualified_attributes(subject: &Subject) -> Vec<Diagnostic> {
    let form = WrongForm {
        rule: &QUALIFIED_ATTRIBUTE,
        space: Space::Attribute,
        is_qualified: true,
        default: "attributeFormDefault",
        fault: "needs a prefix",
    };
    form.findings(subject)
}

/// A form that local declarations of one kind should not have.
struct WrongForm {
    rule: &'static Rule,
    space: Space,
    is_qualified: bool,
    /// The attribute of `xs:schema` that sets the form.
    default: &'static str,
    fault: &'static str,
}

impl WrongForm {
    /// One for each declaration with its own `form`, and one for each schema whose default is wrong.
    fn findings(&self, subject: &Subject) -> Vec<Diagnostic> {
        let (model, fault) = (subject.model, self.fault);
        let mut findings = Vec::new();
        let mut reported = FxHashSet::default();

        for &(site, component) in &subject.components {
            let Some(name) = self.wrong_name(model, component) else {
                continue;
            };

            let (noun, local, node) = (model.noun(component), &name.local, model.node(site));
            if node.attribute("form").is_some() {
                let message = format!("the {noun} `{local}` {fault}");
                findings.push(self.rule.found(node.place_of("form"), message));
            } else if reported.insert(site.doc) {
                let place = node.document.root().place_of(self.default);
                let message =
                    format!("each local {noun} of this schema, such as `{local}`, {fault}");
                findings.push(self.rule.found(place, message));
            }
        }
        findings
    }

    /// The name of `component`, if it is local and has this form.
    fn wrong_name<'a>(&self, model: &'a Model, component: Component) -> Option<&'a Name> {
        let owner = model.origin(component)?.owner;
        if component.space() != self.space || owner == component {
            return None;
        }
        // In a schema without a namespace, the form makes no difference.
        if model.name(owner)?.namespace.is_empty() {
            return None;
        }

        let name = model.name(component)?;
        let is_qualified = !name.namespace.is_empty();
        (is_qualified == self.is_qualified).then_some(name)
    }
}

/// A finding for each namespace of ours that `is_wrong`.
fn at_namespaces(
    subject: &Subject,
    rule: &'static Rule,
    is_wrong: impl Fn(&str) -> bool,
    message: fn(&str) -> String,
) -> Vec<Diagnostic> {
    let wrong = subject.namespaces.iter().filter(|(name, _)| is_wrong(name));
    wrong
        .map(|(name, documents)| rule.found(subject.namespace_place(documents), message(name)))
        .collect()
}

static NO_NAMESPACE: Rule = Rule::new("no-target-namespace", no_namespace)
    .explanation(
        "A vocabulary is in no namespace. Its names cannot be told from those of any other such vocabulary, so the two \
         cannot be used in one document. A module that is only included into a namespace is not reported.",
    )
    .remedy("give the schema a `targetNamespace`")
    .profiles(REUSE);

fn no_namespace(subject: &Subject) -> Vec<Diagnostic> {
    at_namespaces(subject, &NO_NAMESPACE, str::is_empty, |_| {
        "this schema has no target namespace".into()
    })
}

static NO_OWNER: Rule = Rule::new("namespace-without-owner", no_owner)
    .explanation(
        "A target namespace does not say whose it is. Only a name under a domain or a URN of your own is sure to be \
         unique, and tells a reader where to ask.",
    )
    .remedy("use an address under your domain, or a URN that names your organisation")
    .profiles(REUSE);

fn no_owner(subject: &Subject) -> Vec<Diagnostic> {
    let lacks_owner = |name: &str| {
        !name.is_empty() && Authority::of(name).is_none_or(|owner| owner.is_placeholder())
    };
    at_namespaces(subject, &NO_OWNER, lacks_owner, |name| {
        format!("the namespace `{name}` names no owner")
    })
}

static NO_VERSION: Rule = Rule::new("namespace-without-version", no_version)
    .explanation(
        "A target namespace holds no version or date. An incompatible change needs a new namespace, and a name without \
         a number has no natural successor.",
    )
    .remedy("put the major version in the namespace, and its template under `[versioning] namespaces`")
    .profiles(REUSE);

fn no_version(subject: &Subject) -> Vec<Diagnostic> {
    let lacks_version = |name: &str| !name.is_empty() && !has_version(name);
    at_namespaces(subject, &NO_VERSION, lacks_version, |name| {
        format!("the namespace `{name}` holds no version")
    })
}

static TOO_MANY: Rule = Rule::new("too-many-namespaces", too_many)
    .explanation(
        "One entry loads more than five namespaces of ours. Authors of documents must declare each, and remember which \
         element is in which. Files can divide a vocabulary without dividing its namespace.",
    )
    .remedy("merge the namespaces that are always released together")
    .profiles(REUSE);

fn too_many(subject: &Subject) -> Vec<Diagnostic> {
    const MOST: usize = 5;
    let set = &subject.model.set;

    let mut findings = Vec::new();
    for &entry in &set.entries {
        let namespaces: FxHashSet<_> = set
            .closure(entry)
            .into_iter()
            .filter(|id| subject.own.contains(id))
            .map(|id| &set[id].namespace)
            .filter(|name| !name.is_empty())
            .collect();

        if namespaces.len() > MOST {
            let message = format!("this entry loads {} namespaces of ours", namespaces.len());
            findings.push(TOO_MANY.found(set[entry].xml.root().place(), message));
        }
    }
    findings
}
