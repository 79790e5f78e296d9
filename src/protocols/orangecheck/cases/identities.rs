//! The identities of an attestation, alone and within a message.

use super::sheet::{About, Sheet};
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::{Field, Harm, fields};
use crate::protocols::orangecheck::ops::levels::Stance;
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::samples::{Request, Sample};

pub fn cases(sheet: &mut Sheet) {
    form(sheet);
    order(sheet);
    size(sheet);
    smuggling(sheet);
}

fn with(list: &str) -> Sample {
    Sample::attest().set("identities", list)
}

/// Both writers are given `identities`, which make `list` if they are accepted.
fn write(sheet: &mut Sheet, about: About, stance: Stance, identities: Json, list: &str) {
    let request = (ATTEST_FORMAT_IDENTITIES, fields! { "identities" => &identities });
    sheet.settle(about, stance, request, fields! { "formatted" => Field::bytes(list) });
    let (op, input) = with(list).builds().remove(0);
    sheet.settle(about, stance, (op, input.with("identities", identities)), with(list).built());
}

fn valid_list() -> Request {
    (ATTEST_PARSE_IDENTITIES, fields! { "formatted" => Field::bytes("dns:a.example,github:alice") })
}

fn read_list(sheet: &mut Sheet, about: About, stance: Stance, list: &str) {
    let request = (ATTEST_PARSE_IDENTITIES, fields! { "formatted" => Field::bytes(list) });
    sheet.unlike(&valid_list()).settle(
        about,
        stance,
        request,
        fields! { "identities" => with(list).identities() },
    );
}

/// All four ops take the same stance on a list.
fn everywhere(sheet: &mut Sheet, about: About, stance: Stance, list: &str) {
    write(sheet, about, stance, with(list).identities(), list);
    read_list(sheet, about, stance, list);
    sheet.reading(about, stance, &with(list));
}

fn form(sheet: &mut Sheet) {
    let printable: String = ('!'..='~').filter(|c| *c != ',').collect();
    for (id, list, why) in [
        ("none", "", "The list may be empty; the line is then `identities: `, with its space."),
        ("one", "github:alice", "A binding is `protocol:identifier`."),
        ("same-protocol", "github:alice,github:bob", "A protocol may have several identifiers."),
        ("unknown-protocol", "gopher2:alice", "An unknown protocol is kept."),
        ("capitals", "github:AliceB", "An identifier keeps its case."),
        ("colons", "did:web:a.example:8443", "The protocol ends at the first colon."),
        (
            "printable",
            &format!("x:{printable}"),
            "An identifier is any printable ASCII but a comma.",
        ),
    ] {
        everywhere(sheet, (id, "identities", why), Stance::Accepts, list);
    }
    let protocol = "A protocol is lower-case ASCII letters and digits.";
    for (id, list, why) in [
        ("no-protocol", ":alice", protocol),
        ("capital-in-protocol", "GitHub:alice", protocol),
        ("dot-in-protocol", "git.hub:alice", protocol),
        ("accent-in-protocol", "caf\u{e9}:alice", protocol),
        ("arabic-indic-digit-in-protocol", "web\u{663}:alice", protocol),
        ("no-identifier", "github:", "An identifier is not empty."),
        ("no-colon", "alice", "A binding is `protocol:identifier`."),
    ] {
        everywhere(sheet, (id, "identities", why), Stance::Refuses, list);
    }
    let padded = "A binding is read as it is written, and has no white space around its parts.";
    let control = "No value holds a control character.";
    for (id, rule, list, why) in [
        ("space-after-comma", "whitespace", "dns:a.example, github:alice", padded),
        ("space-after-colon", "whitespace", "x: a", padded),
        ("trailing-space", "whitespace", "x:a ", padded),
        ("tab-in-identifier", "control-characters", "x:a\tb", control),
        ("delete-in-identifier", "control-characters", "x:a\u{7f}", control),
    ] {
        everywhere(sheet, (id, rule, why), Stance::Refuses, list);
    }
    let why = "The grammar had only printable ASCII in an identifier, and now has any text.";
    for (id, list) in [
        ("space-in-identifier", "x:a b"),
        ("accent-in-identifier", "x:\u{e9}"),
        ("cyrillic-a", "github:\u{430}lice"),
        ("zero-width-space", "github:ali\u{200b}ce"),
    ] {
        everywhere(sheet, (id, "identifier-characters", why), Stance::Accepts, list);
    }
    for (id, list) in [
        ("leading-comma", ",github:alice"),
        ("trailing-comma", "github:alice,"),
        ("two-commas", "dns:a.example,,github:alice"),
        ("blank", " "),
    ] {
        let rule = if id == "blank" { "whitespace" } else { "identities" };
        let about = (id, rule, "Each item of the list is a binding.");
        read_list(sheet, about, Stance::Refuses, list);
        sheet.reading(about, Stance::Refuses, &with(list));
    }
    let request = (ATTEST_PARSE_IDENTITIES, fields! { "formatted" => Field::bytes(b"x:caf\xe9") });
    sheet.unlike(&valid_list()).denies(("latin-1", "utf8", "The list is UTF-8."), request);
    let trimmed = with("").text().replace("identities: \n", "identities:\n");
    let about = ("none-without-space", "field-syntax", "An empty list still follows a space.");
    sheet.garbled(about, &with(""), trimmed);

    let why = "The grammar had no `_` or `-` in a protocol, and now has both.";
    everywhere(sheet, ("hyphen-in-protocol", "identity-form", why), Stance::Accepts, "my-id:a");
    everywhere(sheet, ("underscore-in-protocol", "identity-form", why), Stance::Accepts, "my_id:a");
    let why = "The grammar let a protocol start with a digit, and no longer does.";
    everywhere(sheet, ("digit-first", "protocol-digit", why), Stance::Accepts, "3box:alice");
    let why = "The spec does not say whether a binding may come twice.";
    everywhere(sheet, ("twice", "repeated-identity", why), Stance::Accepts, "x:@a,x:@a");
}

fn order(sheet: &mut Sheet) {
    for (id, list, why) in [
        ("by-protocol", "dns:z.example,github:m,nostr:a", "Bindings are sorted as whole strings."),
        ("by-identifier", "github:alice,github:bob", "Within a protocol, identifiers decide."),
        ("digit-before-colon", "web3:a,web:a", "`3` is below `:`, so pairs would sort otherwise."),
        ("capitals-first", "github:Zoe,github:alice", "Bytes are compared: `Z` is below `a`."),
        ("punctuation", "x:a-z,x:a.b,x:a_a,x:aa", "Bytes are compared, not a locale's weights."),
        ("numbers", "x:user10,x:user9", "Digits are compared one by one, not as numbers."),
        ("prefix", "x:a,x:a!", "A binding comes before those that start with it."),
    ] {
        let reversed = list.rsplit(',').collect::<Vec<_>>().join(",");
        let about = (&*format!("order/{id}"), "identity-order", why);
        write(sheet, about, Stance::Accepts, with(&reversed).identities(), list);
        sheet.reading(about, Stance::Accepts, &with(list));
        sheet.unreadable(
            (&format!("order/{id}-reversed"), "identity-order", why),
            &with(&reversed).instead_of(&with(list)),
        );
    }
    let why =
        "The order is demanded of a message; a reader of the list alone may leave it at that.";
    read_list(sheet, ("order/list-alone", "list-order", why), Stance::Accepts, "x:b,x:a");
}

fn size(sheet: &mut Sheet) {
    let one = |bytes: usize| format!("x:{}", "a".repeat(bytes - 2));
    let two = |bytes: usize| format!("{},y:{}", one(256), "b".repeat(bytes - 259));
    let why = "The list has at most 512 bytes, commas included.";
    everywhere(sheet, ("size/512", "identity-size", why), Stance::Accepts, &one(512));
    everywhere(sheet, ("size/513", "identity-size", why), Stance::Refuses, &one(513));
    everywhere(sheet, ("size/512-in-two", "identity-size", why), Stance::Accepts, &two(512));
    everywhere(sheet, ("size/513-in-two", "identity-size", why), Stance::Refuses, &two(513));
}

fn smuggling(sheet: &mut Sheet) {
    let binding = "It would forge another binding.";
    let line = "It would break the line.";
    for (id, rule, protocol, identifier, why) in [
        ("comma-in-identifier", "identities", "github", "alice,github:mallory", binding),
        ("comma-in-protocol", "identities", "dns:a.example,github", "alice", binding),
        ("colon-in-protocol", "identities", "did:web", "a.example", binding),
        ("lf-in-identifier", "line-break", "github", "alice\naddress:bc1qmallory", line),
        ("lf-after-identifier", "line-break", "github", "alice\n", line),
        ("cr-in-identifier", "line-break", "github", "alice\rx", line),
        ("lf-after-protocol", "line-break", "github\n", "alice", line),
    ] {
        let identities = array![object! { "protocol" => protocol, "identifier" => identifier }];
        let is_forged = why == binding || identifier.contains("\naddress");
        let harm = if is_forged { Harm::AcceptsForgery } else { Harm::AcceptsMalformed };
        sheet.harming(harm, |sheet| write(sheet, (id, rule, why), Stance::Refuses, identities, ""));
    }
    read_list(sheet, ("lf-after-list", "line-break", line), Stance::Refuses, "github:alice\n");
}
