//! A diff of two byte strings in which every byte can be seen.
//!
//! Only a window around the first difference is compared, which bounds both time and size.

use std::hash::Hash;

use imara_diff::{Algorithm, Diff, Hunk, InternedInput, Interner};
use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthStr;

use super::line::{Line, Tone};
use crate::engine::runner::mismatch::first_difference;
use crate::engine::support::text::{char_start, visible};
use crate::engine::vector::write::as_text;

/// Bytes of a line that are shown before its first difference, and from it on.
const BEFORE: usize = 40;
const AFTER: usize = 120;
/// Lines that are shown before the first that differs, and compared from it on.
const CONTEXT: usize = 2;
const COMPARED: usize = 40;
const MAX_LINES: usize = 16;

pub fn lines(expected: &[u8], actual: &[u8]) -> Vec<Line> {
    let has_lines = |bytes: &[u8]| bytes.trim_ascii_end().contains(&b'\n');
    let is_binary = as_text(expected).is_none() && as_text(actual).is_none();
    let mut lines = if !is_binary && has_lines(expected) {
        by_line(expected, actual)
    } else {
        pair(expected, actual, is_binary).into()
    };
    lines.extend(hint(expected, actual).map(|hint| Line::plain("hint", hint)));
    lines
}

/// The two sides near their first difference, whatever lines they have, and a caret under it.
pub fn around_difference(expected: &[u8], actual: &[u8]) -> [Line; 3] {
    pair(expected, actual, as_text(expected).is_none() && as_text(actual).is_none())
}

/// Both sides of one line, and a caret under the first difference.
fn pair(expected: &[u8], actual: &[u8], as_hex: bool) -> [Line; 3] {
    let at = first_difference(expected, actual);
    let (before, after) = if as_hex { (BEFORE / 2, AFTER / 2) } else { (BEFORE, AFTER) };
    let start = char_start(expected, at.saturating_sub(before))
        .min(char_start(actual, at.saturating_sub(before)));
    let [old, new] = [expected, actual].map(|bytes| {
        let end = char_start(bytes, bytes.len().min(at + after)).max(start);
        let mut units = units(&bytes[start..end], as_hex);
        units.splice(..0, (start > 0).then(|| "…".to_owned()));
        units.extend((end < bytes.len()).then(|| "…".to_owned()));
        units
    });
    let mut sides = [Line::new("expected"), Line::new("actual")];
    for (old, new) in stretches(&old, &new) {
        let tones = if old == new { [Tone::Plain; 2] } else { [Tone::Expected, Tone::Actual] };
        sides[0].push(tones[0], old.concat());
        sides[1].push(tones[1], new.concat());
    }
    let same: String =
        old.iter().zip(&new).take_while(|(a, b)| a == b).map(|pair| pair.0.as_str()).collect();
    let [old, new] = sides;
    [old, new, Line::toned("", Tone::Actual, " ".repeat(same.width()) + "^")]
}

/// Both sides, cut into stretches that are in turn the same and different.
fn stretches<'a, T: Hash + Eq>(old: &'a [T], new: &'a [T]) -> Vec<(&'a [T], &'a [T])> {
    let mut input = InternedInput { before: vec![], after: vec![], interner: Interner::new(0) };
    input.update_before(old.iter());
    input.update_after(new.iter());
    let mut diff = Diff::compute(Algorithm::MyersMinimal, &input);
    diff.postprocess_no_heuristic(&input);
    let mut cuts = vec![(0, 0)];
    for Hunk { before, after } in diff.hunks() {
        cuts.push((before.start as usize, after.start as usize));
        cuts.push((before.end as usize, after.end as usize));
    }
    cuts.push((old.len(), new.len()));
    cuts.dedup();
    cuts.windows(2).map(|cut| (&old[cut[0].0..cut[1].0], &new[cut[0].1..cut[1].1])).collect()
}

/// What stands for each character or stray byte.
fn units(bytes: &[u8], as_hex: bool) -> Vec<String> {
    if as_hex {
        return bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    }
    let mut units = Vec::new();
    for chunk in bytes.utf8_chunks() {
        units.extend(chunk.valid().chars().map(|c| visible(c.encode_utf8(&mut [0; 4]))));
        units.extend(chunk.invalid().iter().map(|byte| visible([*byte])));
    }
    units
}

fn by_line(expected: &[u8], actual: &[u8]) -> Vec<Line> {
    let at = first_difference(expected, actual);
    let line_number = memchr::memchr_iter(b'\n', &expected[..at]).count() + 1;
    let start = memchr::memrchr_iter(b'\n', &expected[..at]).nth(CONTEXT).map_or(0, |end| end + 1);
    let [old, new] = [expected, actual].map(|bytes| {
        bytes[start..]
            .split_inclusive(|byte| *byte == b'\n')
            .take(CONTEXT + COMPARED)
            .collect::<Vec<_>>()
    });
    let whole = |label, tone, line: &[u8]| {
        Line::toned(label, tone, crate::engine::support::text::excerpt(line, BEFORE + AFTER))
    };
    let mut lines = vec![Line::toned("diff", Tone::Faint, format!("first at line {line_number}"))];
    let stretches = stretches(&old, &new);
    for (place, &(old, new)) in stretches.iter().enumerate() {
        if old == new {
            let is_near = |at: usize| {
                at < CONTEXT || (place + 1 < stretches.len() && at + CONTEXT >= old.len())
            };
            for (at, line) in old.iter().enumerate() {
                if is_near(at) {
                    lines.push(whole("", Tone::Faint, line));
                } else if is_near(at - 1) {
                    lines.push(Line::toned("", Tone::Faint, "…"));
                }
            }
        } else if old.len() == new.len() {
            for (at, (old, new)) in old.iter().zip(new).enumerate() {
                lines.extend(pair(old, new, false).into_iter().take(if at == 0 { 3 } else { 2 }));
            }
        } else {
            lines.extend(
                old.iter().take(MAX_LINES / 3).map(|line| whole("expected", Tone::Expected, line)),
            );
            lines.extend(
                new.iter().take(MAX_LINES / 3).map(|line| whole("actual", Tone::Actual, line)),
            );
        }
    }
    if lines.len() > MAX_LINES {
        lines.truncate(MAX_LINES);
        lines.push(Line::toned("", Tone::Faint, "…"));
    }
    lines
}

/// Names a difference that is hard to see, when it is the only one.
pub fn hint(expected: &[u8], actual: &[u8]) -> Option<&'static str> {
    let without_cr =
        |bytes: &[u8]| bytes.iter().copied().filter(|byte| *byte != b'\r').collect::<Vec<_>>();
    let texts = (std::str::from_utf8(expected), std::str::from_utf8(actual));
    Some(match texts {
        _ if actual.strip_suffix(b"\n") == Some(expected) => {
            "the output has an extra final line feed"
        }
        _ if expected.strip_suffix(b"\n") == Some(actual) => "the output lacks the final line feed",
        _ if actual.strip_prefix(b"\xef\xbb\xbf") == Some(expected) => {
            "the output starts with a byte-order mark"
        }
        _ if actual.is_empty() => "the output is empty",
        _ if without_cr(expected) == without_cr(actual) => "only carriage returns differ",
        (Ok(_), Err(_)) => "the output is not valid UTF-8",
        // Normalising a long run of combining marks is slow.
        (Ok(a), Ok(b)) if a.len().max(b.len()) < 1 << 16 && a.nfc().eq(b.nfc()) => {
            "only the Unicode normalisation differs (NFC against NFD)"
        }
        _ => return None,
    })
}
