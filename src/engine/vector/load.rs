//! Finding vector files in files and folders, and picking each one's reader by its content.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use globset::GlobSet;
use walkdir::WalkDir;

use super::native::{self, Reading};
use super::published::{Published, Reader, Source};
use super::stream::CaseStream;
use super::syntax::Syntax;
use super::{Case, FORMAT, VectorFile};
use crate::engine::primitives::json;
use crate::engine::support::error::{Error, InFile, Result};
use crate::engine::support::files::{self, has_extension, identity};
use crate::engine::support::kind::Kind;
use crate::engine::support::text::quote;

/// A vector file that has been found.
pub struct Found {
    /// The file or folder that runs these cases again.
    pub path: PathBuf,
    pub contents: Contents,
}

pub enum Contents {
    /// The cases, and the line of each if the file is native.
    Whole(VectorFile, Vec<usize>),
    /// A `.jsonl` file with this name, whose cases are read as they are run.
    Streamed(String, Reading),
}

impl Found {
    pub fn whole(&self) -> Option<&VectorFile> {
        if let Contents::Whole(file, _) = &self.contents { Some(file) } else { None }
    }

    pub fn name(&self) -> &str {
        match &self.contents {
            Contents::Whole(file, _) => &file.name,
            Contents::Streamed(name, _) => name,
        }
    }
}

/// Reads each file once, however many paths lead to it.
pub struct Loader {
    pub reading: Reading,
    readers: Vec<Reader>,
    visited: HashSet<PathBuf>,
    /// Files in folders that are neither JSON nor plainly documentation.
    passed_over: Vec<PathBuf>,
    /// Files and folders that are not to be read, by any end of their paths.
    pub exclude: Vec<GlobSet>,
    pub excluded: Vec<PathBuf>,
    /// What each file is that no reader knows.
    unknown: Vec<Error>,
}

impl Loader {
    pub fn new(reading: Reading, readers: Vec<Reader>) -> Self {
        let (visited, passed_over, exclude, excluded, unknown) = Default::default();
        Self { reading, readers, visited, passed_over, exclude, excluded, unknown }
    }

    pub fn load(&mut self, path: &Path) -> Result<Vec<Found>> {
        if self.excludes(path) {
            return Ok(Vec::new());
        }
        if path.is_dir() { self.folder(path) } else { Ok(self.file(path)?.into_iter().collect()) }
    }

    /// Names every file that was met and that no reader knows, and says what to do about them.
    pub fn complain(&self) -> Result<()> {
        if self.unknown.is_empty() {
            return Ok(());
        }
        let files: String = self.unknown.iter().map(|file| format!("{file}\n")).collect();
        Err(Error::new(format!(
            "{files}hint: `canoncheck import FILE` prints a manifest that reads a file of another layout in place\n\
             hint: `--exclude GLOB`, or `exclude` in a manifest, leaves files out"
        )))
    }

    pub fn excludes(&mut self, path: &Path) -> bool {
        let parts: Vec<_> = path.iter().collect();
        let ends = || (0..parts.len()).map(|from| parts[from..].iter().collect::<PathBuf>());
        let is_excluded = self
            .exclude
            .iter()
            .any(|globs| !globs.is_empty() && ends().any(|end| globs.is_match(end)));
        self.excluded.extend(is_excluded.then(|| path.to_owned()));
        is_excluded
    }

    /// Whether a reader takes this file. One that is damaged in a reader's layout counts.
    pub fn is_published(&self, path: &Path) -> bool {
        let is_taken = || {
            let bytes = files::read_bytes(path).ok()?;
            let json = json::parse(files::decode(bytes.clone()).ok()?.as_bytes()).ok()?;
            let source = Source { path, bytes: &bytes, json: &json };
            let takes = |reader: &Reader| matches!(reader, Reader::File(read) if !matches!(read(&source), Ok(None)));
            Some(self.readers.iter().any(takes))
        };
        !files::is_stream(path)
            && path.is_file()
            && Kind::of_file(path).is_none()
            && files::glimpse(path).starts_with(['{', '['])
            && is_taken() == Some(true)
    }

    /// Notes files that were read some other way, so that a folder does not offer them again.
    pub fn consume<'p>(&mut self, paths: impl IntoIterator<Item = &'p PathBuf>) {
        self.visited.extend(paths.into_iter().map(|path| identity(path)));
    }

    pub fn passed_over(&self) -> impl Iterator<Item = &PathBuf> {
        self.passed_over.iter().filter(|path| !self.visited.contains(&identity(path)))
    }

    pub fn has_read(&self, path: &Path) -> bool {
        self.visited.contains(&identity(path))
    }

    fn folder(&mut self, root: &Path) -> Result<Vec<Found>> {
        let mut found = Vec::new();
        let mut walk = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
        while let Some(entry) = walk.next() {
            let entry = match entry {
                Ok(entry) => entry,
                // A link back to a folder that is being walked holds nothing new.
                Err(error) if error.loop_ancestor().is_some() => continue,
                Err(error) => {
                    let cause = error.io_error().map_or(error.to_string(), ToString::to_string);
                    return Err(Error::in_file(error.path().unwrap_or(root), cause));
                }
            };
            let path = entry.path();
            let name = entry.file_name().to_string_lossy().to_lowercase();
            let is_hidden = entry.depth() > 0 && name.starts_with('.');
            let is_excluded = entry.depth() > 0 && !is_hidden && self.excludes(path);
            if entry.file_type().is_dir() {
                if is_hidden || is_excluded || !self.visited.insert(identity(path)) {
                    walk.skip_current_dir();
                } else {
                    found.extend(self.published_folder(path)?);
                }
            } else if is_excluded {
                continue;
            } else if !is_hidden
                && (is_json(path)
                    || Kind::of_file(path) == Some(Kind::Vectors)
                    || self.is_published(path))
            {
                if !entry.file_type().is_file() {
                    return Err(Error::in_file(path, "not a regular file"));
                }
                found.extend(self.file(path)?);
            } else if is_json(path) || !(is_hidden || is_documentation(&name)) {
                self.passed_over.push(path.to_owned());
            }
        }
        Ok(found)
    }

    fn published_folder(&mut self, path: &Path) -> Result<Option<Found>> {
        for reader in self.readers.clone() {
            if let Reader::Folder(read) = reader
                && let Some(published) = read(path)?
            {
                return Ok(Some(self.accept(path, published)));
            }
        }
        Ok(None)
    }

    fn file(&mut self, path: &Path) -> Result<Option<Found>> {
        if !self.visited.insert(identity(path)) {
            return Ok(None);
        }
        // A pipe can be read only once, and a run reads a streamed file once for each adapter.
        if is_lines(path) && Kind::of_file(path) == Some(Kind::Vectors) {
            let contents = Contents::Streamed(
                CaseStream::open(path, &self.reading)?.name,
                self.reading.clone(),
            );
            return Ok(Some(Found { path: path.to_owned(), contents }));
        }
        self.bytes(path, files::read_bytes(path)?)
    }

    /// Reads what is, or might be, the file at `path`.
    pub fn bytes(&mut self, path: &Path, bytes: Vec<u8>) -> Result<Option<Found>> {
        let found = |(file, lines)| {
            Ok(Some(Found { path: path.to_owned(), contents: Contents::Whole(file, lines) }))
        };
        let kind = Kind::of(&bytes);
        let text = files::decode(bytes.clone());
        let is_native = text.as_deref().map_or(kind == Some(Kind::Vectors), is_native);
        if kind == Some(Kind::ExportManifest) {
            return Ok(None);
        }
        if is_native {
            let text = text.in_file(path)?;
            let first_line = text.trim_start().lines().next().unwrap_or_default();
            if is_lines(path)
                || (!has_extension(path, "json") && native::read_header(first_line).is_ok())
            {
                return found(read_all(CaseStream::from_bytes(path, bytes, &self.reading)?)?);
            }
            return found(native::read_file(&text, &self.reading).in_file(path)?);
        }
        let parsed =
            text.and_then(|text| json::parse(text.as_bytes()).map_err(|error| error.to_string()));
        if let Ok(json) = &parsed
            && let Some(published) = self.published_file(&Source { path, bytes: &bytes, json })?
        {
            return Ok(Some(published));
        }
        let cause = match (parsed, Syntax::of(path), kind) {
            (Ok(_), ..) => format!(
                "line 1: JSON of an unknown layout: it has no \"format\": \"{FORMAT}\", and is not a published layout that canoncheck reads"
            ),
            (Err(cause), Some(Syntax::Json), _) => cause,
            (_, Some(Syntax::Jsonl), _) => format!(
                "line 1: JSON Lines of an unknown layout: its first line has no \"format\": \"{FORMAT}\""
            ),
            (_, _, Some(kind)) => format!("it is {}, not a vector file", kind.describe()),
            (_, Some(syntax), _) => format!(
                "it is {}, which runs through a manifest that imports it",
                syntax.describe()
            ),
            (Err(cause), None, None) => format!("not a vector file, nor any JSON ({cause})"),
        };
        self.unknown.push(Error::in_file(path, cause));
        Ok(None)
    }

    fn published_file(&mut self, source: &Source) -> Result<Option<Found>> {
        for reader in self.readers.clone() {
            if let Reader::File(read) = reader
                && let Some(published) = read(source)?
            {
                return Ok(Some(self.accept(source.path, published)));
            }
        }
        Ok(None)
    }

    fn accept(&mut self, path: &Path, published: Published) -> Found {
        self.consume(&published.consumed);
        Found { path: path.to_owned(), contents: Contents::Whole(published.file, Vec::new()) }
    }
}

/// Whether a text is meant as a file of ours: it says so, or it has our members and lacks `format`.
fn is_native(text: &str) -> bool {
    if let Some(format) = native::format_of(text) {
        return format.starts_with("canoncheck");
    }
    match json::parse(text.as_bytes()) {
        Ok(json) => {
            let first = json["cases"].as_array().and_then(<[_]>::first);
            first.is_some_and(|case| {
                ["id", "op", "input", "expect"].iter().all(|key| case.get(key).is_some())
            })
        }
        Err(_) => Kind::of(text.as_bytes()) == Some(Kind::Vectors),
    }
}

/// Reads the rest of a stream into memory.
fn read_all(mut stream: CaseStream) -> Result<(VectorFile, Vec<usize>)> {
    let (mut cases, mut lines, mut case) = (Vec::new(), Vec::new(), Case::blank());
    while stream.read_into(&mut case)? {
        cases.push(std::mem::replace(&mut case, Case::blank()));
        lines.push(stream.line);
    }
    Ok((VectorFile::new(stream.name, cases), lines))
}

/// Reads one native file whole, in either layout.
pub fn read_native(path: &Path, reading: &Reading) -> Result<VectorFile> {
    let (file, lines) = if is_lines(path) {
        read_all(CaseStream::open(path, reading)?)?
    } else {
        native::read_file(&files::read_text(path)?, reading).in_file(path)?
    };
    let mut ids = HashSet::new();
    match file.cases.iter().zip(lines).find(|(case, _)| !ids.insert(&case.id)) {
        Some((case, line)) => {
            Err(Error::at_line(path, line, format!("the case id {} is repeated", quote(&case.id))))
        }
        None => Ok(file),
    }
}

pub fn is_lines(path: &Path) -> bool {
    has_extension(path, "jsonl") || has_extension(path, "ndjson")
}

fn is_json(path: &Path) -> bool {
    has_extension(path, "json") || is_lines(path)
}

pub fn is_documentation(name: &str) -> bool {
    let starts = ["license", "licence", "copying", "notice", "readme"];
    starts.iter().any(|start| name.starts_with(start))
        || name.ends_with(".md")
        || name.ends_with(".toml")
}
