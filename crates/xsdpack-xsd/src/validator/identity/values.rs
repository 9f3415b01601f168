//! Typed values as small numbers that are equal when the values are equal in the value space.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use xsdpack_datatypes::Value;
use xsdpack_xml::diagnostic::wording;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ValueId(u32);

/// The values of a target node's fields.
pub type KeySequence = SmallVec<[ValueId; 4]>;

/// Each value as it was first met.
#[derive(Default)]
pub struct Values(FxHashMap<Value, ValueId>);

impl Values {
    pub fn intern(&mut self, value: &Value) -> ValueId {
        if let Some(&id) = self.0.get(value) {
            return id;
        }

        let id = ValueId(self.0.len() as u32);
        self.0.insert(value.clone(), id);
        id
    }

    /// The values for a message, each in backticks. This searches them all, so it is only for errors.
    pub fn show(&self, key_sequence: &KeySequence) -> String {
        let shown = key_sequence.iter().filter_map(|wanted| {
            let (value, _) = self.0.iter().find(|(_, id)| *id == wanted)?;
            Some(wording::excerpt(&value.to_string(), 100))
        });
        wording::some_of(shown, key_sequence.len())
    }
}
