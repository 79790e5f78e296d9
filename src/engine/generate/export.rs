//! A copy of the built-in corpus for vendoring, with a manifest of hashes.

use std::path::Path;

use super::tree::{self, Drift, Entry};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, Object, object};
use crate::engine::report::exit;
use crate::engine::suite::{Plan, Registry};
use crate::engine::support::error::{Error, InFile, Result};
use crate::engine::support::text::{count, did_you_mean, quote};
use crate::engine::support::{console, files, version};
use crate::engine::vector::load::{is_documentation, read_native};
use crate::engine::vector::native::Reading;

const FORMAT: &str = "canoncheck-export/1";
const MANIFEST: &str = "manifest.json";

pub fn write(registry: &'static Registry, root: &Path, suites: Vec<String>) -> Result<u8> {
    let old = root.join(MANIFEST).exists().then(|| read_manifest(root)).transpose()?;
    let suites =
        if suites.is_empty() { old.as_ref().map(suites_of).unwrap_or_default() } else { suites };
    let mut entries = entries(registry, &suites)?;
    let manifest = object! {
        "format" => FORMAT,
        "canoncheck" => env!("CARGO_PKG_VERSION"),
        "suites" => (!suites.is_empty()).then(|| suites.iter().collect::<Json>()),
        "sha256" => hashes(&entries),
    };
    entries.push((MANIFEST.to_owned(), manifest.pretty().into_bytes()));
    let drift = tree::drift(root, &entries)?;
    let is_listed = |path| {
        old.as_ref().is_some_and(|old| path == MANIFEST || old["sha256"].get(path).is_some())
    };
    if let Some(theirs) = drift.iter().find(|file| file.found.is_some() && !is_listed(file.path)) {
        return Err(Error::in_file(
            &root.join(theirs.path),
            "it is not from an export, and would be replaced; export to a folder of its own",
        ));
    }
    // Only what an earlier export wrote, and nobody has changed since, is removed.
    let is_retired = |path: &String| {
        let listed = old.as_ref().and_then(|old| old["sha256"].get(path)?.as_str());
        tree::is_leftover(path)
            || listed.is_some_and(|hash| {
                files::read_bytes(&root.join(path)).is_ok_and(|bytes| sha256_hex(&bytes) == hash)
            })
    };
    let retired: Vec<_> = tree::strays(root, &entries)?.into_iter().filter(is_retired).collect();
    tree::mend(root, &drift)?;
    tree::remove(root, &retired)?;
    console::say(format!(
        "{}: {}; {} written, {} removed",
        root.display(),
        count(entries.len(), "file"),
        drift.len(),
        retired.len()
    ))?;
    Ok(exit::HOLDS)
}

/// Holds a copy against the corpus of this release, so that an edited manifest hides nothing.
pub fn check(registry: &'static Registry, root: &Path, suites: Vec<String>) -> Result<u8> {
    if !root.is_dir() {
        return Err(Error::in_file(root, "not a folder; `canoncheck export DIR` makes the copy"));
    }
    let manifest = read_manifest(root);
    let listed = manifest.clone().unwrap_or_default();
    let is_other_choice = !suites.is_empty() && suites != suites_of(&listed);
    let entries = entries(registry, &if suites.is_empty() { suites_of(&listed) } else { suites })?;
    let describe = |file: &Drift| {
        let is_as_exported = file
            .found
            .as_ref()
            .is_some_and(|found| listed["sha256"][file.path] == sha256_hex(found).into());
        file.describe(root, if is_as_exported { "differs from this release" } else { "edited" })
    };
    let mut lines: Vec<_> = tree::drift(root, &entries)?.iter().map(describe).collect();
    let mut strays = tree::strays(root, &entries)?;
    strays.retain(|path| {
        path != MANIFEST && (path.contains('/') || !is_documentation(&path.to_lowercase()))
    });
    lines.extend(tree::describe_strays(root, &strays));
    match manifest {
        Err(error) => lines.push(format!("no manifest: {error}")),
        Ok(manifest) if manifest["sha256"] != hashes(&entries) => {
            let what =
                if is_other_choice { "these suites in this release" } else { "this release" };
            lines.push(format!(
                "differs: the hashes in {} are not those of {what}",
                root.join(MANIFEST).display()
            ));
        }
        Ok(_) => {}
    }
    let (code, conclusion) = match lines.len() {
        0 => (exit::HOLDS, format!("PASS: {} match this release", count(entries.len(), "file"))),
        _ => {
            let rest = if strays.is_empty() {
                ""
            } else {
                ", but removes no file that you added or edited"
            };
            (
                exit::FAILED,
                format!("FAIL: the copy has drifted; `canoncheck export` restores it{rest}"),
            )
        }
    };
    lines.push(conclusion);
    console::say(lines.join("\n")).map(|()| code)
}

/// The files of these suites, or with none, of all.
fn entries(registry: &'static Registry, suites: &[String]) -> Result<Vec<Entry>> {
    let (manifests, names): (Vec<_>, Vec<_>) =
        suites.iter().partition(|name| files::has_extension(Path::new(name), "toml"));
    if let Some(unknown) = names.iter().find(|name| registry.suites_named(name).is_empty()) {
        let hint = did_you_mean(unknown, registry.names());
        return Err(Error::new(format!(
            "{} is not a built-in suite or a manifest{hint}",
            quote(unknown)
        )));
    }
    let names: Vec<_> = names
        .iter()
        .flat_map(|name| registry.suites_named(name))
        .map(|suite| &suite.name)
        .collect();
    let is_wanted = |path: &str| {
        suites.is_empty()
            || names.iter().any(|suite| {
                path == format!("suites/{suite}.toml")
                    || path.starts_with(&format!("vectors/{suite}/"))
            })
    };
    let attributes =
        (".gitattributes", &b"# Git must not convert the line ends of these files.\n* -text\n"[..]);
    let files = registry.files.iter().copied().filter(|file| is_wanted(file.0));
    let mut entries: Vec<_> = [attributes]
        .into_iter()
        .chain(files)
        .map(|(path, bytes)| (path.to_owned(), bytes.to_vec()))
        .collect();
    for manifest in manifests {
        let own = own_entries(registry, manifest)?;
        if entries.iter().any(|entry| entry.0 == own[0].0) {
            return Err(Error::in_file(
                Path::new(manifest),
                format_args!("another suite of the export is {} too", own[0].0),
            ));
        }
        entries.extend(own);
    }
    Ok(entries)
}

/// A user's suite, laid out as a built-in one: its manifest, and then every case in our own format.
fn own_entries(registry: &'static Registry, manifest: &str) -> Result<Vec<Entry>> {
    let (path, plan) = (Path::new(manifest), Plan::load(registry, &[manifest.to_owned()])?);
    // No name in a file decides where anything is written: only its letters and digits are taken.
    let safe = |name: &str| {
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "-");
        format!("{:-<1.100}", name)
    };
    let suite = safe(&plan.own_manifests()[0].name);
    let mut entries = Vec::<Entry>::new();
    for found in plan.files() {
        let file = found.whole().map_or_else(
            || read_native(&found.path, &Reading::lenient()),
            |file| Ok(file.clone()),
        )?;
        let stem = format!(
            "vectors/{suite}/{}",
            safe(&found.path.file_stem().unwrap_or_default().to_string_lossy())
        );
        let names = [format!("{stem}.json")]
            .into_iter()
            .chain((2..).map(|number| format!("{stem}-{number}.json")));
        let name =
            { names }.find(|name| entries.iter().all(|entry| !entry.0.eq_ignore_ascii_case(name)));
        entries.extend(
            name.filter(|_| !file.cases.is_empty()).map(|name| (name, file.render().into_bytes())),
        );
    }
    let mut table: toml::Table = files::read_text(path)?.parse().in_file(path)?;
    table.retain(|key, _| !matches!(key, "imports" | "exclude"));
    table.insert(
        "files".to_owned(),
        entries.iter().map(|entry| format!("../{}", entry.0)).collect::<Vec<_>>().into(),
    );
    entries.insert(0, (format!("suites/{suite}.toml"), table.to_string().into_bytes()));
    Ok(entries)
}

fn hashes(entries: &[Entry]) -> Json {
    entries.iter().map(|(path, bytes)| (path, sha256_hex(bytes))).collect::<Object>().into()
}

fn read_manifest(root: &Path) -> Result<Json> {
    let path = root.join(MANIFEST);
    let manifest = files::read_json(&path)?;
    version::check(manifest["format"].as_str().unwrap_or("missing"), FORMAT)
        .in_file(&path)
        .map(|()| manifest)
}

fn suites_of(manifest: &Json) -> Vec<String> {
    manifest["suites"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(Json::as_str)
        .map(str::to_owned)
        .collect()
}
