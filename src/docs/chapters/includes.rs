//! `{{#table}}`, `{{#values}}` and `{{#diagram}}`.

use super::targets::Targets;
use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Diagnostic, codes};
use crate::docs::authored::marks::{INCLUDES, Include};
use crate::docs::html::Html;
use crate::docs::reference::{Manual, Quotation};
use crate::model::Component;

const NO_PARTS: &str = "has neither children nor attributes";

/// What `include` shows, and the component whose page links back to it.
pub fn of_schema(
    manual: &Manual,
    targets: &Targets,
    include: &Include,
) -> Result<(Html, Component), Diagnostic> {
    let Include {
        kind, arguments, ..
    } = include;
    if !INCLUDES.contains(&&**kind) {
        let warning = codes::INCLUDE_FAILED.warning(format!("there is no include `{kind}`"));
        let help = format!("the includes are {}", some_of(INCLUDES, INCLUDES.len()));
        return Err(warning.help(help).suggest(kind, INCLUDES));
    }
    if arguments.is_empty() {
        let warning = codes::INCLUDE_FAILED.warning(format!("`{kind}` needs a name or a path"));
        return Err(warning.help(format!("write `{{{{#{kind} NAME}}}}`")));
    }

    let found = targets.find(arguments);
    let target = found.map_err(|miss| miss.warning(&codes::INCLUDE_FAILED))?;
    let quotation = Quotation::new(manual, target.component, target.documented);
    let (html, lack, other) = match &**kind {
        "values" => (
            quotation.map(Quotation::values),
            "has no simple type",
            "table",
        ),
        "table" => (quotation.map(Quotation::table), NO_PARTS, "values"),
        _ => (quotation.map(Quotation::diagram), NO_PARTS, "values"),
    };

    match html.filter(|html| !html.is_empty()) {
        Some(html) => Ok((html, target.documented)),
        None => Err(codes::INCLUDE_FAILED
            .warning(format!("`{arguments}` {lack}"))
            .help(format!("try `{{{{#{other} {arguments}}}}}`"))),
    }
}
