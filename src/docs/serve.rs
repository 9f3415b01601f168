//! A preview on loopback. Pages are served from memory, and reload themselves when new ones are published.

use crate::diagnostic::{Diagnostic, codes};
use crate::project::{Files, OutputFile, RelPath};
use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::net::Ipv4Addr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};
use tiny_http::{Header, Request, Response, Server};

const GENERATION: &str = "/.generation";
const RELOAD: &str = include_str!("../../templates/assets/reload.js");

#[derive(Default)]
struct Published {
    generation: u64,
    files: FxHashMap<RelPath, Vec<u8>>,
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
        let server = Server::http((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
            codes::IO_ERROR
                .error(format!("cannot listen on port {port}: {error}"))
                .help("choose another with `--port`")
        })?;
        let preview = Self {
            url: format!("http://{}/", server.server_addr()),
            published: Arc::default(),
        };
        preview.publish(files);
        let published = preview.published.clone();
        std::thread::spawn(move || {
            for request in server.incoming_requests() {
                let response = answer(&request, &lock(&published));
                // A browser that has gone away is no fault.
                let _ = request.respond(response);
            }
        });
        Ok(preview)
    }

    pub fn publish(&self, files: Vec<OutputFile>) {
        let mut published = lock(&self.published);
        published.generation += 1;
        published.files = files
            .into_iter()
            .map(|file| (file.path, file.bytes))
            .collect();
    }
}

fn answer(request: &Request, published: &Published) -> Response<std::io::Cursor<Vec<u8>>> {
    // Another site can point its own name at loopback, and must not get to read unpublished work.
    let host = request
        .headers()
        .iter()
        .find(|header| header.field.equiv("Host"));
    if host.is_some_and(|host| {
        !matches!(
            host.value.as_str().split(':').next(),
            Some("127.0.0.1" | "localhost")
        )
    }) {
        return Response::from_string("This preview is for localhost.").with_status_code(403);
    }
    let location =
        percent_decode_str(request.url().split('?').next().unwrap_or_default()).decode_utf8_lossy();
    let path = RelPath::new(&location).join(if location.ends_with('/') {
        "index.html"
    } else {
        ""
    });
    let mut body = match published.files.get(&path) {
        Some(bytes) => bytes.clone(),
        None if location == GENERATION => published.generation.to_string().into(),
        None => return Response::from_string("There is no such page.").with_status_code(404),
    };
    if path.has_extension("html") {
        let script = format!(
            r#"<script data-url="{GENERATION}" data-generation="{}">{RELOAD}</script>"#,
            published.generation
        );
        body.extend(script.bytes());
    }
    let headers = [
        ("Content-Type", media_type(&path)),
        ("Cache-Control", "no-store"),
    ];
    let headers = headers
        .into_iter()
        .filter_map(|(name, value)| Header::from_bytes(name, value).ok());
    headers.fold(
        Response::from_data(body).with_chunked_threshold(usize::MAX),
        Response::with_header,
    )
}

fn media_type(path: &RelPath) -> &'static str {
    const TYPES: [(&str, &str); 10] = [
        ("html", "text/html; charset=utf-8"),
        ("css", "text/css; charset=utf-8"),
        ("js", "text/javascript; charset=utf-8"),
        ("svg", "image/svg+xml"),
        ("png", "image/png"),
        ("jpg", "image/jpeg"),
        ("jpeg", "image/jpeg"),
        ("gif", "image/gif"),
        ("webp", "image/webp"),
        ("pdf", "application/pdf"),
    ];
    TYPES
        .iter()
        .find(|(extension, _)| path.has_extension(extension))
        .map_or("text/plain; charset=utf-8", |found| found.1)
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
        let files = Files::folder(&folder).ok().filter(|_| folder.is_dir());
        let sources = files.iter().flat_map(|files| {
            files
                .sources(&RelPath::default())
                .into_iter()
                .map(|path| files.shown(&path))
        });
        let paths = sources
            .chain(self.schemas.iter().cloned())
            .chain(files.is_none().then(|| self.target.clone()));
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
