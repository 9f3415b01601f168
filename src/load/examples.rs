//! Validating the bundled examples: valid ones must pass, and counter-examples must fail.

use super::Loaded;
use super::rules::whole_document;
use crate::diagnostic::{Diagnostic, Place, Progress, Report, Severity, codes, wording};
use crate::project::portable::PathClaims;
use crate::project::{Example, Expect, Project, RelPath, Setting, XmlFile};
use crate::resolve::DocId;
use crate::schematron::{Coverage, Rules};
use crate::survey::is_named_as_failing;
use crate::validate::{Options, Outcome, Root, Unchecked, Usage, Verdict};
use crate::wsdl::soap;
use crate::xml::TextFile;
use rayon::prelude::*;
use xsdpack_verdict::{RuleResults, deprecated, unchecked};

/// The folder of a release that holds the examples, and the page about them.
pub const EXAMPLES: &str = "examples";
pub const GUIDE: &str = "examples/guide.html";

/// How many files one message names.
const NAMED: usize = 4;

pub struct CheckedExample {
    pub example: Example,
    /// Its path in the release.
    pub path: RelPath,
    pub file: XmlFile,
    /// What pages quote from: all of the file, or the start of a streamed one.
    pub opening: TextFile,
    pub entry: DocId,
    /// The further entries that it is validated against, for a payload or a module of another namespace.
    pub other_entries: Vec<DocId>,
    /// `None` for a counter-example that is not even well-formed. Its place is only an offset.
    pub root: Option<Root>,
    /// Why it is invalid; empty if it is valid.
    pub errors: Vec<Diagnostic>,
    /// The warnings and notes of Schematron rules.
    pub remarks: Vec<Diagnostic>,
    pub rule_coverage: Coverage,
    pub usage: Usage,
    pub unchecked: Vec<Unchecked>,
    /// A warning for each deprecated name that it uses.
    deprecated: Vec<Diagnostic>,
}

impl CheckedExample {
    /// What messages call the file.
    pub fn name(&self) -> &str {
        self.file.input().name()
    }

    /// In bytes of UTF-8.
    pub fn text_length(&self) -> usize {
        self.file.input().text_length()
    }

    /// Where the root starts in `opening`; 0 if there is none.
    pub fn root_offset(&self) -> usize {
        let root = self.root.as_ref();
        let offset = root.map_or(0, |root| root.place.span.start());
        offset.min(self.opening.text().len())
    }

    /// The place of the root, ready to be shown.
    pub fn root_place(&self) -> Option<Place> {
        let span = self.root.as_ref()?.place.span;
        self.file.input().located(span).ok()
    }

    /// Whether the schemas accept it, and only Schematron rules reject it.
    pub fn fails_only_rules(&self) -> bool {
        self.errors.first().is_some_and(is_from_rules)
    }

    /// Whether it is a SOAP message to which the schemas alone give another verdict.
    pub fn needs_service(&self, loaded: &Loaded) -> bool {
        let is_valid = self.errors.is_empty() || self.fails_only_rules();
        (self.root.as_ref()).is_some_and(|root| {
            soap::needs_service(&loaded.validator, self.file.input(), root, is_valid)
        })
    }
}

fn is_from_rules(error: &Diagnostic) -> bool {
    [&codes::RULE_BROKEN, &codes::RULE_FAILED].contains(&error.code)
}

/// Makes an error of each warning that a glob under `[examples]` matches nothing. It is called
/// right after loading, which warns of no other glob.
pub fn require_examples(project: &Project, report: &mut Report) {
    let is_in_manifest = |place: &Place| {
        let manifest = project.manifest_file();
        manifest.is_some_and(|file| file.source.name == place.file.name)
    };
    for found in &mut report.diagnostics {
        if found.code == &codes::GLOB_UNMATCHED && found.place().is_some_and(is_in_manifest) {
            *found = found.clone().with_severity(Severity::Error);
        }
    }
}

/// Every example that could be read, in order. Wrong verdicts go to the report.
pub fn check_examples(loaded: &Loaded, report: &mut Report) -> Vec<CheckedExample> {
    let project = &loaded.project;
    let jobs: Vec<_> = project
        .examples
        .iter()
        .zip(release_paths(project))
        .collect();
    let progress = Progress::new("Validating", jobs.len());
    let run = |(example, path)| {
        let checked = check_example(loaded, example, path);
        progress.step();
        checked
    };
    let results: Vec<_> = jobs.into_par_iter().with_max_len(1).map(run).collect();

    let mut examples = Vec::new();
    for result in results {
        let Some(checked) = report.keep(result) else {
            continue;
        };
        report.extend(checked.opening.mislabelled());
        report.extend(
            checked
                .deprecated
                .iter()
                .map(|used| used.clone().with_severity(Severity::Note)),
        );
        report.extend(project.outside_warning(&checked.example.path));
        report.extend(wrong_verdict(loaded, &checked));
        examples.push(checked);
    }

    let valid = examples
        .iter()
        .filter(|checked| checked.example.expect == Expect::Valid);
    report.extend(unchecked::notes(
        valid.map(|checked| &checked.unchecked[..]),
    ));
    try_known_failures(loaded, report);
    examples
}

/// The path of each example in the release. Examples keep their places relative to each other.
fn release_paths(project: &Project) -> Vec<RelPath> {
    let sources = || project.examples.iter().map(|example| &example.path);
    let home = RelPath::common_parent(sources());
    let mut claims = PathClaims::default();
    claims.claim(&RelPath::new(GUIDE));

    let mut paths = Vec::new();
    for source in sources() {
        let wanted = match project.release() {
            Some(_) => source.clone(),
            None => {
                RelPath::new(EXAMPLES).join(source.relative_to(&home).as_str().replace("../", ""))
            }
        };
        paths.push(claims.claim(&wanted));
    }
    paths
}

/// The verdict on an example that no schema could be applied to.
fn refused(loaded: &Loaded, root: Option<&Root>, refusal: Diagnostic) -> Verdict {
    let declaring = root.and_then(|root| loaded.validator.entry_for(root).ok());
    Verdict {
        entry: declaring.unwrap_or(loaded.model.set.entries[0]),
        other_entries: Vec::new(),
        outcome: Outcome {
            errors: vec![refusal],
            ..Outcome::default()
        },
    }
}

/// Validates one example, whose path in the release is `path`. `Err` means that it got no verdict.
pub fn check_example(
    loaded: &Loaded,
    example: &Example,
    path: RelPath,
) -> Result<CheckedExample, Diagnostic> {
    let Loaded {
        project,
        model,
        validator,
        ..
    } = loaded;
    let file = XmlFile::of_project(&project.files, &example.path)?;
    let input = file.input();
    let root = Root::read(input);
    let options = Options {
        usage: example.expect == Expect::Valid,
        ..Options::default()
    };

    let mut judged = root
        .clone()
        .and_then(|root| soap::judge(validator, input, &root, options));
    match &mut judged {
        Ok(verdict) => input.locate(verdict.outcome.places_mut())?,
        Err(refusal) => input.locate(refusal.places_mut())?,
    }

    let root = root.ok();
    let Verdict {
        entry,
        other_entries,
        outcome,
    } = match judged {
        Ok(verdict) => verdict,
        Err(refusal) if is_malformed(&refusal) || refusal.code == &codes::UNKNOWN_ROOT => {
            refused(loaded, root.as_ref(), refusal)
        }
        Err(failure) => return Err(failure),
    };

    let Outcome {
        errors,
        usage,
        unchecked,
        deprecated,
        ..
    } = outcome;
    let mut checked = CheckedExample {
        example: example.clone(),
        path,
        opening: input.opening()?,
        file,
        entry,
        other_entries,
        root,
        errors,
        remarks: Vec::new(),
        rule_coverage: Coverage::default(),
        usage,
        unchecked,
        deprecated: deprecated::warnings(model, &deprecated),
    };
    if !loaded.rules.is_empty() && !checked.errors.iter().any(is_malformed) {
        run_rules(loaded, &mut checked)?;
    }
    Ok(checked)
}

/// Adds what the Schematron rules find. A rule that cannot be evaluated has not rejected the example.
fn run_rules(loaded: &Loaded, checked: &mut CheckedExample) -> Result<(), Diagnostic> {
    let location = checked.example.path.under(loaded.project.files.root());
    let outcome = loaded
        .rules
        .run(&whole_document(&checked.file)?, &location)?;
    let mut results = RuleResults::new(&outcome).given(&checked.errors);
    if results.errors.is_empty() && !results.failures.is_empty() {
        return Err(results.failures.remove(0));
    }

    checked.errors.extend(results.errors);
    checked.errors.extend(results.failures);
    checked.remarks = results.remarks;
    checked.rule_coverage = outcome.coverage();
    Ok(())
}

fn is_malformed(error: &Diagnostic) -> bool {
    [&codes::XML_SYNTAX, &codes::UNDECLARED_PREFIX].contains(&error.code)
}

/// What to report if the example is not as valid or as invalid as the manifest says.
fn wrong_verdict(loaded: &Loaded, checked: &CheckedExample) -> Vec<Diagnostic> {
    if checked.example.expect == Expect::Valid {
        return [errors_to_show(loaded, checked), checked.remarks.clone()].concat();
    }

    let name = checked.name();
    let Some(first) = checked.errors.first() else {
        let mut error =
            codes::COUNTER_EXAMPLE_VALID.error(format!("the counter-example `{name}` is valid"));
        if let Some(remark) = checked.remarks.first() {
            error = error.note(format!("this is not an error: {}", remark.message));
        }
        return vec![error.at(checked.root_place())];
    };

    match &checked.example.expected_error {
        Some(wanted) if !has_error(&loaded.rules, checked, wanted) => {
            let error = codes::UNEXPECTED_ERROR.error(format!(
                "`{name}` is rejected, but no error says `{wanted}`"
            ));
            let error = error.label(first.place().cloned(), &first.message);
            vec![error.label(loaded.project.place(wanted), "expected here")]
        }
        None if is_malformed(first) => {
            let warning = codes::COUNTER_EXAMPLE_MALFORMED
                .warning(format!("the counter-example `{name}` is not well-formed"));
            vec![warning.label(first.place().cloned(), &first.message)]
        }
        _ => Vec::new(),
    }
}

/// A rule's id must match as a whole, so that `BR-1` is not satisfied by `BR-10`.
fn has_error(rules: &Rules, checked: &CheckedExample, wanted: &Setting) -> bool {
    let mut errors = checked.errors.iter();
    if rules.has_id(wanted.get_ref()) {
        return errors.any(|error| error.rule.as_ref() == Some(wanted.get_ref()));
    }
    errors.any(|error| says(error, wanted))
}

/// Whether the error's message, code or notes hold the text `wanted`. All quotes count as one kind,
/// since manifests have texts such as `'code'` from releases that quoted names that way.
fn says(error: &Diagnostic, wanted: &Setting) -> bool {
    let notes = error.notes.iter().map(String::as_str);
    let mut texts = [&*error.message, error.code.name].into_iter().chain(notes);
    let plain = |text: &str| text.replace(['`', '"'], "'");
    texts.any(|text| plain(text).contains(&plain(wanted.get_ref())))
}

/// The first errors of an example that is meant to be valid.
fn errors_to_show(loaded: &Loaded, checked: &CheckedExample) -> Vec<Diagnostic> {
    const SHOWN: usize = 10;
    let mut shown: Vec<_> = checked.errors.iter().take(SHOWN).cloned().collect();
    let Some(mut last) = shown.pop() else {
        return shown;
    };
    let was_validated = !is_malformed(&last) && last.code != &codes::UNKNOWN_ROOT;

    if checked.errors.len() > SHOWN {
        let more = wording::count(checked.errors.len() - SHOWN, "more error");
        last = last.note(format!(
            "{more} in this file not shown; `xsdpack validate` shows them"
        ));
    }
    if is_named_as_failing(&checked.example.path) {
        last = last.help("if it is meant to fail, list it under `[examples] invalid`");
    }
    shown.push(last);

    if was_validated {
        let of_schemas = shown.partition_point(|error| !is_from_rules(error));
        loaded.validator.name_entries(
            &mut shown[..of_schemas],
            checked.entry,
            &checked.other_entries,
        );
    }
    shown
}

/// Warns of the known failures that still fail, and of those that now pass.
fn try_known_failures(loaded: &Loaded, report: &mut Report) {
    let project = &loaded.project;
    let passes = |path: &&RelPath| {
        let example = Example {
            path: (*path).clone(),
            expect: Expect::Valid,
            expected_error: None,
        };
        check_example(loaded, &example, RelPath::default())
            .is_ok_and(|checked| checked.errors.is_empty())
    };
    let (passing, failing): (Vec<_>, Vec<_>) = project.known_failures.par_iter().partition(passes);
    let listed = project.manifest.examples.known_failures.first();
    let place = listed.and_then(|glob| project.place(glob));

    if !failing.is_empty() {
        let message = format!(
            "still not valid, and so not shipped: {}",
            wording::count(failing.len(), "known failure")
        );
        let names = wording::some_of(failing.iter().map(|path| project.files.name(path)), NAMED);
        report.push(
            codes::KNOWN_FAILURE
                .warning(message)
                .at(place.clone())
                .note(names),
        );
    }
    for path in passing {
        let message = format!(
            "the known failure `{}` now passes",
            project.files.name(path)
        );
        report.push(
            codes::KNOWN_FAILURE_PASSES
                .warning(message)
                .at(place.clone()),
        );
    }
}
