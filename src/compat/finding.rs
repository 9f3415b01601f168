//! A difference as the walk meets it, before a witness has settled its verdict.

use super::Kind;
use super::versions::Both;
use crate::model::{Path, Site, TypeId};
use crate::resolve::DocId;
use crate::sample::{Node, Route, Step, Value};
use crate::xml::Name;

/// Findings that agree in all of this are one change.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cause {
    pub kind: Kind,
    pub message: String,
    pub sites: Both<Option<Site>>,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub cause: Cause,
    /// What the path goes on with below the element, such as `/@sku`.
    pub below: String,
    /// `None` if it has been shown that old documents stay valid.
    pub threat: Option<Threat>,
}

/// How old documents might fail.
#[derive(Clone, Debug, Default)]
pub struct Threat {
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

#[derive(Clone, Debug)]
pub struct Row {
    pub route: Route,
    pub fields: Vec<Vec<Path>>,
    /// What to write before and after the values, which may or may not make them other values.
    pub padding: (&'static str, &'static str),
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
            },
            below: String::new(),
            threat: None,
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
        Self {
            below: name
                .map(|name| format!("/@{}", name.local))
                .unwrap_or_default(),
            ..self
        }
    }

    pub fn threatening(self, threat: impl Into<Option<Threat>>) -> Self {
        Self {
            threat: threat.into(),
            ..self
        }
    }
}

impl Threat {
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
