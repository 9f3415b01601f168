//! The engine allows any attribute of the `xsi` namespace on an element of a simple type, so a
//! misspelt `xsi:nill` passes. Only four are allowed there (Structures 3.3.4, Element Locally
//! Valid (Type), clause 3.1.1).

use crate::model::{Model, TypeId};
use crate::validate::explain::Violation;

const KNOWN: [&str; 4] = ["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"];

/// Judges the attribute `xsi:local` on an element of the type `owner`.
pub fn check(model: &Model, owner: Option<TypeId>, local: &str) -> Option<Violation> {
    if KNOWN.contains(&local) || model[owner?].simple().is_none() {
        return None;
    }
    Some(Violation {
        rule: "cvc-type.3.1.1",
        message: format!(
            "there is no attribute `xsi:{local}`, only `{}`",
            KNOWN.join("`, `")
        ),
    })
}

#[cfg(test)]
mod tests {
    use super::super::testing::Schema;

    #[test]
    fn only_four_xsi_attributes_exist() {
        let schema = Schema::of_type("string");
        schema.only_we_refuse("<r xsi:nill='true'/>");
        schema.both_accept("<r xsi:noNamespaceSchemaLocation='a.xsd'/>");
    }
}
