//! The `reuse` profile: schemas that other schemas can build on.

use crate::diagnostic::Diagnostic;
use crate::lint::Subject;
use crate::lint::rule::{Profile, Rule};
use crate::model::{Component, ElementId, Site};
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
    subject
        .types()
        .filter_map(|id| Some(subject.model[id].origin?.site))
        .filter(|&site| {
            subject
                .model
                .node(site)
                .parent()
                .is_some_and(|parent| parent.is_xs("element") || parent.is_xs("attribute"))
        })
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
    let (mut first, mut repeated, mut findings) =
        (FxHashMap::default(), FxHashSet::default(), Vec::new());
    for site in anonymous_types(subject) {
        let (node, mut shape) = (model.node(site), Vec::new());
        describe(node, &mut shape);
        let is_empty = node.children().all(|child| child.is_xs("annotation"));
        let is_inside_a_repeat = node.ancestors().any(|above| {
            repeated.contains(&Site {
                node: above.id,
                ..site
            })
        });
        let original = *first
            .entry((&model.doc(site).namespace, shape))
            .or_insert(site);
        if original != site && !is_empty && !is_inside_a_repeat {
            let [name, twin] = [site, original].map(|site| subject.nearest_name(site));
            let finding = DUPLICATE.found(
                model.place(site),
                format!("the type of `{name}` repeats that of `{twin}`"),
            );
            findings.push(finding.label(model.place(original), "first written here"));
            repeated.insert(site);
        }
    }
    findings
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Mark<'a> {
    Open(&'a str),
    Value(&'a str, &'a str),
    Names(&'a str, Vec<Name>),
    Close,
}

/// What `node` says, whatever its prefixes, annotations and order of attributes.
fn describe<'a>(node: Element<'a>, shape: &mut Vec<Mark<'a>>) {
    shape.push(Mark::Open(node.local()));
    let start = shape.len();
    for attribute in node
        .attributes()
        .filter(|attribute| attribute.namespace().is_empty())
    {
        let names = || {
            chars::tokens(attribute.value())
                .filter_map(|name| node.scope().expand(name))
                .collect()
        };
        match attribute.qname() {
            "id" => {}
            name @ ("type" | "ref" | "base" | "itemType" | "memberTypes") => {
                shape.push(Mark::Names(name, names()))
            }
            name => shape.push(Mark::Value(name, attribute.value())),
        }
    }
    shape[start..].sort();
    node.children()
        .filter(|child| !child.is_xs("annotation"))
        .for_each(|child| describe(child, shape));
    shape.push(Mark::Close);
}

static NEEDLESS_GLOBAL: Rule = Rule::new("needless-global-element", needless_globals)
    .explanation(
        "A global element is used in one place only, and is neither a root nor in a substitution group. Every global \
         element is a valid root and takes its name for the whole namespace.",
    )
    .remedy("declare it where it is used")
    .profiles(REUSE);

fn needless_globals(subject: &Subject) -> Vec<Diagnostic> {
    let (model, roots) = (subject.model, FxHashSet::from_iter(subject.roots()));
    let mut uses: FxHashMap<&Name, FxHashMap<Site, Component>> = FxHashMap::default();
    for reference in &model.references {
        if let Some(id) = reference.to.element() {
            uses.entry(&model[id].name)
                .or_default()
                .insert(reference.site, reference.from);
        }
    }
    let finding = |id: ElementId| {
        let element = &model[id];
        let (&site, &user) = uses
            .get(&element.name)
            .filter(|uses| uses.len() == 1)?
            .iter()
            .next()?;
        // A local element could not be in another namespace than its parent's schema, nor hold itself.
        let could_be_local =
            model.name(user)?.namespace == element.name.namespace && user != id.into();
        let is_plain =
            element.heads.is_empty() && element.members.is_empty() && !roots.contains(&id);
        let message = format!(
            "`{}` is global, but only `{}` uses it",
            element.name.local,
            model.name(user)?.local
        );
        (could_be_local && is_plain).then(|| {
            NEEDLESS_GLOBAL
                .found(subject.place(id), message)
                .label(model.place(site), "its use")
        })
    };
    subject
        .elements()
        .filter(|&id| model.is_global(id.into()))
        .filter_map(finding)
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
    let is_wrong = |component: Component, name: &Name| {
        component.element().is_some() && name.namespace.is_empty()
    };
    wrong_form(
        subject,
        &UNQUALIFIED_ELEMENT,
        "elementFormDefault",
        "is in no namespace",
        is_wrong,
    )
}

static QUALIFIED_ATTRIBUTE: Rule = Rule::new("qualified-attribute", qualified_attributes)
    .explanation(
        "A local attribute is in the target namespace. A default namespace does not apply to attributes, so it needs a \
         prefix in every document.",
    )
    .remedy("leave out `attributeFormDefault` and `form`")
    .profiles(REUSE);

fn qualified_attributes(subject: &Subject) -> Vec<Diagnostic> {
    let is_wrong = |component: Component, name: &Name| {
        component.attribute().is_some() && !name.namespace.is_empty()
    };
    wrong_form(
        subject,
        &QUALIFIED_ATTRIBUTE,
        "attributeFormDefault",
        "needs a prefix",
        is_wrong,
    )
}

/// A finding for each local declaration with its own `form`, and one for each schema whose `default` is to blame.
fn wrong_form(
    subject: &Subject,
    rule: &'static Rule,
    default: &str,
    fault: &str,
    is_wrong: impl Fn(Component, &Name) -> bool,
) -> Vec<Diagnostic> {
    let model = subject.model;
    let (mut findings, mut blamed) = (Vec::new(), FxHashSet::default());
    for &(site, component) in &subject.components {
        let (Some(origin), Some(name)) = (model.origin(component), model.name(component)) else {
            continue;
        };
        // In a schema without a namespace, the form makes no difference.
        let has_namespace = model
            .name(origin.owner)
            .is_some_and(|owner| !owner.namespace.is_empty());
        if origin.owner == component || !has_namespace || !is_wrong(component, name) {
            continue;
        }

        let (noun, local, node) = (model.noun(component), &name.local, model.node(site));
        if node.attribute("form").is_some() {
            findings.push(rule.found(
                node.place_of("form"),
                format!("the {noun} `{local}` {fault}"),
            ));
        } else if blamed.insert(site.doc) {
            let message = format!("each local {noun} of this schema, such as `{local}`, {fault}");
            findings.push(rule.found(node.document.root().place_of(default), message));
        }
    }
    findings
}

/// A finding for each namespace of ours of which `fault` has something to say.
fn each_namespace(
    subject: &Subject,
    rule: &'static Rule,
    fault: impl Fn(&str) -> Option<String>,
) -> Vec<Diagnostic> {
    let namespaces = subject.namespaces.iter();
    namespaces
        .filter_map(|(name, documents)| {
            Some(rule.found(subject.namespace_place(documents), fault(name)?))
        })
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
    each_namespace(subject, &NO_NAMESPACE, |name| {
        name.is_empty()
            .then(|| "this schema has no target namespace".into())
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
    let has_owner = |name: &str| Authority::of(name).is_some_and(|owner| !owner.is_placeholder());
    each_namespace(subject, &NO_OWNER, |name| {
        (!name.is_empty() && !has_owner(name))
            .then(|| format!("the namespace `{name}` names no owner"))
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
    each_namespace(subject, &NO_VERSION, |name| {
        (!name.is_empty() && !has_version(name))
            .then(|| format!("the namespace `{name}` holds no version"))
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
    let findings = set.entries.iter().filter_map(|&entry| {
        let own = set
            .closure(entry)
            .into_iter()
            .filter(|id| subject.own.contains(id));
        let count = own
            .map(|id| &set[id].namespace)
            .filter(|name| !name.is_empty())
            .collect::<FxHashSet<_>>()
            .len();
        let message = format!("this entry loads {count} namespaces of ours");
        (count > MOST).then(|| TOO_MANY.found(set[entry].xml.root().place(), message))
    });
    findings.collect()
}
