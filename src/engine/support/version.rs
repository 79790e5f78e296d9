//! The `format` that stored files start with, such as `canoncheck-vectors/1`.

use super::text::quote;

/// Checks a file's `format` against the one that this release reads.
pub fn check(found: &str, supported: &str) -> Result<(), String> {
    if found == supported {
        return Ok(());
    }
    let split = |format: &str| {
        let (family, version) = format.rsplit_once('/')?;
        Some((family.to_owned(), version.parse::<u64>().ok()?))
    };
    match (split(found), split(supported)) {
        (Some(theirs), Some(ours)) if theirs.0 == ours.0 && theirs.1 > ours.1 => Err(format!(
            "the format {} is newer than `{supported}`, which this release reads; upgrade canoncheck",
            quote(found)
        )),
        _ => Err(format!("the format is {}, not `{supported}`", quote(found))),
    }
}
