//! Function calls (3.1.5) and named function references (3.1.6).

use super::cursor::{Qualifier, Written};
use super::functions::{self, FUNCTIONS};
use super::{Names, Parsed, Parser, Version, mistake};
use crate::atomic::Atomic;
use crate::plan;
use crate::syntax::{Analysis, Callee, Expr, InlineFunction, Kind, Reader};
use crate::types::{AtomicType, Occurrence, SequenceType, Signature};
use std::sync::Arc;
use xsdpack_datatypes::{BuiltIn, QName};
use xsdpack_xml::diagnostic::wording::{closest, count};
use xsdpack_xml::{Name, limits};

/// The function that `function-lookup()` finds, as an expression that gives it.
pub(crate) fn function_reference(name: &QName, arity: usize, names: &dyn Names) -> Option<Expr> {
    let text = format!("Q{{{}}}{}#{arity}", name.namespace, name.local);
    Parser::new(&text, names, &[], Version::V3)
        .expression()
        .ok()
}

impl Parser<'_> {
    pub(super) fn call_or_reference(&mut self) -> Parsed {
        let Some(written) = self.cursor.name() else {
            return self.unexpected("a value or a path");
        };
        if self.eat_since(Version::V3, "#") {
            let arity = self.integer()?;
            return self.reference(written, arity);
        }
        self.static_call(written, None)
    }

    /// What follows `=>` (3.16).
    pub(super) fn arrow_call(&mut self, first: Expr) -> Parsed {
        let function = if self.cursor.sees("$") {
            self.variable()?
        } else if self.cursor.sees("(") {
            self.parenthesized()?
        } else {
            let written = self.expect_name()?;
            return self.static_call(written, Some(first));
        };
        self.dynamic_call(function, Some(first))
    }

    pub(super) fn dynamic_call(&mut self, function: Expr, first: Option<Expr>) -> Parsed {
        let arguments = self.arguments(first)?;
        self.make(Kind::DynamicCall {
            function,
            arguments,
        })
    }

    fn static_call(&mut self, written: Written, first: Option<Expr>) -> Parsed {
        let arguments = self.arguments(first)?;
        if arguments.iter().all(Option::is_some) {
            let call = self.call(written, arguments.into_iter().flatten().collect())?;
            return self.within_limit(call);
        }

        self.uses(Version::V3, "`?` as an argument", written.offset);
        let function = self.reference(written, arguments.len())?;
        self.make(Kind::DynamicCall {
            function,
            arguments,
        })
    }

    /// `ArgumentList`, after the `first` argument that an arrow gives. A placeholder is `None`.
    fn arguments(&mut self, first: Option<Expr>) -> Parsed<Vec<Option<Expr>>> {
        self.expect("(")?;
        let mut arguments = self.list(")", |this| {
            if this.cursor.sees_both("?", ",") || this.cursor.sees_both("?", ")") {
                this.cursor.eat("?");
                return Ok(None);
            }
            this.expr_single().map(Some)
        })?;

        if first.is_some() {
            arguments.insert(0, first);
        }
        Ok(arguments)
    }

    /// `name#arity`, as a function whose body calls `name` with its parameters.
    fn reference(&mut self, written: Written, arity: usize) -> Parsed {
        if arity > limits::EXPRESSION_DEPTH {
            return self.unknown_function(written, arity);
        }
        let first_local = self.locals.len();
        let parameters = (first_local..first_local + arity).map(Kind::Local);
        let body = self.call(written, parameters.map(Expr::new).collect())?;

        let name = self.expand(written, FUNCTIONS)?;
        let signature = Arc::new(signature_of(&name, arity));
        let prefix = match written.qualifier {
            Qualifier::Prefix(prefix) => prefix,
            _ => functions::prefix_of(&name.namespace).unwrap_or(""),
        };
        self.make(Kind::Function(Arc::new(InlineFunction {
            name: Some(QName {
                namespace: name.namespace,
                prefix: prefix.into(),
                local: name.local,
            }),
            signature,
            first_local,
            body,
        })))
    }

    fn call(&mut self, written: Written, mut arguments: Vec<Expr>) -> Parsed {
        let name = self.expand(written, FUNCTIONS)?;
        let arity = arguments.len();

        if let Some(index) = self.names.function(&name, arity) {
            return Ok(plan::planned(Kind::Call(
                Callee::Declared(index),
                arguments,
            )));
        }
        if let Some(target) = constructed_type(&name)
            && arity == 1
        {
            self.uses(
                Version::V2,
                format_args!("`{}()`", written.text),
                written.offset,
            );
            return Ok(plan::cast(arguments.remove(0), self.cast_to(target, true)));
        }

        let is_xslt = *name.namespace == *FUNCTIONS && functions::is_of_xslt(&name.local);
        if is_xslt && !self.names.has_xslt_functions() {
            return self.unknown_function(written, arity);
        }
        let Some(call) = self.built_in(&name, arguments, written)? else {
            return self.unknown_function(written, arity);
        };

        let since = functions::since(&name, arity, self.names.has_xslt_functions());
        if since > self.version {
            let shown = format!("`{}()` with {}", written.text, count(arity, "argument"));
            self.uses(since, shown, written.offset);
        }
        Ok(call)
    }

    /// A call of a function of XPath or XSLT.
    fn built_in(
        &mut self,
        name: &Name,
        mut arguments: Vec<Expr>,
        written: Written,
    ) -> Parsed<Option<Expr>> {
        let call = |callee, arguments| plan::planned(Kind::Call(callee, arguments));
        let mut core = "";
        if *name.namespace == *FUNCTIONS {
            core = &name.local;
            self.add_implicit_argument(core, &mut arguments);
        }

        let callee = match (core, arguments.len()) {
            ("not", 1) => Callee::Not,
            ("exists", 1) => Callee::Exists,
            ("boolean", 1) => {
                return Ok(Some(call(Callee::Not, vec![call(Callee::Not, arguments)])));
            }
            ("empty", 1) => {
                return Ok(Some(call(
                    Callee::Not,
                    vec![call(Callee::Exists, arguments)],
                )));
            }
            ("position", 0) => Callee::Position,
            ("last", 0) => Callee::Last,
            ("current", 0) => Callee::Current,
            ("key", 3) => Callee::Key(self.key_name(&arguments.remove(0), written)?),
            ("document", 1 | 2) => Callee::Read(Reader::Document, self.names.bases()),
            ("doc", 1) => Callee::Read(Reader::Doc, self.names.bases()),
            ("doc-available", 1) => Callee::Read(Reader::DocAvailable, self.names.bases()),
            ("collection", 0 | 1) if self.names.has_empty_collection() => {
                return Ok(Some(Expr::call("#collection", arguments)));
            }
            ("static-base-uri", 0) => return Ok(Some(self.static_base_uri())),
            ("current-group" | "current-grouping-key", 0) => {
                return self.of_group(core, written).map(Some);
            }
            ("regex-group", 1) => return Ok(Some(self.regex_group(arguments.remove(0)))),
            ("function-available", 1 | 2) => {
                return self.is_available(&arguments, written).map(Some);
            }
            (_, arity) => match functions::find(name).filter(|found| found.takes(arity)) {
                Some(function) => Callee::Library(function),
                None => return Ok(None),
            },
        };
        Ok(Some(call(callee, arguments)))
    }

    /// Where a function would use the context, that is added to its `arguments`, so that the plan
    /// sees what the call depends on.
    fn add_implicit_argument(&self, name: &str, arguments: &mut Vec<Expr>) {
        let context_item = || Expr::new(Kind::ContextItem);
        let implicit = match (name, arguments.len()) {
            ("name" | "local-name" | "namespace-uri" | "node-name" | "nilled" | "root", 0)
            | ("base-uri" | "document-uri" | "generate-id" | "has-children" | "path", 0)
            | ("string" | "number" | "data", 0)
            | ("lang" | "id" | "idref" | "element-with-id", 1) => context_item(),
            ("normalize-space" | "string-length", 0) => Expr::call("string", vec![context_item()]),
            ("key", 2) => Expr::new(Kind::Root),
            ("resolve-uri", 1) => self.static_base_uri(),
            _ => return,
        };
        arguments.push(implicit);
    }

    fn static_base_uri(&self) -> Expr {
        match self.names.bases().first() {
            Some(base) => Expr::literal(Atomic::uri(base.as_str())),
            None => Expr::empty(),
        }
    }

    /// `current-group()` and `current-grouping-key()` read the variables of a `Grouping`.
    fn of_group(&self, function: &str, written: Written) -> Parsed {
        let name = Name::new("", format!("#{function}"));
        match self.locals.iter().rposition(|known| *known == name) {
            Some(local) => Ok(Expr::local(local)),
            None => {
                let message =
                    format!("`{function}()` is supported only inside `xsl:for-each-group`");
                mistake(written.offset, message)
            }
        }
    }

    /// `regex-group()` is given the groups of the `xsl:analyze-string` around it.
    fn regex_group(&self, number: Expr) -> Expr {
        let name = Analysis::groups_variable();
        let groups = match self.locals.iter().rposition(|known| *known == name) {
            Some(local) => Expr::new(Kind::Local(local)),
            None => Expr::empty(),
        };
        Expr::call("#regex-group", vec![number, groups])
    }

    /// `function-available()` (XSLT 3.0, 24.1.1), which is answered here.
    fn is_available(&self, arguments: &[Expr], written: Written) -> Parsed {
        let Some(name) = arguments[0].as_string() else {
            let message = "`function-available()` is supported only with the name in quotes";
            return mistake(written.offset, message);
        };
        let arities = match arguments.get(1).map(|arity| &*arity.kind) {
            Some(Kind::Literal(arity)) => vec![arity.to_string()],
            _ => (0..8).map(|arity| arity.to_string()).collect(),
        };

        let exists = |arity: &String| {
            let text = format!("{name}#{arity}");
            Parser::new(&text, self.names, &[], Version::V3)
                .expression()
                .is_ok()
        };
        Ok(Expr::literal(name == "key" || arities.iter().any(exists)))
    }

    fn key_name(&self, argument: &Expr, call: Written) -> Parsed<Name> {
        let Some(written) = argument.as_string() else {
            let message = "`key()` is supported only with the key's name in quotes";
            return mistake(call.offset, message);
        };
        let name = Parser::new(written, self.names, &[], Version::V3).name()?;
        if !self.names.has_key(&name) {
            return mistake(
                call.offset,
                format!("no `xsl:key` has the name `{written}`"),
            );
        }
        Ok(name)
    }

    fn unknown_function<T>(&mut self, written: Written, arity: usize) -> Parsed<T> {
        let (name, text) = (self.expand(written, FUNCTIONS)?, written.text);
        if let Some(need) = functions::why_missing(&name) {
            let message = format!("the function `{text}` is not supported, since it needs {need}");
            return mistake(written.offset, message);
        }

        let arguments = count(arity, "argument");
        let mut message = format!("there is no function `{text}` with {arguments}");
        if let Some(nearest) = closest(written.local, functions::names_in(&name.namespace))
            && functions::find(&name).is_none()
        {
            message += &format!("; did you mean `{nearest}`?");
        }
        mistake(written.offset, message)
    }
}

impl Expr {
    /// A call of a function in the library's main namespace, or of one such as `map:merge`.
    ///
    /// # Panics
    ///
    /// If the library has no such function.
    pub fn call(name: &str, arguments: Vec<Self>) -> Self {
        let function = functions::by_usual_name(name).expect("the library has this function");
        Self::new(Kind::Call(Callee::Library(function), arguments))
    }
}

/// The type whose constructor function (F&O, 18.1) has this name.
fn constructed_type(name: &Name) -> Option<AtomicType> {
    let is_abstract = |target: &AtomicType| {
        matches!(
            target,
            AtomicType::BuiltIn(BuiltIn::AnyAtomicType | BuiltIn::Notation)
        )
    };
    AtomicType::named(name).filter(|target| !is_abstract(target))
}

fn signature_of(name: &Name, arity: usize) -> Signature {
    if let Some(target) = constructed_type(name).filter(|target| !target.is_list()) {
        let optional = |atomic, name: &str| {
            SequenceType::atomic(atomic, Occurrence::OPTIONAL, &format!("xs:{name}?"))
        };
        return Signature {
            parameters: vec![optional(AtomicType::ANY, "anyAtomicType")],
            result: optional(target, &name.local),
        };
    }
    match functions::find(name) {
        Some(function) => function.signature_for(arity),
        None => Signature::untyped(arity),
    }
}
