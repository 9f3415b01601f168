//! The text of a new manifest.

use super::identity::Identity;
use super::{Documents, globs};
use crate::project::{Project, RelPath};

fn quoted(text: impl AsRef<str>) -> String {
    toml::Value::from(text.as_ref()).to_string()
}

fn list(key: &str, items: &[impl AsRef<str>]) -> String {
    let items: Vec<_> = items.iter().map(quoted).collect();
    match items.join(", ") {
        line if line.len() < 80 => format!("{key} = [{line}]\n"),
        _ => format!("{key} = [\n  {},\n]\n", items.join(",\n  ")),
    }
}

fn commented(text: &str) -> String {
    text.lines().map(|line| format!("# {line}\n")).collect()
}

/// `unsound` are the schemas that would be entries but for their errors.
pub fn manifest(
    project: &Project,
    identity: &Identity,
    documents: &Documents,
    unsound: &[RelPath],
) -> String {
    let all = project.files.walk(&RelPath::default(), &|folder| {
        folder.file_name() != ".git" && !project.files.is_output(folder)
    });
    let mut out = format!(
        "[package]\nname = {}\nversion = \"{}\"  # {}\n",
        quoted(&identity.name),
        identity.version,
        identity.source
    );
    for (key, path) in [
        ("readme", &project.readme),
        ("license-file", &project.license_file),
    ] {
        out.extend(
            path.iter()
                .map(|path| format!("{key} = {}\n", quoted(path))),
        );
    }
    out += "# title = \"\"\n# owner = \"\"\n# license = \"\"\n";
    out += "# base-url = \"https://example.org/schemas/{version}/\"  # where the schemas are published\n";
    out += "\n[schemas]\n# The documents that a consumer hands to a validator: those that no other refers to.\n";
    out += &list("entries", &globs::exact(&project.entries, &all, "xsd"));
    if !unsound.is_empty() {
        out += "# Nothing refers to these either, but they have errors; `xsdpack check FILE` shows them.\n";
        out.extend(
            unsound
                .iter()
                .map(|path| commented(&format!("  {},", quoted(path)))),
        );
    }
    if !project.catalogs.is_empty() {
        out += &list("catalogs", &project.catalogs);
    }
    out.extend(
        project
            .manifest
            .schemas
            .xsd_version
            .map(|version| format!("xsd-version = \"{version}\"\n")),
    );
    out += &examples(documents, &all);
    for dependency in &project.dependencies {
        out += &format!(
            "\n[dependencies.{}]\n",
            toml_edit::Key::new(&dependency.name)
        );
        out += &dependency
            .version
            .as_ref()
            .map_or("# version = \"\"\n".into(), |version| {
                format!("version = {}\n", quoted(version))
            });
        out.extend(
            dependency
                .path
                .iter()
                .map(|path| format!("path = {}\n", quoted(path))),
        );
    }
    out
}

fn examples(documents: &Documents, all: &[RelPath]) -> String {
    let cover = globs::generous(&documents.examples, all, "xml");
    if cover.patterns.is_empty() {
        return "\n[examples]\n# valid = [\"examples/*.xml\"]\n".into();
    }
    let mut out = format!("\n[examples]\n{}", list("valid", &cover.patterns));
    if !cover.excess.is_empty() {
        out += &format!(
            "# Not of this vocabulary.\n{}",
            list("exclude", &cover.excess)
        );
    }
    if !documents.failing.is_empty() {
        out += "# The schemas reject these. Mend them, or list as counter-examples those that are meant to fail.\n";
        out += &commented(&list("invalid", &documents.failing));
    }
    out
}
