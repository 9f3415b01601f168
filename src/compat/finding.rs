//! A difference as the walk meets it, before a witness has settled its verdict.

use super::versions::{Both, Versions};
use super::{Detail, Kind, Position};
use crate::model::{Component, Path, Site, TypeId};
use crate::resolve::DocId;
use crate::sample::{Node, Route, Step, Value};
use crate::xml::Name;

/// Findings that agree in all of this are one change.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cause {
    pub kind: Kind,
    pub message: String,
    pub sites: Both<Option<Site>>,
    pub detail: Detail,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub cause: Cause,
    /// What the path goes on with below the element, such as `/@sku`.
    pub below: String,
    /// `None` if it has been shown that old documents stay valid.
    pub possible_break: Option<PossibleBreak>,
}

/// How old documents might fail. It becomes a break if one of its plans gives a witness.
#[derive(Clone, Debug, Default)]
pub struct PossibleBreak {
    pub plans: Vec<Plan>,
    /// What to say if no plan yields a witness.
    pub doubt: Option<&'static str>,
    /// The rule of XML Schema that a witness must break, where it could break others by chance.
    pub rule: Option<&'static str>,
    /// The entries to try, if only some are concerned.
    pub entries: Option<Both<DocId>>,
}

/// What to make of the element at which the finding is.
#[derive(Clone, Debug)]
pub enum Plan {
    /// Its smallest instance.
    Plain,
    /// An instance of this type.
    As(TypeId),
    Nil(bool),
    /// An instance with this attribute, or else text.
    With(Option<Name>, Value),
    Children(Vec<Step>),
    Holding(Box<Node>),
    /// This ID, and the same again elsewhere.
    Twice(Option<Name>, Value),
    /// An ID on or below it, and a reference to that.
    Referenced(Option<Name>),
    /// These descendants, with equal values in their fields.
    Rows(Vec<Row>),
    /// Instances made at random, with values around the literals of this XPath test among them.
    Guesses(String),
}

/// An element that an identity constraint selects.
#[derive(Clone, Debug)]
pub struct Row {
    pub route: Route,
    /// The fields that it must have.
    pub fields: Vec<Vec<Path>>,
    pub padding: Padding,
}

/// Text to write around a value. Whether that makes it another value depends on its type.
#[derive(Clone, Copy, Debug)]
pub struct Padding {
    pub before: &'static str,
    pub after: &'static str,
}

impl Padding {
    pub const NONE: Self = Self::new("", "");

    pub const fn new(before: &'static str, after: &'static str) -> Self {
        Self { before, after }
    }
}

impl Row {
    /// The smallest instance of the element at the end of `route`.
    pub fn without_fields(route: &Route) -> Self {
        Self {
            route: route.clone(),
            fields: Vec::new(),
            padding: Padding::NONE,
        }
    }

    pub fn padded(&self, padding: Padding) -> Self {
        Self {
            padding,
            ..self.clone()
        }
    }
}

impl Finding {
    pub fn new(
        kind: Kind,
        message: impl Into<String>,
        old: Option<Site>,
        new: Option<Site>,
    ) -> Self {
        Self {
            cause: Cause {
                kind,
                message: message.into(),
                sites: Both { old, new },
                detail: Detail::Other,
            },
            below: String::new(),
            possible_break: None,
        }
    }

    pub fn with_detail(mut self, detail: Detail) -> Self {
        self.cause.detail = detail;
        self
    }

    /// At the element itself, with this `xsi:type`.
    pub fn on_type(self, local: &str) -> Self {
        Self {
            below: format!("[{local}]"),
            ..self
        }
    }

    pub fn on_child(self, local: &str) -> Self {
        Self {
            below: format!("/{local}"),
            ..self
        }
    }

    /// At the attribute `name`, or else at the element itself.
    pub fn on_value(self, name: Option<&Name>) -> Self {
        let below = match name {
            Some(name) => format!("/@{}", name.local),
            None => String::new(),
        };
        Self { below, ..self }
    }

    pub fn may_break(self, possible_break: impl Into<Option<PossibleBreak>>) -> Self {
        Self {
            possible_break: possible_break.into(),
            ..self
        }
    }
}

impl Detail {
    /// The addition of `declaration`, an element or an attribute of the new version.
    pub(super) fn addition(
        versions: &Versions,
        position: Position,
        declaration: impl Into<Component>,
    ) -> Self {
        let declaration = declaration.into();
        let model = versions.new.model;
        let local = |component| model.name(component).map(|name| name.local.to_string());

        let of_type = versions.new.type_of(declaration).map(Component::from);
        let new_type =
            of_type.filter(|&of_type| model.is_ours(of_type) && versions.is_new(of_type));
        Self::Addition {
            position,
            name: local(declaration).unwrap_or_default(),
            new_type: new_type.and_then(local),
        }
    }
}

impl PossibleBreak {
    pub fn of(plans: impl IntoIterator<Item = Plan>) -> Self {
        Self {
            plans: plans.into_iter().collect(),
            ..Self::default()
        }
    }

    pub fn doubting(self, doubt: &'static str) -> Self {
        Self {
            doubt: Some(doubt),
            ..self
        }
    }

    pub fn breaking_rule(self, rule: &'static str) -> Self {
        Self {
            rule: Some(rule),
            ..self
        }
    }
}
