//! Named templates (10.1). One that nothing calls is never read, since rule files also hold
//! templates for an editor's quick fixes.
//!
//! A call passes each parameter as an array of its value, or as nothing if it leaves it out.

use super::{STANDARD_ATTRIBUTES, check_chain, split_leading};
use crate::read::scope::{Declarations, Owner, Scope};
use crate::read::sources::Part;
use xsdpack_xml::diagnostic::{Diagnostic, Report};
use xsdpack_xml::{Child, Name};
use xsdpack_xpath::Expr;
use xsdpack_xpath::syntax::{Binder, Callee, Kind, TypeOperator};

impl Declarations<'_> {
    /// Reads the templates that have been called, and those that they call.
    pub fn called_templates(&self, report: &mut Report) -> Vec<Expr> {
        let mut bodies = Vec::new();
        while let Some(part) = self.templates.called(bodies.len()) {
            let body = report.keep(self.scope(Owner::Schema).template(part));
            bodies.push(body.unwrap_or_else(Expr::empty));
        }
        bodies
    }
}

impl Scope<'_> {
    fn template(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        part.refuse(STANDARD_ATTRIBUTES)?;
        let (parameters, rest) = split_leading(part, "param");
        check_chain(part, parameters.len(), "parameters")?;
        self.locals
            .resize(parameters.len(), Name::new("", "#argument"));

        let body = self.with_parameters_from(0, part, &parameters, &rest)?;
        self.converted(part, body)
    }

    /// Binds the parameters from the one at `index` on, each to its argument or else its default.
    fn with_parameters_from(
        &mut self,
        index: usize,
        template: Part,
        parameters: &[Part],
        body: &[Child],
    ) -> Result<Expr, Diagnostic> {
        let Some(&parameter) = parameters.get(index) else {
            return self.sequence(template, body);
        };
        parameter.refuse(&["tunnel"])?;

        let given = Expr::new(Kind::Lookup {
            input: Expr::local(index),
            keys: None,
        });
        let variable = Expr::new(Kind::If {
            test: Expr::call("exists", vec![Expr::local(index)]),
            then: self.converted(parameter, given)?,
            otherwise: self.variable(parameter)?.expr,
        });

        let local = self.locals.len();
        self.locals.push(self.name(parameter)?);
        Ok(Expr::new(Kind::Bind {
            binder: Binder::Let,
            local,
            variable,
            body: self.with_parameters_from(index + 1, template, parameters, body)?,
        }))
    }

    /// `value`, converted to the type in the `as` attribute if there is one.
    pub(super) fn converted(&self, part: Part, value: Expr) -> Result<Expr, Diagnostic> {
        Ok(match self.declared_type(part)? {
            Some(declared) => Expr::new(Kind::Typed(TypeOperator::Convert, value, declared)),
            None => value,
        })
    }

    /// `xsl:call-template`
    pub(super) fn call_template(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        let name = self.name(part)?;
        let Some((number, template)) = self.declarations.templates.call(&name) else {
            let written = part.required("name")?;
            return Err(part.error_at("name", format!("no template has the name `{written}`")));
        };

        let mut given = Vec::new();
        for child in part.element.children().map(|child| part.with(child)) {
            if child.xslt() != Some("with-param") {
                return Err(child.unsupported());
            }
            child.refuse(&["tunnel"])?;
            given.push((self.name(child)?, child));
        }

        let mut arguments = Vec::new();
        for parameter in split_leading(template, "param").0 {
            let name = self.name(parameter)?;
            let is_required = matches!(
                parameter.element.token("required"),
                Some("yes" | "true" | "1")
            );
            arguments.push(match given.iter().find(|(known, _)| *known == name) {
                Some(&(_, child)) => Expr::new(Kind::SquareArray(vec![self.variable(child)?.expr])),
                None if is_required => {
                    return Err(part.error(format!("the template needs the parameter `{name}`")));
                }
                None => Expr::empty(),
            });
        }
        Ok(Expr::new(Kind::Call(Callee::Template(number), arguments)))
    }
}
