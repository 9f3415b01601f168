//! The schemas that a profile is cut from.

use crate::model::{ElementId, Model, TypeId};
use crate::project::Setting;
use crate::validate::Validator;

type Lookup<'a> = dyn Fn(&Setting) -> Vec<ElementId> + 'a;

pub struct Base<'a> {
    /// Such as "fleet 1.0.0".
    pub label: String,
    pub license: Option<&'a str>,
    pub validator: &'a Validator,
    /// Its own `[schemas] roots`.
    pub roots: Vec<ElementId>,
    /// The global elements that a name under `[schemas] roots` means in it.
    pub elements_named: Box<Lookup<'a>>,
}

impl Base<'_> {
    pub fn model(&self) -> &Model {
        self.validator.model()
    }

    /// Whether `value` is in the simple type `id`; if not, why.
    pub(super) fn check_value(&self, id: TypeId, value: &str) -> Result<(), String> {
        self.validator.check_value(id, value)
    }
}
