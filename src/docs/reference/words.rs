//! XSD's terms in plain words.

use crate::docs::html::{Html, html};
use crate::docs::page::{code, some};
use crate::model::{
    Compositor, FacetKind, Namespaces, Occurs, OpenContent, Process, ValueConstraint, Wildcard,
};

/// How often something occurs. Only what is `certain`, with no choice or optional part around it, can be required.
pub fn occurs(occurs: Occurs, certain: bool) -> Html {
    let words = match (occurs.min, occurs.max) {
        (1, Some(1)) if certain => "required".into(),
        (1, Some(1)) => return Html::default(),
        (0, Some(1)) => "optional".into(),
        (0, None) => "any number".into(),
        (1, None) => "one or more".into(),
        (min, None) => format!("{min} or more"),
        (0, Some(max)) => format!("up to {max}"),
        (min, Some(max)) if min == max => format!("{min} times"),
        (min, Some(max)) => format!("{min} to {max}"),
    };
    if certain && occurs.min > 0 {
        html!("<b>{}</b>", words)
    } else {
        html!("<i>{}</i>", words)
    }
}

/// "0..1" and the like; empty for once.
pub fn range(occurs: Occurs) -> String {
    match occurs.max {
        _ if occurs == Occurs::ONCE => String::new(),
        Some(max) => format!("{}..{max}", occurs.min),
        None => format!("{}..∞", occurs.min),
    }
}

pub fn compositor(compositor: Compositor) -> &'static str {
    match compositor {
        Compositor::Sequence => "In this order",
        Compositor::Choice => "One of these",
        Compositor::All => "In any order",
    }
}

pub fn value_constraint(value_constraint: &ValueConstraint) -> Html {
    html!(
        "{} {}",
        if value_constraint.fixed {
            "fixed to"
        } else {
            "default"
        },
        value(&value_constraint.value)
    )
}

pub fn value(value: &str) -> Html {
    if value.is_empty() {
        html!("<em>empty</em>")
    } else {
        code(value)
    }
}

/// What a wildcard for a `noun` lets in.
pub fn wildcard(wildcard: &Wildcard, noun: &str) -> Html {
    const SHOWN: usize = 12;
    let (Namespaces::Only(listed) | Namespaces::AllBut(listed)) = &wildcard.namespaces;
    let named = some(
        listed
            .iter()
            .filter(|name| !name.is_empty())
            .map(|name| code(name)),
        SHOWN,
    );

    let scope = match (&wildcard.namespaces, named.is_empty(), listed.contains("")) {
        (Namespaces::AllBut(_), true, false) => Html::default(),
        (Namespaces::AllBut(_), true, true) => html!(" that has a namespace"),
        (Namespaces::AllBut(_), false, true) => html!(" of a namespace other than {}", named),
        (Namespaces::AllBut(_), false, false) => html!(" that is not in {}", named),
        (Namespaces::Only(_), true, true) => html!(" in no namespace"),
        (Namespaces::Only(_), true, false) => return html!("No {} can match it.", noun),
        (Namespaces::Only(_), false, true) => html!(" in {} or in no namespace", named),
        (Namespaces::Only(_), false, false) => html!(" in {}", named),
    };

    let kinds = [
        (wildcard.not_defined, "those declared globally"),
        (wildcard.not_siblings, "those named beside it"),
    ];
    let kinds = kinds
        .into_iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, words)| html!("{}", words));
    let exceptions = some(
        wildcard
            .not_names
            .iter()
            .map(|name| code(&name.to_string()))
            .chain(kinds),
        SHOWN,
    );

    let process = match wildcard.process {
        Process::Strict => "It must be declared in a schema, and valid.",
        Process::Lax => "It is validated if a schema declares it.",
        Process::Skip => "It is not validated.",
    };
    html!(
        "Any {}{}{}. {}",
        noun,
        scope,
        exceptions.wrapped(", except ", ""),
        process
    )
}

pub fn open_content(open: &OpenContent) -> Html {
    let place = if open.interleaved {
        "anywhere among"
    } else {
        "after"
    };
    let scope = wildcard(&open.wildcard, "element");
    html!("{} It may stand {} the children.", scope, place)
}

pub fn facet(kind: FacetKind) -> &'static str {
    match kind {
        FacetKind::Length => "Length",
        FacetKind::MinLength => "Minimum length",
        FacetKind::MaxLength => "Maximum length",
        FacetKind::MinInclusive => "At least",
        FacetKind::MinExclusive => "More than",
        FacetKind::MaxInclusive => "At most",
        FacetKind::MaxExclusive => "Less than",
        FacetKind::TotalDigits => "Most digits",
        FacetKind::FractionDigits => "Most decimal places",
        FacetKind::WhiteSpace => "White space",
        FacetKind::ExplicitTimezone => "Time zone",
        FacetKind::Pattern => "Pattern",
        FacetKind::Enumeration => "One of",
        FacetKind::Assertion => "Assertion",
    }
}

/// What the values of a built-in type are. A type that has no entry is told well enough by its base's and its facets.
pub fn built_in(name: &str) -> Option<&'static str> {
    Some(match name {
        "anySimpleType" | "anyAtomicType" | "string" => "any text",
        "normalizedString" => "text on one line",
        "token" => "text on one line, in which runs of spaces count as one",
        "language" => "a language tag, such as `en` or `pt-BR`",
        "NMTOKEN" => "one word of letters, digits, `.`, `-`, `_` and `:`",
        "Name" => "an XML name",
        "NCName" => "a name with no spaces or colons, which starts with a letter or `_`",
        "ID" => "a name that no other ID in the document has; it starts with a letter or `_`",
        "IDREF" => "the ID of something in the same document",
        "ENTITY" => "the name of an unparsed entity",
        "boolean" => "`true`, `false`, `1` or `0`",
        "decimal" => "a number, such as `-12.5`",
        "integer" => "a whole number",
        "float" | "double" => "a floating-point number, such as `1.5` or `2E-3`",
        "duration" => "a duration, such as `P2D` or `PT1H30M`",
        "yearMonthDuration" => "a duration in years and months, such as `P1Y6M`",
        "dayTimeDuration" => "a duration in days and less, such as `P2DT12H`",
        "dateTime" => "a date and time, such as `2030-05-31T14:00:00Z`",
        "date" => "a date, such as `2030-05-31`",
        "time" => "a time of day, such as `14:00:00`",
        "gYearMonth" => "a month of a year, such as `2030-05`",
        "gYear" => "a year, such as `2030`",
        "gMonthDay" => "a day of any year, such as `--05-31`",
        "gMonth" => "a month of any year, such as `--05`",
        "gDay" => "a day of any month, such as `---31`",
        "hexBinary" => "bytes in hexadecimal",
        "base64Binary" => "bytes in Base64",
        "anyURI" => "a URI, absolute or relative",
        "QName" => "a name with an optional declared prefix, such as `p:name`",
        "NOTATION" => "the name of a notation",
        "error" => "no value is valid",
        _ => return None,
    })
}
