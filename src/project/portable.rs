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
    /// By the path in lower case.
    taken: FxHashMap<String, Claim>,
}

enum Claim {
    File,
    /// As it was first spelt.
    Folder(RelPath),
}

impl PathClaims {
    /// The portable path nearest to `wanted` that is still free.
    pub fn claim(&mut self, wanted: &RelPath) -> RelPath {
        let names: Vec<_> = wanted.segments().map(segment).collect();
        let Some((file_name, folder_names)) = names.split_last() else {
            return RelPath::default();
        };

        let mut folder = RelPath::default();
        for name in folder_names {
            folder = self.claim_folder(&folder, name);
        }
        self.claim_file(&folder, file_name)
    }

    /// A folder is shared with all who want it in any letter case, but not with a file.
    fn claim_folder(&mut self, parent: &RelPath, name: &str) -> RelPath {
        for path in numbered(parent, name, "") {
            let claim = self
                .taken
                .entry(path.as_str().to_lowercase())
                .or_insert(Claim::Folder(path));
            if let Claim::Folder(folder) = claim {
                return folder.clone();
            }
        }
        unreachable!("the numbers never end")
    }

    fn claim_file(&mut self, folder: &RelPath, name: &str) -> RelPath {
        let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
        let is_free = |path: &RelPath| !self.taken.contains_key(&path.as_str().to_lowercase());
        let path = numbered(folder, stem, extension)
            .find(is_free)
            .expect("the numbers never end");

        self.taken.insert(path.as_str().to_lowercase(), Claim::File);
        path
    }
}

/// `a.xsd`, `a-2.xsd`, `a-3.xsd` and so on, in `folder`.
fn numbered(folder: &RelPath, stem: &str, extension: &str) -> impl Iterator<Item = RelPath> {
    (1u64..).map(move |number| match number {
        1 => folder.join(format!("{stem}{extension}")),
        _ => folder.join(format!("{stem}-{number}{extension}")),
    })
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
