//! What can go wrong: a mistake in an expression's text, or a fault when it is evaluated.

/// A static error (2.3.1).
#[derive(Clone, Debug)]
pub struct Mistake {
    pub message: String,
    /// The byte of the expression's text at which it starts.
    pub offset: usize,
    /// Whether the expression is beyond our limits, and not wrong.
    pub is_limit: bool,
}

/// Why an expression has no value.
#[derive(Clone, Debug)]
pub enum Fault {
    /// An error that XPath or XSLT defines.
    Error(String),
    /// One of our limits, which nothing recovers from.
    Limit(String),
}

impl Fault {
    pub fn message(&self) -> &str {
        let (Self::Error(message) | Self::Limit(message)) = self;
        message
    }

    /// Says that this happened when an argument was given to `function`.
    pub(crate) fn in_argument_of(self, function: &str) -> Self {
        match self {
            Self::Error(why) => Self::Error(format!("an argument of `{function}` is wrong: {why}")),
            limit => limit,
        }
    }
}

pub(crate) fn fail<T>(message: impl Into<String>) -> Result<T, Fault> {
    Err(Fault::Error(message.into()))
}
