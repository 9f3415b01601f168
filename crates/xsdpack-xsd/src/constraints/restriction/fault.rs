//! Why a restriction is illegal, and the words for it.

use crate::codes;
use crate::constraints::title;
use crate::model::{Component, IdentityId, Model, Occurs, Site, TypeId};
use std::sync::Arc;
use xsdpack_xml::diagnostic::{Diagnostic, wording};

/// The local name that stands for all those that neither content mentions. No element can have it.
pub const ANY_OTHER: &str = "*";

/// Where a pair is given, the restriction's comes first and the base's second.
#[derive(PartialEq)]
pub enum Reason {
    NotInBase,
    OtherNamespace(Arc<str>, Arc<str>),
    OutsideWildcard,
    /// Such as a choice where the base has a sequence.
    OtherKind,
    OutOfOrder,
    /// The base requires something that the restriction lacks.
    Missing,
    Occurs(Occurs, Occurs),
    MadeOptional,
    MadeNillable,
    BlocksLess,
    Type(TypeId, TypeId),
    /// The base fixes this value.
    Fixed(String),
    MoreNamespaces,
    WeakerProcessing,
    BaseIsEmpty,
    BaseHasText,
    BaseIsNotMixed,
    BaseIsFinal,
    MoreNames,
    OtherAlternatives,
    OtherInheritable,
    LacksIdentity(IdentityId),
    /// The base declares this child, and the restriction only has a wildcard for it.
    LeftToWildcard(Arc<str>),
    /// Only the restriction allows this child after those others. They are local names.
    AllowsChild(Arc<str>, Vec<Arc<str>>),
    /// Only the restriction may end after these children.
    EndsEarly(Vec<Arc<str>>),
}

pub struct Fault {
    pub reason: Reason,
    /// The particle or attribute at fault; `None` for the restriction as a whole.
    derived: Option<Site>,
    /// What it was compared with; `None` for the base as a whole.
    base: Option<Site>,
    /// Whether XSD 1.0's rule had to stand in for that of XSD 1.1.
    is_too_large: bool,
}

impl Reason {
    /// How strongly it suggests that the two particles were meant to correspond.
    pub fn relevance(&self) -> u8 {
        match self {
            Self::NotInBase => 0,
            Self::OtherKind | Self::OutsideWildcard | Self::Missing => 1,
            _ => 2,
        }
    }

    fn remedy(&self) -> &'static str {
        match self {
            Self::NotInBase | Self::OutsideWildcard | Self::BaseIsEmpty => {
                "a restriction can only take away; add it to the base, or derive by `xs:extension`"
            }
            Self::OtherNamespace(..) => {
                "declare the element globally, and refer to it in both places"
            }
            Self::OtherKind => {
                "repeat the base's groups as they are, and narrow what is in them; \
                 XSD 1.0 compares the structure, not the documents that it allows"
            }
            Self::OutOfOrder => "keep the order of the base",
            Self::Missing => "keep it in the restriction, or make it optional in the base",
            Self::Occurs(..) => {
                "keep `minOccurs` and `maxOccurs` within the base's, on the same element or group as there"
            }
            Self::MadeOptional => "write `use=\"required\"` here too",
            Self::MadeNillable => "remove `nillable`, or set it in the base too",
            Self::BlocksLess => "repeat the base's `block`",
            Self::Type(..) => {
                "use the base's type, or a restriction of it; give that type a name if it has none"
            }
            Self::Fixed(_) => "repeat the base's `fixed` value",
            Self::MoreNamespaces => "allow only namespaces that the base allows",
            Self::WeakerProcessing => "use the base's `processContents`, or a stricter one",
            Self::BaseHasText => "restrict it with `xs:simpleContent`",
            Self::BaseIsNotMixed => "remove `mixed`, or set it in the base too",
            Self::BaseIsFinal => "change the base's `final`, or the `finalDefault` of its schema",
            Self::MoreNames => "repeat the base's `notQName`",
            Self::OtherAlternatives => "repeat the base's alternatives, with named types",
            Self::OtherInheritable => "repeat the base's `inheritable`",
            Self::LacksIdentity(_) => "refer to the base's constraint here, with `ref`",
            Self::LeftToWildcard(_) => "declare it here too, or exclude it with `notQName`",
            Self::AllowsChild(..) => {
                "a restriction can only take away; keep the base's elements, order and counts"
            }
            Self::EndsEarly(_) => "keep what the base requires, or make it optional in the base",
        }
    }
}

impl Fault {
    pub fn new(reason: Reason, derived: Option<Site>, base: Option<Site>) -> Self {
        Self {
            reason,
            derived,
            base,
            is_too_large: false,
        }
    }

    pub fn too_large_for_inclusion(self) -> Self {
        Self {
            is_too_large: true,
            ..self
        }
    }

    pub fn diagnostic(&self, model: &Model, derived: Component, base: Component) -> Diagnostic {
        let place = |part: Option<Site>, whole: Component| {
            let site = part.or(model.origin(whole).map(|origin| origin.site))?;
            Some(model.place(site))
        };
        let base_name = if model.name(derived) == model.name(base) {
            "the one that it redefines".into()
        } else {
            title(model, base)
        };
        let message = format!(
            "{} is not a legal restriction of {base_name}: {}",
            title(model, derived),
            self.cause(model)
        );

        let rule = match derived {
            Component::Type(_) => "derivation-ok-restriction",
            _ => "src-redefine",
        };
        let warning = codes::ILLEGAL_RESTRICTION
            .warning(message)
            .label(place(self.derived, derived), "in the restriction")
            .label(place(self.base, base), "in the base")
            .note(format!("XML Schema's rule `{rule}`"))
            .help(self.reason.remedy());
        if self.is_too_large {
            return warning.note("the contents are too large to compare by the documents that they allow, so their structures were compared, as in XSD 1.0");
        }
        warning
    }

    fn cause(&self, model: &Model) -> String {
        let (own, original) = (part(model, self.derived), part(model, self.base));
        match &self.reason {
            Reason::NotInBase => format!("the base has no place for {own}"),
            Reason::OtherNamespace(here, there) => format!(
                "{own} is in {}, but the base's is in {}",
                wording::namespace(here),
                wording::namespace(there)
            ),
            Reason::OutsideWildcard => format!("the base's wildcard does not allow {own}"),
            Reason::OtherKind => format!("{own} cannot take the place of {original}"),
            Reason::OutOfOrder => format!("{own} is not in the order of the base"),
            Reason::Missing => format!("the base requires {original}"),
            Reason::Occurs(here, there) => {
                format!("{own} can occur {here}, but {original} in the base only {there}")
            }
            Reason::MadeOptional => format!("{own} is optional, but the base requires it"),
            Reason::MadeNillable => format!("{own} is nillable, but the base's is not"),
            Reason::BlocksLess => format!("{own} blocks less than the base's"),
            Reason::Type(here, there) => format!(
                "{own} has {}, which is not a restriction of {} in the base",
                type_name(model, *here),
                type_name(model, *there)
            ),
            Reason::Fixed(value) => {
                format!(
                    "{own} is not fixed to `{}`, as the base's is",
                    wording::excerpt(value, 40)
                )
            }
            Reason::MoreNamespaces => format!("{own} allows more namespaces than the base's"),
            Reason::WeakerProcessing => {
                format!("{own} has a weaker `processContents` than the base's")
            }
            Reason::BaseIsEmpty => "it has content, but the base is empty".into(),
            Reason::BaseHasText => "it has complex content, but the base has simple content".into(),
            Reason::BaseIsNotMixed => "it is mixed, but the base allows no text".into(),
            Reason::BaseIsFinal => "the base is `final` for restriction".into(),
            Reason::MoreNames => format!("{own} allows names that the base's excludes"),
            Reason::OtherAlternatives => format!("{own} has other alternatives than the base's"),
            Reason::OtherInheritable => format!("{own} differs from the base's in `inheritable`"),
            Reason::LacksIdentity(id) => {
                format!("{own} lacks the base's constraint {}", title(model, *id))
            }
            Reason::LeftToWildcard(name) => {
                format!("{own} allows `{name}` without the declaration that it has in the base")
            }
            Reason::AllowsChild(name, before) => {
                format!(
                    "it allows {} {}, but the base does not",
                    child(name),
                    after(before)
                )
            }
            Reason::EndsEarly(before) => {
                format!(
                    "it may end {}, but the base requires {original}",
                    after(before)
                )
            }
        }
    }
}

fn child(local: &str) -> String {
    match local {
        ANY_OTHER => "an element of a wildcard".into(),
        _ => format!("the element `{local}`"),
    }
}

/// "at the start", or "after `a`, 3 × `b`".
fn after(children: &[Arc<str>]) -> String {
    const SHOWN: usize = 8;

    let describe = |run: &[Arc<str>]| match run.len() {
        1 => format!("`{}`", run[0]),
        count => format!("{count} × `{}`", run[0]),
    };
    let runs: Vec<_> = children.chunk_by(|a, b| a == b).map(describe).collect();
    match runs.len() {
        0 => "at the start".into(),
        1..=SHOWN => format!("after {}", runs.join(", ")),
        count => format!("after …, {}", runs[count - SHOWN..].join(", ")),
    }
}

fn type_name(model: &Model, id: TypeId) -> String {
    match &model[id].name {
        Some(name) => format!("the type `{}`", name.local),
        None => "an anonymous type".into(),
    }
}

/// "the element `a`", "the `xs:choice`" and so on.
fn part(model: &Model, site: Option<Site>) -> String {
    let Some(node) = site.map(|site| model.node(site)) else {
        return "the content".into();
    };
    match (node.local(), node.token("name").or(node.token("ref"))) {
        ("simpleType" | "restriction", _) => "the text".into(),
        (kind, Some(name)) => format!("the {kind} `{name}`"),
        (kind, None) => format!("the `xs:{kind}`"),
    }
}
