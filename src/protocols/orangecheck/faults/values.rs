//! Faults in single values: text, hex and timestamps.

use unicode_normalization::UnicodeNormalization;

use super::faults;
use super::kit::*;
use crate::protocols::Fault;
use crate::protocols::orangecheck::reference::{Line, Rule, Timestamp, attest, values};

pub fn faults() -> Vec<Fault> {
    [text(), hex(), timestamps()].into_iter().flatten().collect()
}

fn text() -> Vec<Fault> {
    faults! {
        [documented attest auth stamp vote] "line-break-written" on builders:
            "CR and LF in free text are written out, so a value can forge a line", "refuse them"
            => overlooks(|found| found.rule == Rule::LineBreak && found.name != "identities");
        [documented attest auth stamp vote] "cr-written" on builders:
            "the builder looks for LF in a value, but not for CR", "refuse both"
            => overlooks(|found| found.rule == Rule::LineBreak && found.value.contains('\r'));
        [documented attest auth lock] "line-break-stripped" on builders:
            "CR and LF are taken out of a value", "refuse the value instead"
            => tidies_values(|line| Some(line.value.replace(['\r', '\n'], "")));
        [attest auth] "control-characters-written" on builders:
            "the builder lets control characters into a value",
            "refuse C0, DEL, U+0085, U+2028 and U+2029"
            => overlooks(|found| found.rule == Rule::ControlCharacters);
        [attest auth] "control-characters-read" on parsers:
            "the parser takes control characters in a value",
            "refuse C0, DEL, U+0085, U+2028 and U+2029"
            => overlooks(|found| found.rule == Rule::ControlCharacters);
        [documented] "spaces-written" on builders:
            "the builder writes white space around a value", "refuse it"
            => overlooks(|found| found.rule == Rule::Whitespace);
        [documented] "spaces-read" on parsers:
            "the parser takes extra white space as part of a value", "give `decode_error`"
            => overlooks(|found| found.rule == Rule::Whitespace);
        [documented attest auth stamp vote] "values-trimmed" on builders:
            "the builder trims its values", "write a value as it is, or refuse it"
            => tidies_values(|line| Some(line.value.trim().into()));
        [documented attest auth] "text-normalised" on builders:
            "text is normalised to NFC", "write the code points that were given"
            => rewrites(|text| text.nfc().collect::<String>().into());
        [documented attest] "text-escaped" on builders:
            "values are escaped as in HTML, as a template engine does",
            "concatenate them as they are"
            => rewrites(|text| {
                text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").into()
            });
        [documented attest auth] "ascii-only" on parsers:
            "the parser refuses text outside ASCII", "take any UTF-8 in free text"
            => forbids(|line| !line.value.is_ascii());
        [attest auth lock stamp] "address-unchecked" on builders:
            "the builder writes any text as the address",
            "refuse line breaks and what is no address"
            => overlooks(|found| found.name == "address" && found.rule != Rule::RepeatedName);
        [attest stamp] "address-lower-cased" on builders:
            "the address is put in lower case, which breaks base58", "write it as it is"
            => rewrites_values(|line| (line.name == "address").then(|| line.value.to_lowercase()));
        [attest] "network-unchecked" on parsers:
            "the parser takes an address of any network", "hold its prefix against `network`"
            => overlooks(|found| found.rule == Rule::Network);
        [attest] "signet-forgotten" on parsers:
            "only `network: testnet` allows a test address", "allow `signet` too"
            => forbids(|line| line.name == "network" && line.value == "signet");
        [stamp] "mime-lower-cased" on builders:
            "the media type is put in lower case", "write it as it is"
            => rewrites_values(|line| {
                (line.name == "content_mime").then(|| line.value.to_lowercase())
            });
        [stamp] "length-as-float" on builders:
            "the length is formatted as a float, with an exponent from 10^7 on",
            "format it as an integer"
            => rewrites_values(|line| {
                let length = line.value.parse::<f64>().ok().filter(|length| *length >= 1e7)?;
                (line.name == "content_length").then(|| format!("{length:E}"))
            });
        [stamp] "length-in-32-bits" on builders:
            "the length wraps at 32 bits", "hold it in 64 bits"
            => rewrites_values(|line| {
                let length = line.value.parse::<u64>().ok()?;
                (line.name == "content_length").then(|| (length as i32).to_string())
            });
        [stamp] "length-read-leniently" on parsers:
            "the parser takes a sign or leading zeros in the length", "demand plain digits"
            => overlooks(|found| {
                found.rule == Rule::ContentLength && found.value.parse::<u32>().is_ok()
            });
    }
}

fn is_nonce(line: &Line) -> bool {
    line.name == "nonce"
}

/// A nonce that would be right in lower case.
fn has_capitals(found: &Found) -> bool {
    found.rule == Rule::Nonce && values::is_hex(&found.value.to_ascii_lowercase(), 32)
}

fn hex() -> Vec<Fault> {
    faults! {
        [documented attest auth] "nonce-capitals-read" on parsers:
            "the parser takes capitals in the nonce", "match `[0-9a-f]` without ignoring case"
            => overlooks(has_capitals);
        [documented attest auth] "nonce-capitals-written" on builders:
            "the builder takes capitals in the nonce", "match `[0-9a-f]` without ignoring case"
            => overlooks(has_capitals);
        [documented attest] "nonce-lower-cased" on builders:
            "the builder puts the nonce in lower case", "refuse capitals"
            => tidies_values(|line| is_nonce(line).then(|| line.value.to_ascii_lowercase()));
        [documented attest auth] "nonce-unanchored" on parsers:
            "any text may follow the 32 digits of the nonce", "match the whole value"
            => overlooks(|found| {
                found.rule == Rule::Nonce
                    && found.value.get(..32).is_some_and(|s| values::is_hex(s, 32))
            });
        [documented attest auth] "nonce-ends-in-lf" on builders:
            "the nonce may end in LF",
            "use `fullmatch` or `\\z`"
            => overlooks(|found| {
                found
                    .value
                    .strip_suffix('\n')
                    .is_some_and(|nonce| found.name == "nonce" && values::is_hex(nonce, 32))
            });
        [documented attest] "nonce-read-as-number" on parsers:
            "the nonce may be any hex number of 32 characters, with `0x`, `+` or `_`",
            "match `[0-9a-f]{32}`"
            => overlooks(|found| {
                let digits = with_ascii_digits(found.value).replace('_', "");
                let is_number =
                    u128::from_str_radix(digits.trim_start_matches("0x"), 16).is_ok();
                found.rule == Rule::Nonce && found.value.chars().count() == 32 && is_number
            });
        [attest auth] "nonce-zeros-dropped" on builders:
            "the nonce is held as a number, and loses its leading zeros", "keep it as text"
            => rewrites_values(|line| {
                let number = u128::from_str_radix(&line.value, 16).ok()?;
                is_nonce(line).then(|| format!("{number:x}"))
            });
        [lock vote] "hex-unchecked" on builders:
            "the builder writes any text as a key or an ID", "demand 64 lower-case hex digits"
            => overlooks(|found| found.rule == Rule::Hex);
        [stamp] "hash-unchecked" on builders:
            "the builder checks only the prefix of `content_hash`",
            "demand 64 lower-case hex digits too"
            => overlooks(|found| {
                found.rule == Rule::ContentHash && found.value.starts_with("sha256:")
            });
        [stamp] "hash-prefix-added" on builders:
            "the builder puts `sha256:` before a bare hash", "refuse a hash without it"
            => tidies_values(|line| {
                values::is_hex(&line.value, 64).then(|| format!("sha256:{}", line.value))
            });
    }
}

/// The text up to the seconds and the decimals, if the line is a valid timestamp.
fn time_parts(line: &Line) -> Option<(&str, &str)> {
    Timestamp::parse(&line.value).ok().filter(|_| line.name.ends_with("_at"))?;
    Some((&line.value[..19], line.value[19..].trim_matches(['.', 'Z'])))
}

fn timestamps() -> Vec<Fault> {
    faults! {
        [documented attest auth stamp] "date-unchecked" on parsers:
            "a timestamp may be a moment that does not exist", "check that the moment exists"
            => overlooks(|found| found.rule == Rule::Date);
        [documented attest auth] "date-rolled-over" on parsers:
            "the day may be up to 31 in any month",
            "format the date again and compare"
            => overlooks(|found| {
                let in_january = || format!("{}01{}", &found.value[..5], &found.value[7..]);
                let has_month = || ("01"..="12").contains(&&found.value[5..7]);
                found.rule == Rule::Date
                    && has_month()
                    && Timestamp::parse(&in_january()).is_ok()
            });
        [documented attest] "century-taken-for-leap-year" on parsers:
            "every fourth year is a leap year", "leave out the centuries that 400 does not divide"
            => overlooks(|found| {
                found.rule == Rule::Date && found.value[2..].starts_with("00-02-29")
            });
        [documented attest auth stamp] "offset-accepted" on parsers:
            "a timestamp may have an offset", "demand the final `Z`"
            => overlooks(|found| {
                found.rule == Rule::Timestamp && found.value.parse::<jiff::Timestamp>().is_ok()
            });
        [documented attest auth] "unicode-digits" on parsers:
            "a timestamp may have the digits of any script", "match `[0-9]`"
            => overlooks(|found| {
                let ascii = with_ascii_digits(found.value);
                found.rule == Rule::Timestamp && Timestamp::parse(&ascii).is_ok()
            });
        [documented auth stamp] "precision-unchecked" on parsers:
            "the parser takes any number of decimals", "demand the format's own"
            => overlooks(|found| found.rule == Rule::Precision);
        [attest] "decimals-refused" on parsers:
            "the parser wants whole seconds", "take any number of decimals"
            => forbids(|line| time_parts(line).is_some_and(|(_, decimals)| !decimals.is_empty()));
        [documented attest auth lock stamp] "timestamp-unchecked" on builders:
            "the builder writes any text as a timestamp", "check its form and its date"
            => overlooks(|found| found.name.ends_with("_at") && found.rule != Rule::RepeatedName);
        [attest auth lock stamp] "milliseconds-added" on builders:
            "timestamps are rewritten with three decimals",
            "write them as given"
            => rewrites_values(|line| {
                time_parts(line).map(|(whole, d)| format!("{whole}.{d:0<3.3}Z"))
            });
        [documented attest lock stamp] "final-zeros-dropped" on builders:
            "final zeros of the decimals are dropped",
            "write them as given"
            => rewrites_values(|line| {
                let (whole, decimals) = time_parts(line)?;
                let fraction = format!(".{decimals}");
                Some(format!(
                    "{whole}{}Z",
                    fraction.trim_end_matches('0').trim_end_matches('.')
                ))
            });
        [documented attest auth] "offset-written" on builders:
            "timestamps are rewritten with `+00:00`", "write `Z`"
            => rewrites_values(|line| time_parts(line).map(|_| line.value.replace('Z', "+00:00")));
        [documented] "one-ack-for-all" on parsers:
            "the parser wants Attest's `ack` under every header", "take any text under the others"
            => forbids(|line| line.name == "ack" && line.value != attest::ACK);
    }
}
