//! The text of a new manifest. Its comments say what each choice rests on.

use super::address::BaseUrl;
use super::globs;
use super::identity::Identity;
use super::trial::Trial;
use crate::diagnostic::wording::{excerpt, printable};
use crate::moves::stamps;
use crate::project::editions::EditionKind;
use crate::project::{Project, RelPath};
use crate::survey::{Question, Reason, Survey};

/// A list that is longer than this gets a line for each item.
const LONGEST_LINE: usize = 80;

pub struct Draft<'a> {
    /// The folder, with none of the survey's findings.
    pub project: &'a Project,
    pub survey: &'a Survey,
    pub trial: &'a Trial,
    pub identity: &'a Identity,
    pub base_url: Option<BaseUrl>,
    /// Whether the previous version is the baseline, or is only proposed in a comment.
    pub uses_baseline: bool,
}

fn quoted(text: impl AsRef<str>) -> String {
    toml::Value::from(text.as_ref()).to_string()
}

fn setting(key: &str, value: impl AsRef<str>) -> String {
    format!("{key} = {}\n", quoted(value))
}

fn list(key: &str, items: &[impl AsRef<str>]) -> String {
    let items: Vec<_> = items.iter().map(quoted).collect();
    let line = items.join(", ");
    if line.len() < LONGEST_LINE {
        format!("{key} = [{line}]\n")
    } else {
        format!("{key} = [\n  {},\n]\n", items.join(",\n  "))
    }
}

fn commented(text: &str) -> String {
    let comment = |line| format!("# {}\n", printable(line));
    text.lines().map(comment).collect()
}

/// The list with its `reason` above it; nothing if it is empty.
fn explained(reason: &str, key: &str, items: &[impl AsRef<str>]) -> String {
    if items.is_empty() {
        return String::new();
    }
    commented(reason) + &list(key, items)
}

/// The same, with the list in a comment too.
fn suggested(reason: &str, key: &str, items: &[impl AsRef<str>]) -> String {
    if items.is_empty() {
        return String::new();
    }
    commented(reason) + &commented(&list(key, items))
}

/// Nothing if `body` is empty.
fn section(name: &str, body: String) -> String {
    if body.is_empty() {
        body
    } else {
        format!("\n[{name}]\n{body}")
    }
}

impl Draft<'_> {
    pub fn text(&self) -> String {
        // Every file that a glob could match.
        let files = &self.project.files;
        let is_entered =
            |folder: &RelPath| folder.file_name() != ".git" && !files.is_output(folder);
        let all = files.walk(&RelPath::default(), &is_entered);
        let earlier = self.survey.earlier();
        let current: Vec<_> = all
            .iter()
            .filter(|path| !earlier.contains(path))
            .cloned()
            .collect();

        let sections = [
            self.unsure(),
            self.package(),
            section("schemas", self.schemas(&current)),
            section("schemas.locations", self.locations()),
            section("examples", self.examples(&current)),
            section("files", self.companions(&current)),
            self.rules(&current),
            section("editions", self.editions()),
            self.dependencies(),
            section("versioning", self.versioning(&all)),
        ];
        sections.concat()
    }

    fn unsure(&self) -> String {
        let questions = self.survey.questions.iter().map(Question::with_guess);
        let reason = "Only guesses. Each build warns until you have checked them below and deleted these lines.";
        match explained(reason, "unsure", &Vec::from_iter(questions)) {
            nothing if nothing.is_empty() => nothing,
            body => format!("[init]\n{body}\n"),
        }
    }

    fn package(&self) -> String {
        let Identity {
            name,
            name_source,
            version,
            ..
        } = self.identity;
        let mut out = String::from("[package]\n");
        out += &format!("name = {}  # from {name_source}\n", quoted(name));
        out += &format!("version = \"{}\"  ", version.version);
        out += &commented(&format!("from {}", excerpt(&version.source, LONGEST_LINE)));
        out.extend(
            self.project
                .readme
                .iter()
                .map(|path| setting("readme", path)),
        );
        out.extend(
            self.project
                .license_file
                .iter()
                .map(|path| setting("license-file", path)),
        );
        out += "# title = \"\"\n# owner = \"\"\n# license = \"\"\n";

        let Some(BaseUrl {
            template,
            source,
            is_certain,
        }) = &self.base_url
        else {
            return out
                + "# Where the schemas are published.\n# base-url = \"https://example.org/schemas/{version}/\"\n";
        };
        out += &commented(&format!(
            "Where the schemas are published, going by {source}."
        ));
        let line = setting("base-url", template);
        out + &if *is_certain { line } else { commented(&line) }
    }

    fn schemas(&self, current: &[RelPath]) -> String {
        let survey = self.survey;
        let mut entries = globs::exact(&survey.entries, current);
        // The first entry gives the release its first page, whatever order a glob has.
        if let Some(first) = survey.entries.first().map(RelPath::to_string)
            && entries[0] != first
        {
            entries.insert(0, first);
        }

        let reason = "What a consumer hands to a validator: the schemas that no other refers to, that examples\n\
                      name, or that modules import. They are in order of their size and their examples.";
        let mut out = explained(reason, "entries", &entries);
        out += &self.left_out();
        out += &explained(
            "The service descriptions, known by their roots.",
            "wsdl",
            &globs::exact(&survey.services, current),
        );
        out += &explained(
            "The catalogs that know our schemas or what they import.",
            "catalogs",
            &survey.catalogs,
        );

        let schemas = schemas_among(current);
        let reason = "Taken for someone else's, by their folder or by the owner of their namespace.\n\
                      List here any that are yours.";
        out += &suggested(
            reason,
            "ours",
            &globs::by_folder(
                &survey
                    .theirs()
                    .into_iter()
                    .filter(|path| schemas.contains(path))
                    .collect(),
                &schemas,
            ),
        );
        out.extend(
            self.project
                .manifest
                .schemas
                .xsd_version
                .map(|version| setting("xsd-version", version.to_string())),
        );
        out
    }

    /// The schemas that someone may miss among the entries.
    fn left_out(&self) -> String {
        let list = |why: &str, is_of_kind: fn(&Reason) -> bool| {
            let paths = Vec::from_iter(self.survey.paths_where(is_of_kind));
            suggested(&format!("Left out, as {why}."), "entries", &paths)
        };

        let broken = list(
            "they have errors. `xsdpack check FILE` shows them",
            |reason| matches!(reason, Reason::Broken(_)),
        );
        let fragments = list(
            "nothing includes them and they use definitions that they do not load",
            |reason| matches!(reason, Reason::Fragment),
        );
        let alike = list("an entry has the same vocabulary", |reason| {
            matches!(
                reason,
                Reason::Copy(_) | Reason::Rival(_) | Reason::Edition(..)
            )
        });
        [broken, fragments, alike].concat()
    }

    fn locations(&self) -> String {
        if self.survey.locations.is_empty() {
            return String::new();
        }

        let mut out = commented(
            "Copies of what is imported by URL, found under `<host>/<path>` or by their namespace.",
        );
        for location in &self.survey.locations {
            let path = Some(location.path.as_str()).filter(|path| !path.is_empty());
            out += &setting(&quoted(&location.url), path.unwrap_or("."));
        }
        out
    }

    fn examples(&self, current: &[RelPath]) -> String {
        let trial = self.trial;
        let mut cover = globs::generous(&self.survey.examples, current);
        if cover.patterns.is_empty() {
            return "# valid = [\"examples/*.xml\"]\n".into();
        }
        let mut out = explained(
            "The documents that have a root of ours, whatever their extension.",
            "valid",
            &cover.patterns,
        );

        let reason = "Counter-examples: their paths say that they are meant to fail.";
        out += &explained(reason, "invalid", &globs::exact(&trial.invalid, current));

        let reason = "These are not valid. Each build tries them and warns, and none is shipped.\n\
                      Fix them, or move those that are meant to fail to `invalid`.";
        out += &explained(reason, "known-failures", &trial.known_failures);

        let reason = match (cover.excess.is_empty(), trial.not_rejected.is_empty()) {
            (false, true) => "Not of this vocabulary.",
            (true, _) => {
                "Named as invalid, but no schema or rule rejects them. They may break a rule in the prose."
            }
            (false, false) => {
                "Not of this vocabulary; or named as invalid, but no schema or rule rejects them."
            }
        };
        cover.excess.extend(trial.not_rejected.iter().cloned());
        out + &explained(reason, "exclude", &cover.excess)
    }

    fn companions(&self, current: &[RelPath]) -> String {
        let mut companions = [&self.survey.rules[..], &self.survey.companions].concat();
        // Rules that are run are shipped anyway.
        let rules = &self.trial.rules;
        companions.retain(|path| !(rules.is_on && rules.files.contains(path)));

        let reason = "Notices, and the rules, stylesheets, grammars and code lists that lie beside our schemas\n\
                      or name our vocabulary.";
        explained(reason, "include", &globs::exact(&companions, current))
    }

    fn rules(&self, current: &[RelPath]) -> String {
        let rules = &self.trial.rules;
        let mut body = String::new();
        if !rules.files.is_empty() {
            body += &list("schematron", &globs::exact(&rules.files, current));
        }
        if rules.has_embedded {
            body += "embedded = true  # our schemas have rules in their `appinfo`\n";
        }

        if body.is_empty() {
            body
        } else if rules.is_on {
            section(
                "rules",
                commented("The Schematron rules about our vocabulary. Examples must pass them.")
                    + &body,
            )
        } else {
            let reason = "These Schematron rules are not run yet: they could not be tried, or they reject most examples.";
            section("rules", commented(reason) + &commented(&body))
        }
    }

    fn editions(&self) -> String {
        let reason =
            "Each release generates these, in place of the copies that the repository keeps.";
        if self.trial.editions.is_empty() {
            let untried = self.survey.editions().into_iter().map(EditionKind::name);
            return suggested(reason, "include", &Vec::from_iter(untried));
        }
        let names = self.trial.editions.iter().map(|kind| kind.name());
        explained(reason, "include", &Vec::from_iter(names))
    }

    fn dependencies(&self) -> String {
        let mut out = String::new();
        for dependency in &self.survey.dependencies {
            out += "\n# Someone else's, and used by our schemas or examples.\n";
            out += &format!("[dependencies.{}]\n", toml_edit::Key::new(&dependency.name));
            out += &match &dependency.version {
                Some(version) => setting("version", version),
                None => commented(&setting("version", "")),
            };
            out.extend(dependency.path.iter().map(|path| setting("path", path)));
        }
        out
    }

    fn versioning(&self, all: &[RelPath]) -> String {
        let reason = "Earlier versions and drafts, with their examples: they declare the roots of a current schema,\n\
                      and differ by a version in their name, folder, `version` or namespace.\n\
                      They are never shipped, linted or changed.";
        let mut out = explained(
            reason,
            "earlier",
            &globs::by_folder(&self.survey.earlier(), all),
        );

        let stamps::Proposal { certain, possible } = &self.trial.stamps;
        out += &explained(
            "The values in documents that follow the version.",
            "stamps",
            certain,
        );
        if !possible.is_empty() {
            let reason =
                "These hold the version too. List those that `bump` and `migrate` are to move.";
            out += &suggested(reason, "stamps", &[&certain[..], possible].concat());
        }

        if let Some(previous) = &self.identity.previous {
            let line = setting("baseline", previous);
            out += &if self.uses_baseline {
                commented("The version before this one. Each build compares with it.") + &line
            } else {
                commented(
                    "The version before this one. Try `xsdpack diff` with it before you turn this on.",
                ) + &commented(&line)
            };
        }
        out
    }
}

/// The files that are schemas of anyone, so that a third party's folder is named whole although it
/// holds other files too.
fn schemas_among(paths: &[RelPath]) -> Vec<RelPath> {
    let is_schema = |path: &&RelPath| path.has_extension("xsd") || path.has_extension("wsdl");
    paths.iter().filter(is_schema).cloned().collect()
}
