//! The templates of `[versioning] namespaces`.

use super::step::Step;
use crate::project::Version;
use jiff::civil::Date;
use regex_automata::meta::Regex;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Field {
    Major,
    Minor,
    Patch,
    Year,
    Month,
    Day,
}

/// Each placeholder, and the regular expression for what it stands for.
const PLACEHOLDERS: [(&str, Field, &str); 6] = [
    ("{major}", Field::Major, "([0-9]+)"),
    ("{minor}", Field::Minor, "([0-9]+)"),
    ("{patch}", Field::Patch, "([0-9]+)"),
    ("{year}", Field::Year, "([0-9]{4})"),
    ("{month}", Field::Month, "([0-9]{1,2})"),
    ("{day}", Field::Day, "([0-9]{1,2})"),
];

pub struct Template<'a> {
    /// Each field, with the text before it.
    fields: Vec<(&'a str, Field)>,
    /// The text after the last field.
    end: &'a str,
    /// Has one group for each field.
    regex: Regex,
}

impl<'a> Template<'a> {
    /// `Err` is a remedy.
    pub fn parse(mut text: &'a str) -> Result<Self, &'static str> {
        const REMEDY: &str = "write the namespace with `{major}`, `{minor}`, `{patch}`, `{year}`, `{month}` or `{day}` in it";

        let mut fields = Vec::new();
        let mut pattern = String::new();
        while let Some(at) = text.find(['{', '}']) {
            let (before, rest) = text.split_at(at);
            let mut placeholders = PLACEHOLDERS.into_iter();
            let found = placeholders.find(|(name, ..)| rest.starts_with(name));
            let (name, field, group) = found.ok_or(REMEDY)?;

            fields.push((before, field));
            pattern += &(regex_syntax::escape(before) + group);
            text = &rest[name.len()..];
        }
        if fields.is_empty() {
            return Err(REMEDY);
        }

        let pattern = format!("^{pattern}{}$", regex_syntax::escape(text));
        Ok(Self {
            fields,
            end: text,
            regex: Regex::new(&pattern).or(Err(REMEDY))?,
        })
    }

    /// Whether `namespace` is this template's, for any version.
    pub fn matches(&self, namespace: &str) -> bool {
        self.regex.is_match(namespace)
    }

    /// Whether the numbers in `namespace`, which matches, are those of `version`.
    pub fn has_version(&self, namespace: &str, version: &Version) -> bool {
        self.read(namespace).into_iter().all(|(field, written)| {
            number(field, version).is_none_or(|number| written.parse() == Ok(number))
        })
    }

    /// Whether `step` moves `namespace`: if a number in it changes or, where it has only a date,
    /// if the step is more than a patch.
    pub fn is_due(&self, namespace: &str, step: &Step) -> bool {
        let mut fields = self.fields.iter();
        if fields.any(|&(_, field)| number(field, &step.to).is_some()) {
            return !self.has_version(namespace, &step.to);
        }

        let (from, to) = (step.from.semver(), step.to.semver());
        let is_new_date = step.to.as_date().is_some() && self.has(Field::Day) && from != to;
        (from.major, from.minor) != (to.major, to.minor) || is_new_date
    }

    /// What `namespace` becomes for `version`, released on `date`. Its date never moves back.
    pub fn moved(&self, namespace: &str, version: &Version, date: Date) -> String {
        let old = self.read(namespace);
        let old_number = |wanted: Field| {
            let (_, written) = old.iter().find(|(field, _)| *field == wanted)?;
            written.parse::<i16>().ok()
        };

        let given = [date.year(), date.month().into(), date.day().into()];
        let mut stated = given;
        if self.has(Field::Year) {
            stated =
                [Field::Year, Field::Month, Field::Day].map(|one| old_number(one).unwrap_or(0));
        }
        let [year, month, day] = given.max(stated);

        let mut new = String::new();
        for (&(before, field), (_, written)) in self.fields.iter().zip(&old) {
            let width = if written.starts_with('0') {
                written.len()
            } else {
                1
            };
            new += before;
            new += &match field {
                Field::Year => year.to_string(),
                Field::Month => format!("{month:02}"),
                Field::Day => format!("{day:02}"),
                _ => format!("{:0width$}", number(field, version).unwrap_or_default()),
            };
        }
        new + self.end
    }

    fn has(&self, wanted: Field) -> bool {
        self.fields.iter().any(|&(_, field)| field == wanted)
    }

    /// How `namespace` writes each field. Empty if it does not match.
    fn read<'n>(&self, namespace: &'n str) -> Vec<(Field, &'n str)> {
        let mut captures = self.regex.create_captures();
        self.regex.captures(namespace, &mut captures);

        let groups = captures.iter().skip(1).flatten();
        let written = groups.map(|group| &namespace[group.range()]);
        self.fields
            .iter()
            .map(|&(_, field)| field)
            .zip(written)
            .collect()
    }
}

fn number(field: Field, version: &Version) -> Option<u64> {
    let version = version.semver();
    match field {
        Field::Major => Some(version.major),
        Field::Minor => Some(version.minor),
        Field::Patch => Some(version.patch),
        Field::Year | Field::Month | Field::Day => None,
    }
}

/// The date that `version` is, or else that of `SOURCE_DATE_EPOCH`, or else today's in UTC.
pub fn release_date(version: &Version) -> Date {
    if let Some(date) = version.as_date() {
        return date;
    }

    let setting = std::env::var("SOURCE_DATE_EPOCH").unwrap_or_default();
    let seconds = setting.trim().parse().ok();
    let fixed = seconds.and_then(|seconds| jiff::Timestamp::from_second(seconds).ok());
    let moment = fixed.unwrap_or_else(jiff::Timestamp::now);
    jiff::tz::Offset::UTC.to_datetime(moment).date()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_is_renewed_only_when_the_namespace_moves_and_never_moves_back() {
        for (template, namespace, to, wanted) in [
            ("a+b:{year}{month}", "a+b:202411", "1.2.1", "a+b:202411"),
            ("a+b:{year}{month}", "a+b:202411", "1.3.0", "a+b:203103"),
            ("{year}:v{major}", "2024:v1", "1.3.0", "2024:v1"),
            ("{year}:v{major}", "2024:v1", "2.0.0", "2031:v2"),
            ("{year}:v{major}", "2040:v1", "2.0.0", "2040:v2"),
            ("{year}-{month}-{day}", "2024-11-30", "2.0.0", "2031-03-09"),
            ("{year}-{month}-{day}", "2031-03-10", "2.0.0", "2031-03-10"),
            ("pain.001.{minor}", "pain.001.02", "1.3.0", "pain.001.03"),
        ] {
            let template = Template::parse(template).unwrap();
            let [from, to] = ["1.2.0", to].map(|text| Version::read(text).unwrap());
            let step = Step { from, to };
            assert!(template.matches(namespace));

            let mut moved = namespace.to_owned();
            if template.is_due(namespace, &step) {
                moved = template.moved(namespace, &step.to, jiff::civil::date(2031, 3, 9));
            }
            assert_eq!(moved, wanted);
        }
    }
}
