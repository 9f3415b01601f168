//! Whether two `fixed` values are equal in their type's value space (Datatypes §4.2.1).

use super::{Model, Preset, TypeId};
use crate::simple::{Datatypes, InScope};

impl Model {
    /// Whether `a` and `b` mean the same value of the type `id`.
    pub fn is_same_preset(&self, id: TypeId, a: &Preset, b: &Preset) -> bool {
        let datatypes = Datatypes::new(self);
        let value = |preset: &Preset| {
            let scope = InScope(self.node(preset.site).scope());
            datatypes.get(self, id)?.value(&preset.value, &scope).ok()
        };
        a.value == b.value || value(a).is_some_and(|a| Some(a) == value(b))
    }
}
