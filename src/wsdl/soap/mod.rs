//! The verdict on a SOAP 1.1 or 1.2 message, by the project's services.
//!
//! 1. `envelope` takes the message apart, and checks what SOAP itself demands.
//! 2. `offers` lists every message that an operation sends or receives.
//! 3. `matching` finds those that fit the body, and judges its parts, headers and fault details.
//! 4. `payload` has the validator judge one such element, and `encoded` reads SOAP encoding.

mod encoded;
mod envelope;
mod matching;
mod offers;
mod payload;

pub use encoded::annotated_item_type;

use super::Protocol;
use crate::diagnostic::{Diagnostic, codes};
use crate::limits;
use crate::model::Space;
use crate::resolve::stand_ins::{ENVELOPE_1_1, ENVELOPE_1_2};
use crate::validate::{Options, Outcome, Root, Validator, Verdict};
use crate::xml::{Document, Input, Name, TextFile};
use envelope::Envelope;

/// The version of SOAP whose envelope has the name `root`.
fn protocol_of(root: &Name) -> Option<Protocol> {
    match (&*root.namespace, &*root.local) {
        (ENVELOPE_1_1, "Envelope") => Some(Protocol::Soap11),
        (ENVELOPE_1_2, "Envelope") => Some(Protocol::Soap12),
        _ => None,
    }
}

/// Whether a document with this root is judged by the services.
pub fn is_message(validator: &Validator, root: &Root) -> bool {
    !validator.model().set.services.is_empty() && protocol_of(&root.name).is_some()
}

/// Like [`Validator::judge`], but a SOAP message is judged by the services.
pub fn judge(
    validator: &Validator,
    file: Input,
    root: &Root,
    options: Options,
) -> Result<Verdict, Diagnostic> {
    let protocol = match protocol_of(&root.name) {
        Some(protocol) if is_message(validator, root) => protocol,
        _ => return validator.judge(file, root, options),
    };

    let document = Document::parse(whole(file, root)?)?;
    let mut judgement = payload::Judgement::new(validator, options);
    if let Some(envelope) = Envelope::read(&document, protocol, &mut judgement.outcome.errors) {
        matching::judge(&envelope, &mut judgement)?;
    }
    let mut verdict = judgement.into_verdict();

    if validator.entry_for(root).is_ok() {
        let by_schemas = validator.judge(&document.file, root, options)?;
        add_verdict_of_schemas(&mut verdict, by_schemas, validator, root);
    }
    verdict.outcome.errors.sort_by_key(offset);
    verdict.outcome.errors.truncate(limits::DOCUMENT_ERRORS);
    Ok(verdict)
}

/// Like [`Validator::verdict`], but a SOAP message is judged by the services.
pub fn verdict(
    validator: &Validator,
    file: Input,
    options: Options,
) -> Result<Verdict, Diagnostic> {
    if validator.model().set.services.is_empty() {
        return validator.verdict(file, options);
    }
    let root = match Root::read(file) {
        Ok(root) if is_message(validator, &root) => root,
        _ => return validator.verdict(file, options),
    };

    let mut result = judge(validator, file, &root, options);
    if let Err(refusal) = &mut result {
        file.locate(refusal.places_mut())?;
    }
    result
}

/// The errors of any document; none if it is valid.
pub fn explain(validator: &Validator, file: &TextFile) -> Result<Vec<Diagnostic>, Diagnostic> {
    Ok(verdict(validator, file.into(), Options::default())?
        .outcome
        .errors)
}

/// Whether the schemas alone give a SOAP message another verdict than `is_valid`, as they do for
/// one with a body that no operation takes.
pub fn needs_service(validator: &Validator, file: Input, root: &Root, is_valid: bool) -> bool {
    if !is_message(validator, root) {
        return false;
    }
    let by_schemas = validator.judge(file, root, Options::default());
    by_schemas.is_ok_and(|verdict| verdict.outcome.errors.is_empty()) != is_valid
}

/// Where a schema declares the envelope, its entries are those that a consumer's validator needs.
/// If it is the project's own and no stand-in, it may also demand more than SOAP does.
fn add_verdict_of_schemas(
    verdict: &mut Verdict,
    by_schemas: Verdict,
    validator: &Validator,
    root: &Root,
) {
    let model = validator.model();
    let envelope = model.lookup_in(by_schemas.entry, Space::Element, &root.name);
    let origin = envelope.and_then(|envelope| model.origin(envelope));
    let is_ours = origin.is_some_and(|origin| model.doc(origin.site).is_ours());

    let Outcome { errors, usage, .. } = by_schemas.outcome;
    if is_ours && verdict.outcome.errors.is_empty() {
        verdict.outcome.errors = errors;
    }
    verdict.outcome.usage.components.extend(usage.components);
    (verdict.entry, verdict.other_entries) = (by_schemas.entry, by_schemas.other_entries);
}

fn offset(error: &Diagnostic) -> usize {
    error.place().map_or(0, |place| place.span.start())
}

/// All of the message in memory, since the parts of SOAP encoding refer to each other.
fn whole(file: Input, root: &Root) -> Result<TextFile, Diagnostic> {
    if file.text_length() > limits::RULE_DOCUMENT_BYTES {
        let megabytes = limits::RULE_DOCUMENT_BYTES >> 20;
        return Err(codes::LIMIT_EXCEEDED
            .error(format!("a SOAP message may have at most {megabytes} MB"))
            .at(root.place.clone())
            .help("validate the content of its body as a document of its own"));
    }

    let mut text = String::with_capacity(file.text_length());
    file.for_each_part(|part, _| text.push_str(part))?;
    Ok(TextFile::from_text(file.name(), text))
}
