//! Identity-constraint Definition Properties Correct (Structures §3.11.6).

use crate::faults::broken;
use crate::model::{Identity, IdentityKind, Model};
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xml::diagnostic::wording::count;

pub fn check(model: &Model, found: &mut Vec<Diagnostic>) {
    for (id, keyref) in model.identities() {
        if let Some(key) = keyref.refer
            && !model.is_flawed(id)
            && !model.is_flawed(key)
        {
            found.extend(keyref_fits_its_key(model, keyref, &model[key]).err());
        }
    }
}

/// `c-props-correct`.
fn keyref_fits_its_key(model: &Model, keyref: &Identity, key: &Identity) -> Result<(), Diagnostic> {
    let name = &key.name.local;
    let (message, help) = if key.kind == IdentityKind::KeyRef {
        (
            format!("this keyref refers to `{name}`, which is a keyref too"),
            "refer to a key or a unique constraint",
        )
    } else if key.fields.len() != keyref.fields.len() {
        let (own, other) = (count(keyref.fields.len(), "field"), key.fields.len());
        (
            format!("this keyref has {own}, but `{name}` has {other}"),
            "give both the same number of fields",
        )
    } else {
        return Ok(());
    };
    let place = model.place(keyref.origin.site);
    Err(broken("c-props-correct", message).at(place).help(help))
}
