//! The top-level elements of a rule set by their kind, and the patterns that the phase makes active.

use super::parameters::Parameters;
use super::sources::{Part, Sources};
use super::{ALL_PATTERNS, DEFAULT_PHASE};
use xsdpack_xml::diagnostic::Diagnostic;

#[derive(Default)]
pub struct Outline<'a> {
    pub title: Option<Part<'a>>,
    pub namespaces: Vec<Part<'a>>,
    pub variables: Vec<Part<'a>>,
    pub functions: Vec<Part<'a>>,
    /// The named ones.
    pub templates: Vec<Part<'a>>,
    pub keys: Vec<Part<'a>>,
    pub diagnostics: Vec<Part<'a>>,
    pub properties: Vec<Part<'a>>,
    /// Those of every pattern, since published rule sets extend rules across patterns.
    pub abstract_rules: Vec<Part<'a>>,
    pub phases: Vec<String>,
    pub phase: Option<Part<'a>>,
    pub phase_variables: Vec<Part<'a>>,
    pub patterns: Vec<ActivePattern<'a>>,
    pub inactive_patterns: usize,
}

pub struct ActivePattern<'a> {
    pub part: Part<'a>,
    pub title: Option<Part<'a>>,
    pub parameters: Parameters<'a>,
    /// The pattern element that has the `documents` attribute.
    pub documents: Option<Part<'a>>,
    pub variables: Vec<Part<'a>>,
    pub rules: Vec<Part<'a>>,
}

impl<'a> Outline<'a> {
    pub fn new(
        sources: &'a Sources,
        root: Option<Part<'a>>,
        parts: Vec<Part<'a>>,
        wanted_phase: Option<&str>,
    ) -> Result<Self, Diagnostic> {
        let mut outline = Self::default();
        let (mut phases, mut patterns) = (Vec::new(), Vec::new());

        for part in parts {
            match (part.schematron(), part.xslt()) {
                (Some("title"), _) => outline.title = outline.title.or(Some(part)),
                (Some("ns"), _) => outline.namespaces.push(part),
                (Some("let"), _) | (_, Some("variable" | "param")) => outline.variables.push(part),
                (Some("phase"), _) => phases.push(part),
                (Some("rule"), _) if part.is_abstract() => outline.abstract_rules.push(part),
                // In an `appinfo`, a rule often stands alone. It is then a pattern of its own.
                (Some("pattern" | "rule"), _) => patterns.push(part),
                (Some("diagnostic"), _) => outline.diagnostics.push(part),
                (Some("diagnostics"), _) => outline.diagnostics.extend(sources.children(part)?),
                (Some("properties"), _) => outline.properties.extend(sources.children(part)?),
                (_, Some("function")) => outline.functions.push(part),
                (Some("key"), _) | (_, Some("key")) => outline.keys.push(part),
                (_, Some("template")) => outline.add_template(part)?,
                // It only shapes the report of an XSLT processor.
                (_, Some("output")) => {}
                _ => part.skip()?,
            }
        }
        if let Some(root) = root
            && patterns.is_empty()
        {
            return Err(root.error("the rule set has no pattern, so it would check nothing"));
        }

        for &phase in &phases {
            outline.phases.push(phase.required("id")?.into());
        }
        outline.phase = choose_phase(&phases, root, wanted_phase)?;
        let active = outline.read_phase(sources, &patterns)?;

        for &pattern in &patterns {
            outline.add_shared_parts(sources, pattern)?;
            if pattern.is_abstract() {
                continue;
            }
            let is_named = |ids: &Vec<&str>| pattern.id().is_some_and(|id| ids.contains(&id));
            if active.as_ref().is_none_or(is_named) {
                let pattern = ActivePattern::new(sources, pattern, &patterns)?;
                outline.patterns.push(pattern);
            } else {
                outline.inactive_patterns += 1;
            }
        }
        Ok(outline)
    }

    /// Only `xsl:apply-templates`, which is not supported, could reach a template in a mode of its
    /// own. One in the default mode might change what a processor does.
    fn add_template(&mut self, part: Part<'a>) -> Result<(), Diagnostic> {
        let has = |attribute| part.element.attribute(attribute).is_some();
        let has_own_mode = part
            .element
            .token("mode")
            .is_some_and(|mode| !mode.contains('#'));
        if !has_own_mode && (has("match") || !has("name")) {
            return Err(part.unsupported());
        }
        if has("name") {
            self.templates.push(part);
        }
        Ok(())
    }

    /// Takes what other patterns may use of this one: abstract rules, and keys.
    fn add_shared_parts(
        &mut self,
        sources: &'a Sources,
        pattern: Part<'a>,
    ) -> Result<(), Diagnostic> {
        for rule in sources.children(pattern)? {
            if rule.is("rule") && rule.is_abstract() {
                self.abstract_rules.push(rule);
            }
            if rule.xslt() == Some("key") {
                self.keys.push(rule);
            }
            let children = rule.element.children().map(|child| rule.with(child));
            self.keys.extend(children.filter(|child| child.is("key")));
        }
        Ok(())
    }

    /// Takes the phase's variables, and returns the ids of its patterns; `None` stands for all.
    fn read_phase(
        &mut self,
        sources: &'a Sources,
        patterns: &[Part<'a>],
    ) -> Result<Option<Vec<&'a str>>, Diagnostic> {
        let Some(phase) = self.phase else {
            return Ok(None);
        };
        phase.refuse(&["from", "when"])?;

        let mut active = Vec::new();
        for child in sources.children(phase)? {
            match child.schematron() {
                Some("let") => self.phase_variables.push(child),
                Some("active") => {
                    let concrete = patterns.iter().filter(|pattern| !pattern.is_abstract());
                    named(child, "pattern", "pattern", concrete.copied())?;
                    active.push(child.required("pattern")?);
                }
                _ => child.skip()?,
            }
        }
        Ok(Some(active))
    }
}

/// The phase that was asked for if this rule set has it, and else its default.
fn choose_phase<'a>(
    phases: &[Part<'a>],
    root: Option<Part<'a>>,
    wanted: Option<&str>,
) -> Result<Option<Part<'a>>, Diagnostic> {
    let wanted = wanted.unwrap_or(DEFAULT_PHASE);
    if wanted == ALL_PATTERNS {
        return Ok(None);
    }
    if let Some(&phase) = phases.iter().find(|phase| phase.id() == Some(wanted)) {
        return Ok(Some(phase));
    }

    let Some(root) = root else {
        return Ok(None);
    };
    match root.element.token("defaultPhase") {
        None | Some(ALL_PATTERNS) => Ok(None),
        Some(_) => named(root, "defaultPhase", "phase", phases.iter().copied()).map(Some),
    }
}

/// The one of `candidates` whose id is the value of `user`'s `attribute`.
pub fn named<'a>(
    user: Part,
    attribute: &str,
    noun: &str,
    candidates: impl Iterator<Item = Part<'a>> + Clone,
) -> Result<Part<'a>, Diagnostic> {
    with_id(user.required(attribute)?, user, attribute, noun, candidates)
}

/// The one of `candidates` that has `id`, which is written in `user`'s `attribute`.
pub fn with_id<'a>(
    id: &str,
    user: Part,
    attribute: &str,
    noun: &str,
    candidates: impl Iterator<Item = Part<'a>> + Clone,
) -> Result<Part<'a>, Diagnostic> {
    let found = candidates.clone().find(|one| one.id() == Some(id));
    found.ok_or_else(|| {
        user.error_at(attribute, format!("no {noun} has the id `{id}`"))
            .suggest(id, candidates.filter_map(Part::id))
    })
}

impl<'a> ActivePattern<'a> {
    fn new(sources: &'a Sources, part: Part<'a>, all: &[Part<'a>]) -> Result<Self, Diagnostic> {
        let mut pattern = Self {
            part,
            title: None,
            parameters: Parameters::default(),
            documents: None,
            variables: Vec::new(),
            rules: Vec::new(),
        };
        if part.is("rule") {
            pattern.rules.push(part);
            return Ok(pattern);
        }

        let mut parameters = Vec::new();
        pattern.add_content(sources, part, &mut parameters)?;
        if part.element.attribute("is-a").is_some() {
            let abstract_patterns = all.iter().copied().filter(|one| one.is_abstract());
            let base = named(part, "is-a", "abstract pattern", abstract_patterns)?;
            base.refuse(&["is-a"])?;
            pattern.add_content(sources, base, &mut parameters)?;
        }
        pattern.parameters = Parameters::new(&parameters)?;
        Ok(pattern)
    }

    fn add_content(
        &mut self,
        sources: &'a Sources,
        pattern: Part<'a>,
        parameters: &mut Vec<Part<'a>>,
    ) -> Result<(), Diagnostic> {
        if pattern.element.attribute("documents").is_some() {
            self.documents = self.documents.or(Some(pattern));
        }

        for child in sources.children(pattern)? {
            match (child.schematron(), child.xslt()) {
                (Some("title"), _) => self.title = self.title.or(Some(child)),
                (Some("let"), _) | (_, Some("variable")) => self.variables.push(child),
                (Some("rule"), _) => self.rules.push(child),
                (Some("param"), _) => parameters.push(child),
                // The outline has taken it.
                (_, Some("key")) => {}
                _ => child.skip()?,
            }
        }
        Ok(())
    }
}
