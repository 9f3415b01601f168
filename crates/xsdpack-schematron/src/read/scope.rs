//! What the names in an expression stand for, at each place in a rule set.

use super::binding::Binding;
use super::outline::Outline;
use super::sources::{Part, Sources, XSLT, declared_twice};
use super::templates::Templates;
use crate::codes;
use crate::rule_set::{Definition, Query};
use std::sync::Arc;
use xsdpack_xml::diagnostic::wording::excerpt;
use xsdpack_xml::diagnostic::{Diagnostic, Report};
use xsdpack_xml::{Child, Name, XS, chars};
use xsdpack_xpath::syntax::{Global, SequenceType};
use xsdpack_xpath::{Expr, Mistake, Names, Parser, Program, Version, resolve_uri};

/// The names that a rule set declares. They are known before any expression is read.
pub struct Declarations<'a> {
    pub sources: &'a Sources,
    pub outline: &'a Outline<'a>,
    pub binding: &'a Binding,
    /// The path of the rule file; `None` for embedded rules.
    main_file: Option<&'a str>,
    pub namespaces: Vec<Namespace<'a>>,
    globals: Vec<Variable<'a>>,
    /// Each with its number of parameters.
    functions: Vec<(Name, usize)>,
    keys: Vec<Name>,
    pub templates: Templates<'a>,
}

pub struct Namespace<'a> {
    pub prefix: &'a str,
    pub uri: Arc<str>,
    part: Part<'a>,
}

struct Variable<'a> {
    name: Name,
    owner: Owner,
    part: Part<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Schema,
    Phase,
    /// An index into `Outline::patterns`.
    Pattern(usize),
}

impl<'a> Declarations<'a> {
    pub fn new(
        sources: &'a Sources,
        outline: &'a Outline,
        binding: &'a Binding,
        main_file: Option<&'a str>,
    ) -> Result<Self, Diagnostic> {
        let mut this = Self {
            sources,
            outline,
            binding,
            main_file,
            namespaces: Vec::new(),
            globals: Vec::new(),
            functions: Vec::new(),
            keys: Vec::new(),
            templates: Templates::default(),
        };

        for &part in &outline.namespaces {
            let (prefix, uri) = (part.required("prefix")?, part.required("uri")?.into());
            if !chars::is_ncname(prefix) {
                return Err(part.error_at("prefix", format!("`{prefix}` is not a prefix")));
            }
            this.namespaces.push(Namespace { prefix, uri, part });
        }

        this.add_globals(Owner::Schema, &outline.variables)?;
        this.add_globals(Owner::Phase, &outline.phase_variables)?;
        for (index, pattern) in outline.patterns.iter().enumerate() {
            this.add_globals(Owner::Pattern(index), &pattern.variables)?;
        }

        for &part in &outline.functions {
            let children = part.element.children().map(|child| part.with(child));
            let arity = children.filter(|one| one.xslt() == Some("param")).count();
            let signature = (this.scope(Owner::Schema).name(part)?, arity);
            if this.functions.contains(&signature) {
                return Err(declared_twice("function", part));
            }
            this.functions.push(signature);
        }
        for &part in &outline.templates {
            let name = this.scope(Owner::Schema).name(part)?;
            this.templates.add(name, part)?;
        }
        for &part in &outline.keys {
            let name = this.scope(Owner::Schema).name(part)?;
            this.keys.push(name);
        }
        Ok(this)
    }

    fn add_globals(&mut self, owner: Owner, parts: &[Part<'a>]) -> Result<(), Diagnostic> {
        let first = self.globals.len();
        for &part in parts {
            let name = self.scope(owner).name(part)?;
            if self.globals[first..].iter().any(|known| known.name == name) {
                return Err(declared_twice("variable", part));
            }
            self.globals.push(Variable { name, owner, part });
        }
        Ok(())
    }

    fn is_xpath1(&self) -> bool {
        self.binding.version == Version::V1
    }

    pub fn scope(&self, owner: Owner) -> Scope<'_> {
        Scope {
            declarations: self,
            owner,
            locals: Vec::new(),
        }
    }

    pub fn definitions(&self, root: Option<Part>) -> Vec<Definition> {
        let define = |noun: &str, attribute: &str, owner: Owner, part: Part| Definition {
            name: format!("the {noun} `{}`", part.owned(attribute).unwrap_or_default()),
            text: self.scope(owner).canonical(part),
            place: part.element.place(),
        };
        let mut all = Vec::new();

        all.extend(root.map(|root| Definition {
            name: "the query binding".into(),
            // XPath 3.1 gives an expression of 2.0 the same value.
            text: self.is_xpath1().to_string(),
            place: root.element.place(),
        }));
        for namespace in &self.namespaces {
            all.push(define("prefix", "prefix", Owner::Schema, namespace.part));
        }
        for variable in &self.globals {
            all.push(define("variable", "name", variable.owner, variable.part));
        }
        for &part in &self.outline.functions {
            all.push(define("function", "name", Owner::Schema, part));
        }
        for &part in &self.outline.templates {
            all.push(define("template", "name", Owner::Schema, part));
        }
        for &part in &self.outline.keys {
            all.push(define("key", "name", Owner::Schema, part));
        }
        all
    }

    /// Reads the bodies of the variables, functions and keys. It is whole only if nothing is reported.
    pub fn program(&self, report: &mut Report) -> Program {
        let mut program = Program {
            is_xpath1: self.is_xpath1(),
            ..Program::default()
        };

        for Variable { name, owner, part } in &self.globals {
            if let Some(value) = report.keep(self.scope(*owner).variable(*part)) {
                let (name, value) = (name.clone(), value.expr);
                program.globals.push(Global { name, value });
            }
        }
        for &part in &self.outline.functions {
            let function = self.scope(Owner::Schema).function(part);
            program.functions.extend(report.keep(function));
        }
        for &part in &self.outline.keys {
            let key = self.scope(Owner::Schema).key(part);
            program.keys.extend(report.keep(key));
        }
        program
    }
}

/// A place in a rule set, at which expressions are read.
pub struct Scope<'a> {
    pub declarations: &'a Declarations<'a>,
    owner: Owner,
    /// The local variables, the outermost first.
    pub locals: Vec<Name>,
}

impl Scope<'_> {
    /// The expression in an attribute.
    pub fn expression(&self, part: Part, attribute: &str) -> Result<Query, Diagnostic> {
        self.query(part, attribute, |parser| parser.expression())
    }

    pub fn optional(&self, part: Part, attribute: &str) -> Result<Option<Query>, Diagnostic> {
        match part.element.attribute(attribute) {
            Some(_) => self.expression(part, attribute).map(Some),
            None => Ok(None),
        }
    }

    /// The match pattern in an attribute.
    pub fn pattern(&self, part: Part, attribute: &str) -> Result<Query, Diagnostic> {
        self.query(part, attribute, |parser| parser.pattern())
    }

    fn query(
        &self,
        part: Part,
        attribute: &str,
        read: impl FnOnce(&mut Parser) -> Result<Expr, Mistake>,
    ) -> Result<Query, Diagnostic> {
        let written = part.required(attribute)?;
        let text = self.with_parameters(written);
        let place = part.element.place_of(attribute);

        match self.parsing(part, attribute, &text, read) {
            Ok(expr) => Ok(Query { expr, text, place }),
            Err(error) if text == written => Err(error),
            Err(error) => Err(error.note(format!(
                "with the pattern's parameters, it reads `{}`",
                excerpt(&text, 200)
            ))),
        }
    }

    /// The name in the `name` attribute.
    pub fn name(&self, part: Part) -> Result<Name, Diagnostic> {
        let written = part.required("name")?;
        self.parsing(part, "name", written, |parser| parser.name())
    }

    /// The type in the `as` attribute.
    pub fn declared_type(&self, part: Part) -> Result<Option<SequenceType>, Diagnostic> {
        let Some(written) = part.element.token("as") else {
            return Ok(None);
        };
        self.parsing(part, "as", written, |parser| {
            parser.declared_type().map(Some)
        })
    }

    /// Reads `text`, which is written in `attribute`.
    pub fn parsing<T>(
        &self,
        part: Part,
        attribute: &str,
        text: &str,
        read: impl FnOnce(&mut Parser) -> Result<T, Mistake>,
    ) -> Result<T, Diagnostic> {
        let (names, binding) = (NamesAt { scope: self, part }, self.declarations.binding);
        let mut parser = Parser::new(text, &names, &self.locals, binding.version);
        let result = read(&mut parser);
        if let Some(feature) = parser.newer_feature() {
            binding.uses(feature, part.element.place_of(attribute));
        }

        result.map_err(|mistake| {
            let code = if mistake.is_limit {
                &codes::LIMIT_EXCEEDED
            } else {
                &codes::RULES_INVALID
            };
            code.error(format!("this `{attribute}` is wrong: {}", mistake.message))
                .at(part.element.place_of(attribute))
        })
    }

    /// The markup of `part` without what leaves its meaning alone: prefixes, comments, layout and
    /// the order of attributes.
    pub fn canonical(&self, part: Part) -> String {
        let attributes = part.element.attributes();
        let mut words: Vec<_> = attributes
            .filter(|attribute| attribute.declared_prefix().is_none())
            .map(|one| format!("{}='{}'", one.local(), self.with_parameters(one.value())))
            .collect();
        words.sort();

        for child in part.element.content() {
            match child {
                Child::Element(element) => words.push(self.canonical(part.with(element))),
                Child::Text(text) => words.push(text.into()),
            }
        }
        let words = words.iter().flat_map(|word| chars::tokens(word));
        format!(
            "<{} {}>",
            part.element.local(),
            words.collect::<Vec<_>>().join(" ")
        )
    }

    /// Puts the value of each parameter of an abstract pattern in the place of its `$name`.
    pub fn with_parameters(&self, text: &str) -> String {
        let Owner::Pattern(index) = self.owner else {
            return text.into();
        };
        self.declarations.outline.patterns[index]
            .parameters
            .fill(text)
    }
}

struct NamesAt<'a> {
    scope: &'a Scope<'a>,
    part: Part<'a>,
}

impl Names for NamesAt<'_> {
    /// Schematron declares prefixes with `ns`, and XSLT with `xmlns:`. Either is the other's fallback.
    fn namespace(&self, prefix: &str) -> Option<Arc<str>> {
        let in_markup = self.part.element.scope().namespace(prefix);
        if self.part.xslt().is_some() && in_markup.is_some() {
            return in_markup.cloned();
        }

        // Schemas with embedded rules may each give one prefix a meaning of their own.
        let all = self.scope.declarations.namespaces.iter();
        let mut declared = all.filter(|one| one.prefix == prefix);
        let in_same_file = declared.clone().find(|one| one.part.path == self.part.path);
        match in_same_file
            .or(declared.next())
            .map(|one| &one.uri)
            .or(in_markup)
        {
            Some(uri) => Some(uri.clone()),
            None if prefix == "xs" => Some(XS.into()),
            None => None,
        }
    }

    fn prefixes(&self) -> Vec<&str> {
        let declared = self
            .scope
            .declarations
            .namespaces
            .iter()
            .map(|one| one.prefix);
        let in_markup = self
            .part
            .element
            .scope()
            .bindings()
            .map(|(prefix, _)| prefix);
        let all = declared.chain(in_markup).chain(["xs"]);
        all.filter(|prefix| !prefix.is_empty()).collect()
    }

    fn how_prefixes_are_declared(&self) -> &str {
        "by an `ns` element"
    }

    fn has_xslt_functions(&self) -> bool {
        true
    }

    /// The nearest declaration counts. Another pattern's variable is seen only if it has no rival.
    fn global(&self, name: &Name) -> Option<usize> {
        let globals = self.scope.declarations.globals.iter().enumerate();
        let named: Vec<_> = globals.filter(|(_, one)| one.name == *name).collect();

        for owner in [self.scope.owner, Owner::Phase, Owner::Schema] {
            if let Some((index, _)) = named.iter().find(|(_, one)| one.owner == owner) {
                return Some(*index);
            }
        }
        match named[..] {
            [(index, _)] => Some(index),
            _ => None,
        }
    }

    fn function(&self, name: &Name, arity: usize) -> Option<usize> {
        let mut functions = self.scope.declarations.functions.iter();
        functions.position(|known| known.0 == *name && known.1 == arity)
    }

    fn has_key(&self, name: &Name) -> bool {
        self.scope.declarations.keys.contains(name)
    }

    /// SchXslt and the ISO skeleton make one stylesheet of a rule file and all that it includes, so a
    /// reference starts at the main file. If it finds nothing there, it starts where it is written.
    /// An included stylesheet stays a file of its own.
    fn bases(&self) -> Vec<String> {
        let (declarations, part) = (self.scope.declarations, self.part);
        let is_in_stylesheet = part.element.document.root().namespace() == XSLT;
        let main_file = if is_in_stylesheet {
            None
        } else {
            declarations.main_file
        };

        let around = part.element.ancestors().map(|outer| part.with(outer));
        let declared: Vec<_> = around
            .filter_map(|outer| outer.xml_attribute("base"))
            .collect();
        let base_in = |path: &str| {
            let file = declarations.sources.files.uri(path);
            declared
                .iter()
                .rfold(file, |base, next| resolve_uri(next, &base))
        };

        let mut bases: Vec<_> = main_file
            .into_iter()
            .chain([part.path])
            .map(base_in)
            .collect();
        // Authoring tools leave an `xml:base` that names the author's own disk.
        bases.push(declarations.sources.files.uri(part.path));
        bases.dedup();
        bases
    }
}
