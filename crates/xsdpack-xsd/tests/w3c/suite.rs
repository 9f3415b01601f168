//! Reads the index of the W3C XML Schema test suite, and chooses the tests that count.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};
use xsdpack_xml::{Document, Element, TextFile, XSI, chars};

pub const VERSIONS: [&str; 2] = ["1.0", "1.1"];

/// The optional features of the suite that xsdpack has.
const FEATURES: [&str; 2] = ["Unicode_6.0.0", "full-xpath-in-CTA"];

const XLINK: &str = "http://www.w3.org/1999/xlink";

/// A schema and its instances, under one version of XSD.
pub struct Group {
    pub version: &'static str,
    /// Such as `ms.Particles/particlesA001`.
    pub name: String,
    pub documents: Vec<PathBuf>,
    /// `None` if the schema is not under test, but is the one that the instance's hints name.
    pub is_valid: Option<bool>,
    pub instances: Vec<Instance>,
}

pub struct Instance {
    pub name: String,
    pub path: PathBuf,
    pub is_valid: bool,
}

pub fn groups(suite: &Path) -> Vec<Group> {
    let index = suite.join("suite.xml");
    let document = parse(&index).expect("the suite has an index");

    let mut groups = Vec::new();
    for reference in named(document.root(), "testSetRef") {
        let meta = target(&index, reference);
        match parse(&meta) {
            Some(test_set) => groups.extend(listed_groups(&meta, test_set.root())),
            None if meta.starts_with(suite.join("nistMeta")) => groups.extend(nist_groups(suite)),
            None => panic!("cannot read {}", meta.display()),
        }
    }
    groups
}

pub fn parse(path: &Path) -> Option<Document> {
    let file = TextFile::decode(path.to_str()?, fs::read(path).ok()?).ok()?;
    Document::parse(file).ok()
}

/// What `location` means in the file at `path`.
pub fn beside(path: &Path, location: &str) -> PathBuf {
    let mut joined = path.with_file_name("");
    for step in Path::new(location).components() {
        match step {
            Component::ParentDir => drop(joined.pop()),
            Component::CurDir => {}
            _ => joined.push(step),
        }
    }
    joined
}

fn named<'a>(parent: Element<'a>, local: &'a str) -> impl Iterator<Item = Element<'a>> {
    parent
        .children()
        .filter(move |child| child.local() == local)
}

fn target(file: &Path, link: Element) -> PathBuf {
    beside(file, link.attribute_node(XLINK, "href").unwrap().value())
}

fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

fn listed_groups(meta: &Path, test_set: Element) -> Vec<Group> {
    let contributor = stem(meta.parent().unwrap()).trim_end_matches("Meta");
    let set = stem(meta).trim_end_matches("_w3c");

    let mut groups = Vec::new();
    for (version, group) in VERSIONS
        .iter()
        .flat_map(|&version| named(test_set, "testGroup").map(move |group| (version, group)))
    {
        let make = |documents, is_valid, instances| Group {
            version,
            name: format!("{contributor}.{set}/{}", group.attribute("name").unwrap()),
            documents,
            is_valid,
            instances,
        };
        let instances = instances(meta, version, group);

        let Some(schema) = named(group, "schemaTest").next() else {
            for instance in instances {
                let hinted = hints(&instance.path);
                groups.extend((!hinted.is_empty()).then(|| make(hinted, None, vec![instance])));
            }
            continue;
        };
        if let Some(is_valid) = expectation(version, schema) {
            let documents = named(schema, "schemaDocument").map(|link| target(meta, link));
            let instances = if is_valid { instances } else { Vec::new() };
            groups.push(make(documents.collect(), Some(is_valid), instances));
        }
    }
    groups
}

fn instances(meta: &Path, version: &str, group: Element) -> Vec<Instance> {
    let instance = |test: Element| {
        Some(Instance {
            name: test.attribute("name")?.into(),
            is_valid: expectation(version, test)?,
            path: target(meta, named(test, "instanceDocument").next()?),
        })
    };
    let listed = named(group, "instanceTest").filter_map(instance);
    listed.filter(|instance| instance.path.is_file()).collect()
}

/// Whether `test` should be valid. `None` if it is disputed, or is for another version or feature.
fn expectation(version: &str, test: Element) -> Option<bool> {
    fn marks(node: Element<'_>) -> Vec<&str> {
        chars::tokens(node.attribute("version").unwrap_or_default()).collect()
    }
    let is_version = |mark: &&str| VERSIONS.contains(mark);

    let status = named(test, "current")
        .next()
        .map(|current| current.attribute("status"));
    if !matches!(status, None | Some(Some("accepted" | "stable"))) {
        return None;
    }

    let from_inside_out: Vec<_> = test
        .ancestors()
        .map(marks)
        .filter(|marks| !marks.is_empty())
        .collect();
    let versions = from_inside_out
        .iter()
        .find(|marks| marks.iter().any(is_version));
    let is_known = |marks: &Vec<&str>| {
        marks
            .iter()
            .any(|mark| is_version(mark) || FEATURES.contains(mark))
    };
    if versions.is_some_and(|versions| !versions.contains(&version))
        || !from_inside_out.iter().all(is_known)
    {
        return None;
    }

    let applies = |expected: &Element| {
        marks(*expected)
            .iter()
            .all(|mark| *mark == version || FEATURES.contains(mark))
    };
    let expected = named(test, "expected").filter(applies);
    match expected
        .min_by_key(|node| node.attribute("version").is_none())?
        .attribute("validity")?
    {
        "valid" => Some(true),
        "invalid" => Some(false),
        _ => None,
    }
}

/// The files that the `xsi` hints of `instance` name.
fn hints(instance: &Path) -> Vec<PathBuf> {
    let Some(document) = parse(instance) else {
        return Vec::new();
    };

    let mut paths = Vec::new();
    for element in document.root().descendants() {
        let tokens = |name| {
            chars::tokens(
                element
                    .attribute_node(XSI, name)
                    .map_or("", |hint| hint.value()),
            )
        };
        let locations = tokens("schemaLocation").skip(1).step_by(2);
        let locations = locations.chain(tokens("noNamespaceSchemaLocation"));
        paths.extend(locations.map(|location| beside(instance, location)));
    }
    paths.retain(|path| path.is_file());
    paths
}

/// For copies of the suite without NIST's large index. Its file names give the verdicts: IV is
/// valid, and II invalid.
fn nist_groups(suite: &Path) -> Vec<Group> {
    let mut files = Vec::new();
    add_files(&suite.join("nistData"), &mut files);

    let mut instances: BTreeMap<&str, Vec<&PathBuf>> = BTreeMap::new();
    for path in &files {
        if let Some((group, _)) = stem(path)
            .strip_prefix("NISTXML-")
            .and_then(|name| name.rsplit_once('-'))
        {
            instances.entry(group).or_default().push(path);
        }
    }

    let mut groups = Vec::new();
    for schema in &files {
        let Some(name) = stem(schema).strip_prefix("NISTSchema-") else {
            continue;
        };
        let instance = |path: &&PathBuf| Instance {
            name: stem(path).into(),
            path: path.to_path_buf(),
            is_valid: name.starts_with("SV-IV-"),
        };
        groups.extend(VERSIONS.map(|version| {
            Group {
                version,
                name: format!("nist/{name}"),
                documents: vec![schema.clone()],
                is_valid: Some(true),
                instances: instances
                    .get(name)
                    .into_iter()
                    .flatten()
                    .map(instance)
                    .collect(),
            }
        }));
    }
    groups
}

fn add_files(folder: &Path, files: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        if entry.file_type().unwrap().is_dir() {
            add_files(&entry.path(), files);
        } else {
            files.push(entry.path());
        }
    }
}
