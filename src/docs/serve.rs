//! A preview on loopback. Pages are served from memory, and reload themselves when new ones are published.

use crate::diagnostic::{Diagnostic, Report, codes};
use crate::project::{Contents, Files, OutputFile, RelPath};
use oxhttp::Server;
use oxhttp::model::header::{CACHE_CONTROL, CONTENT_TYPE};
use oxhttp::model::{Body, HeaderValue, Method, Request, Response, StatusCode};
use percent_encoding::percent_decode_str;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

const GENERATION: &str = "/.generation";
const TEXT: &str = "text/plain;charset=utf-8";
const HTML: &str = "text/html;charset=utf-8";
const RELOAD: &str = include_str!("../../templates/assets/reload.js");
const NO_PAGE: &str = include_str!("../../templates/no-page.html");

/// The ports that a preview takes unasked. Systems hand out none of these on their own.
const PORTS: std::ops::Range<u16> = 20_000..30_000;

#[derive(Default)]
struct Published {
    /// When the files were published, which tells them from those of an earlier run too.
    generation: String,
    files: FxHashMap<RelPath, Contents>,
    /// Why the files are not those of the project as it is now; empty if they are.
    errors: String,
}

pub struct Preview {
    pub url: String,
    published: Arc<Mutex<Published>>,
}

fn lock(published: &Mutex<Published>) -> MutexGuard<'_, Published> {
    published.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Preview {
    /// Port 0 is any that is free. Without a port, a `project` gets the same one each time if that is
    /// free, so that its open pages find the preview again after a restart.
    pub fn start(port: Option<u16>, project: &Path) -> Result<Self, Diagnostic> {
        let published = Arc::default();
        let on = |port| listen(port, Arc::clone(&published));

        let address = match port {
            Some(port) => on(port),
            None => on(usual_port(project)).or_else(|_| on(0)),
        };
        let address = address.map_err(|error| {
            let port = port.unwrap_or(0);
            codes::IO_ERROR
                .error(format!("cannot listen on port {port}: {error}"))
                .help("choose another with `--port`")
        })?;

        Ok(Self {
            url: format!("http://{address}/"),
            published,
        })
    }

    pub fn publish(&self, files: Vec<OutputFile>) {
        let now = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH);
        let files = files.into_iter().map(|file| (file.path, file.contents));

        *lock(&self.published) = Published {
            generation: now.unwrap_or_default().as_nanos().to_string(),
            files: files.collect(),
            errors: String::new(),
        };
    }

    /// Shows `errors` over the last good pages.
    pub fn fail(&self, errors: String) {
        lock(&self.published).errors = errors;
    }
}

fn usual_port(project: &Path) -> u16 {
    let hash = FxBuildHasher.hash_one(project.canonicalize().unwrap_or_default());
    PORTS.start + (hash % PORTS.len() as u64) as u16
}

/// Starts the server. Each connection has a thread of its own, so an idle one holds up no other.
fn listen(port: u16, published: Arc<Mutex<Published>>) -> io::Result<SocketAddr> {
    // The server does not tell which port it was given, so a free one is found first.
    let address = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?.local_addr()?;

    let server = Server::new(move |request| {
        let mut response = answer(request, &lock(&published));
        if request.method() == Method::HEAD {
            *response.body_mut() = Body::empty();
        }
        response
    });
    server.bind(address).spawn()?;
    Ok(address)
}

fn answer(request: &Request<Body>, published: &Published) -> Response<Body> {
    // Another site can point its own name at loopback, and must not get to read unpublished work.
    if !matches!(request.uri().host(), Some("127.0.0.1" | "localhost")) {
        return respond(
            StatusCode::FORBIDDEN,
            TEXT,
            "This preview is for localhost.",
        );
    }

    let location = percent_decode_str(request.uri().path()).decode_utf8_lossy();
    if location == GENERATION {
        let state = format!("{}\n{}", published.generation, published.errors);
        return respond(StatusCode::OK, TEXT, state);
    }
    let mut path = RelPath::new(&location);
    if location.ends_with('/') {
        path = path.join("index.html");
    }

    let with_reload = |mut page: Vec<u8>| {
        let generation = &published.generation;
        let attributes = format!(r#"data-url="{GENERATION}" data-generation="{generation}""#);
        page.extend(format!("<script {attributes}>{RELOAD}</script>").bytes());
        page
    };
    match published
        .files
        .get(&path)
        .cloned()
        .map(Contents::into_bytes)
    {
        Some(Ok(page)) if path.has_extension("html") => {
            respond(StatusCode::OK, HTML, with_reload(page))
        }
        Some(Ok(file)) => respond(StatusCode::OK, media_type(&path).unwrap_or(TEXT), file),
        // It reloads too, since the page may come back.
        _ => respond(StatusCode::NOT_FOUND, HTML, with_reload(NO_PAGE.into())),
    }
}

fn respond(status: StatusCode, media_type: &'static str, body: impl Into<Body>) -> Response<Body> {
    let mut response = Response::new(body.into());
    *response.status_mut() = status;

    let headers = response.headers_mut();
    headers.insert(CONTENT_TYPE, HeaderValue::from_static(media_type));
    headers.insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}

/// `None` for a kind of file that a browser needs no type for.
pub(super) fn media_type(path: &RelPath) -> Option<&'static str> {
    const TYPES: [(&str, &str); 14] = [
        ("html", HTML),
        ("css", "text/css;charset=utf-8"),
        ("js", "text/javascript;charset=utf-8"),
        ("csv", "text/csv;charset=utf-8"),
        ("svg", "image/svg+xml"),
        ("png", "image/png"),
        ("jpg", "image/jpeg"),
        ("jpeg", "image/jpeg"),
        ("gif", "image/gif"),
        ("webp", "image/webp"),
        ("avif", "image/avif"),
        ("bmp", "image/bmp"),
        ("pdf", "application/pdf"),
        (
            "xlsx",
            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        ),
    ];
    let found = TYPES
        .iter()
        .find(|(extension, _)| path.has_extension(extension));
    found.map(|(_, media_type)| *media_type)
}

/// The files of a project, watched by their sizes and dates, which works on every disk.
pub struct Watch {
    target: PathBuf,
    /// Schemas that the last good build read, which may lie outside the project.
    schemas: Vec<PathBuf>,
    stamps: BTreeMap<PathBuf, Option<(u64, SystemTime)>>,
}

impl Watch {
    pub fn new(target: &Path) -> Self {
        let mut watch = Self {
            target: target.into(),
            schemas: Vec::new(),
            stamps: BTreeMap::new(),
        };
        watch.stamps = watch.stamps();
        watch
    }

    pub fn include(&mut self, loaded: &crate::load::Loaded) {
        let sources = loaded.model.set.docs.iter().filter_map(|doc| doc.source());
        self.schemas = sources
            .map(|path| loaded.project.files.shown(path))
            .collect();
        self.stamp_new_files();
    }

    /// Also watches the files that `report` finds fault with, which a failed build does not list.
    pub fn include_faulty(&mut self, report: &Report) {
        for place in report.errors().filter_map(Diagnostic::place) {
            let path = PathBuf::from(&place.file.name);
            if !self.schemas.contains(&path) {
                self.schemas.push(path);
            }
        }
        self.stamp_new_files();
    }

    fn stamp_new_files(&mut self) {
        for (path, stamp) in self.stamps() {
            self.stamps.entry(path).or_insert(stamp);
        }
    }

    fn stamps(&self) -> BTreeMap<PathBuf, Option<(u64, SystemTime)>> {
        let is_manifest = self.target.ends_with(crate::project::MANIFEST);
        let folder = if is_manifest {
            self.target.with_file_name(".")
        } else {
            self.target.clone()
        };

        let mut paths = self.schemas.clone();
        if folder.is_dir()
            && let Ok(files) = Files::folder(&folder)
        {
            let sources = files.sources(&RelPath::default());
            paths.extend(sources.iter().map(|path| files.shown(path)));
        } else {
            paths.push(self.target.clone());
        }

        let stamp = |path: &Path| {
            path.metadata()
                .and_then(|found| Ok((found.len(), found.modified()?)))
                .ok()
        };
        // A log of this very process would set off one rebuild after another.
        let logs =
            ["/dev/stdout", "/dev/stderr"].map(|stream| Path::new(stream).canonicalize().ok());
        let is_log = |path: &PathBuf| {
            logs.iter()
                .flatten()
                .any(|log| log.file_name() == path.file_name())
        };
        paths
            .into_iter()
            .filter(|path| !is_log(path))
            .map(|path| (path.clone(), stamp(&path)))
            .collect()
    }

    /// Returns once a file has changed, appeared or gone.
    pub fn wait(&mut self) {
        const PAUSE: Duration = Duration::from_millis(250);
        loop {
            std::thread::sleep(PAUSE);
            let stamps = self.stamps();
            if stamps != std::mem::replace(&mut self.stamps, stamps.clone()) {
                return;
            }
        }
    }
}
