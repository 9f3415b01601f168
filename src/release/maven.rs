//! A release as a Maven artifact: a jar of its schemas and their catalog, and a POM.

use super::{Plan, archive};
use crate::diagnostic::{Diagnostic, codes};
use crate::project::editions::Coordinates;
use crate::project::{Contents, OutputFile, Project, RelPath, Zip};
use crate::resolve::SCHEMAS;
use crate::xml::escape_text;
use std::path::Path;

/// Tells the jars and POMs that a later build may replace.
const JAR_MARK: &str = "META-INF/xsdpack.properties";
const POM_MARK: &str = "<!-- Written by xsdpack. -->";

/// The jar and the POM, if the manifest asks for them.
pub fn files(project: &Project, plan: &Plan) -> Result<Vec<OutputFile>, Diagnostic> {
    let Some(coordinates) = project.maven_coordinates()? else {
        return Ok(Vec::new());
    };
    let (name, pom) = (plan.index.folder_name(), pom(project, &coordinates));
    let jar = jar(project, plan, &coordinates, &pom)?;
    Ok(vec![
        OutputFile::new(format!("{name}.jar"), jar),
        OutputFile::generated(format!("{name}.pom"), pom),
    ])
}

/// Refuses a jar or a POM at `path` that someone else wrote.
pub fn require_replaceable(path: &Path) -> Result<(), Diagnostic> {
    let is_our_pom = || std::fs::read_to_string(path).is_ok_and(|text| text.contains(POM_MARK));
    if !path.exists() || Zip::has_in_top_folder(path, JAR_MARK) || is_our_pom() {
        return Ok(());
    }
    let name = crate::diagnostic::Slashed::slashed(path);
    let message = format!("`{name}` is in the way, and xsdpack did not write it");
    Err(codes::OUTPUT_OCCUPIED.error(message))
}

fn jar(
    project: &Project,
    plan: &Plan,
    coordinates: &Coordinates,
    pom: &str,
) -> Result<Contents, Diagnostic> {
    let Coordinates { group, artifact } = coordinates;
    let properties = format!(
        "groupId={group}\nartifactId={artifact}\nversion={}\n",
        project.version()
    );
    let catalog = format!("catalog={}/catalog.xml\n", coordinates.folder());

    // Java looks for the manifest at the start of a jar, and Maven for the POM at this path.
    let described = format!("META-INF/maven/{group}/{artifact}");
    let mut files = vec![
        OutputFile::generated("META-INF/MANIFEST.MF", "Manifest-Version: 1.0\r\n\r\n"),
        OutputFile::generated(format!("{described}/pom.xml"), pom),
        OutputFile::generated(format!("{described}/pom.properties"), properties),
        OutputFile::generated(JAR_MARK, catalog),
    ];
    if let Some(path) = &project.license_file {
        let text = project.files.read(path)?;
        files.push(OutputFile::generated(
            format!("META-INF/{}", path.file_name()),
            text,
        ));
    }

    let folder = RelPath::new(&coordinates.folder());
    for file in &plan.files {
        let is_wanted = file.path.is_within(&RelPath::new(SCHEMAS))
            || file.path.as_str() == "catalog.xml"
            || plan.index.companions.contains(&file.path);
        if is_wanted {
            files.push(OutputFile::new(
                folder.join(&file.path),
                file.contents.clone(),
            ));
        }
    }
    archive::zip("", &files)
}

fn pom(project: &Project, coordinates: &Coordinates) -> String {
    let package = &project.manifest.package;
    let element = |name: &str, text: &str| format!("<{name}>{}</{name}>", escape_text(text));

    let mut lines = vec![
        element("modelVersion", "4.0.0"),
        element("groupId", coordinates.group),
        element("artifactId", coordinates.artifact),
        element("version", project.version().as_str()),
        element("packaging", "jar"),
        element("name", project.title()),
    ];
    if let Some(description) = &package.description {
        lines.push(element("description", description));
    }
    if let Some(homepage) = &package.homepage {
        lines.push(element("url", homepage.as_str()));
    }
    if let Some(owner) = &package.owner {
        lines.push(format!(
            "<organization>{}</organization>",
            element("name", owner)
        ));
    }
    if let Some(license) = &package.license {
        let name = element("name", license);
        lines.push(format!("<licenses><license>{name}</license></licenses>"));
    }

    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{POM_MARK}\n\
         <project xmlns=\"http://maven.apache.org/POM/4.0.0\">\n  {}\n</project>\n",
        lines.join("\n  ")
    )
}
