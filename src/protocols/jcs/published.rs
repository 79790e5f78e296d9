//! The layout of `testdata/` in cyberphone/json-canonicalization: a text in `input/`, its canonical
//! form under the same name in `output/`, and optionally that form again as hex in `outhex/`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::ops::choices::output;
use super::ops::{CANONICALIZE, input};
use crate::engine::primitives::json;
use crate::engine::support::error::{Error, InFile, Result};
use crate::engine::support::files;
use crate::engine::vector::published::Published;
use crate::engine::vector::{Case, VectorFile};

/// Files by their names without the extension.
type Listing = BTreeMap<String, PathBuf>;

pub fn read(folder: &Path) -> Result<Option<Published>> {
    let (inputs, outputs) = (folder.join("input"), folder.join("output"));
    if !inputs.is_dir() || !outputs.is_dir() {
        return Ok(None);
    }
    let (inputs, outputs) = (list(&inputs, "json")?, list(&outputs, "json")?);
    if !inputs.keys().any(|name| outputs.contains_key(name))
        || inputs.values().any(|path| is_native(path))
    {
        return Ok(None);
    }
    if let Some((_, path)) = outputs.iter().find(|(name, _)| !inputs.contains_key(*name)) {
        return Err(Error::in_file(path, "input/ has no text of this name"));
    }
    let hex_folder = folder.join("outhex");
    let hexes = if hex_folder.is_dir() { list(&hex_folder, "txt")? } else { Listing::new() };

    let mut published = Published::from(VectorFile::named("jcs-published"));
    for (name, text) in &inputs {
        let form = outputs
            .get(name)
            .ok_or_else(|| Error::in_file(text, "output/ has no canonical form of this name"))?;
        let canonical = files::read_bytes(form)?;
        if let Some(path) = hexes.get(name) {
            check_hex(path, &canonical)?;
            published.consumed.push(path.clone());
        }
        let mut case =
            Case::new(name, CANONICALIZE, input(files::read_bytes(text)?), output(canonical));
        case.why = "The file in output/ is the canonical form of the one in input/.".to_owned();
        published.file.cases.push(case);
        published.consumed.extend([text.clone(), form.clone()]);
    }
    Ok(Some(published))
}

/// What this leaves out is still offered to the other readers, so nothing is skipped in silence.
fn list(folder: &Path, extension: &str) -> Result<Listing> {
    let mut listing = Listing::new();
    for entry in fs::read_dir(folder).in_file(folder)? {
        let path = entry.in_file(folder)?.path();
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if path.is_file()
            && files::has_extension(&path, extension)
            && !name.starts_with('.')
            && let Some(other) = listing.insert(name, path.clone())
        {
            let cause = format!("{} would give a case of the same name", other.display());
            return Err(Error::in_file(&path, cause));
        }
    }
    Ok(listing)
}

/// Someone may keep ordinary vector files in folders that happen to have these names.
fn is_native(path: &Path) -> bool {
    let value = files::read_text(path).ok().and_then(|text| json::parse(text.as_bytes()).ok());
    value.is_some_and(|value| value["format"].as_str().is_some_and(|f| f.starts_with("canoncheck")))
}

fn check_hex(path: &Path, canonical: &[u8]) -> Result<()> {
    let digits: String = files::read_text(path)?.split_whitespace().collect();
    match hex::decode(digits) {
        Ok(bytes) if bytes == canonical => Ok(()),
        Ok(_) => Err(Error::in_file(path, "these are not the bytes of the file in output/")),
        Err(cause) => Err(Error::in_file(path, format_args!("bad hex: {cause}"))),
    }
}
