//! Which operation a message belongs to, and whether its body, headers and details are right for it.

use super::encoded::Decoder;
use super::envelope::{Envelope, has_text};
use super::offers::{Offer, element_name, no_such_part};
use super::payload::Judgement;
use crate::diagnostic::{Diagnostic, codes, wording};
use crate::model::{Component, Model};
use crate::wsdl::{Content, Header, MessageRole, Part};
use crate::xml::{Element, Name};

/// Operations that take the same body are tried until one accepts the message, up to this many.
const TRIED: usize = 16;

pub fn judge(envelope: &Envelope, judgement: &mut Judgement) -> Result<(), Diagnostic> {
    let model = judgement.model();
    let offers = Offer::all(model);
    let (faults, others): (Vec<_>, Vec<_>) = offers
        .iter()
        .partition(|offer| offer.message.role == MessageRole::Fault);

    if let Some(details) = &envelope.fault_details {
        judge_headers(envelope, &[], judgement)?;
        for &detail in details {
            judge_detail(detail, envelope, &faults, judgement)?;
        }
        return Ok(());
    }

    let fitting = fitting(model, envelope, &others);
    let mut attempts = Vec::new();
    let in_its_version = fitting.iter().filter(|one| one.is_for(envelope.protocol));
    for offer in in_its_version.take(TRIED) {
        let mut attempt = judgement.fresh();
        judge_headers(envelope, &offer.message.headers, &mut attempt)?;
        judge_body(envelope, offer, &mut attempt)?;

        let is_valid = attempt.outcome.errors.is_empty();
        attempts.push(attempt);
        if is_valid {
            break;
        }
    }

    match attempts
        .into_iter()
        .min_by_key(|one| one.outcome.errors.len())
    {
        Some(best) => judgement.merge(best),
        None => judgement.refuse(unexpected_body(model, envelope, &fitting, &others)),
    }
    Ok(())
}

/// Those of `offers` that name the first element of the body, or else those that may take it anyway.
fn fitting<'o>(model: &Model, envelope: &Envelope, offers: &[&'o Offer]) -> Vec<&'o Offer> {
    let first = envelope.body.children().next().map(Element::name);
    let named = |offer: &&Offer| {
        first
            .as_ref()
            .is_some_and(|one| offer.starts_with(model, one))
    };
    if offers.iter().any(named) {
        return offers.iter().copied().filter(named).collect();
    }

    let may_take_it = |offer: &&Offer| match offer.message.parts.first().map(|part| &part.content) {
        _ if offer.first_element(model).is_some() => false,
        None | Some(Content::Empty) => first.is_none(),
        Some(_) => true,
    };
    offers.iter().copied().filter(may_take_it).collect()
}

/// `fitting` has only offers in the other version of SOAP.
fn unexpected_body(
    model: &Model,
    envelope: &Envelope,
    fitting: &[&Offer],
    all: &[&Offer],
) -> Diagnostic {
    if let Some(offer) = fitting.first()
        && let Some(offered) = offer.protocol
    {
        let (title, used) = (offer.title(), envelope.protocol.name());
        return codes::MESSAGE_INVALID
            .error(format!(
                "{title} is bound to {}, not to {used}",
                offered.name()
            ))
            .at(envelope.body.document.root().place())
            .help(format!("write the envelope of {}", offered.name()));
    }

    let Some(first) = envelope.body.children().next() else {
        let error = codes::MESSAGE_INVALID.error("no operation has an empty body");
        return error.at(envelope.body.place());
    };
    let known = all.iter().filter_map(|offer| offer.first_element(model));
    unknown(first, "no operation sends or receives", known.collect())
}

/// `claim` is completed by the name of `node`, and the help by the nearest of `known`.
fn unknown(node: Element, claim: &str, known: Vec<&Name>) -> Diagnostic {
    let (local, namespace) = (node.local(), wording::namespace(node.namespace()));
    let error = codes::MESSAGE_INVALID.error(format!("{claim} `{local}` in {namespace}"));
    let error = error.at(node.place());

    match known.iter().find(|name| *name.local == *local) {
        Some(namesake) => {
            let right = wording::namespace(&namesake.namespace);
            error.help(format!("the service has `{local}` in {right}"))
        }
        None => error.suggest(local, known.iter().map(|name| &*name.local)),
    }
}

fn judge_body(
    envelope: &Envelope,
    offer: &Offer,
    judgement: &mut Judgement,
) -> Result<(), Diagnostic> {
    let message = &offer.message;
    if message.is_encoded {
        Decoder::new(envelope, judgement).message(offer);
        return Ok(());
    }
    if message.wrapper.is_none() {
        return judge_parts(envelope.body, offer, judgement);
    }

    let mut children = envelope.body.children();
    if let Some(wrapper) = children.next() {
        if has_text(wrapper) {
            let message = format!("`{}` holds parts, and no text", wrapper.local());
            judgement.refuse(codes::MESSAGE_INVALID.error(message).at(wrapper.place()));
        }
        judge_parts(wrapper, offer, judgement)?;
    }
    if let Some(extra) = children.next() {
        judgement.refuse(no_such_part(extra, offer));
    }
    Ok(())
}

/// The children of `parent` are the parts, in the order of the message (WS-I Basic Profile 1.1, R2301).
fn judge_parts(
    parent: Element,
    offer: &Offer,
    judgement: &mut Judgement,
) -> Result<(), Diagnostic> {
    let model = judgement.model();
    let is_rpc = offer.message.wrapper.is_some();
    let mut children = parent.children();

    for part in &offer.message.parts {
        match &part.content {
            Content::Empty => continue,
            // In the document style, a type describes the body itself (WSDL 1.1, 3.5).
            Content::Declared(Component::Type(_)) if !is_rpc && offer.message.parts.len() == 1 => {
                return judgement.validate(parent, &part.content);
            }
            Content::AnyElement | Content::Other if !is_rpc => {
                return children.try_for_each(|child| judgement.validate_if_declared(child));
            }
            _ => {}
        }

        let child = children.next();
        let Some(element) = child.and_then(|child| element_of(model, part, child, is_rpc)) else {
            judgement.refuse(missing_part(model, part, child.unwrap_or(parent), offer));
            return Ok(());
        };
        judgement.validate(element, &part.content)?;
    }

    if let Some(extra) = children.next() {
        judgement.refuse(no_such_part(extra, offer));
    }
    Ok(())
}

/// The element that has the content of `part`, if `child` is that part. In the RPC style, some
/// toolkits write the element of a part by itself, and others put the part's name around it.
fn element_of<'a>(
    model: &Model,
    part: &Part,
    child: Element<'a>,
    is_rpc: bool,
) -> Option<Element<'a>> {
    // WS-I Basic Profile 1.1, R2735.
    let is_accessor = child.name().is("", &part.name);
    let Some(element) = element_name(model, &part.content) else {
        return is_accessor.then_some(child);
    };

    if child.name() == *element {
        return Some(child);
    }
    match Vec::from_iter(child.children())[..] {
        [only] if is_rpc && is_accessor && only.name() == *element => Some(only),
        _ => None,
    }
}

fn missing_part(model: &Model, part: &Part, at: Element, offer: &Offer) -> Diagnostic {
    let accessor = Name::new("", &*part.name);
    let name = element_name(model, &part.content).unwrap_or(&accessor);
    let message = format!(
        "{} needs `{}` in {} here",
        offer.title(),
        name.local,
        wording::namespace(&name.namespace)
    );
    codes::MESSAGE_INVALID.error(message).at(at.place())
}

/// A message may have headers that its binding does not name (WS-I Basic Profile 1.1, R2739).
fn judge_headers(
    envelope: &Envelope,
    declared: &[Header],
    judgement: &mut Judgement,
) -> Result<(), Diagnostic> {
    for &block in &envelope.headers {
        match declared.iter().find(|header| header.name == block.name()) {
            Some(header) => judgement.validate(block, &header.content)?,
            None if judgement.is_ours(block) && judgement.declaration_of(block).is_none() => {
                let known = declared.iter().map(|header| &header.name).collect();
                judgement.refuse(unknown(block, "no schema declares the header", known));
            }
            None => judgement.validate_if_declared(block)?,
        }
    }

    for header in declared.iter().filter(|header| header.is_required) {
        if !envelope.headers.iter().any(|one| one.name() == header.name) {
            let message = format!("the binding requires the header `{}`", header.name.local);
            let place = envelope.body.document.root().place();
            judgement.refuse(codes::MESSAGE_INVALID.error(message).at(place));
        }
    }
    Ok(())
}

/// A toolkit may add details of its own (WS-I Basic Profile 1.1, R2742), but one in a namespace of
/// the service must be among its faults.
fn judge_detail(
    detail: Element,
    envelope: &Envelope,
    faults: &[&Offer],
    judgement: &mut Judgement,
) -> Result<(), Diagnostic> {
    let model = judgement.model();
    for fault in faults {
        for part in &fault.message.parts {
            let is_meant = match element_name(model, &part.content) {
                Some(name) => *name == detail.name(),
                None => part.name == detail.local(),
            };
            if is_meant && fault.message.is_encoded {
                Decoder::new(envelope, judgement).part(detail, part);
                return Ok(());
            }
            if is_meant {
                return judgement.validate(detail, &part.content);
            }
        }
    }

    let mut contents = faults.iter().flat_map(|fault| &fault.message.parts);
    let takes_any =
        contents.any(|part| matches!(part.content, Content::AnyElement | Content::Other));
    if takes_any || !judgement.is_ours(detail) {
        return judgement.validate_if_declared(detail);
    }
    let known = faults.iter().filter_map(|fault| fault.first_element(model));
    judgement.refuse(unknown(
        detail,
        "no operation has the fault",
        known.collect(),
    ));
    Ok(())
}
