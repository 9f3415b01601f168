//! Output paths that can be unpacked on Windows and on case-insensitive disks.

use super::{RelPath, sha256};
use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;
use url::Url;

const LONGEST_SEGMENT: usize = 180;

/// `name` as one path segment that every system accepts.
pub fn segment(name: &str) -> String {
    let mut safe = name.replace(|c: char| c.is_control() || r#"<>:"|?*\/"#.contains(c), "_");
    if safe.len() > LONGEST_SEGMENT {
        let tail = &safe[safe.ceil_char_boundary(safe.len() - LONGEST_SEGMENT / 2)..];
        safe = format!("{}-{tail}", &sha256(name.as_bytes())[..12]);
    }
    if safe.ends_with(['.', ' ']) {
        safe.push('_');
    }
    let stem = safe
        .split('.')
        .next()
        .unwrap_or_default()
        .trim_end()
        .to_ascii_lowercase();
    let numbered = |device| {
        stem.strip_prefix(device)
            .is_some_and(|rest| matches!(rest.as_bytes(), [b'0'..=b'9']))
    };
    if matches!(&*stem, "con" | "prn" | "aux" | "nul") || numbered("com") || numbered("lpt") {
        safe.insert(stem.len(), '_');
    }
    safe
}

/// `<host>/<path>`: where the schema at `url` is kept, in `vendor/` and in a release.
pub fn url_path(url: &Url) -> RelPath {
    let host = match (url.host_str(), url.port()) {
        (Some(host), Some(port)) => format!("{host}_{port}"),
        (host, _) => host.unwrap_or(url.scheme()).to_owned(),
    };
    let parts = url.path().split('/').filter(|part| !part.is_empty());
    let mut segments = vec![segment(&host)];
    segments.extend(parts.map(|part| segment(&percent_decode_str(part).decode_utf8_lossy())));
    if segments.len() == 1 || url.path().ends_with('/') {
        segments.push("index".into());
    }
    let mut path = segments.join("/");
    if let Some(query) = url.query() {
        path += &format!("-{}", &sha256(query.as_bytes())[..8]);
    }
    let lower = path.to_ascii_lowercase();
    if !lower.ends_with(".xsd") && !lower.ends_with(".wsdl") {
        path += ".xsd";
    }
    RelPath::new(&path)
}

/// Hands out file paths that are portable and differ in more than letter case.
#[derive(Default)]
pub struct PathClaims {
    /// By lower-case path: a folder's spelling, or `None` for a file.
    taken: FxHashMap<String, Option<RelPath>>,
}

impl PathClaims {
    /// The portable path nearest to `wanted` that is still free.
    pub fn claim(&mut self, wanted: &RelPath) -> RelPath {
        let mut path = RelPath::default();
        let mut segments = wanted.segments().map(segment).peekable();
        while let Some(name) = segments.next() {
            let is_folder = segments.peek().is_some();
            let (stem, extension) =
                name.split_at(name.rfind('.').filter(|_| !is_folder).unwrap_or(name.len()));
            for attempt in 1.. {
                let candidate = path.join(if attempt == 1 {
                    name.clone()
                } else {
                    format!("{stem}-{attempt}{extension}")
                });
                let key = candidate.as_str().to_lowercase();
                path = match self.taken.get(&key) {
                    Some(Some(folder)) if is_folder => folder.clone(),
                    Some(_) => continue,
                    None => {
                        self.taken.insert(key, is_folder.then(|| candidate.clone()));
                        candidate
                    }
                };
                break;
            }
        }
        path
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn claimed_paths_never_collide() {
        let mut claims = PathClaims::default();
        let claimed = ["A/x.xsd", "a/X.xsd", "a/x.xsd/y", "aux.xsd", "b./c:d"]
            .map(|path| claims.claim(&RelPath::new(path)).to_string());
        assert_eq!(
            claimed,
            ["A/x.xsd", "A/X-2.xsd", "A/x.xsd-2/y", "aux_.xsd", "b._/c_d"]
        );
    }

    #[test]
    fn a_url_cannot_leave_its_folder() {
        let path = |url| url_path(&Url::parse(url).unwrap()).to_string();
        assert_eq!(
            path("http://h.example:81/a/..%2F..%2Fb"),
            "h.example_81/a/.._.._b.xsd"
        );
        assert_eq!(path("https://h.example/"), "h.example/index.xsd");
    }
}
