//! Three segments of strict base64url.

use super::{Page, carries, checking};
use crate::protocols::jws::samples::{
    KID, SEED, base64url, header, in_standard_alphabet, padded, payload_where, sealed, segment,
    signed, signed_part, with_trailing_bit,
};

const SEGMENTS: [&str; 3] = ["header", "payload", "signature"];

pub fn write(page: &mut Page) {
    let good = &page.jws.clone();
    page.start(checking(good));
    for (id, why, jws) in [
        ("empty", "The JWS is empty.", String::new()),
        ("two", "The JWS has two segments.", signed_part(good).to_owned()),
    ] {
        page.forged(&format!("segments/{id}"), "segments", why, checking(&jws)).refused("segments");
    }
    for (id, why, jws) in [
        ("four", "The JWS has a fourth segment.", format!("{good}.AAAA")),
        ("five", "Five segments are a JWE.", format!("{good}.AAAA.AAAA")),
        ("trailing-dot", "An empty fourth segment is one too many.", format!("{good}.")),
        ("leading-dot", "So is an empty first one.", format!(".{good}")),
    ] {
        page.malformed(&format!("segments/{id}"), "segments", why, checking(&jws))
            .refused("segments");
    }
    for (id, why, jws) in [
        ("leading-space", "A space comes before the JWS.", format!(" {good}")),
        ("final-line-feed", "A line feed follows the JWS.", format!("{good}\n")),
        ("final-nul", "A NUL follows the JWS.", format!("{good}\0")),
        ("impossible-length", "No bytes have 85 characters.", good[..good.len() - 1].to_owned()),
    ] {
        page.malformed(id, "base64url", why, checking(&jws)).refused("base64url");
    }
    for (index, name) in SEGMENTS.into_iter().enumerate() {
        stray_characters(page, good, index, name);
        alphabet(page, index, name);
    }
}

/// The JWS with a segment changed after signing and, where that is another JWS, before it.
fn spoilt(jws: &str, index: usize, change: impl Fn(&str) -> String) -> Vec<(&'static str, String)> {
    let after = segment(jws, index, change);
    let before = (index < 2).then(|| ("-and-signed", sealed(&after, &SEED)));
    [("", after)].into_iter().chain(before).collect()
}

fn stray_characters(page: &mut Page, good: &str, index: usize, name: &str) {
    for (when, jws) in spoilt(good, index, padded) {
        let why = format!("The {name} is padded with `=`.");
        page.malformed(&format!("{name}/padded{when}"), "base64url", &why, checking(&jws))
            .refused("base64url");
    }
    // Four of each, so that a decoder which skips them is not stopped by the length.
    for (id, stray) in [("line-break", "\r\n\r\n"), ("spaces", "    "), ("asterisks", "****")] {
        for (when, jws) in spoilt(good, index, |text| [&text[..8], stray, &text[8..]].concat()) {
            let why = format!("The {name} has characters that are not base64url.");
            page.malformed(&format!("{name}/{id}{when}"), "base64url", &why, checking(&jws))
                .refused("base64url");
        }
    }
    for (when, jws) in spoilt(good, index, with_trailing_bit) {
        let (id, input) = (format!("{name}/trailing-bit{when}"), checking(&jws));
        let why = format!("The {name}'s last character has an unused bit set.");
        let rule = match (name, when) {
            ("signature", _) => "trailing-bits",
            (_, "") => "trailing-bits-added",
            _ => "trailing-bits-signed",
        };
        page.either(&id, rule, &why, input, Some("trailing-bits"));
    }
}

/// A JWS in which this segment has `-` and `_`, at least twice each.
fn alphabet(page: &mut Page, index: usize, name: &str) {
    const BOTH: &str = "??????~~~~~~";
    let has_both = |text: &str| ['-', '_'].into_iter().all(|c| text.matches(c).count() > 1);
    let (kid, payload) = match index {
        0 => (BOTH, page.payload.clone()),
        1 => (KID, BOTH.into()),
        _ => (KID, payload_where(|signature| has_both(&base64url(signature)))),
    };
    let (jws, twin) =
        (signed(header(kid).to_string(), &payload, &SEED), format!("{name}/url-alphabet"));
    let why = format!("The {name} has `-` and `_`, more than once each.");
    page.verifying(&twin, "base64url", &why, checking(&jws)).gives(carries(&payload));
    for (when, jws) in spoilt(&jws, index, in_standard_alphabet) {
        let why = format!("The {name} has `+` and `/`.");
        page.malformed(
            &format!("{name}/standard-alphabet{when}"),
            "base64url",
            &why,
            checking(&jws),
        )
        .twin(&twin)
        .refused("base64url");
    }
}
