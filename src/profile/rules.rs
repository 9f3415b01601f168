//! Schematron for the lines that the profile's schemas do not enforce. It uses only XPath 1.0.

use super::faults;
use super::lines::{Action, Line, Lines};
use super::outcome::Cut;
use super::survey::{Hit, Survey};
use crate::diagnostic::Report;
use crate::model::{Model, Primitive, TypeId, Variety, WhiteSpace};
use crate::project::{Project, Setting};
use crate::schema_tree::rules::{Assertion, IS_NIL, Rule, RuleFile, string_literal};
use crate::xml::{Name, chars};
use std::collections::BTreeSet;

/// The indices of the lines that a document can break and still be valid. `survey` is of `result`.
pub fn unenforced(result: &Model, lines: &Lines, survey: &Survey) -> Vec<usize> {
    let is_enforced = |line: &Line, hit: &Hit| match (line.action, hit.occurs) {
        (Action::Drop, _) => false,
        (Action::Require, Some(occurs)) => occurs.min > 0,
        (Action::MaxOccurs(most), occurs) => {
            let max = occurs.and_then(|occurs| occurs.max);
            max.is_some_and(|max| max <= *most.get_ref())
        }
        (Action::Values(values), _) => has_only(result, hit, values),
        (Action::Require, None) | (Action::Keep | Action::Note(_), _) => true,
    };

    let indices = 0..lines.all.len();
    indices
        .filter(|&at| {
            let mut hits = survey.hits[at].iter();
            !survey.lacks[at].is_empty() || !hits.all(|hit| is_enforced(&lines.all[at], hit))
        })
        .collect()
}

fn has_only(model: &Model, hit: &Hit, values: &[Setting]) -> bool {
    let is_listed = |value: &str| values.iter().any(|listed| listed.get_ref() == value);
    let is_enumerated = |id: &Option<TypeId>| {
        let enumeration = id
            .map(|id| model.facets(id).enumeration)
            .unwrap_or_default();
        !enumeration.is_empty() && enumeration.iter().all(|facet| is_listed(&facet.value))
    };
    hit.fixed.as_deref().is_some_and(is_listed) || hit.text_types.iter().all(is_enumerated)
}

pub fn write(
    cut: &Cut,
    project: &Project,
    unenforced: &[usize],
    report: &mut Report,
) -> Option<String> {
    let mut file = RuleFile::new(cut.base.model());
    for &index in unenforced {
        match rule(cut, index, &mut file) {
            Some(rule) => file.add(vec![rule]),
            None => {
                let path = cut.lines.all[index].path;
                let message =
                    format!("XSD cannot say what `{path}` asks, and a rule needs its parent");
                let help = "name the parent too, as in \"//Party/Name\"";
                report.push(faults::error(&cut.lines, path, message).help(help));
            }
        }
    }

    let title = format!(
        "What the profile {} asks beyond its schemas",
        project.name()
    );
    (!file.is_empty()).then(|| file.write(&title, "xslt", "profile"))
}

/// `None` for a `require` that does not say where.
fn rule(cut: &Cut, index: usize, file: &mut RuleFile) -> Option<Rule> {
    let (line, names) = (&cut.lines.all[index], &cut.survey.names[index]);
    let mut steps = Vec::new();
    for (step, names) in line.steps.iter().zip(names) {
        let separator = if step.anywhere { "//" } else { "/" };
        let sign = if step.is_attribute { "@" } else { "" };
        steps.push((separator, format!("{sign}{}", name_test(names, file))));
    }

    // The rule is on the parent, as not every Schematron engine visits attributes.
    let (separator, last) = steps.pop()?;
    let mut context: String = steps
        .iter()
        .map(|(separator, step)| format!("{separator}{step}"))
        .collect();
    if separator == "//" {
        if matches!(line.action, Action::Require) {
            return None;
        }
        context = match &*context {
            "" => "*".into(),
            above => format!("{above} | {above}//*"),
        };
    } else if context.is_empty() {
        context = "/".into();
    }

    let (path, is_attribute) = (line.path, last.starts_with('@'));
    let (test, message) = match line.action {
        Action::Drop => (
            format!("not({last})"),
            format!("The profile does not allow {path}."),
        ),
        Action::Require if is_attribute => (last, format!("The profile requires {path}.")),
        Action::Require => (
            format!("{last} or {IS_NIL}"),
            format!("The profile requires {path}."),
        ),
        Action::MaxOccurs(most) => (
            format!("count({last}) <= {most}"),
            format!("The profile allows at most {most} of {path}."),
        ),
        Action::Values(values) => {
            let listed: Vec<_> = values.iter().map(Setting::to_string).collect();
            let test = is_among(
                cut.base.model(),
                &cut.survey.hits[index],
                &listed,
                is_attribute,
            );
            let message = format!("At {path}, the profile allows only {}.", listed.join(", "));
            (format!("not({last}[not({test})])"), message)
        }
        Action::Keep | Action::Note(_) => return None,
    };
    Some(Rule {
        context,
        assertions: vec![Assertion { test, message }],
    })
}

/// A step that matches any of `names`.
fn name_test(names: &BTreeSet<Name>, file: &mut RuleFile) -> String {
    if let (Some(only), 1) = (names.first(), names.len()) {
        return file.spelt(only);
    }
    let locals: BTreeSet<_> = names.iter().map(|name| &name.local).collect();
    let tests: Vec<_> = locals
        .iter()
        .map(|local| format!("local-name() = '{local}'"))
        .collect();
    format!("*[{}]", tests.join(" or "))
}

/// Whether the context node has one of `values`, compared as its types compare them.
fn is_among(model: &Model, hits: &[Hit], values: &[String], is_attribute: bool) -> String {
    let types = hits.iter().flat_map(|hit| hit.text_types.iter().flatten());
    let types: BTreeSet<_> = types.collect();
    let is_listed = |text: &str| {
        let mut tests = Vec::new();
        for &&id in &types {
            for test in values.iter().map(|value| equals(model, id, text, value)) {
                if !tests.contains(&test) {
                    tests.push(test);
                }
            }
        }
        tests
    };

    let mut tests = is_listed(".");
    if !is_attribute {
        tests.push(IS_NIL.into());

        // An empty element takes its default.
        let defaults = hits
            .iter()
            .flat_map(|hit| hit.default.iter().chain(&hit.fixed));
        for default in defaults.collect::<BTreeSet<_>>() {
            let test = is_listed(&string_literal(default)).join(" or ");
            tests.push(format!("(. = '' and ({test}))"));
        }

        // The text of an element's children is no value of its own.
        return format!("not(*) and ({})", tests.join(" or "));
    }
    tests.join(" or ")
}

/// Whether the XPath expression `text` is `value`, as the type `id` sees it.
fn equals(model: &Model, id: TypeId, text: &str, value: &str) -> String {
    let collapsed = chars::collapse(value);
    let is_number = collapsed
        .chars()
        .all(|c| c.is_ascii_digit() || "-.".contains(c));
    let is_text = |other: &str| format!("normalize-space({text}) = {}", string_literal(other));

    match model.variety(id) {
        Variety::Atomic(Primitive::Decimal | Primitive::Float | Primitive::Double) if is_number => {
            format!("number(translate({text}, '+', '')) = {collapsed}")
        }
        Variety::Atomic(Primitive::Boolean) => match &*collapsed {
            "true" | "1" => format!("{} or {}", is_text("true"), is_text("1")),
            _ => format!("{} or {}", is_text("false"), is_text("0")),
        },
        Variety::Atomic(Primitive::String) | Variety::Any
            if model.facets(id).white_space != WhiteSpace::Collapse =>
        {
            format!("{text} = {}", string_literal(value))
        }
        _ => is_text(&collapsed),
    }
}
