//! `doc`: where it writes, its Markdown, and its preview.

use super::browser::{Running, eventually};
use super::{documented, project};
use crate::support::{Scratch, XSDPACK, files_in, repository};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;

/// Every relative address between `open` and `close` in the files below `folder` leads to a file and an anchor there.
fn assert_closed(scratch: &Scratch, folder: &str, open: &str, close: char) {
    let (root, mut checked) = (
        url::Url::from_directory_path(scratch.path(folder)).unwrap(),
        0,
    );
    for (path, bytes) in files_in(&scratch.path(folder))
        .iter()
        .filter(|(path, _)| path.ends_with(".html") || path.ends_with(".md"))
    {
        for rest in String::from_utf8_lossy(bytes).split(open).skip(1) {
            let url = root
                .join(path)
                .unwrap()
                .join(rest.split(close).next().unwrap())
                .unwrap();
            if url.scheme() == "file" {
                assert!(
                    url.as_str().starts_with(root.as_str()),
                    "{path} leads out to {url}"
                );
                let target = std::fs::read_to_string(url.to_file_path().unwrap())
                    .unwrap_or_else(|_| panic!("{path}: {url}"));
                let is_anchor = |id: &str| {
                    target.contains(&format!("id=\"{id}\""))
                        || target
                            .to_lowercase()
                            .contains(&format!("# {}\n", id.replace('-', " ")))
                };
                assert!(url.fragment().is_none_or(is_anchor), "{path}: {url}");
                checked += 1;
            }
        }
    }
    assert!(checked > 100);
}

#[test]
fn the_reference_stands_alone_and_replaces_only_its_own_files() {
    let scratch = Scratch::copy_of(&repository("example-release"));
    scratch.run(&["doc"]).exits(0).prints("index.html");
    assert_closed(&scratch, "dist/doc", " href=\"", '"');
    scratch.run(&["doc"]).exits(0);
    scratch
        .run(&["doc", "--out", "schemas"])
        .exits(2)
        .says("output-occupied");
}

#[test]
fn markdown_pages_link_to_each_other_and_are_all_in_the_summary() {
    let scratch = Scratch::copy_of(&repository("example-release"));
    scratch
        .run(&["doc", "--format", "markdown", "--out", "book"])
        .exits(0)
        .prints("index.md");
    assert_closed(&scratch, "book", "](", ')');
    let summary = scratch.read("book/SUMMARY.md");
    for path in files_in(&scratch.path("book"))
        .keys()
        .filter(|path| path.ends_with(".md") && *path != "SUMMARY.md")
    {
        assert!(summary.contains(&format!("]({path})")), "{path}");
    }
}

#[test]
fn text_stays_text_in_markdown() {
    let scratch = project(
        "",
        &format!(
            "<xs:element name='a_b_'>{}</xs:element>",
            documented("A &lt;script> {{#include x}}")
        ),
        &[],
    );
    scratch.run(&["doc", "--format", "markdown"]).exits(0);
    let page = scratch.read("dist/doc/reference/t/element/a_b_.md");
    assert!(
        page.starts_with("# a\\_b\\_\n")
            && page.contains("\nA &lt;script&gt; \\{\\{#include x}}\n"),
        "{page}"
    );
}

#[test]
fn no_spelling_of_an_mdbook_directive_survives() {
    let notes = "`{{ #include a }}` `{{#include a}} {{#include b}}` {{ #playground a }}\n\n```\n{{#include\na}}\n```";
    let body = format!(
        "<xs:simpleType name='T'>{}<xs:restriction base='xs:string'>
           <xs:enumeration value='{{{{#include\u{a0}a}}}}'/></xs:restriction></xs:simpleType>",
        documented(notes)
    );
    let scratch = project("", &body, &[]);
    scratch.run(&["doc", "--format", "markdown"]).exits(0);

    assert!(
        scratch
            .read("dist/doc/reference/t/type/T.md")
            .contains("<code>&#123;&#123; &#35;include a")
    );
    for (path, bytes) in files_in(&scratch.path("dist/doc")) {
        assert!(!String::from_utf8_lossy(&bytes).contains("{{"), "{path}");
    }
}

/// Starts `doc --serve`, and gives its address.
pub fn serve(scratch: &Scratch) -> (Running, String) {
    let mut server = Running(
        scratch
            .command(XSDPACK)
            .args(["doc", "--serve"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap(),
    );
    let url = BufReader::new(server.0.stdout.take().unwrap())
        .lines()
        .next()
        .unwrap()
        .unwrap();
    (server, url)
}

#[test]
fn the_preview_follows_the_project_and_outlasts_a_mistake() {
    let scratch = project("", "<xs:element name='first'/>", &[]);
    let (_server, url) = serve(&scratch);
    let address = url.strip_prefix("http://").unwrap().trim_end_matches('/');
    assert!(address.starts_with("127.0.0.1:"));
    let get = |path: &str, host: &str| {
        let (mut stream, mut response) = (
            std::net::TcpStream::connect(address).unwrap(),
            String::new(),
        );
        write!(
            stream,
            "GET {path} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n"
        )
        .unwrap();
        stream.read_to_string(&mut response).unwrap();
        response
    };
    assert!(get("/", address).contains("first.html"));
    assert!(
        get("/../main.xsd", address).starts_with("HTTP/1.1 404")
            && get("/", "a.example").starts_with("HTTP/1.1 403")
    );
    scratch.edit("main.xsd", "'first'", "'first");
    std::thread::sleep(std::time::Duration::from_millis(600));
    assert!(get("/", address).contains("first.html"));
    scratch.edit("main.xsd", "'first", "'second'");
    eventually("the new page", || {
        get("/", address).contains("second.html").then_some(())
    });
    assert!(!scratch.path("dist").exists());
}

#[test]
fn the_preview_of_a_project_that_does_not_exist_ends_at_once() {
    Scratch::new(&[]).run(&["doc", "--serve", "gone"]).exits(2);
}

/// Reads one response from a connection that stays open, and gives its status line.
fn read_response(connection: &mut impl BufRead) -> String {
    let lines = connection.lines().map(Result::unwrap);
    let head: Vec<_> = lines
        .take_while(|line| !line.is_empty())
        .map(|line| line.to_lowercase())
        .collect();

    let length = head
        .iter()
        .find_map(|line| line.strip_prefix("content-length: "));
    let mut body = vec![0; length.unwrap().parse().unwrap()];
    connection.read_exact(&mut body).unwrap();
    head[0].clone()
}

#[test]
fn the_preview_answers_six_connections_that_stay_open() {
    let scratch = project("", "<xs:element name='first'/>", &[]);
    let (_server, url) = serve(&scratch);
    let address = url.strip_prefix("http://").unwrap().trim_end_matches('/');

    let mut connections = [(); 6].map(|()| {
        let stream = std::net::TcpStream::connect(address).unwrap();
        stream
            .set_read_timeout(Some(std::time::Duration::from_secs(60)))
            .unwrap();
        BufReader::new(stream)
    });
    for path in ["/", "/assets/style.css", "/assets/page.js"] {
        let request =
            format!("GET {path} HTTP/1.1\r\nHost: {address}\r\nConnection: keep-alive\r\n\r\n");
        for connection in &mut connections {
            connection.get_mut().write_all(request.as_bytes()).unwrap();
        }
        for connection in &mut connections {
            assert_eq!(read_response(connection), "http/1.1 200 ok");
        }
    }
}
