use super::Console;
use crate::diagnostic::machine::{Coverage, DocumentVerdict, Format, Run, Validated};
use crate::diagnostic::wording::{count, excerpt, printable};
use crate::diagnostic::{Report, Slashed, Stop};
use crate::load::{self, CheckedDocuments, Checks, DocumentRequest, RuleOptions};
use crate::project::{Target, XsdVersion};
use crate::release::Strictness;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A project folder, one schema or WSDL document, a release folder or a release zip [default: the project around the current folder]
    #[arg(long, value_name = "PATH", default_value_os_t = super::here(), hide_default_value = true)]
    schema: PathBuf,
    /// Also run this Schematron file; may be given several times
    #[arg(long, value_name = "FILE")]
    rules: Vec<PathBuf>,
    /// Run this phase of the rules, or `#ALL` [default: the one that the manifest or the rules name]
    #[arg(long, value_name = "NAME")]
    phase: Option<String>,
    /// Run only Schematron rules: those of `--rules`, which needs no schema, or else the project's
    #[arg(long)]
    only_rules: bool,
    /// Validate against the schemas alone
    #[arg(long, conflicts_with_all = ["only_rules", "rules", "phase", "svrl"])]
    no_rules: bool,
    /// Write what the rules find in each document to `DIR/<stem>.svrl`
    #[arg(long, value_name = "DIR")]
    svrl: Option<PathBuf>,
    /// Fail on any warning, such as a use of something deprecated
    #[arg(long)]
    deny_warnings: bool,
    /// Say which elements, attributes and values of the schemas the documents use
    #[arg(long, conflicts_with = "only_rules")]
    coverage: bool,
    /// Print a report for another program, in place of the verdicts
    #[arg(long, value_name = "FORMAT")]
    format: Option<Format>,
    /// Documents, folders, `.gz` files and zips; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

/// How many unused names of each kind `--coverage` lists without `--verbose`.
const UNUSED_SHOWN: usize = 10;

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let validated = self.validate(console.options.xsd_version, &mut console.report);
        let validated = console.report.keep(validated);
        if self.deny_warnings {
            let denied = Strictness::DenyWarnings.enforce(&mut console.report);
            console.report.keep(denied);
        }

        let output = match (self.format, &validated) {
            (Some(format), _) => self
                .run_for(&console.report, validated.as_ref())
                .render(format),
            (None, Some(validated)) => text(validated, console.options.verbose),
            (None, None) => String::new(),
        };
        console.flush();
        console.print(&output)?;

        if let Some(Validated { documents, .. }) = &validated
            && self.is_delivery(documents)
        {
            console.status("Validated", summary(documents));
        }
        Ok(())
    }

    /// The diagnostics of each document go to `report` too.
    fn validate(
        &self,
        version: Option<XsdVersion>,
        report: &mut Report,
    ) -> Result<Validated, Stop> {
        let request = DocumentRequest {
            target: &Target::Path(self.schema.clone()),
            version,
            rules: RuleOptions {
                files: &self.rules,
                phase: self.phase.as_deref(),
                checks: self.checks(),
                svrl: self.svrl.as_deref(),
            },
            paths: &self.files,
            wants_usage: self.coverage,
        };
        let CheckedDocuments { documents, loaded } = load::check_documents(&request, report)?;

        let mut coverage = None;
        if self.coverage
            && let Some(loaded) = &loaded
        {
            let usages = documents.iter().map(|document| &document.findings.usage);
            coverage = Some(load::coverage(&loaded.model, usages));
        }
        // Freeing a large model takes longer than ending the process.
        std::mem::forget(loaded);

        let mut verdicts = Vec::new();
        for document in documents {
            let (path, verdict) = (document.name.clone(), document.findings.verdict());
            let diagnostics = document.into_diagnostics();
            report.extend(diagnostics.iter().cloned());
            verdicts.push(DocumentVerdict {
                path,
                verdict,
                diagnostics,
            });
        }
        Ok(Validated {
            documents: verdicts,
            coverage,
        })
    }

    fn checks(&self) -> Checks {
        if self.only_rules {
            Checks::Rules
        } else if self.no_rules {
            Checks::Schemas
        } else {
            Checks::Both
        }
    }

    fn run_for<'a>(&self, report: &'a Report, validated: Option<&'a Validated>) -> Run<'a> {
        let documents = validated.iter().flat_map(|validated| &validated.documents);
        Run {
            report,
            subject: self.schema.slashed(),
            files: documents.map(|document| &*document.path).collect(),
            documentation_coverage: None,
            validated,
        }
    }

    /// Whether it is more than the one document that was named, whose own line says it all.
    fn is_delivery(&self, documents: &[DocumentVerdict]) -> bool {
        documents.len() > 1 || documents[0].path != self.files[0].slashed()
    }
}

fn text(validated: &Validated, is_verbose: bool) -> String {
    let mut text = String::new();
    for DocumentVerdict { path, verdict, .. } in &validated.documents {
        text += &format!("{}: {verdict}\n", printable(path));
    }
    if let Some(coverage) = &validated.coverage {
        text += &coverage_text(coverage, is_verbose);
    }
    text
}

fn coverage_text(coverage: &Coverage, is_verbose: bool) -> String {
    let shown = if is_verbose { usize::MAX } else { UNUSED_SHOWN };
    let mut text = String::new();

    for (noun, share) in [
        ("element", &coverage.elements),
        ("attribute", &coverage.attributes),
        ("enumeration value", &coverage.values),
    ] {
        text += &format!("\nUsed: {} of {}\n", share.used, count(share.total, noun));
        for unused in share.unused.iter().take(shown) {
            let name = excerpt(&unused.name, 60);
            text += &format!(
                "  unused: `{name}` in `{}`, {}:{}\n",
                unused.within, unused.file, unused.line
            );
        }
        if share.unused.len() > shown {
            text += &format!(
                "  and {} more, which `--verbose` lists\n",
                share.unused.len() - shown
            );
        }
    }
    printable(&text)
}

/// "12 documents: 10 valid, 2 invalid".
fn summary(documents: &[DocumentVerdict]) -> String {
    let mut shares = Vec::new();
    for verdict in ["valid", "invalid", "not checked"] {
        let number = documents
            .iter()
            .filter(|document| document.verdict == verdict)
            .count();
        if number > 0 {
            shares.push(format!("{number} {verdict}"));
        }
    }
    format!(
        "{}: {}",
        count(documents.len(), "document"),
        shares.join(", ")
    )
}
