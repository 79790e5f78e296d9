//! Finding vector files in files and folders, and picking each one's reader by its content.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::native::{self, Reading};
use super::published::{Published, Reader, Source};
use super::stream::CaseStream;
use super::{FORMAT, VectorFile};
use crate::engine::primitives::json;
use crate::engine::support::error::{Error, InFile, Result};
use crate::engine::support::files::{self, has_extension, identity};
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
    Streamed(String),
}

/// Reads each file once, however many paths lead to it.
pub struct Loader {
    reading: Reading,
    readers: Vec<Reader>,
    visited: HashSet<PathBuf>,
    /// Files in folders that are neither JSON nor plainly documentation.
    passed_over: Vec<PathBuf>,
}

impl Loader {
    pub fn new(reading: Reading, readers: Vec<Reader>) -> Self {
        Self { reading, readers, visited: HashSet::new(), passed_over: Vec::new() }
    }

    pub fn load(&mut self, path: &Path) -> Result<Vec<Found>> {
        if path.is_dir() { self.folder(path) } else { Ok(self.file(path)?.into_iter().collect()) }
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
            if entry.file_type().is_dir() {
                if is_hidden || !self.visited.insert(identity(path)) {
                    walk.skip_current_dir();
                } else {
                    found.extend(self.published_folder(path)?);
                }
            } else if is_json(path) && !is_hidden {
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
        if is_lines(path) && path.is_file() {
            let contents = Contents::Streamed(CaseStream::open(path, &self.reading)?.name);
            return Ok(Some(Found { path: path.to_owned(), contents }));
        }
        self.bytes(path, files::read_bytes(path)?)
    }

    /// Reads what is, or might be, the file at `path`.
    pub fn bytes(&mut self, path: &Path, bytes: Vec<u8>) -> Result<Option<Found>> {
        let found = |contents| Ok(Some(Found { path: path.to_owned(), contents }));
        let text = files::decode(bytes.clone()).in_file(path)?;
        let first_line = text.trim_start().lines().next().unwrap_or_default();
        if is_lines(path)
            || (!has_extension(path, "json") && native::read_header(first_line).is_ok())
        {
            let (file, lines) = read_all(CaseStream::from_bytes(path, bytes, &self.reading)?)?;
            return found(Contents::Whole(file, lines));
        }
        match native::format_of(&text) {
            Some(format) if format.starts_with("canoncheck-export/") => return Ok(None),
            Some(format) if format.starts_with("canoncheck") => {}
            _ => {
                let json = json::parse(text.as_bytes()).in_file(path)?;
                let source = Source { path, bytes: &bytes, json: &json };
                if let Some(published) = self.published_file(&source)? {
                    return Ok(Some(published));
                }
                if json.get("cases").is_none() {
                    let cause = format!(
                        "line 1: JSON of an unknown layout: it has no \"format\": \"{FORMAT}\", and is \
                         not a published layout that canoncheck reads"
                    );
                    return Err(Error::in_file(path, cause));
                }
            }
        }
        let (file, lines) = native::read_file(&text, &self.reading).in_file(path)?;
        found(Contents::Whole(file, lines))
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
        self.visited.extend(published.consumed.iter().map(|path| identity(path)));
        Found { path: path.to_owned(), contents: Contents::Whole(published.file, Vec::new()) }
    }
}

/// Reads the rest of a stream into memory.
fn read_all(mut stream: CaseStream) -> Result<(VectorFile, Vec<usize>)> {
    let (mut cases, mut lines) = (Vec::new(), Vec::new());
    while let Some(case) = stream.next_case()? {
        cases.push(case);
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
