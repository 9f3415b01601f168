//! Why a restriction is illegal, and the words for it.

use crate::codes;
use crate::model::{Component, Model, Occurs, Site, TypeId};
use std::sync::Arc;
use xsdpack_xml::diagnostic::{Diagnostic, wording};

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
}

pub struct Fault {
    pub reason: Reason,
    /// The particle or attribute at fault; `None` for the restriction as a whole.
    derived: Option<Site>,
    /// What it was compared with; `None` for the base as a whole.
    base: Option<Site>,
    pub is_in_particles: bool,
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
        }
    }
}

impl Fault {
    pub fn new(reason: Reason, derived: Option<Site>, base: Option<Site>) -> Self {
        Self {
            reason,
            derived,
            base,
            is_in_particles: false,
        }
    }

    pub fn in_particles(self) -> Self {
        Self {
            is_in_particles: true,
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
        codes::ILLEGAL_RESTRICTION
            .warning(message)
            .label(place(self.derived, derived), "in the restriction")
            .label(place(self.base, base), "in the base")
            .note(format!("XML Schema's rule `{rule}`"))
            .help(self.reason.remedy())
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
        }
    }
}

/// "`Address`", or "an anonymous type in `order`".
fn title(model: &Model, component: Component) -> String {
    let owner = model
        .origin(component)
        .and_then(|origin| model.name(origin.owner));
    match (model.name(component), owner) {
        (Some(name), _) => format!("`{}`", name.local),
        (None, Some(owner)) => format!("an anonymous type in `{}`", owner.local),
        (None, None) => "an anonymous type".into(),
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
