//! What a protocol supplies so that its owner's own vector files run unchanged.

use std::path::{Path, PathBuf};

use super::VectorFile;
use crate::engine::primitives::json::Json;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::quote;

/// A reader of one published layout. It answers `Ok(None)` to whatever is not that layout, and
/// decides by content, never by a file's name.
#[derive(Clone, Copy)]
pub enum Reader {
    /// Offered each JSON file that is not a native vector file.
    File(fn(&Source) -> Result<Option<Published>>),
    /// Offered each folder before its files are.
    Folder(fn(&Path) -> Result<Option<Published>>),
}

/// A JSON file on offer to the readers.
pub struct Source<'a> {
    pub path: &'a Path,
    /// The file exactly as it is on disk.
    pub bytes: &'a [u8],
    /// The file, decoded from UTF-16 or without its BOM if need be, and parsed.
    pub json: &'a Json,
}

/// What a reader made of a file or folder.
pub struct Published {
    /// Several published files may give the same name, if their case ids differ.
    pub file: VectorFile,
    /// Other files and folders that the reader has read, so that they are not offered again.
    pub consumed: Vec<PathBuf>,
}

impl From<VectorFile> for Published {
    fn from(file: VectorFile) -> Self {
        Self { file, consumed: Vec::new() }
    }
}

impl<'a> Source<'a> {
    /// The file's name without its extension.
    pub fn stem(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn root(&self) -> Node<'a> {
        Node { file: self.path, place: String::new(), json: self.json }
    }
}

/// A value in a file, which knows its place so that errors can name it.
#[derive(Clone)]
pub struct Node<'a> {
    file: &'a Path,
    place: String,
    pub json: &'a Json,
}

impl<'a> Node<'a> {
    /// `file: at inputs.ballots[2]: cause`.
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        let place = if self.place.is_empty() { "the top" } else { self.place() };
        Error::in_file(self.file, format_args!("at {place}: {cause}"))
    }

    pub fn place(&self) -> &str {
        self.place.trim_start_matches('.')
    }

    pub fn optional(&self, name: &str) -> Option<Self> {
        let json = self.json.get(name)?;
        Some(Self { file: self.file, place: format!("{}.{name}", self.place), json })
    }

    pub fn get(&self, name: &str) -> Result<Self> {
        self.optional(name).ok_or_else(|| self.error(format!("{} is missing", quote(name))))
    }

    pub fn str(&self) -> Result<&'a str> {
        self.json.as_str().ok_or_else(|| self.wrong_type("a string"))
    }

    pub fn hex(&self) -> Result<Vec<u8>> {
        hex::decode(self.str()?).map_err(|cause| self.error(format!("bad hex: {cause}")))
    }

    pub fn items(&self) -> Result<Vec<Self>> {
        let items = self.json.as_array().ok_or_else(|| self.wrong_type("an array"))?;
        let node = |(index, json)| Self {
            file: self.file,
            place: format!("{}[{index}]", self.place),
            json,
        };
        Ok(items.iter().enumerate().map(node).collect())
    }

    /// The members that are not in `known`, as entries for [`VectorFile::not_checked`].
    pub fn others(&self, known: &[&str]) -> Vec<String> {
        let file = self.file.file_name().unwrap_or_default().to_string_lossy();
        let names = self.json.as_object().into_iter().flat_map(|members| members.iter());
        let others = names.filter(|member| !known.contains(&member.0));
        others
            .filter_map(|(name, _)| Some(format!("{file}: {}", self.optional(name)?.place())))
            .collect()
    }

    fn wrong_type(&self, wanted: &str) -> Error {
        self.error(format!("expected {wanted}, found {}", self.json.kind()))
    }
}
