//! Datatype Valid (Datatypes 4.1.4).
//!
//! `test` only decides, and `evaluate` also makes the value. Neither allocates when it fails, since
//! members of a union fail in valid documents too. `invalid` explains a failure afterwards.

use super::enumeration::atoms;
use super::facet::{Facets, Setting, Single};
use super::lexical::{self, Extent};
use super::miss::Miss;
use super::{Context, Definition, FacetKind, SimpleType, Variety};
use crate::{Atom, Item, Primitive, Value, WhiteSpace, XsdVersion};
use std::cmp::Ordering;
use xsdpack_xml::chars::{tokens, trim};

impl Definition {
    #[inline]
    pub(super) fn test(&self, text: &str, context: &dyn Context) -> Result<(), Miss> {
        if self.accepts_anything {
            return Ok(());
        }
        match &self.variety {
            &Variety::Atomic(primitive) if self.facets.assertions.is_empty() => {
                if takes_length(primitive) {
                    self.test_unordered(primitive, text, context)
                } else {
                    self.test_ordered(primitive, trim(text), context)
                }
            }
            Variety::List(item) if !self.facets.need_value() => self.test_list(item, text, context),
            Variety::Union(members) if self.facets.are_none() => test_union(members, text, context),
            _ => self.evaluate(text, context).map(drop),
        }
    }

    /// The value, and the whitespace rule that gave its literal: in a union, that of the member.
    pub(super) fn evaluate(
        &self,
        text: &str,
        context: &dyn Context,
    ) -> Result<(Value, WhiteSpace), Miss> {
        let atomic = |atom| {
            let (built_in, tag) = (self.built_in, self.tag);
            (
                Value::Atomic(Item {
                    atom,
                    built_in,
                    tag,
                }),
                self.white_space,
            )
        };
        let (value, white_space) = match &self.variety {
            Variety::Any => atomic(Atom::String(text.into())),
            &Variety::Atomic(primitive) if takes_length(primitive) => {
                self.test_unordered(primitive, text, context)?;
                let literal = self.white_space.apply(text);
                atomic(lexical::parse(primitive, &literal, self.version, context)?)
            }
            &Variety::Atomic(primitive) => atomic(self.ordered(primitive, trim(text), context)?),
            Variety::List(item) => (self.list(item, text, context)?, WhiteSpace::Collapse),
            Variety::Union(members) => self.union(members, text, context)?,
        };

        for (position, assertion) in self.facets.assertions.iter().enumerate() {
            if !context.assertion(assertion.id, &value) {
                return Err(Miss::Assertion(position as u32));
            }
        }
        Ok((value, white_space))
    }

    #[inline]
    fn test_syntax(&self, literal: &str) -> Result<(), Miss> {
        if self.syntax.is_some_and(|is_literal| !is_literal(literal)) {
            return Err(Miss::Lexical);
        }
        Ok(())
    }

    /// Strings, URIs, binary data and QNames.
    fn test_unordered(
        &self,
        primitive: Primitive,
        text: &str,
        context: &dyn Context,
    ) -> Result<(), Miss> {
        // Base64 may be megabytes in many lines, and only a pattern can tell how it was wrapped.
        let can_stay_wrapped =
            primitive == Primitive::Base64Binary && self.facets.patterns.is_empty();
        let white_space = if can_stay_wrapped {
            WhiteSpace::Preserve
        } else {
            self.white_space
        };
        let literal = &*white_space.apply(text);

        self.test_syntax(literal)?;
        let extent = lexical::scan(primitive, literal, self.version, context)?;
        if let Some(enumeration) = &self.facets.enumeration {
            let is_listed = if self.literals_are_values() {
                enumeration.has_literal(literal)
            } else {
                let atom = lexical::parse(primitive, literal, self.version, context)?;
                enumeration.has_value([&atom].into_iter())
            };
            if !is_listed {
                return Err(Miss::Enumeration);
            }
        } else if self.lacks_enumeration {
            return Err(Miss::BareNotation);
        }
        self.facets.test_length(literal, extent)?;
        self.facets.test_patterns(literal)
    }

    #[inline]
    fn test_ordered(
        &self,
        primitive: Primitive,
        literal: &str,
        context: &dyn Context,
    ) -> Result<(), Miss> {
        // Most values need not be made: either any will do, or any integer in a range.
        let is_plainly_valid = match &self.integers {
            Some(range) => literal.parse().is_ok_and(|number| range.contains(&number)),
            None if self.facets.are_none() && self.syntax.is_none() => {
                lexical::is_literal(primitive, literal, self.version)
            }
            None => false,
        };
        if is_plainly_valid {
            return Ok(());
        }
        self.ordered(primitive, literal, context).map(drop)
    }

    /// Numbers, dates, durations and booleans. No literal of theirs has whitespace inside.
    fn ordered(
        &self,
        primitive: Primitive,
        literal: &str,
        context: &dyn Context,
    ) -> Result<Atom, Miss> {
        let atom = lexical::parse(primitive, literal, self.version, context)?;
        self.test_syntax(literal)?;

        if let Some(enumeration) = &self.facets.enumeration
            && !enumeration.has_value([&atom].into_iter())
        {
            return Err(Miss::Enumeration);
        }
        for single in &self.facets.tested {
            if !single.admits(&atom, self.version) {
                return Err(Miss::Single(single.kind));
            }
        }
        self.facets.test_patterns(literal)?;
        Ok(atom)
    }

    fn test_list(&self, item: &SimpleType, text: &str, context: &dyn Context) -> Result<(), Miss> {
        let mut count = 0;
        for token in tokens(text) {
            item.0
                .test(token, context)
                .map_err(|_| Miss::Item(count as u32))?;
            count += 1;
        }
        self.facets.test_list(text, count)
    }

    fn list(&self, item: &SimpleType, text: &str, context: &dyn Context) -> Result<Value, Miss> {
        let mut items = Vec::new();
        for (position, token) in tokens(text).enumerate() {
            match item.0.evaluate(token, context) {
                Ok((Value::Atomic(item), _)) => items.push(item),
                Ok((Value::List(inner), _)) => items.extend(inner),
                Err(_) => return Err(Miss::Item(position as u32)),
            }
        }
        self.facets.test_list(text, items.len())?;

        let value = Value::List(items);
        self.facets.test_enumeration(&value)?;
        Ok(value)
    }

    /// The first member that takes the text gives the value, even if the union's facets refuse it.
    fn union(
        &self,
        members: &[SimpleType],
        text: &str,
        context: &dyn Context,
    ) -> Result<(Value, WhiteSpace), Miss> {
        let mut results = members
            .iter()
            .map(|member| member.0.evaluate(text, context));
        let (value, white_space) = results.find_map(Result::ok).ok_or(Miss::NoMember)?;

        self.facets.test_enumeration(&value)?;
        if !self.facets.patterns.is_empty() {
            self.facets.test_patterns(&white_space.apply(text))?;
        }
        Ok((value, white_space))
    }
}

fn test_union(members: &[SimpleType], text: &str, context: &dyn Context) -> Result<(), Miss> {
    if members
        .iter()
        .any(|member| member.0.test(text, context).is_ok())
    {
        return Ok(());
    }
    Err(Miss::NoMember)
}

#[inline]
pub(super) fn takes_length(primitive: Primitive) -> bool {
    !primitive.is_ordered() && primitive != Primitive::Boolean
}

impl Facets {
    #[inline]
    fn test_patterns(&self, literal: &str) -> Result<(), Miss> {
        for (position, step) in self.patterns.iter().enumerate() {
            if !step
                .alternatives
                .iter()
                .any(|pattern| pattern.is_match(literal))
            {
                return Err(Miss::Pattern(position as u32));
            }
        }
        Ok(())
    }

    fn test_enumeration(&self, value: &Value) -> Result<(), Miss> {
        match &self.enumeration {
            Some(enumeration) if !enumeration.has_value(atoms(value)) => Err(Miss::Enumeration),
            _ => Ok(()),
        }
    }

    fn test_list(&self, text: &str, count: usize) -> Result<(), Miss> {
        self.test_length(text, Extent::Units(count))?;
        if self.patterns.is_empty() {
            return Ok(());
        }
        self.test_patterns(&WhiteSpace::Collapse.apply(text))
    }

    #[inline]
    fn test_length(&self, literal: &str, extent: Extent) -> Result<(), Miss> {
        // A character has one to four bytes, which mostly decides.
        let (least, most) = match extent {
            Extent::Characters => (literal.len().div_ceil(4), literal.len()),
            Extent::Units(count) => (count, count),
            Extent::None => return Ok(()),
        };
        for single in &self.tested {
            let is_met = (single.admits_length(least) && single.admits_length(most))
                || (least < most && single.admits_length(literal.chars().count()));
            if !is_met {
                return Err(Miss::Single(single.kind));
            }
        }
        Ok(())
    }
}

impl Single {
    #[inline]
    fn admits_length(&self, length: usize) -> bool {
        match (self.kind, &self.setting) {
            (FacetKind::Length, &Setting::Count(limit)) => length as u64 == limit,
            (FacetKind::MinLength, &Setting::Count(limit)) => length as u64 >= limit,
            (FacetKind::MaxLength, &Setting::Count(limit)) => length as u64 <= limit,
            _ => true,
        }
    }

    #[inline]
    fn admits(&self, atom: &Atom, version: XsdVersion) -> bool {
        match (&self.setting, atom) {
            (Setting::Bound(bound), _) => {
                let order = match atom.compare(bound) {
                    Some(order) => order,
                    // In XSD 1.0, NaN equals itself.
                    None if version == XsdVersion::V1_0 && atom == bound => Ordering::Equal,
                    None => return false,
                };
                match self.kind {
                    FacetKind::MinInclusive => order.is_ge(),
                    FacetKind::MinExclusive => order.is_gt(),
                    FacetKind::MaxInclusive => order.is_le(),
                    _ => order.is_lt(),
                }
            }
            (&Setting::Count(limit), Atom::Decimal(number)) => match self.kind {
                FacetKind::TotalDigits => number.total_digits() <= limit,
                _ => number.fraction_digits() <= limit,
            },
            (&Setting::Timezone(Some(is_required)), Atom::DateTime(value)) => {
                value.timezone().is_some() == is_required
            }
            _ => true,
        }
    }
}
