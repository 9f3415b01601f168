//! The version that a program's build file states. Such a file is read, and never run.

use super::claim::Claim;
use crate::project::{Files, RelPath, Version};
use crate::survey::prose;
use crate::xml::{Document, Element, TextFile};

/// A larger file is no build file that a person wrote.
const LARGEST_BYTES: usize = 1 << 20;
/// What tools write into a new project, and nobody changes unless it is released.
const PLACEHOLDERS: [&str; 4] = ["0.0.0", "0.0.1", "0.1.0", "1.0.0"];

type Reader = fn(&str) -> Option<String>;

/// Each kind of file, in the order in which they are believed.
const READERS: [(&str, Reader); 13] = [
    ("VERSION", whole),
    ("VERSION.txt", whole),
    ("pom.xml", in_pom),
    ("gradle.properties", assigned),
    ("build.gradle", assigned),
    ("build.gradle.kts", assigned),
    ("build.sbt", assigned),
    ("Cargo.toml", in_toml),
    ("pyproject.toml", in_toml),
    ("setup.cfg", assigned),
    ("composer.json", in_json),
    ("package.json", in_json),
    ("CITATION.cff", assigned),
];

/// Goes by the nearest build file above `schema`.
pub fn claim(files: &Files, schema: &RelPath) -> Option<Claim> {
    let in_folder = |folder: RelPath| {
        READERS.iter().find_map(|(name, read)| {
            let path = files.ignoring_case(&folder.join(name)).pop()?;
            if files.opening(&path, LARGEST_BYTES + 1).len() > LARGEST_BYTES {
                return None;
            }
            Some((version_in(&read(&prose(files, &path))?)?, path))
        })
    };

    let (version, path) = schema.ancestors().find_map(in_folder)?;
    let is_placeholder = PLACEHOLDERS
        .iter()
        .any(|it| Version::read(it).as_ref() == Some(&version));
    Some(Claim::new(version, format!("`{path}`")).weak_if(is_placeholder))
}

/// `1.9.0-SNAPSHOT` is the work towards 1.9.0.
fn version_in(written: &str) -> Option<Version> {
    let written = written.trim();
    let endings = ["-SNAPSHOT", "-dev", ".dev0"];
    let shorter = endings.iter().find_map(|it| written.strip_suffix(it));
    Version::read(shorter.unwrap_or(written))
}

fn whole(text: &str) -> Option<String> {
    Some(text.trim().lines().next()?.into())
}

/// A line such as `version = '1.9'`, `version: 1.9` or `version "1.9"` that is not indented.
fn assigned(text: &str) -> Option<String> {
    let is_sign = |c: char| c.is_whitespace() || "=:'\"".contains(c);
    text.split(['\n', '\r']).find_map(|line| {
        let rest = line
            .strip_prefix("version")
            .filter(|it| it.starts_with(is_sign))?;
        let value = rest.trim_start_matches(is_sign).split(is_sign).next()?;
        Some(value.into())
    })
}

fn in_json(text: &str) -> Option<String> {
    let value: serde_json::Value = serde_json::from_str(text).ok()?;
    Some(value.get("version")?.as_str()?.into())
}

fn in_toml(text: &str) -> Option<String> {
    let root: toml::Value = toml::from_str(text).ok()?;
    let homes = ["package", "workspace.package", "project", "tool.poetry"];
    homes.iter().find_map(|home| {
        let table = home
            .split('.')
            .try_fold(&root, |table, key| table.get(key))?;
        Some(table.get("version")?.as_str()?.into())
    })
}

/// The project's own version, which may be a property such as `${revision}`. Without one, the
/// folder above has it.
fn in_pom(text: &str) -> Option<String> {
    fn child<'a>(parent: Element<'a>, name: &str) -> Option<Element<'a>> {
        parent.children().find(|child| child.local() == name)
    }

    let pom = Document::parse(TextFile::from_text("pom.xml", text)).ok()?;
    let written = child(pom.root(), "version")?.text();
    match written
        .trim()
        .strip_prefix("${")
        .and_then(|it| it.strip_suffix('}'))
    {
        Some(property) => Some(child(child(pom.root(), "properties")?, property)?.text()),
        None => Some(written),
    }
}
