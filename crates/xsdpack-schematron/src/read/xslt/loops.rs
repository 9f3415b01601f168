//! The instructions that repeat: over items, over groups and over the parts of a string.

use super::{STANDARD_ATTRIBUTES, content, split_leading};
use crate::read::scope::Scope;
use crate::read::sources::Part;
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xpath::Expr;
use xsdpack_xpath::syntax::{Analysis, Grouping, Kind, SortKey};

impl Scope<'_> {
    /// `xsl:for-each` (7), with its `xsl:sort` elements (13).
    pub(super) fn for_each(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        let (sorts, rest) = split_leading(part, "sort");
        let keys = sorts.into_iter().map(|sort| self.sort_key(sort));
        let keys: Vec<_> = keys.collect::<Result<_, _>>()?;

        let mut input = self.expression(part, "select")?.expr;
        let each = self.sequence(part, &rest)?;
        if !keys.is_empty() {
            input = Expr::new(Kind::Sort { input, keys });
        }
        Ok(Expr::new(Kind::ForEach { input, each }))
    }

    fn sort_key(&mut self, part: Part) -> Result<SortKey, Diagnostic> {
        part.refuse(STANDARD_ATTRIBUTES)?;
        part.refuse(&["collation", "lang", "case-order"])?;
        let (order, data_type) = (part.element.token("order"), part.element.token("data-type"));
        if !matches!(order, None | Some("ascending" | "descending")) {
            part.refuse(&["order"])?;
        }

        let mut value = if part.element.attribute("select").is_none() && content(part).is_empty() {
            Expr::new(Kind::ContextItem)
        } else {
            self.attribute_or_body(part, "select")?
        };
        match data_type {
            None => {}
            Some("text") => value = Expr::call("string", vec![value]),
            Some("number") => value = Expr::call("number", vec![value]),
            Some(_) => part.refuse(&["data-type"])?,
        }
        Ok(SortKey {
            value,
            is_descending: order == Some("descending"),
        })
    }

    /// `xsl:for-each-group` (14.3)
    pub(super) fn for_each_group(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        part.refuse(&[
            "group-starting-with",
            "group-ending-with",
            "composite",
            "collation",
        ])?;
        let is_adjacent = part.element.attribute("group-adjacent").is_some();
        let attribute = if is_adjacent {
            "group-adjacent"
        } else {
            "group-by"
        };
        let input = self.expression(part, "select")?.expr;
        let key = self.expression(part, attribute)?.expr;

        let local = self.locals.len();
        self.locals.extend(Grouping::variables());
        let each = self.body(part);
        self.locals.truncate(local);

        Ok(Expr::new(Kind::ForEachGroup(Grouping {
            input,
            key,
            is_adjacent,
            local,
            each: each?,
        })))
    }

    /// `xsl:analyze-string` (15.1)
    pub(super) fn analyze_string(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        part.required("regex")?;
        let template = |name| {
            let written = part.element.attribute(name).unwrap_or_default();
            self.value_template(part, name, written)
        };
        let mut analysis = Analysis {
            input: self.expression(part, "select")?.expr,
            regex: template("regex")?,
            flags: template("flags")?,
            local: self.locals.len(),
            matching: Expr::empty(),
            non_matching: Expr::empty(),
        };

        self.locals.push(Analysis::groups_variable());
        let result = self.add_branches(part, &mut analysis);
        self.locals.truncate(analysis.local);
        result.map(|()| Expr::new(Kind::AnalyzeString(analysis)))
    }

    fn add_branches(&mut self, part: Part, analysis: &mut Analysis) -> Result<(), Diagnostic> {
        for branch in part.element.children().map(|child| part.with(child)) {
            match branch.xslt() {
                Some("matching-substring") => analysis.matching = self.body(branch)?,
                Some("non-matching-substring") => analysis.non_matching = self.body(branch)?,
                Some("fallback") => {}
                _ => return Err(branch.unsupported()),
            }
        }
        Ok(())
    }
}
