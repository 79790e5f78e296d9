//! Awkward text in a message.

use super::payload::written;
use super::twins::all_spoil;
use super::words::{Ends, alice, bob, envelope, payload};
use crate::engine::vector::{Fields, VectorFile, fields};
use crate::protocols::aweb::ops::{PAYLOAD, SIGN, VERIFY_SIGNATURE};
use crate::protocols::aweb::samples::text;

const ESCAPES: &str = "aweb.minimal-escapes";
const LITERAL: &str = "aweb.literal-unicode";
const UNCHANGED: &str = "aweb.text-unchanged";

/// An id, a rule, a reason, a body, and the body's canonical spelling where that differs.
type Body = (&'static str, &'static str, &'static str, &'static str, Option<&'static str>);

#[rustfmt::skip]
const BODIES: &[Body] = &[
    ("quote", ESCAPES, "A quotation mark is escaped.", "say \"hi\"", Some(r#"say \"hi\""#)),
    ("backslash", ESCAPES, "A backslash is escaped.", r"C:\new\", Some(r"C:\\new\\")),
    ("escape-as-text", ESCAPES, "Text that looks like an escape is text.", r"\u003c \u2028", Some(r"\\u003c \\u2028")),
    ("line-feed-and-tab", ESCAPES, "LF and TAB have short escapes.", "a\nb\tc", Some(r"a\nb\tc")),
    ("backspace-and-form-feed", ESCAPES, "BS and FF have short escapes.", "a\u{8}b\u{c}c", Some(r"a\bb\fc")),
    ("nul", ESCAPES, "NUL is escaped, and the text goes on.", "a\0b", Some(r"a\u0000b")),
    ("escape", ESCAPES, "Hex digits are lower case.", "a\u{1b}[0m\u{b}\u{1f}b", Some(r"a\u001b[0m\u000b\u001fb")),
    ("delete", ESCAPES, "DEL is not escaped.", "a\u{7f}b", None),
    ("slash", ESCAPES, "A slash is not escaped.", "https://example.com/a/b", None),
    ("html", ESCAPES, "`<`, `>` and `&` are not escaped.", "<b>a & b</b>", None),
    ("apostrophe-and-equals", ESCAPES, "`'` and `=` are not escaped.", "it's 1+1=2", None),
    ("json", ESCAPES, "JSON in a body is text.", r#"{"b": 1.0, "a": []}"#, Some(r#"{\"b\": 1.0, \"a\": []}"#)),
    ("injection", ESCAPES, "A body cannot add a field.", r#"","from":"x"#, Some(r#"\",\"from\":\"x"#)),
    ("latin", LITERAL, "Two-byte characters are literal.", "déjà vu", None),
    ("cjk", LITERAL, "Three-byte characters are literal.", "構築は成功", None),
    ("emoji", LITERAL, "A character beyond U+FFFF is four bytes.", "ship it \u{1f680}", None),
    ("line-separators", LITERAL, "U+2028 and U+2029 are literal.", "a\u{2028}b\u{2029}c", None),
    ("c1-controls", LITERAL, "U+0080 to U+009F are literal.", "a\u{80}\u{85}\u{9f}b", None),
    ("invisible", LITERAL, "Format characters are literal.", "a\u{ad}\u{200d}\u{202e}b", None),
    ("replacement", LITERAL, "U+FFFD is a character like any other.", "a\u{fffd}b", None),
    ("bom", UNCHANGED, "U+FEFF in a string stays.", "\u{feff}hi", None),
    ("decomposed", UNCHANGED, "Text is not composed.", "cafe\u{301} \u{212b}", None),
    ("compatibility", UNCHANGED, "Text is not folded.", "\u{fb01}n \u{ff21}\u{b2}", None),
    ("spaces", UNCHANGED, "Spaces are not trimmed or merged.", "  a,  b: c  ", None),
    ("final-line-feed", UNCHANGED, "A final line feed stays.", "done\n", Some(r"done\n")),
    ("crlf", UNCHANGED, "Line ends are not converted.", "a\r\nb\rc", Some(r"a\r\nb\rc")),
    ("templates", UNCHANGED, "Nothing is expanded.", "%s %41 $& ${x} {0} &amp;", None),
    ("null-as-text", UNCHANGED, "The word `null` is text.", "null", None),
    ("number-as-text", UNCHANGED, "Digits are text.", "1.50", None),
];

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("aweb/text");
    for (id, rule, why, body, spelt) in BODIES {
        let canonical = written(None, None).replace("all green", spelt.unwrap_or(body));
        carried(&mut file, &format!("body/{id}"), rule, why, ("body", body), &canonical);
    }
    let long = "0123456789abcdeé".repeat(260);
    let canonical = written(None, None).replace("all green", &long);
    carried(
        &mut file,
        "body/long",
        UNCHANGED,
        "A body is signed whole.",
        ("body", &long),
        &canonical,
    );

    for (name, old, new, spelt) in [
        ("subject", "nightly build", "Re: <é> \"x\"", r#"Re: <é> \"x\""#),
        ("from", "mycompany/researcher", "MyCompany/Zoë", "MyCompany/Zoë"),
        ("to", "acme/monitor", "R&D/監視", "R&D/監視"),
    ] {
        let canonical = written(None, None).replace(old, spelt);
        let why = "Every field is written as a body is.";
        carried(&mut file, name, LITERAL, why, (name, new), &canonical);
    }

    let mail = alice().mail(&bob());
    let signature = alice().signature(written(None, None).replace("all green", "café").as_bytes());
    for (id, why, body) in [
        ("decomposed", "The body was decomposed after signing.", "cafe\u{301}"),
        ("padded", "A space was added after signing.", "café "),
        ("after-nul", "Text was added after a NUL.", "café\0 and more"),
    ] {
        let message = mail.clone().with("body", body).with("signature", &signature);
        file.case(format!("changed/{id}"), UNCHANGED, why).checks_as(&message, "FAILED");
    }
    let escaped = written(None, None).replace("all green", r"caf\u00e9");
    let message =
        mail.with("body", "café").with("signature", alice().signature(escaped.as_bytes()));
    file.case("signed-escaped", LITERAL, "The sender signed `\\u00e9`, which is not canonical.")
        .checks_as(&message, "FAILED");
    all_spoil(&mut file, VERIFY_SIGNATURE, &envelope(&message.with("signature", signature)));
    file
}

/// The payload, the signature and the verification of Alice's mail with one field set.
fn carried(
    file: &mut VectorFile,
    id: &str,
    rule: &str,
    why: &str,
    (name, value): (&str, &str),
    canonical: &str,
) {
    let message = alice().mail(&bob()).with(name, value);
    let signature = alice().signature(canonical.as_bytes());
    file.case(format!("{id}/payload"), rule, why)
        .given(PAYLOAD, envelope(&message))
        .gives(payload(canonical));
    file.case(format!("{id}/sign"), rule, why)
        .given(SIGN, envelope(&message).with("seed", alice().seed))
        .gives(fields! { "signature" => &signature });
    file.case(format!("{id}/verify"), rule, why)
        .checks_as(&message.with("signature", signature), "VERIFIED");
}

/// Inputs of `aweb.sign` that every signer accepts.
pub fn samples() -> Vec<(String, Fields)> {
    let (alice, bob) = (alice(), bob());
    let bodies = BODIES.iter().map(|body| (body.0, alice.mail(&bob).with("body", body.3)));
    let others = [
        ("mail", alice.mail(&bob)),
        ("stable-ids", alice.stable_mail(&bob)),
        ("chat", alice.mail(&bob).with("type", "chat").with("subject", "")),
    ];
    let input = |message| fields! { "seed" => alice.seed, "envelope" => text(&message) };
    others.into_iter().chain(bodies).map(|(id, message)| (id.to_owned(), input(message))).collect()
}
