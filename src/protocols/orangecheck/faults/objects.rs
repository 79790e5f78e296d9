//! Faults in the canonical form of JSON objects.

use std::cmp::Ordering;
use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use super::faults;
use super::kit::{Run, collation_key, units};
use super::sealing::{RIGHT, Sdk, all_ops, writing_ops};
use crate::engine::primitives::json::{Json, Object};
use crate::protocols::Fault;
use crate::protocols::orangecheck::reference::object::canonical;
use crate::protocols::orangecheck::reference::spelling::with_unicode_escapes;
use crate::protocols::shared::jcs;

pub fn faults() -> Vec<Fault> {
    faults! {
        [lock stamp vote] "json-without-final-lf" on writing_ops:
            "the canonical form is plain RFC 8785", "add the final LF"
            => writes(jcs::to_bytes);
        [lock stamp vote] "only-outer-keys-sorted" on writing_ops:
            "only the members of the outermost object are sorted", "sort them at every level"
            => writes(|object| {
                ordered(
                    object,
                    |depth, a, b| if depth == 0 { units(a, b) } else { Ordering::Equal },
                )
            });
        [lock stamp vote] "keys-by-code-point" on writing_ops:
            "names are sorted by code point, as `sort_keys` does", "sort them by UTF-16 code unit"
            => writes(|object| ordered(object, |_, a, b| a.cmp(b)));
        [lock vote] "keys-collated" on writing_ops:
            "names are sorted by a locale's collation", "compare UTF-16 code units"
            => writes(|object| ordered(object, |_, a, b| collation_key(a).cmp(&collation_key(b))));
        [lock stamp vote] "index-keys-first" on writing_ops:
            "sorted members go into a plain object, which moves `9` before `10`",
            "write the members out in their sorted order"
            => writes(|object| {
                ordered(object, |_, a, b| {
                    let index = |name: &str| name.parse::<u32>().unwrap_or(u32::MAX);
                    index(a).cmp(&index(b)).then(units(a, b))
                })
            });
        [lock stamp vote] "json-in-ascii" on writing_ops:
            "text outside ASCII is escaped", "write it as UTF-8"
            => writes(|object| escaped(object, |c| !c.is_ascii() || c == '\u{7f}'));
        [lock stamp vote] "html-escaped" on writing_ops:
            "`<`, `>`, `&`, U+2028 and U+2029 are escaped, as by Go's encoder",
            "write them as they are"
            => writes(|object| escaped(object, |c| "<>&\u{2028}\u{2029}".contains(c)));
        [lock stamp vote] "slash-escaped" on writing_ops:
            "`/` is written `\\/`, as PHP and Android do", "write it as it is"
            => writes(|object| text(object).replace('/', "\\/").into());
        [lock stamp] "short-escapes-avoided" on writing_ops:
            "LF and the like are written `\\u000a`, as the prose of the spec says",
            "write `\\n`, as RFC 8785 does"
            => writes(|object| with_unicode_escapes(&canonical(object)));
        [vote] "json-normalised" on writing_ops:
            "strings are normalised to NFC", "keep the code points that were given"
            => writes(|object| text(object).nfc().collect::<String>().into());
        [lock stamp vote] "nulls-dropped" on writing_ops:
            "members that are null are left out, as with `omitempty`", "write them"
            => writes(|object| canonical(&without(object, |_, value| value.is_null())));
        [lock vote] "proto-member-lost" on writing_ops:
            "objects are copied member by member, which loses `__proto__`",
            "copy into `Object.create(null)`"
            => writes(|object| canonical(&without(object, |name, _| name == "__proto__")));
        [lock stamp vote] "unknown-members-dropped" on writing_ops:
            "the object is read into a struct, which drops unknown members", "keep every member"
            => writes(|object| {
                let members = object.as_object().into_iter().flat_map(Object::iter);
                let known =
                    members.filter(|(name, _)| MEMBERS.split(' ').any(|known| known == *name));
                canonical(&known.collect::<Object>().into())
            });
        [lock vote] "whole-floats-keep-point" on writing_ops:
            "a number that was read as a float is written `1.0`, as Python does",
            "write whole numbers as digits"
            => writes(|object| {
                written(
                    object,
                    |_, a, b| units(a, b),
                    |scalar| match scalar.as_number() {
                        Some(number)
                            if number.as_str().contains(['.', 'e', 'E'])
                                && number.as_u64().is_some() =>
                        {
                            format!("{:?}", number.as_f64()).into()
                        }
                        _ => jcs::to_bytes(scalar),
                    },
                )
            });
        [vote] "options-sorted" on all_ops:
            "a poll's options are sorted, as Lock's recipients are", "keep the creator's order"
            => writes(|object| {
                let mut object = object.clone();
                if let Some(Json::Array(options)) = object.at_mut(&["options"]) {
                    options.sort_by_key(|option| option["id"].to_string());
                }
                canonical(&object)
            });
        [lock] "recipients-unsorted" on all_ops:
            "recipients keep the order given", "sort them by `device_id`"
            => Sdk { sort: |_| {}, ..RIGHT }.run();
        [lock] "recipients-by-address" on all_ops:
            "recipients are sorted by address", "sort them by `device_id`"
            => Sdk { sort: |all| all.sort_by_key(|one| member(one, "address")), ..RIGHT }.run();
        [lock] "recipients-collated" on all_ops:
            "recipients are sorted by a locale's collation", "compare the code units of `device_id`"
            => Sdk {
                sort: |all| all.sort_by_key(|one| collation_key(&member(one, "device_id"))),
                ..RIGHT
            }
            .run();
        [lock] "recipients-by-quoted-id" on all_ops:
            "recipients are sorted by the JSON text of `device_id`, quotes included",
            "compare the strings themselves"
            => Sdk { sort: |all| all.sort_by_key(|one| one["device_id"].to_string()), ..RIGHT }
                .run();
    }
}

/// The outermost members that the three schemas name.
const MEMBERS: &str = "alg attestation_id ciphertext content created_at creator deadline expires_at from \
    hint id kind min_days min_sats mode nonce_ct notes option options ots payment poll_id question \
    recipients reveal_pk reveal_sk revealed_at secret sig signed_at signer snapshot_block stake \
    tiebreak v voter weight_mode weight_params";

fn writes(write: fn(&Json) -> Vec<u8>) -> impl Run {
    Sdk { write, ..RIGHT }.run()
}

fn member(object: &Json, name: &str) -> String {
    object[name].as_str().unwrap_or_default().to_owned()
}

fn text(object: &Json) -> String {
    String::from_utf8_lossy(&canonical(object)).into_owned()
}

fn escaped(object: &Json, is_escaped: fn(char) -> bool) -> Vec<u8> {
    let mut out = String::new();
    for c in text(object).chars() {
        if is_escaped(c) {
            c.encode_utf16(&mut [0; 2]).iter().for_each(|unit| _ = write!(out, "\\u{unit:04x}"));
        } else {
            out.push(c);
        }
    }
    out.into()
}

fn without(value: &Json, is_dropped: fn(&str, &Json) -> bool) -> Json {
    match value {
        Json::Array(items) => items.iter().map(|item| without(item, is_dropped)).collect(),
        Json::Object(members) => {
            let kept = members.iter().filter(|(name, value)| !is_dropped(name, value));
            kept.map(|(name, value)| (name, without(value, is_dropped))).collect::<Object>().into()
        }
        scalar => scalar.clone(),
    }
}

/// Compares two names of an object at some depth.
type Order = fn(usize, &str, &str) -> Ordering;

fn ordered(object: &Json, order: Order) -> Vec<u8> {
    written(object, order, jcs::to_bytes)
}

/// The canonical form, but for the order of names and the spelling of scalars.
fn written(object: &Json, order: Order, scalar: fn(&Json) -> Vec<u8>) -> Vec<u8> {
    fn value(json: &Json, depth: usize, order: Order, scalar: fn(&Json) -> Vec<u8>) -> Vec<u8> {
        let inner = |json| value(json, depth + 1, order, scalar);
        let (brackets, parts): (_, Vec<_>) = match json {
            Json::Array(items) => (b"[]", items.iter().map(inner).collect()),
            Json::Object(members) => {
                let mut members: Vec<_> = members.iter().collect();
                members.sort_by(|a, b| order(depth, a.0, b.0));
                let member =
                    |(name, json): (&str, _)| [scalar(&name.into()), inner(json)].join(&b':');
                (b"{}", members.into_iter().map(member).collect())
            }
            _ => return scalar(json),
        };
        [&brackets[..1], &parts.join(&b','), &brackets[1..]].concat()
    }
    [value(object, 0, order, scalar), b"\n".into()].concat()
}
