//! What must hold of each reader on any bytes. The property tests and the targets in `fuzz/` both
//! call these, and a broken property is a panic.

#[cfg(test)]
mod properties;

use std::path::Path;

use crate::engine::adapter::wire;
use crate::engine::gate::config::Config;
use crate::engine::primitives::json;
use crate::engine::report::saved::Saved;
use crate::engine::report::{Paths, diff, merge, terminal};
use crate::engine::runner::known::KnownFailures;
use crate::engine::runner::select::{Patterns, pattern_for};
use crate::engine::suite::Manifest;
use crate::engine::support::rng::Rng;
use crate::engine::support::{files, text};
use crate::engine::vector::load::Contents;
use crate::engine::vector::native::{self, Reading};
use crate::engine::vector::{Field, VectorFile};
use crate::protocols::shared::jcs;
use crate::protocols::shared::keys;
use crate::protocols::{self, registry};

/// Strict JSON survives writing, and canonical JSON is its own canonical form.
pub fn json(bytes: &[u8]) {
    let Ok(value) = json::parse(bytes) else { return };
    assert_eq!(json::parse(value.pretty().as_bytes()).as_ref(), Ok(&value));
    let canonical = jcs::to_bytes(&value);
    assert_eq!(jcs::canonicalize(bytes).as_ref(), Ok(&canonical));
    assert_eq!(jcs::canonicalize(&canonical), Ok(canonical));
}

/// Native and published vector files. Whatever is read is written back as the same cases.
pub fn vectors(bytes: &[u8]) {
    let load = |name: &str, bytes: &[u8]| match registry()
        .loader()
        .bytes(Path::new(name), bytes.to_vec())
        .map(|found| found.map(|found| found.contents))
    {
        Ok(Some(Contents::Whole(file, lines))) if !lines.is_empty() => Some(file),
        _ => None,
    };
    let names = ["/no/such/folder/v.json", "/no/such/folder/v.jsonl"];
    for file in names.into_iter().filter_map(|name| load(name, bytes)) {
        for name in names {
            let again: Option<VectorFile> = load(name, file.render_for(Path::new(name)).as_bytes());
            // A case sits two levels deeper in a .json file, which can pass the limit.
            assert!(
                again.is_some_and(|again| again == file)
                    || bytes.len() > 1000 && name.ends_with("json")
            );
        }
    }
    let _ = native::read_line(bytes, &Reading::lenient(), &mut crate::Case::blank());
}

/// An adapter's greeting or reply. A complaint about one is safe to show.
pub fn wire(bytes: &[u8]) {
    let complaints = [wire::read_greeting(bytes).err(), wire::read_reply(bytes, 1).err()];
    assert!(
        complaints
            .iter()
            .flatten()
            .all(|complaint| complaint.chars().all(|c| c == '\n' || !c.is_control()))
    );
}

/// Configs, suite manifests, known failures and key files, in any encoding.
pub fn settings(bytes: &[u8]) {
    let Ok(text) = files::decode(bytes.to_vec()) else { return };
    let path = Path::new("/no/such/folder/file");
    let errors = [
        Config::parse(registry(), path, &text).err(),
        Manifest::parse(path, &text).err(),
        KnownFailures::parse(path, &text).err(),
    ];
    assert!(errors.iter().flatten().all(|error| error.to_string().contains(": line ")));
    let _ = keys::parse_seed(&text);
    if let Ok(known) = KnownFailures::parse(path, &text) {
        let rewritten = known.usage(true).rewrite();
        assert!(
            KnownFailures::parse(path, &rewritten)
                .is_ok_and(|known| known.usage(false).unused().is_empty())
        );
    }
}

/// A saved report. Whatever is read can be shown, and commands no terminal.
pub fn report(bytes: &[u8]) {
    let Ok(saved) = Saved::parse(Path::new("r.json"), &String::from_utf8_lossy(bytes)) else {
        return;
    };
    let Ok(whole) = merge::merge(vec![saved], None) else { return };
    let Ok(reports) = merge::replay(&whole, Paths::default()) else { return };
    let shown = terminal::render(&reports.summary, true);
    assert!(
        anstream::adapter::strip_str(&shown)
            .to_string()
            .chars()
            .all(|c| c == '\n' || !c.is_control())
    );
}

/// Any two byte strings have a small diff with no hidden character; any name has a pattern.
pub fn text(bytes: &[u8]) {
    let (a, b) = bytes.split_at(memchr::memchr(b'|', bytes).unwrap_or(bytes.len() / 2));
    let b = b.strip_prefix(b"|").unwrap_or(b);
    let lines = diff::lines(a, b);
    assert!(
        lines.len() < 20
            && lines
                .iter()
                .all(|line| line.text().len() < 4000 && !line.text().contains(text::is_hidden))
    );
    assert_eq!(a == b, text::visible(a) == text::visible(b));
    let name = format!("t/{}", String::from_utf8_lossy(&a[..a.len().min(200)]));
    let pattern = pattern_for(&name);
    assert!(Patterns::new([pattern.as_str()]).is_ok_and(|patterns| patterns.is_match(&name)));
    assert!(KnownFailures::parse(Path::new("k"), &pattern).is_ok_and(|known| known.lists(&name)));
}

/// Every op of the reference. Eight bytes seed a sound request, and the rest are spliced into it.
pub fn ops(bytes: &[u8]) {
    let Some((seed, patch)) = bytes.split_first_chunk() else { return };
    let mut rng = Rng::new(u64::from_le_bytes(*seed));
    let suite = rng.pick(&registry().generators().collect::<Vec<_>>());
    let (op, input) = (suite.fuzz)(&mut rng);
    let (name, field) = rng.pick(&input.iter().collect::<Vec<_>>());
    let old = crate::engine::adapter::template::contents(field);
    let at = rng.below(old.len() + 1);
    let new = if rng.one_in(4) {
        patch.to_vec()
    } else {
        [&old[..at], patch, &old[rng.range(at..=old.len().min(at + patch.len()))..]].concat()
    };
    let field = match field {
        Field::Bytes(_) => Field::Bytes(new),
        Field::Json(json::Json::String(_)) => String::from_utf8_lossy(&new).into_owned().into(),
        Field::Json(_) => json::parse(&new).unwrap_or_default().into(),
    };
    let input = input.clone().with(name, field);
    if protocols::reference(op, &input).is_ok() || rng.one_in(2) {
        (suite.leeway)(op, &input);
    }
}
