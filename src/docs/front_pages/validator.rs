//! `doc/validate.html`, and the data that its scripts load: the module, the schemas and some examples.

use crate::diagnostic::{Diagnostic, wording};
use crate::docs::Subject;
use crate::docs::data;
use crate::docs::html::{Html, html};
use crate::docs::page::{ASSETS, Page, VALIDATOR, example_name, in_reference};
use crate::docs::reference::Manual;
use crate::load::CheckedExample;
use crate::project::{Expect, OutputFile, RelPath};
use crate::resolve::stand_ins::{ENVELOPE_1_1, ENVELOPE_1_2};
use crate::resolve::{DocId, SchemaDoc, SchemaSet};
use crate::validate;
use crate::xml::XS;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};
use xsdpack_page::{Checker, Release, RuleFile, Rules, Schema};

/// `packaging/page-module` builds it.
const MODULE: &[u8] = include_bytes!("../../../templates/validator/module.wasm.gz");
const SCRIPTS: [(&str, &str); 4] = [
    (
        "validator.css",
        include_str!("../../../templates/validator/validator.css"),
    ),
    (
        "validator.js",
        include_str!("../../../templates/validator/validator.js"),
    ),
    (
        "validator-results.js",
        include_str!("../../../templates/validator/validator-results.js"),
    ),
    (
        "validator-worker.js",
        include_str!("../../../templates/validator/validator-worker.js"),
    ),
];

/// The most megabytes in a document. A browser gives a module at most 4 GB, and often less.
const MEGABYTES: usize = 100;
/// The most examples to start from, and the most bytes in one.
const EXAMPLES: usize = 20;
const EXAMPLE_BYTES: usize = 30_000;

/// The page, and the files that it loads.
pub fn validator(manual: &Manual) -> Result<(Page, Vec<OutputFile>), Diagnostic> {
    let subject = manual.subject;
    let mut page = Page::new(RelPath::new(VALIDATOR), "Validate a document");
    let set = &subject.loaded.model.set;
    let unbundled = unbundled_names(set);
    if let Some(names) = &unbundled
        && Checker::new(release(subject)?).is_err()
    {
        page.lead = html!(
            r#"<p>This page cannot validate documents, as the release does not bundle all the schemas that it needs: {}. The <a href="../readme.html#release-dependencies">readme</a> says where to get them, and how to validate.</p>"#,
            names
        );
        return Ok((page, Vec::new()));
    }

    let examples = starting_examples(subject.examples);
    page.lead = form(subject, &examples, unbundled.as_deref());

    let texts: Vec<_> = examples.iter().map(|one| one.opening.text()).collect();
    let mut files = vec![
        piece("module", &[BASE64_STANDARD.encode(MODULE)]),
        piece("release", &(release(subject)?, explorers(manual))),
        piece("examples", &texts),
    ];
    let script = |(name, text)| OutputFile::generated(format!("{ASSETS}/validator/{name}"), text);
    files.extend(SCRIPTS.map(script));
    Ok((page, files))
}

fn piece(name: &str, records: &impl Serialize) -> OutputFile {
    let path = format!("{ASSETS}/validator/{name}.js");
    OutputFile::generated(path, data::call("piece", &(name, records)))
}

/// The schemas that the release leaves out on purpose, so that the page cannot carry them either.
fn unbundled_names(set: &SchemaSet) -> Option<String> {
    let missing = set.docs.iter().filter(|doc| !doc.shipped);
    let names: BTreeSet<_> = missing.map(|doc| doc.path.file_name()).collect();
    if names.is_empty() {
        return None;
    }
    Some(wording::some_of(names, 3).replace('`', ""))
}

fn form(subject: Subject, examples: &[&CheckedExample], unbundled: Option<&str>) -> Html {
    let caveat = unbundled.map(|names| {
        html!(
            r#"<p>The release <a href="../readme.html#release-dependencies">does not bundle</a> {}, so content that needs it is not checked.</p>"#,
            names
        )
    });
    let against = if subject.loaded.rules.is_empty() {
        "schemas"
    } else {
        "schemas and Schematron rules"
    };
    let option = |example: &&CheckedExample| {
        let remark = match example.example.expect {
            Expect::Valid => "",
            Expect::Invalid => " (invalid on purpose)",
        };
        let name = example_name(example);
        html!(r#"<option value="{}">{}{}</option>"#, name, name, remark)
    };
    let choice = examples.iter().map(option).collect::<Html>().wrapped(
        r#"<select id="validator-example" aria-label="Start from an example"><option value="">Start from an example…</option>"#,
        "</select>",
    );

    html!(
        r#"<link rel="stylesheet" href="assets/validator/validator.css">
<p>Check your XML against the {} of this release. <strong>Nothing leaves your browser:</strong> the check runs in this page, also offline.</p>{}
<noscript><p>This page needs JavaScript. The <a href="../readme.html#release-use">readme</a> shows other ways to validate.</p></noscript>
<div class="validator" data-megabytes="{}">
<label class="drop"><input type="file" multiple><strong>Drop documents here, or choose them</strong><small>Up to {} MB each</small></label>
<div class="bar"><label for="validator-text">Or paste one. It is checked as you type.</label>{}</div>
<textarea id="validator-text" rows="12" placeholder="&lt;…&gt;" spellcheck="false" autocapitalize="off" autocomplete="off" wrap="off"></textarea>
<div class="bar"><p role="status"></p><progress aria-label="Progress" hidden></progress><button type="button" class="cancel" hidden>Cancel</button><button type="button" class="save" hidden>Save the report</button></div>
<div class="verdicts"></div>
</div>
<script src="assets/validator/validator-worker.js"></script>
<script src="assets/validator/validator-results.js"></script>
<script src="assets/validator/validator.js"></script>"#,
        against,
        caveat.unwrap_or_default(),
        MEGABYTES,
        MEGABYTES,
        choice
    )
}

/// The valid ones first.
fn starting_examples(examples: &[CheckedExample]) -> Vec<&CheckedExample> {
    let is_small = |one: &&CheckedExample| one.file.input().text_length() <= EXAMPLE_BYTES;
    let mut small: Vec<_> = examples.iter().filter(is_small).collect();
    small.sort_by_key(|one| one.example.expect != Expect::Valid);
    small.truncate(EXAMPLES);
    small
}

/// The address of each root's explorer, by `{namespace}local`.
fn explorers(manual: &Manual) -> BTreeMap<String, String> {
    let mut addresses = BTreeMap::new();
    for entry in manual.root_entries() {
        if let Some(path) = manual.explorer_of(entry) {
            let name = format!("{{{}}}{}", entry.name.namespace, entry.name.local);
            let href = in_reference(path).uri_from(&RelPath::new(VALIDATOR));
            addresses.entry(name).or_insert(href);
        }
    }
    addresses
}

fn release(subject: Subject) -> Result<Release, Diagnostic> {
    let set = &subject.loaded.model.set;
    let positions = |ids: &[DocId]| {
        let shipped = ids.iter().filter(|&&id| set[id].shipped);
        shipped.map(|id| id.0).collect()
    };
    let schemas = set.docs.iter().enumerate();

    let mut envelopes = Vec::new();
    if !set.services.is_empty() {
        envelopes.extend([ENVELOPE_1_1, ENVELOPE_1_2].map(String::from));
    }
    Ok(Release {
        version: set.version.into(),
        schemas: schemas
            .map(|(index, doc)| schema(set, DocId(index), doc))
            .collect(),
        entries: positions(&set.entries),
        supplements: positions(&set.supplements),
        rules: rules(subject)?,
        envelopes,
    })
}

fn schema<'a>(set: &SchemaSet, id: DocId, doc: &'a SchemaDoc) -> Schema<'a> {
    // An empty schema, to which nothing leads, keeps the positions of the others.
    if !doc.shipped {
        return Schema {
            path: doc.path.to_string(),
            text: format!("<schema xmlns='{XS}'/>").into(),
            ..Schema::default()
        };
    }

    let links = doc.links.iter().filter_map(|link| {
        let position = Schema::position(doc.released.root(), link.node)?;
        let target = link.target.filter(|&target| set[target].shipped);
        Some((position, target.map(|target| target.0)))
    });
    let authored = validate::authored(set, id);

    Schema {
        path: doc.path.to_string(),
        text: doc.released.text().into(),
        stands_for: (authored != id).then_some(authored.0),
        links: links.collect(),
    }
}

/// The rules as they are shipped, with their references repointed.
fn rules(subject: Subject) -> Result<Rules, Diagnostic> {
    let (sets, shipment) = (&subject.loaded.rules.sets, subject.shipment);
    let mut sources = BTreeSet::new();
    for set in sets {
        sources.extend(set.path.clone());
        sources.extend(set.included.iter().map(|path| RelPath::new(path)));
        sources.extend(set.files_used());
    }

    let mut files = Vec::new();
    for file in &shipment.files {
        if file
            .source
            .as_ref()
            .is_some_and(|source| sources.contains(source))
        {
            let bytes = file.output().contents.into_bytes()?;
            files.push(RuleFile::new(file.path.as_str(), &bytes));
        }
    }

    // If a rule set is not shipped, the page must fail to load it rather than go on without it.
    let shipped = |source: &RelPath| shipment.path_of(source).unwrap_or(source).to_string();
    let phase = &subject.loaded.project.manifest.rules.phase;
    Ok(Rules {
        sets: sets.iter().flat_map(|set| &set.path).map(shipped).collect(),
        embedded: sets.iter().any(|set| set.path.is_none()),
        phase: phase.as_ref().map(|phase| phase.get_ref().clone()),
        files,
    })
}
