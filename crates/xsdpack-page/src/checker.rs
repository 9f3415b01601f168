//! The steps of `xsdpack validate`, for a release and documents that are in memory.

use crate::{Release, Report, Rules, Schema, codes};
use std::sync::Arc;
use xsdpack_schematron::{InMemory, RuleSet};
use xsdpack_verdict::{Findings, Judge, Reader, Root, RuleResults, Source, deprecated};
use xsdpack_xml::diagnostic::{self, Diagnostic, Stop};
use xsdpack_xml::{Document, TextFile};
use xsdpack_xsd::model::Model;
use xsdpack_xsd::validator::Options;
use xsdpack_xsd::{DocId, Documents, Link, LinkKind, SchemaDocument, XsdVersion};

pub struct Checker {
    judge: Judge,
    options: Options,
    rules: Vec<RuleSet>,
    envelopes: Vec<String>,
}

impl Checker {
    /// The release was sound when it was built, so an error means that its data is damaged.
    pub fn new(release: Release) -> Result<Self, String> {
        let mut report = diagnostic::Report::default();
        let loaded = Self::load(release, &mut report);

        report.keep(loaded).ok_or_else(|| {
            let messages: Vec<_> = report.errors().map(|error| &*error.message).collect();
            messages.join("; ")
        })
    }

    fn load(release: Release, report: &mut diagnostic::Report) -> Result<Self, Stop> {
        let sources = sources(&release.schemas);
        let documents: Result<Vec<_>, _> = release.schemas.into_iter().map(parse).collect();
        let set = Set {
            version: release.version,
            documents: documents?,
            entries: release.entries,
            supplements: release.supplements,
        };

        let rules = read_rules(&release.rules, &set.documents, report);
        let model = Arc::new(Model::build(&set, report)?);
        let options = Options {
            usage: deprecated::is_mentioned(&model),
            ..Options::default()
        };

        let read: Reader = |file, validation| file.read(validation);
        Ok(Self {
            judge: Judge::new(model, sources, read, report)?,
            options,
            rules,
            envelopes: release.envelopes,
        })
    }

    /// For a file, whose encoding is to be found out.
    pub fn check(&self, name: &str, bytes: Vec<u8>) -> Report {
        match TextFile::decode(name, bytes) {
            Ok(file) => self.check_text(&file, file.mislabelled()),
            Err(refusal) => Report::new(Findings::refused(refusal), None),
        }
    }

    /// For text that was pasted or typed. It has no encoding, whatever its declaration says.
    pub fn check_pasted(&self, name: &str, text: &str) -> Report {
        self.check_text(&TextFile::from_text(name, text), None)
    }

    fn check_text(&self, file: &TextFile, mislabelled: Option<Diagnostic>) -> Report {
        if let Some(refusal) = self.refuse_soap(file) {
            return Report::new(Findings::refused(refusal), None);
        }

        let verdict = self.judge.verdict(file.into(), self.options);
        let mut findings = Findings::new(&self.judge, verdict);
        findings.mislabelled = mislabelled;

        if !self.rules.is_empty() {
            let uri = InMemory::uri_of(&file.source.name);
            findings.by_rules = RuleResults::of(xsdpack_schematron::run(&self.rules, file, uri));
        }
        Report::new(findings, Some(file))
    }

    /// The schemas alone would call a message valid that no operation takes.
    fn refuse_soap(&self, file: &TextFile) -> Option<Diagnostic> {
        let root = Root::read(file).ok()?;
        let mut envelopes = self.envelopes.iter();
        if !envelopes.any(|namespace| root.name.is(namespace, "Envelope")) {
            return None;
        }

        let error =
            codes::NEEDS_COMMAND.error("this page cannot judge a SOAP message by its service");
        Some(error.at(root.place))
    }
}

struct Set {
    version: XsdVersion,
    documents: Vec<SchemaDocument>,
    entries: Vec<usize>,
    supplements: Vec<usize>,
}

impl Documents for Set {
    fn version(&self) -> XsdVersion {
        self.version
    }

    fn documents(&self) -> Vec<SchemaDocument> {
        self.documents.clone()
    }

    fn entries(&self) -> Vec<DocId> {
        self.entries.iter().copied().map(DocId).collect()
    }

    fn supplements(&self) -> Vec<DocId> {
        self.supplements.iter().copied().map(DocId).collect()
    }
}

fn sources(schemas: &[Schema]) -> Arc<[Source]> {
    let source = |(index, schema): (usize, &Schema)| {
        let authored = schema.stands_for.unwrap_or(index);
        Source {
            authored: DocId(authored),
            path: schemas[authored].path.clone(),
        }
    };
    schemas.iter().enumerate().map(source).collect()
}

fn parse(schema: Schema) -> Result<SchemaDocument, Diagnostic> {
    let xml = Document::parse(TextFile::from_text(&schema.path, schema.text))?;
    let children: Vec<_> = xml.root().children().collect();

    let link = |(position, target): (usize, Option<usize>)| {
        let directive = *children.get(position)?;
        Some(Link {
            kind: LinkKind::of(directive)?,
            node: directive.id,
            target: target.map(DocId),
        })
    };
    let links = schema.links.into_iter().filter_map(link).collect();
    Ok(SchemaDocument::new(Arc::new(xml), links))
}

fn read_rules(
    rules: &Rules,
    schemas: &[SchemaDocument],
    report: &mut diagnostic::Report,
) -> Vec<RuleSet> {
    let files = rules.files.iter();
    let files = files.filter_map(|file| Some((&file.path, file.bytes()?)));
    let files = Arc::new(InMemory::from_iter(files));

    let phase = rules.phase.as_deref();
    let paths: Vec<_> = rules.sets.iter().map(String::as_str).collect();
    let mut sets = xsdpack_schematron::read_files(files.clone(), &paths, phase, report);

    if rules.embedded {
        let schemas = schemas.iter().map(|schema| (schema.name(), &*schema.xml));
        let schemas: Vec<_> = schemas.collect();
        sets.extend(xsdpack_schematron::read_embedded(
            files, &schemas, phase, report,
        ));
    }
    sets
}
