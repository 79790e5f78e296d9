//! What every line format demands of its bytes, its header and the order of its lines.

use super::sheet::Sheet;
use crate::protocols::orangecheck::ops::levels::Stance;
use crate::protocols::orangecheck::reference::Line;
use crate::protocols::orangecheck::samples::{Format, Sample, mallory};

/// `text` is a line of the sample whose value is free text.
pub fn encoding(sheet: &mut Sheet, sample: &Sample, text: &str) {
    let whole = sample.text();
    let about = ("bom", "bom", "A byte-order mark is not part of the header.");
    sheet.garbled(about, sample, format!("\u{feff}{whole}"));
    let utf16: Vec<u8> = whole.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let about =
        ("utf-16", "bom", "UTF-16 with its mark, as Windows tools save text, is not UTF-8.");
    sheet.garbled(about, sample, [&b"\xff\xfe"[..], &utf16].concat());

    let marked = sample.set(text, "caf\0s").text();
    let (before, after) = marked.split_once('\0').unwrap_or_default();
    let sequences: [(&str, &[u8], &str); 5] = [
        ("latin-1", b"\xe9", "An é in Latin-1 is not UTF-8, and is never replaced with U+FFFD."),
        ("overlong", b"\xc0\xaf", "An overlong `/` is not UTF-8."),
        ("surrogate", b"\xed\xa0\x80", "An encoded surrogate is not UTF-8."),
        ("cut-short", b"\xe2\x82", "A sequence that lacks its last byte is not UTF-8."),
        ("beyond-unicode", b"\xf4\x90\x80\x80", "UTF-8 ends at U+10FFFF."),
    ];
    for (id, bytes, why) in sequences {
        let bytes = [before.as_bytes(), bytes, after.as_bytes()].concat();
        sheet.garbled((id, "utf8", why), sample, bytes);
    }
}

pub fn line_ends(sheet: &mut Sheet, sample: &Sample) {
    let text = sample.text();
    let body = text.trim_end_matches('\n');
    let end = &text[body.len()..];
    let mut garbled = |about, bytes: String| sheet.garbled(about, sample, bytes);
    garbled(("crlf", "line-endings", "Lines end in LF, not CRLF."), text.replace('\n', "\r\n"));
    garbled(("cr", "line-endings", "Lines end in LF, not CR."), body.replace('\n', "\r") + end);
    let why = "One CRLF among the LFs is already too many.";
    garbled(("crlf-after-header", "line-endings", why), text.replacen('\n', "\r\n", 1));
    garbled(("cr-on-last-line", "line-endings", why), format!("{body}\r{end}"));
    let why = "U+2028 ends no line, though Python's `splitlines` has it do so.";
    garbled(("line-separator", "header", why), text.replacen('\n', "\u{2028}", 1));

    let why = "One LF more at the end makes another ID.";
    garbled(("extra-final-lf", "final-lf", why), format!("{text}\n"));
    garbled(("empty", "header", "No bytes are no message."), String::new());
    garbled(("header-alone", "fields", "A header is no message."), sample.header.clone() + end);

    let why = "Every line after the header is `name: value`.";
    garbled(("blank-line", "field-syntax", why), text.replacen('\n', "\n\n", 1));
    garbled(("comment-line", "field-syntax", why), text.replacen('\n', "\n# a remark\n", 1));
    garbled(("text-after-end", "field-syntax", why), format!("{body}\nthe end{end}"));
    garbled(("blank-first-line", "header", "The header is the first line."), format!("\n{text}"));

    let Line { name, value } = &sample.lines[1];
    let why = "A name is followed by a colon and exactly one space.";
    for (id, separator) in [
        ("no-space", ":"),
        ("tab-after-colon", ":\t"),
        ("no-break-space-after-colon", ":\u{a0}"),
        ("space-before-colon", " : "),
        ("full-width-colon", "\u{ff1a} "),
        ("equals-sign", "="),
    ] {
        let row = format!("\n{name}{separator}{value}");
        garbled((id, "field-syntax", why), text.replace(&format!("\n{name}: {value}"), &row));
    }
    let indented = text.replace(&format!("\n{name}: "), &format!("\n {name}: "));
    garbled(("indented-line", "field-syntax", "A line starts with its name."), indented);

    let (rule, stance) = match sample.protocol() {
        "stamp" => return,
        "lock" => ("final-lf-dropped", Stance::Accepts),
        "auth" => ("final-lf-dropped", Stance::Refuses),
        _ => ("final-lf", Stance::Refuses),
    };
    sheet.both_ways(("no-final-lf", rule, "The last line ends in LF too."), stance, sample, body);
}

/// `others` are headers that other formats or versions have.
pub fn header(sheet: &mut Sheet, sample: &Sample, others: &[(&str, &str)]) {
    let header = sample.header.as_str();
    let mut refuse = |id, why, header: &str| {
        sheet.unreadable((id, "header", why), &sample.under(header));
    };
    let why = "The header is compared as it is: no case folding, trimming or prefix match.";
    refuse("upper-case", why, &header.to_uppercase());
    refuse("leading-space", why, &format!(" {header}"));
    refuse("trailing-space", why, &format!("{header} "));
    refuse("longer", why, &format!("{header}0"));
    refuse("shorter", why, &header[..header.len() - 1]);
    refuse("cyrillic-o", "A Cyrillic о is not an o.", &header.replacen('o', "\u{43e}", 1));
    for (id, other) in others {
        let about = (*id, "header", "Another header is another format.");
        sheet.unreadable(about, &sample.under(other));
    }
}

/// The sample's lines are all needed, once each and in their order.
pub fn order(sheet: &mut Sheet, sample: &Sample) {
    for (at, Line { name, .. }) in sample.lines.iter().enumerate() {
        let why = format!("The line `{name}` is required.");
        sheet.unreadable((&format!("no-{name}"), "fields", &why), &sample.without(name));
        if at > 0 {
            let id = format!("{name}-too-early");
            let swapped = sample.edit(|lines| lines.swap(at - 1, at));
            sheet.unreadable((&id, "fields", "The order of the lines is fixed."), &swapped);
        }
    }
    let among = sample.edit(|lines| lines.insert(2, Line::new("note", "hello")));
    sheet.unreadable(("line-among-fields", "fields", "Nothing stands among the fields."), &among);
    let shouted = sample.edit(|lines| lines[1].name.make_ascii_uppercase());
    sheet.unreadable(("upper-case-name", "fields", "Names are compared exactly."), &shouted);

    let why = "With two `address` lines, two verifiers could each read another.";
    let second = sample.add("address", &mallory().address);
    sheet.forging(|sheet| sheet.unreadable(("second-address", "repeated-name", why), &second));
    let again = sample.add("address", sample.get("address"));
    sheet.unreadable(("same-line-twice", "repeated-name", "No name comes twice."), &again);
    if matches!(sample.format, Format::Binding | Format::Revocation | Format::Stamp) {
        let about = ("extension", "fields", "This format has no extensions.");
        sheet.unreadable(about, &sample.add("note", "hello"));
    }
}
