//! Faults in bytes, line ends, the header and the order of lines.

use super::faults;
use super::kit::*;
use crate::protocols::Fault;
use crate::protocols::orangecheck::ops::protocol_of;
use crate::protocols::orangecheck::reference::{
    Message, Rule, attest, auth, documented, lock, stamp,
};

pub fn faults() -> Vec<Fault> {
    faults! {
        [documented attest auth lock stamp] "bom-stripped" on parsers:
            "the parser drops a byte-order mark",
            "decode without stripping it, as `ignoreBOM: true` does, and refuse it"
            => mends(|text| text.trim_start_matches('\u{feff}').into());
        [documented attest auth stamp] "invalid-utf8-replaced" on parsers:
            "the parser reads invalid UTF-8 as U+FFFD", "decode strictly"
            => mends_bytes(|bytes| String::from_utf8_lossy(bytes).into_owned().into());
        [documented attest auth lock stamp] "crlf-accepted" on parsers:
            "the parser takes CRLF for a line end", "split at LF alone, and refuse any CR"
            => mends(|text| text.replace("\r\n", "\n"));
        [documented attest] "splitlines" on parsers:
            "the parser ends a line at CR, U+2028 and the like",
            "split at LF alone"
            => mends(|text| text.replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}'], "\n"));
        [documented attest auth lock] "final-lf-unchecked" on parsers:
            "the parser takes any number of final LFs", "demand exactly one"
            => mends(|text| format!("{}\n", text.trim_end_matches('\n')));
        [stamp] "final-lf-accepted" on parsers:
            "the parser takes a final LF", "refuse it: a stamp's message has none"
            => mends(|text| text.trim_end_matches('\n').into());
        [documented attest auth lock stamp] "odd-lines-skipped" on parsers:
            "the parser skips lines that are not `name: value`", "refuse them"
            => mends(|text| {
                let rows = text.split_inclusive('\n').enumerate();
                rows.filter(|(at, row)| *at == 0 || row.contains(": "))
                    .map(|row| row.1)
                    .collect()
            });
        [documented attest auth lock stamp] "lines-trimmed" on parsers:
            "the parser splits at the colon and trims both sides",
            "take all that follows the first colon and its one space"
            => mends(|text| {
                let tidy = |(at, row): (usize, &str)| match row.split_once(':') {
                    Some((name, value)) if at > 0 && !row.contains('\r') => {
                        format!("{}: {}", name.trim(), value.trim())
                    }
                    _ => row.to_owned(),
                };
                text.split('\n').enumerate().map(tidy).collect::<Vec<_>>().join("\n")
            });
        [documented attest auth] "value-cut-at-colon" on parsers:
            "the parser splits at every `: ` and keeps the second piece", "split at the first only"
            => tidies_values(|line| Some(line.value.split_once(": ")?.0.into()));
        [documented attest auth lock stamp] "header-prefix" on parsers:
            "the parser checks only how the header starts", "compare the whole first line"
            => |op, input| bend(op, input, |message| cut_header(op, message), |_| false);
        [documented attest] "header-case-folded" on parsers:
            "the parser ignores the case of the header", "compare it exactly"
            => tidies(|message| message.header.make_ascii_lowercase());
        [documented attest auth stamp] "header-unchecked" on parsers:
            "the parser skips the first line", "compare the header, or signatures can be replayed"
            => overlooks(|found| found.rule == Rule::Header);
        [documented attest auth lock stamp] "last-name-wins" on parsers:
            "of a name that comes twice, the parser keeps the last value", "refuse the message"
            => tidies(|message| {
                let mut kept = Message::new(&message.header, &[]);
                for line in message.lines.drain(..) {
                    match kept.lines.iter_mut().find(|old| old.name == line.name) {
                        Some(old) => *old = line,
                        None => kept.lines.push(line),
                    }
                }
                *message = kept;
            });
        [attest auth lock stamp] "field-order-unchecked" on parsers:
            "the parser reads the lines into a map, in any order", "demand each field at its line"
            => tidies(|message| {
                let order = field_order(&message.header);
                let place = |name: &str| order.iter().position(|field| *field == name);
                message.lines.sort_by_key(|line| place(&line.name).unwrap_or(order.len()));
            });
        [documented] "fields-unchecked" on parsers:
            "the parser takes any lines under any header",
            "demand each header's fields, and `ack` last"
            => overlooks(|found| found.rule == Rule::Fields);
        [lock stamp] "extra-lines-ignored" on parsers:
            "the parser ignores lines after the last field", "refuse them"
            => tidies(|message| message.lines.truncate(field_order(&message.header).len()));
        [attest auth] "literals-unchecked" on parsers:
            "the parser takes any text for `ack` and other literals", "compare them exactly"
            => overlooks(|found| found.rule == Rule::Literal);
        [attest auth] "literal-prefix" on parsers:
            "the parser checks only how a literal starts", "compare the whole line"
            => overlooks(|found| {
                let literals = [attest::PURPOSE, attest::ACK, auth::ACK];
                let is_longer =
                    |text: &&str| found.value.starts_with(text) && found.value != *text;
                found.rule == Rule::Literal && literals.iter().any(is_longer)
            });

        [documented attest auth lock vote] "final-lf-missing" on builders:
            "the lines are joined with no final LF", "end the last line too"
            => rewrites(|text| text.trim_end_matches('\n').into());
        [stamp] "final-lf-added" on builders:
            "the message ends in LF, as the family's others do",
            "leave the last line of a stamp open"
            => rewrites(|text| format!("{text}\n").into());
        [documented attest] "crlf-written" on builders:
            "lines end as the platform's do, in CRLF", "write LF, not `%n` or `os.linesep`"
            => rewrites(|text| text.replace('\n', "\r\n").into());
        [documented attest] "latin-1-written" on builders:
            "the text is encoded in the platform's charset", "encode it as UTF-8"
            => rewrites(|text| text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect());
        [documented] "fields-sorted" on builders:
            "the fields are sorted with the extensions", "sort only the extensions"
            => rearranges(|message, _| {
                let ack = message.lines.len() - 1;
                message.lines[..ack].sort_by(|a, b| a.name.cmp(&b.name));
            });
        [stamp] "page-header" on builders:
            "the header is the page's `oc-stamp`", "write `oc-stamp:v1`, as the Stamp spec does"
            => rearranges(|message, _| message.header = "oc-stamp".into());
        [lock] "v3-under-v2-header" on builders:
            "a binding with `nostr_pk` keeps the v2 header", "write `oc-lock:device-bind:v3`"
            => rewrites(|text| text.replacen(lock::BIND_V3, lock::BIND_V2, 1).into());
        [lock] "nostr-key-last" on builders:
            "`nostr_pk` is added at the end", "write it after `device_pk`"
            => rearranges(|message, _| message.lines.sort_by_key(|l| l.name == "nostr_pk"));
    }
}

fn field_order(header: &str) -> &'static [&'static str] {
    match header {
        attest::HEADER => &attest::FIELDS,
        auth::HEADER => &auth::FIELDS,
        stamp::HEADER => &stamp::FIELDS,
        _ => lock::fields(header).unwrap_or_default(),
    }
}

/// The longest of the op's headers with which the first line starts takes that line's place.
fn cut_header(op: &str, message: &mut Message) {
    let headers: &[&str] = match protocol_of(op) {
        "documented" => &documented::HEADERS,
        "attest" => &[attest::HEADER],
        "auth" => &[auth::HEADER],
        "lock" => &[lock::BIND_V2, lock::BIND_V3, lock::REVOKE],
        _ => &[stamp::HEADER],
    };
    let starts = headers.iter().filter(|header| message.header.starts_with(**header));
    if let Some(length) = starts.map(|header| header.len()).max() {
        message.header.truncate(length);
    }
}
