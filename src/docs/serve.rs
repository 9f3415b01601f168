//! A preview on loopback. Pages are served from memory, and reload themselves when new ones are published.

use crate::diagnostic::{Diagnostic, codes};
use crate::project::{Contents, Files, OutputFile, RelPath};
use oxhttp::Server;
use oxhttp::model::header::{CACHE_CONTROL, CONTENT_TYPE};
use oxhttp::model::{Body, HeaderValue, Method, Request, Response, StatusCode};
use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

const GENERATION: &str = "/.generation";
const TEXT: &str = "text/plain;charset=utf-8";
const RELOAD: &str = include_str!("../../templates/assets/reload.js");

#[derive(Default)]
struct Published {
    generation: u64,
    files: FxHashMap<RelPath, Contents>,
}

pub struct Preview {
    pub url: String,
    published: Arc<Mutex<Published>>,
}

fn lock(published: &Mutex<Published>) -> MutexGuard<'_, Published> {
    published.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Preview {
    /// Port 0 is any that is free.
    pub fn start(port: u16, files: Vec<OutputFile>) -> Result<Self, Diagnostic> {
        let published = Arc::default();
        let address = listen(port, Arc::clone(&published)).map_err(|error| {
            codes::IO_ERROR
                .error(format!("cannot listen on port {port}: {error}"))
                .help("choose another with `--port`")
        })?;

        let preview = Self {
            url: format!("http://{address}/"),
            published,
        };
        preview.publish(files);
        Ok(preview)
    }

    pub fn publish(&self, files: Vec<OutputFile>) {
        let mut published = lock(&self.published);
        published.generation += 1;
        published.files = files
            .into_iter()
            .map(|file| (file.path, file.contents))
            .collect();
    }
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
        return respond(StatusCode::OK, TEXT, published.generation.to_string());
    }
    let mut path = RelPath::new(&location);
    if location.ends_with('/') {
        path = path.join("index.html");
    }
    let contents = published.files.get(&path).cloned();
    let Some(Ok(mut body)) = contents.map(Contents::into_bytes) else {
        return respond(StatusCode::NOT_FOUND, TEXT, "There is no such page.");
    };

    if path.has_extension("html") {
        let script = format!(
            r#"<script data-url="{GENERATION}" data-generation="{}">{RELOAD}</script>"#,
            published.generation
        );
        body.extend(script.bytes());
    }
    respond(StatusCode::OK, media_type(&path).unwrap_or(TEXT), body)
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
        ("html", "text/html;charset=utf-8"),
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
