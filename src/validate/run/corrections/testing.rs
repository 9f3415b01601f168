//! Compares our verdicts with those of the bare engine.

use crate::load::Loaded;
use crate::testing::{load_schema, schema};
use crate::validate::{Against, engine};
use crate::xml::XSI;

pub struct Schema(Loaded);

impl Schema {
    pub fn new(body: &str) -> Self {
        Self(load_schema(&schema(body)))
    }

    /// The element `r`, with the built-in type `name`.
    pub fn of_type(name: &str) -> Self {
        Self::new(&format!("<xs:element name='r' type='xs:{name}'/>"))
    }

    /// Our verdict and the engine's. The document's root must be `r`, and gets the prefix `xsi`.
    fn verdicts(&self, document: &str) -> (bool, bool) {
        let document = document.replacen("<r", &format!("<r xmlns:xsi='{XSI}'"), 1);
        let (validator, entry) = (&self.0.validator, self.0.model.set.entries[0]);

        let errors = validator.errors(entry, &document, Against::Declaration);
        let bare = engine::unaided_verdict(&validator.shared, entry, &document);
        (errors.unwrap().is_empty(), bare)
    }

    #[track_caller]
    pub fn only_we_accept(&self, document: &str) {
        assert_eq!(self.verdicts(document), (true, false), "{document}");
    }

    #[track_caller]
    pub fn only_we_refuse(&self, document: &str) {
        assert_eq!(self.verdicts(document), (false, true), "{document}");
    }

    #[track_caller]
    pub fn both_accept(&self, document: &str) {
        assert_eq!(self.verdicts(document), (true, true), "{document}");
    }

    #[track_caller]
    pub fn both_refuse(&self, document: &str) {
        assert_eq!(self.verdicts(document), (false, false), "{document}");
    }
}
