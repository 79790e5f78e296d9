//! RFC 3339 timestamps.

use jiff::civil::{DateTime, date};

use crate::protocols::aweb::reference::envelope::is_timestamp;

/// The whole seconds since 1970, if this is a real time with a zone.
pub fn seconds(text: &str) -> Option<i64> {
    let (local, mut zone) = text.split_at_checked(19)?;
    if let Some(fraction) = zone.strip_prefix('.') {
        zone = fraction.trim_start_matches(|c: char| c.is_ascii_digit());
        (zone.len() < fraction.len()).then_some(())?;
    }
    let offset = match zone.split_at_checked(1)? {
        ("Z", "") => 0,
        ("+", clock) => since_1970(&format!("1970-01-01T{clock}:00"))?,
        ("-", clock) => -since_1970(&format!("1970-01-01T{clock}:00"))?,
        _ => return None,
    };
    Some(since_1970(local)? - offset)
}

fn since_1970(local: &str) -> Option<i64> {
    let time: DateTime = local.parse().ok().filter(|_| is_timestamp(&format!("{local}Z")))?;
    Some(time.duration_since(date(1970, 1, 1).at(0, 0, 0, 0)).as_secs())
}
