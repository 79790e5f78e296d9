//! Faults in Attest's bond, score and ID.

use unicode_normalization::UnicodeNormalization;

use super::faults;
use super::kit::*;
use crate::engine::adapter::OpError;
use crate::engine::primitives::digest::{sha256, sha256_hex};
use crate::engine::primitives::json::{Json, Number};
use crate::engine::vector::{Fields, fields};
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::reference::{Rule, values};
use crate::protocols::{Fault, reference};

fn bond(_: &str) -> Ops {
    &[ATTEST_BOND]
}

fn score(_: &str) -> Ops {
    &[ATTEST_SCORE]
}

fn id(protocol: &str) -> Ops {
    if protocol == "attest" { &[ATTEST_ID] } else { &[DOCUMENTED_ID] }
}

pub fn faults() -> Vec<Fault> {
    faults! {
        [attest] "bond-parse-int" on bond:
            "`bond` is read up to the first character that is no digit",
            "match `[0-9]+` first"
            => reads_bond(|text| {
                let text = text.trim_start().trim_start_matches('+');
                values::whole_number(text.split(|c: char| !c.is_ascii_digit()).next()?)
            });
        [attest] "bond-python-int" on bond:
            "`bond` may have `+`, `_`, spaces and the digits of any script",
            "match `[0-9]+` first"
            => reads_bond(|text| {
                values::whole_number(
                    &with_ascii_digits(text.trim().trim_start_matches('+')).replace('_', ""),
                )
            });
        [attest] "bond-as-float" on bond:
            "`bond` may have a point or an exponent", "match `[0-9]+` first"
            => reads_bond(|text| {
                values::whole_number(&text.trim().parse::<f64>().ok()?.to_string())
            });
        [attest] "bond-as-octal" on bond:
            "a leading zero makes `bond` octal",
            "read it in base 10"
            => reads_bond(|text| {
                let sats = values::whole_number(text)?;
                if text.starts_with('0') {
                    u64::from_str_radix(text, 8).ok()
                } else {
                    Some(sats)
                }
            });
        [attest] "bond-in-32-bits" on bond:
            "`bond` must fit in 32 bits", "allow up to 2^53 - 1"
            => reads_bond(|text| values::whole_number(text).filter(|sats| *sats < 1 << 31));
        [attest] "bond-unbounded" on bond:
            "`bond` may be beyond 2^53 - 1", "refuse what JavaScript cannot hold"
            => reads_bond(|text| text.parse().ok().filter(|_| !text.starts_with('+')));
        [attest] "bond-written-unchecked" on builders:
            "the builder writes any text as `bond`", "refuse what a verifier would"
            => overlooks(|found| found.rule == Rule::Bond);
        [attest] "bond-read-unchecked" on parsers:
            "the parser takes any text as `bond`", "refuse all but digits up to 2^53 - 1"
            => overlooks(|found| found.rule == Rule::Bond);

        [attest] "score-log10" on score:
            "the score takes the logarithm to base 10", "take the natural one"
            => scores(|sats, days| ((1.0 + sats).log10() * months(days) * 100.0).round());
        [attest] "score-without-one" on score:
            "the score takes ln(sats)", "take ln(1 + sats)"
            => scores(|sats, days| (sats.max(1.0).ln() * months(days) * 100.0).round());
        [attest] "score-whole-months" on score:
            "days are divided by 30 as integers", "divide as floats"
            => scores(|sats, days| (sats.ln_1p() * months(days).floor() * 100.0).round());
        [attest] "score-truncated" on score:
            "the score is cut off after two decimals", "round it"
            => scores(|sats, days| (sats.ln_1p() * months(days) * 100.0).floor());
        [attest] "score-rounded-twice" on score:
            "the logarithm is rounded before it is multiplied", "round only the product"
            => scores(|sats, days| ((sats.ln_1p() * 100.0).round() * months(days)).round());
        [attest] "score-single-precision" on score:
            "the score is computed in 32-bit floats", "use doubles"
            => scores(|sats, days| {
                (f64::from((sats as f32).ln_1p() * months(days) as f32) * 100.0).round()
            });

        [documented attest] "id-of-trimmed-text" on id:
            "the text is trimmed before it is hashed", "hash the final LF too"
            => hashes(|text| sha256_hex(text.trim().as_bytes()));
        [documented attest] "id-in-capitals" on id:
            "the ID is in upper-case hex", "write it in lower case"
            => hashes(|text| sha256_hex(text.as_bytes()).to_uppercase());
        [documented attest] "id-hashed-twice" on id:
            "the ID is Bitcoin's double SHA-256", "hash once"
            => hashes(|text| sha256_hex(&sha256(text.as_bytes())));
        [documented attest] "id-zeros-dropped" on id:
            "the ID is printed as a number, as by Java's `BigInteger`", "pad it to 64 digits"
            => hashes(|text| sha256_hex(text.as_bytes()).trim_start_matches('0').into());
        [documented attest] "id-of-char-codes" on id:
            "the low byte of each UTF-16 code unit is hashed", "hash the UTF-8"
            => hashes(|text| {
                sha256_hex(&text.encode_utf16().map(|unit| unit as u8).collect::<Vec<_>>())
            });
        [documented attest] "id-of-normalised-text" on id:
            "the text is normalised to NFC before it is hashed", "hash the bytes as they are"
            => hashes(|text| sha256_hex(text.nfc().collect::<String>().as_bytes()));
        [documented attest] "id-of-mended-line-ends" on id:
            "CRLF becomes LF before the text is hashed", "hash the bytes as they are"
            => hashes(|text| sha256_hex(text.replace("\r\n", "\n").as_bytes()));
    }
}

fn reads_bond(read: fn(&str) -> Option<u64>) -> impl Run {
    move |_: &str, input: &Fields| {
        Ok(
            fields! { "sats" => read(input.str("value")?).ok_or(OpError::reject("bond_malformed"))? },
        )
    }
}

fn months(days: f64) -> f64 {
    1.0 + days / 30.0
}

fn scores(hundredths: fn(f64, f64) -> f64) -> impl Run {
    move |op: &str, input: &Fields| {
        reference(op, input)?;
        let number = |name| input.json(name).map(|json| json.as_u64().unwrap_or_default() as f64);
        let score = hundredths(number("sats_bonded")?, number("days_unspent")?) / 100.0;
        Ok(fields! { "score" => Json::from(Number::from_f64(score)) })
    }
}

fn hashes(id: fn(&str) -> String) -> impl Run {
    move |op: &str, input: &Fields| match std::str::from_utf8(input.bytes("message")?) {
        Ok(text) => Ok(fields! { "id" => id(text) }),
        Err(_) => reference(op, input),
    }
}
