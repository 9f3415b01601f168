//! Markup in which users' text stays text.
//!
//! 1. [`Html`] is written by [`put!`] and [`html!`], which escape every argument that is not itself `Html`.
//! 2. `prose` makes it from Markdown and plain text, `sanitise` from authors' HTML, `highlight` from XML.
//!    `escaped` finds the HTML that an annotation holds as text.
//! 3. `tokens` reads it back, so that `sanitise` can change its links and `markdown` can translate it.
//! 4. `embed` fits it for a file that stands alone, and `parts` cuts it at its headings.

mod embed;
mod escaped;
mod highlight;
mod markdown;
mod parts;
mod prose;
mod sanitise;
mod tokens;

pub use embed::Embedded;
pub use highlight::{highlight, highlight_with_links};
pub use parts::{Part, placeholder};
pub use prose::{Fenced, dedent, is_web_address, markdown_events};
pub use sanitise::{Destination, Ids, SCHEME};

use std::fmt::{self, Display, Formatter};
use std::sync::Arc;

/// Stands for the `doc` folder at the start of an address, in markup that is written once and shown
/// on several pages. Neither XML nor Markdown can hold this character.
pub const DOC_FOLDER: &str = "\0";

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Html(String);

/// Appends to an [`Html`], as `write!` would.
macro_rules! put {
    // `concat!` rules out `{name}` in the format, which would not be escaped.
    ($out:expr, $format:literal $(, $argument:expr)* $(,)?) => {
        $out.append(format_args!(concat!($format) $(, $crate::docs::html::Escaped(&$argument))*))
    };
}

/// Makes an [`Html`], as `format!` would.
macro_rules! html {
    ($($arguments:tt)*) => {{
        let mut out = $crate::docs::html::Html::default();
        $crate::docs::html::put!(out, $($arguments)*);
        out
    }};
}

pub(super) use {html, put};

impl Html {
    /// For [`put!`] alone.
    pub fn append(&mut self, markup: fmt::Arguments) {
        fmt::Write::write_fmt(&mut self.0, markup).expect("writing to a string cannot fail");
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn without_passwords(self) -> Self {
        Self(crate::references::passwords::removed_from_prose(self.0))
    }

    /// Puts `way`, which leads from a page to the `doc` folder, in the place of [`DOC_FOLDER`].
    pub fn settle(&mut self, way: &str) {
        if self.0.contains('\0') {
            self.0 = self.0.replace(DOC_FOLDER, way);
        }
    }

    pub fn join(parts: impl IntoIterator<Item = Self>, separator: &'static str) -> Self {
        Self(
            parts
                .into_iter()
                .map(|part| part.0)
                .collect::<Vec<_>>()
                .join(separator),
        )
    }

    /// Between `open` and `close`, unless there is nothing to wrap.
    pub fn wrapped(self, open: &'static str, close: &'static str) -> Self {
        if self.is_empty() {
            self
        } else {
            Self([open, &self.0, close].concat())
        }
    }

    /// Behind a summary that the reader opens.
    pub fn folded(self, summary: impl Render) -> Self {
        if self.is_empty() {
            self
        } else {
            html!("<details><summary>{}</summary>{}</details>", summary, self)
        }
    }

    /// A message of xsdpack's, whose backticks mark code.
    pub fn message(text: &str) -> Self {
        let part = |(index, part)| {
            if index % 2 == 1 {
                html!("<code>{}</code>", part)
            } else {
                html!("{}", part)
            }
        };
        if text.matches('`').count() % 2 == 1 {
            html!("{}", text)
        } else {
            text.split('`').enumerate().map(part).collect()
        }
    }
}

impl FromIterator<Html> for Html {
    fn from_iter<I: IntoIterator<Item = Html>>(parts: I) -> Self {
        Self(parts.into_iter().map(|part| part.0).collect())
    }
}

/// Templates get it as a string that needs no more escaping.
impl serde::Serialize for Html {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        minijinja::Value::from_safe_string(self.0.clone()).serialize(serializer)
    }
}

/// What can stand in markup, as content or in a double-quoted attribute.
pub trait Render {
    fn render(&self, out: &mut Formatter) -> fmt::Result;
}

pub struct Escaped<'a, T: ?Sized>(pub &'a T);

impl<T: Render + ?Sized> Display for Escaped<'_, T> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.0.render(out)
    }
}

impl Render for str {
    fn render(&self, out: &mut Formatter) -> fmt::Result {
        let mut written = 0;
        for (at, byte) in self.bytes().enumerate() {
            let reference = match byte {
                b'&' => "&amp;",
                b'<' => "&lt;",
                b'>' => "&gt;",
                b'"' => "&quot;",
                _ => continue,
            };
            out.write_str(&self[written..at])?;
            out.write_str(reference)?;
            written = at + 1;
        }
        out.write_str(&self[written..])
    }
}

impl Render for Html {
    fn render(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl Render for usize {
    fn render(&self, out: &mut Formatter) -> fmt::Result {
        self.fmt(out)
    }
}

impl<T: Render> Render for Option<T> {
    fn render(&self, out: &mut Formatter) -> fmt::Result {
        self.as_ref().map_or(Ok(()), |inner| inner.render(out))
    }
}

macro_rules! render_through {
    ($([$($parameter:tt)*] $rendered:ty;)*) => {$(
        impl<$($parameter)*> Render for $rendered {
            fn render(&self, out: &mut Formatter) -> fmt::Result {
                (**self).render(out)
            }
        }
    )*};
}

render_through! {
    [] String;
    [] Arc<str>;
    [T: Render + ?Sized] &T;
}

#[cfg(test)]
mod tests;
