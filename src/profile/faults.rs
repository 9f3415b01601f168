//! The lines that name nothing in the base, or that would widen it.

use super::base::Base;
use super::lines::{Action, Line, Lines};
use super::survey::{Hit, Survey};
use crate::diagnostic::{Diagnostic, codes, wording};
use crate::model::Model;
use crate::project::Setting;
use toml::Spanned;

pub fn in_survey(base: &Base, lines: &Lines, survey: &Survey) -> Vec<Diagnostic> {
    let mut faults = Vec::new();
    for (index, line) in lines.all.iter().enumerate() {
        let hits = &survey.hits[index];
        if hits.is_empty() {
            faults.extend(names_nothing(base, lines, survey, index));
            continue;
        }

        match line.action {
            Action::Values(values) => faults.extend(of_values(base, lines, line, values, hits)),
            Action::MaxOccurs(most) => faults.extend(of_bound(base, lines, line, most, hits)),
            Action::Require if hits.iter().all(|hit| hit.occurs.is_none()) => {
                let (label, path) = (&base.label, line.path);
                let message = format!("in {label}, only a wildcard allows `{path}`");
                let help = "ask for it in a Schematron rule of your own";
                faults.push(error(lines, path, message).help(help));
            }
            Action::Require => faults.extend(contradiction(base, lines, survey, index)),
            _ => {}
        }
    }
    faults
}

/// An error if no document can keep both to the `require` line at `index` and to another line.
fn contradiction(base: &Base, lines: &Lines, survey: &Survey, index: usize) -> Option<Diagnostic> {
    let line = &lines.all[index];
    let parent = |line: &Line| {
        line.path
            .get_ref()
            .rsplit_once('/')
            .map(|(parent, _)| parent.to_owned())
    };
    let contradicts = |(at, other): &(usize, &Line)| match other.action {
        Action::Drop => other.path.get_ref() == line.path.get_ref(),
        Action::Require => {
            *at < index
                && parent(other) == parent(line)
                && exclude_each_other(base.model(), &survey.hits[*at], &survey.hits[index])
        }
        _ => false,
    };

    let (_, other) = lines.all.iter().enumerate().find(contradicts)?;
    let message = match other.action {
        Action::Drop => format!("`{}` is both required and dropped", line.path),
        _ => format!(
            "{} allows only one of `{}` and `{}`",
            base.label, other.path, line.path
        ),
    };
    Some(error(lines, line.path, message).help("take one of the two lines out"))
}

/// Whether two children are in different branches of a choice that does not repeat.
fn exclude_each_other(model: &Model, a: &[Hit], b: &[Hit]) -> bool {
    let ([a], [b]) = (a, b) else {
        return false;
    };
    let is_single = |hit: &Hit| hit.occurs.is_some_and(|occurs| occurs.max == Some(1));
    if a.site.doc != b.site.doc || a.site == b.site || !is_single(a) || !is_single(b) {
        return false;
    }

    let around_a: Vec<_> = model.node(a.site).ancestors().map(|one| one.id).collect();
    let mut around_b = model.node(b.site).ancestors();
    let around_both = around_b.find(|one| around_a.contains(&one.id));
    around_both.is_some_and(|group| group.is_xs("choice"))
}

/// The `require` lines that would forbid a parent, as it cannot have what they ask for.
pub fn in_result(lines: &Lines, survey: &Survey) -> Vec<Diagnostic> {
    let mut faults = Vec::new();
    for (line, lacks) in lines.all.iter().zip(&survey.lacks) {
        if let Some(lack) = lacks.iter().find(|lack| lack.is_in_all_types) {
            let (path, parent, child) = (line.path, &lack.parent.local, line.last_name());
            let message =
                format!("`{path}` also names a place where `{parent}` cannot have `{child}`");
            let help = "write a longer path, which leaves that place out";
            faults.push(error(lines, path, message).help(help));
        }
    }
    faults
}

pub fn error<T>(lines: &Lines, setting: &Spanned<T>, message: String) -> Diagnostic {
    let error = codes::PROFILE_INVALID.error(message);
    error.at(lines.project.place(setting))
}

/// `None` for a path that could not be read, which has its error already.
fn names_nothing(base: &Base, lines: &Lines, survey: &Survey, index: usize) -> Option<Diagnostic> {
    let line = &lines.all[index];
    let step = survey.names[index]
        .iter()
        .position(|names| names.is_empty())?;
    let (label, path, local) = (&base.label, line.path, &line.steps[step].local);

    let kind = match (step, &line.steps[step]) {
        (_, step) if step.is_attribute => "attribute",
        (0, step) if !step.anywhere => "root",
        _ => "element",
    };
    let message = format!("`{path}` names nothing: {label} has no {kind} `{local}` there");
    let offered = &survey.offered[index][step];
    let error = error(lines, path, message);
    if offered.is_empty() || offered.contains(local) {
        return Some(error);
    }
    let error = error.help(format!("choose from {}", wording::some_of(offered, 8)));
    Some(error.suggest(local, offered))
}

fn of_values(
    base: &Base,
    lines: &Lines,
    line: &Line,
    values: &[Setting],
    hits: &[Hit],
) -> Vec<Diagnostic> {
    let (label, path) = (&base.label, line.path);
    if values.is_empty() {
        let error = error(lines, path, format!("`{path}` is given no values"));
        return vec![error.help("list it under `drop`")];
    }

    let mut faults = Vec::new();
    for value in values {
        let results: Vec<_> = hits
            .iter()
            .map(|hit| check_hit(base, hit, value.get_ref()))
            .collect();
        if let (false, Some(Err(why))) = (results.iter().any(Result::is_ok), results.first()) {
            let message =
                format!("the value `{value}` would widen {label}, which rejects it at `{path}`");
            faults.push(error(lines, value, message).note(why));
        }
    }
    faults
}

fn check_hit(base: &Base, hit: &Hit, value: &str) -> Result<(), String> {
    if let Some(fixed) = hit
        .fixed
        .as_ref()
        .filter(|fixed| fixed.trim() != value.trim())
    {
        return Err(format!("the value is fixed as `{fixed}`"));
    }
    let mut result = Err("it has elements or nothing as its content, and no value".into());
    for &id in hit.text_types.iter().flatten() {
        result = result.or_else(|_: String| base.check_value(id, value));
    }
    result
}

fn of_bound(
    base: &Base,
    lines: &Lines,
    line: &Line,
    most: &Spanned<u64>,
    hits: &[Hit],
) -> Option<Diagnostic> {
    let (label, path, number) = (&base.label, line.path, *most.get_ref());
    if number == 0 {
        let error = error(lines, most, format!("`{path}` may occur 0 times"));
        return Some(error.help("list it under `drop`"));
    }

    let ranges: Vec<_> = hits.iter().filter_map(|hit| hit.occurs).collect();
    if let Some(least) = ranges
        .iter()
        .map(|range| range.min)
        .max()
        .filter(|&min| min > number)
    {
        let message =
            format!("{label} requires `{path}` {least} times, which is more than {number}");
        return Some(error(lines, most, message));
    }

    let bounds: Option<Vec<_>> = ranges.iter().map(|range| range.max).collect();
    let allowed = bounds?.into_iter().max().filter(|&max| max < number)?;
    let message = format!("{number} times `{path}` would widen {label}, which allows {allowed}");
    Some(error(lines, most, message))
}

/// What `base` says of the place that `line` names, such as "in fleet 1.0.0 `bell` is optional".
pub fn described(base: &Base, line: &Line, survey: &Survey, index: usize) -> String {
    let (label, model) = (&base.label, base.model());
    let Some(hit) = survey.hits[index].first() else {
        let step = survey.names[index]
            .iter()
            .position(|names| names.is_empty());
        let lost = step.map_or("", |step| &line.steps[step].local);
        return format!("in {label} `{lost}` is gone from there");
    };

    let name = line.last_name();
    let text_type = hit.text_types.iter().flatten().next();
    if let (Action::Values(_), Some(&id)) = (line.action, text_type) {
        let values: Vec<_> = model
            .facets(id)
            .enumeration
            .iter()
            .map(|one| one.value.clone())
            .collect();
        if !values.is_empty() {
            return format!("in {label} `{name}` takes {}", wording::some_of(values, 12));
        }
        let named = model.lineage(id).find_map(|id| model[id].name.as_ref());
        let local = named.map_or("", |name| &name.local);
        return format!("in {label} `{name}` has the type `{local}`");
    }

    let least = survey.hits[index]
        .iter()
        .filter_map(|hit| hit.occurs)
        .max_by_key(|one| one.min);
    let range = least.map_or_else(String::new, |occurs| format!(" ({occurs})"));
    let need = if least.is_some_and(|one| one.min > 0) {
        "required"
    } else {
        "optional"
    };
    format!("in {label} `{name}` is {need}{range}")
}
