//! The crate through its public surface.

mod assertions;
mod language;
mod limits;
mod versions;

use std::sync::Arc;
use xsdpack_xml::TextFile;
use xsdpack_xpath::{
    Documents, Evaluator, Names, Node, Parser, Program, Tree, Version, usual_namespace,
};

const ORDER: &str = r#"<order limit="5"><line id="a" n="2">x</line><line id="b" n="10"/></order>"#;

struct Host;

impl Names for Host {
    fn namespace(&self, prefix: &str) -> Option<Arc<str>> {
        usual_namespace(prefix).map(Arc::from)
    }

    fn prefixes(&self) -> Vec<&str> {
        vec!["xs", "fn", "math", "map", "array"]
    }

    fn has_xslt_functions(&self) -> bool {
        true
    }
}

impl Documents for Host {
    fn open(&self, _: &str, _: &str) -> Result<Node, String> {
        Err("there is none".into())
    }
}

fn root_element(xml: &str) -> Node {
    let document = Tree::parse(&TextFile::from_text("test.xml", xml), String::new()).unwrap();
    document.children().next().unwrap()
}

/// What `value-of` writes for `text` at the root element of `xml`, or the error's message.
fn value_in(xml: &str, text: &str, version: Version) -> Result<String, String> {
    let evaluate = || {
        let expr = Parser::new(text, &Host, &[], version).expression();
        let expr = expr.map_err(|mistake| mistake.message)?;

        let program = Program {
            is_xpath1: version == Version::V1,
            ..Program::default()
        };
        let element = root_element(xml);
        let mut evaluator = Evaluator::new(&program, &Host, &element.root());
        evaluator.enter(&element);
        evaluator
            .text(&expr)
            .map_err(|fault| fault.message().into())
    };

    let thread = std::thread::Builder::new().stack_size(xsdpack_xml::limits::STACK_BYTES);
    std::thread::scope(|scope| {
        thread
            .spawn_scoped(scope, evaluate)
            .unwrap()
            .join()
            .unwrap()
    })
}

fn value(text: &str, version: Version) -> Result<String, String> {
    value_in(ORDER, text, version)
}
