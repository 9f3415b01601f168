//! Paths as messages and reports show them.

use std::path::{MAIN_SEPARATOR, Path};

pub trait Slashed {
    /// The path with `/` between its parts on every system, and without Windows' `\\?\` prefix.
    fn slashed(&self) -> String;
}

impl Slashed for Path {
    fn slashed(&self) -> String {
        let text = self.to_string_lossy().replace(MAIN_SEPARATOR, "/");
        if !cfg!(windows) {
            return text;
        }

        match (text.strip_prefix("//?/UNC/"), text.strip_prefix("//?/")) {
            (Some(share), _) => format!("//{share}"),
            (None, Some(rest)) => rest.into(),
            (None, None) => text,
        }
    }
}

#[cfg(all(test, windows))]
mod tests {
    use super::*;

    #[test]
    fn a_path_has_one_kind_of_slash_and_no_verbatim_prefix() {
        assert_eq!(Path::new(r"dist\a/b.zip").slashed(), "dist/a/b.zip");
        assert_eq!(Path::new(r"\\?\C:\a").slashed(), "C:/a");
        assert_eq!(
            Path::new(r"\\?\UNC\host\share\a").slashed(),
            "//host/share/a"
        );
    }
}
