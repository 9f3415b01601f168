//! The small project that `init` writes into a folder without schemas.

use crate::project::{MANIFEST, OutputFile, Project, RelPath, Version};
use crate::survey::{Kind, Repository};

const SCHEMA: &str = "schemas/main.xsd";
const SCHEMA_TEMPLATE: &str = include_str!("../../templates/init/schemas/main.xsd");
/// The version in the manifest's template.
const FIRST_VERSION: &str = "version = \"0.1.0\"";

/// The manifest comes last, so that a run that is cut short can be made again.
const TEMPLATES: [(&str, &str); 5] = [
    ("README.md", include_str!("../../templates/init/README.md")),
    (SCHEMA, SCHEMA_TEMPLATE),
    (
        "examples/note.xml",
        include_str!("../../templates/init/examples/note.xml"),
    ),
    (
        "examples/invalid/no-title.xml",
        include_str!("../../templates/init/examples/no-title.xml"),
    ),
    (MANIFEST, include_str!("../../templates/init/xsdpack.toml")),
];

pub fn files(project: &Project, version: Option<&Version>) -> Vec<OutputFile> {
    let mut files = Vec::new();
    for (path, template) in TEMPLATES {
        if path == "README.md" && project.readme.is_some() {
            continue;
        }
        let mut text = filled_in(template, project);
        if let Some(version) = version {
            text = text
                .replace(FIRST_VERSION, &format!("version = \"{version}\""))
                .replace("version=\"0.1.0\"", &format!("version=\"{version}\""));
        }
        files.push(OutputFile::generated(path, text));
    }
    files
}

fn filled_in(template: &str, project: &Project) -> String {
    let in_uri = RelPath::new(project.name()).to_uri();
    template
        .replace("@uri@", &in_uri)
        .replace("@name@", project.name())
}

/// Whether the folder's only schema is the one of the scaffold, as it was written.
pub fn was_cut_short(project: &Project, repository: &Repository) -> bool {
    let path = RelPath::new(SCHEMA);
    let mut others = repository.files().filter(|(other, _)| **other != path);
    let written = project.files.read(&path).unwrap_or_default();

    written == filled_in(SCHEMA_TEMPLATE, project).as_bytes()
        && others.all(|(_, kind)| !matches!(kind, Kind::Schema | Kind::Service))
}
