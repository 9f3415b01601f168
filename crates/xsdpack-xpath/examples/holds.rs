//! Tells which expressions of a table are not true, and why: `cargo run --example holds TABLE`.
//!
//! A row has an XPath version, a name and the expression as a JSON string, with tabs between them.
//! The context item is the element of the document `<d/>`.

use std::error::Error;
use std::sync::Arc;
use xsdpack_xml::{TextFile, XML, XSI, limits};
use xsdpack_xpath::{
    Documents, Evaluator, Names, Node, Parser, Program, Tree, Version, usual_namespace,
};

struct Host;

impl Names for Host {
    fn namespace(&self, prefix: &str) -> Option<Arc<str>> {
        match prefix {
            "xml" => Some(XML.into()),
            "xsi" => Some(XSI.into()),
            _ => usual_namespace(prefix).map(Arc::from),
        }
    }

    fn prefixes(&self) -> Vec<&str> {
        vec!["xml", "xsi", "xs", "fn", "math", "map", "array"]
    }
}

impl Documents for Host {
    fn open(&self, _: &str, _: &str) -> Result<Node, String> {
        Err("this example reads no documents".into())
    }
}

fn check(text: &str, element: &Node) -> Result<(), String> {
    let expr = Parser::new(text, &Host, &[], Version::V3).expression();
    let expr = expr.map_err(|mistake| mistake.message)?;

    let program = Program::default();
    let mut evaluator = Evaluator::new(&program, &Host, &element.root());
    evaluator.enter(element);
    match evaluator.test(&expr) {
        Ok(true) => Ok(()),
        Ok(false) => Err("it is false".into()),
        Err(fault) => Err(fault.message().into()),
    }
}

fn run() -> Result<(), Box<dyn Error + Send + Sync>> {
    let table = std::fs::read_to_string(std::env::args().nth(1).ok_or("name a table")?)?;
    let document =
        TextFile::decode("d.xml", "<d/>".into()).and_then(|file| Tree::parse(&file, String::new()));
    let element = document
        .ok()
        .and_then(|document| document.children().next())
        .ok_or("no element")?;

    let mut misses = 0;
    for row in table.lines() {
        let (name, json) = row.rsplit_once('\t').ok_or("a row has no tab")?;
        let text: String = serde_json::from_str(json)?;
        if let Err(why) = check(&text, &element) {
            misses += 1;
            println!("{name}\t{why}\t{json}");
        }
    }
    println!("{misses} of {} are not true", table.lines().count());
    Ok(())
}

fn main() -> Result<(), Box<dyn Error + Send + Sync>> {
    let thread = std::thread::Builder::new()
        .stack_size(limits::STACK_BYTES)
        .spawn(run)?;
    thread
        .join()
        .map_err(|_| "an expression has caused a panic")?
}
