//! The Maven jar in xjc, as `readme.html` says.

use crate::RELEASE;
use crate::readme::code_with;
use crate::support::{MANIFEST, Ran, Scratch, files_in, schema};
use std::net::TcpListener;

#[test]
#[ignore = "needs xjc"]
fn xjc_reads_the_jar_through_its_catalog() {
    // The published address answers nothing, so only the catalog can lead to the schemas.
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}/t/", server.local_addr().unwrap());
    std::thread::spawn(move || server.incoming().for_each(drop));

    let manifest = MANIFEST.replace("[schemas]", &format!("base-url = '{address}'\n[schemas]"));
    let bike = "<xs:complexType name='Bike'><xs:attribute name='size'/></xs:complexType>";
    let include = "<xs:include schemaLocation='parts/bike.xsd'/>";
    let project = Scratch::new(&[
        (
            "xsdpack.toml",
            &(manifest + "[editions]\nmaven = 'org.example:t'\n"),
        ),
        ("main.xsd", &schema("urn:t", include)),
        ("parts/bike.xsd", &schema("urn:t", bike)),
    ]);
    project.run(&["build"]).exits(0);

    let jar = std::fs::read(project.path(&format!("{RELEASE}.jar"))).unwrap();
    project.write("user/t-1.0.0.jar", jar);
    project.write(
        "user/jar-catalog.xml",
        code_with(&project, "data-maven=\"catalog\""),
    );
    let own = format!(
        "<xs:import namespace='urn:t' schemaLocation='{address}main.xsd'/>
         <xs:element name='mine' type='t:Bike' xmlns:t='urn:t'/>"
    );
    project.write("user/own.xsd", schema("urn:own", &own));

    let told = code_with(&project, "data-maven=\"xjc\"");
    for (command, out) in [
        (&*told, "told"),
        ("xjc -catalog jar-catalog.xml own.xsd", "own"),
    ] {
        let script = format!("cd user && mkdir {out} && {command} -d {out}");
        Ran::of(project.command("sh").args(["-c", &script])).exits(0);
        let written = files_in(&project.path(&format!("user/{out}")));
        assert!(written.keys().any(|path| path.ends_with("/Bike.java")));
    }
}
