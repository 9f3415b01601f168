//! User names and passwords in URLs, which must reach no file that xsdpack writes.

use crate::diagnostic::{Diagnostic, codes};
use url::Url;

pub fn are_in(url: &Url) -> bool {
    !url.username().is_empty() || url.password().is_some()
}

pub fn removed(url: &Url) -> Url {
    let mut plain = url.clone();
    // These fail only for a URL without a host, which has no credentials either.
    let _ = plain.set_password(None);
    let _ = plain.set_username("");
    plain
}

pub fn warning() -> Diagnostic {
    codes::PASSWORD_IN_URL.warning("this URL holds a user name or password")
}

/// `url` with the user name and password of `source`.
pub fn copied(url: &Url, source: &Url) -> Url {
    let mut full = url.clone();
    let _ = full.set_username(source.username());
    let _ = full.set_password(source.password());
    full
}
