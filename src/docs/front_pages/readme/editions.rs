//! The readme's section on the editions and the Maven artifact.

use crate::docs::Subject;
use crate::docs::html::{Html, html};
use crate::project::editions::{Coordinates, EDITIONS, EditionKind};

/// Empty if the release has neither.
pub fn section(subject: Subject) -> Html {
    let project = &subject.loaded.project;
    let editions = project
        .manifest
        .editions
        .include
        .iter()
        .map(|&kind| edition(kind));
    let coordinates = project.maven_coordinates().ok().flatten();
    let artifact = coordinates.map(|coordinates| maven(subject, &coordinates));

    Html::join(editions.chain(artifact), "\n").wrapped(
        r#"<section id="release-editions"><h2>Other forms</h2>"#,
        "</section>",
    )
}

fn edition(kind: EditionKind) -> Html {
    let purpose = match kind {
        EditionKind::Flat => "has the same schemas with one file for each namespace of an entry.",
        EditionKind::Xsd10 => {
            "has schemas for tools that read only XSD 1.0. They accept all that the others accept. \
             If they accept more, loosenings.txt there lists the places."
        }
    };
    html!(
        "<p><code>{}/{}/</code> {}</p>",
        EDITIONS,
        kind.name(),
        purpose
    )
}

fn maven(subject: Subject, coordinates: &Coordinates) -> Html {
    let (project, set) = (&subject.loaded.project, &subject.loaded.model.set);
    let jar = format!("{}-{}.jar", project.name(), project.version());
    let inside = format!("jar:file:{jar}!/{}", coordinates.folder());
    let entry = set[set.entries[0]].path.to_uri();

    html!(
        "<h3>Maven</h3>\n<p><code>{}</code>, beside the zip, holds the schemas and their catalog in its folder \
         <code>{}</code>. This installs it as <code>{}:{}</code>:</p>\n\
         <pre><code>mvn install:install-file -Dfile={}</code></pre>\n\
         <p>xjc reads the schemas from the jar. It takes a catalog only as a file, so save this as \
         <code>jar-catalog.xml</code>. The web addresses that your own schemas import then lead into the jar too.</p>\n\
         <pre data-maven=\"catalog\"><code>{}</code></pre>\n\
         <pre data-maven=\"xjc\"><code>{}</code></pre>",
        jar,
        coordinates.folder(),
        coordinates.group,
        coordinates.artifact,
        jar,
        format!(
            "<catalog xmlns=\"{}\">\n  <nextCatalog catalog=\"{inside}/catalog.xml\"/>\n</catalog>",
            crate::xml::CATALOG
        ),
        format!("xjc -catalog jar-catalog.xml '{inside}/{entry}'")
    )
}
