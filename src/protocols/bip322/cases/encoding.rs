//! The prefix, the base64, and the consensus encoding inside it.

use super::words::{MESSAGE, OTHER_MESSAGE, OWNER, STRANGER, Verdicts, id};
use crate::engine::vector::{Harm, VectorFile};
use crate::protocols::bip322::ops::choices::{
    NESTED_SIMPLE, PADDING, SPARE_BITS, UNPREFIXED_FULL, WHITE_SPACE,
};
use crate::protocols::bip322::samples::{Claim, Kind, Unsigned};

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("bip322/encoding");
    prefixes(&mut file);
    base64(&mut file);
    bytes(&mut file);
    file
}

fn prefixes(file: &mut VectorFile) {
    const RULE: &str = "bip322.prefix";
    let signed = Kind::P2wpkh.wallet(OWNER).sign(MESSAGE);
    let why = "Signers from before the prefixes wrote a full signature without one.";
    file.case("unprefixed-full", UNPREFIXED_FULL.name, why)
        .either(UNPREFIXED_FULL, signed.full().prefix(""));
    for (name, claim, prefix) in [
        ("simple-as-full", signed.simple(), "ful"),
        ("simple-as-funds", signed.simple(), "pof"),
        ("full-as-simple", signed.full(), "smp"),
        ("full-as-funds", signed.full(), "pof"),
    ] {
        file.case(name, RULE, "The prefix names another variant.")
            .unlike(&claim)
            .not_valid(claim.prefix(prefix));
    }
    for (name, prefix) in [("unknown", "sig"), ("upper-case", "SMP"), ("twice", "smpsmp")] {
        file.case(format!("prefix-{name}"), RULE, "The prefix is `smp`, `ful` or `pof`, once.")
            .unlike(&signed.simple())
            .not_valid(signed.simple().prefix(prefix));
    }
    let why =
        "Wallets sign nested segwit in the simple variant, which has no room for its scriptSig.";
    file.case("p2sh-p2wpkh/simple", NESTED_SIMPLE.name, why)
        .either(NESTED_SIMPLE, Kind::P2shP2wpkh.wallet(OWNER).sign(MESSAGE).simple());
    let owner = Kind::P2shP2wpkh.wallet(OWNER);
    let stranger = Kind::P2shP2wpkh.wallet(STRANGER).posing_as(&owner);
    let why = "With no scriptSig to compare, the key must still be held against the address.";
    file.case("p2sh-p2wpkh/simple-stranger", "bip322.address-binding", why)
        .not_valid(stranger.sign(MESSAGE).simple());
    file.case("p2sh-p2wpkh/simple-other-message", "bip322.message", "Another message was signed.")
        .not_valid(owner.sign(OTHER_MESSAGE).simple().message(MESSAGE));
    for kind in [Kind::P2pkh, Kind::P2sh] {
        let why =
            "This address is spent by a scriptSig, and the same items in a witness are not one.";
        file.case(id(kind, "simple"), "bip322.script-sig", why)
            .not_valid(kind.wallet(OWNER).sign(MESSAGE).simple());
    }
}

/// A valid simple signature whose text has a `+`, a `/` and one `=`.
fn padded() -> Claim {
    let unsigned = Kind::P2wpkh.wallet(OWNER).unsigned(MESSAGE);
    (0..=u8::MAX)
        .map(|n| Unsigned { entropy: Some([n; 32]), ..unsigned.clone() }.sign().simple())
        .find(|claim| ['+', '/', '='].iter().all(|c| claim.signature.contains(*c)))
        .expect("about one in four has them")
}

fn base64(file: &mut VectorFile) {
    const RULE: &str = "bip322.base64";
    let claim = padded();
    let inserted = |extra: &str| claim.clone().text(|t| format!("{}{extra}{}", &t[..43], &t[43..]));
    let appended = |extra: &str| claim.clone().text(|text| format!("{text}{extra}"));
    file.case("base64/padded", RULE, "The text is standard base64, with padding.")
        .valid(claim.clone());
    file.case("base64/url-safe", RULE, "`-` and `_` are not in the alphabet.")
        .unlike(&claim)
        .not_valid(claim.clone().text(|text| text.replace('+', "-").replace('/', "_")));
    for (name, extra) in [("punctuation", "!"), ("nul", "\0"), ("non-ascii", "\u{e9}")] {
        file.case(
            format!("base64/{name}"),
            RULE,
            "A character outside the alphabet is not skipped.",
        )
        .unlike(&claim)
        .not_valid(inserted(extra));
    }
    file.case("base64/after-padding", RULE, "Nothing follows the padding.")
        .unlike(&claim)
        .not_valid(appended("AAAA"));
    file.case("base64/final-lf", WHITE_SPACE.name, "A line feed follows the signature.")
        .either(WHITE_SPACE, appended("\n"));
    file.case("base64/no-padding", PADDING.name, "The final `=` is left out.")
        .either(PADDING, claim.clone().text(|text| text.replace('=', "")));
    let spare_bit = claim.text(|text| {
        let (start, end) = text.split_at(text.len() - 2);
        format!("{start}{}=", char::from(end.as_bytes()[0] + 1))
    });
    file.case("base64/spare-bits", SPARE_BITS.name, "A bit that belongs to no byte is set.")
        .either(SPARE_BITS, spare_bit);
}

fn bytes(file: &mut VectorFile) {
    const RULE: &str = "bip322.consensus-encoding";
    for kind in [Kind::P2wpkh, Kind::P2tr, Kind::P2wsh] {
        let signed = kind.wallet(OWNER).sign(MESSAGE);
        for (variant, claim) in [("simple", signed.simple()), ("full", signed.full())] {
            file.case(
                id(kind, &format!("{variant}-trailing-byte")),
                RULE,
                "A byte follows the proof.",
            )
            .not_valid(claim.clone().bytes(|bytes| bytes.push(0)));
            file.case(id(kind, &format!("{variant}-cut-short")), RULE, "The last byte is missing.")
                .not_valid(claim.bytes(|bytes| _ = bytes.pop()));
        }
    }
    let signed = Kind::P2wpkh.wallet(OWNER).sign(MESSAGE);
    for (name, at) in [("long-count", 0), ("long-length", 1)] {
        let widen = |bytes: &mut Vec<u8>| _ = bytes.splice(at..=at, [0xfd, bytes[at], 0]);
        file.case(name, RULE, "A compact size has its shortest form.")
            .not_valid(signed.simple().bytes(widen));
    }
    for (name, start, why) in [
        ("count-too-high", &[3][..], "The witness claims an item more than it has."),
        ("count-huge", &[0xff; 9], "The witness claims 2^64 - 1 items."),
        ("length-huge", &[3, 0xfe, 0xff, 0xff, 0xff, 0xff], "An item claims 4 GiB."),
    ] {
        let claim = signed.simple().bytes(|bytes| _ = bytes.splice(..1, start.iter().copied()));
        file.case(name, RULE, why).not_valid(claim);
    }
    for (name, text, whole) in [
        ("empty", "", signed.simple().prefix("")),
        ("only-smp", "smp", signed.simple()),
        ("only-ful", "ful", signed.full()),
        ("only-pof", "pof", signed.simple()),
    ] {
        file.case(name, RULE, "There is no proof.")
            .unlike(&whole)
            .harm(Harm::AcceptsForgery)
            .not_valid(signed.simple().text(|_| text.into()));
    }
    let claim = Kind::P2tr.wallet(OWNER).sign(MESSAGE).simple().bytes(|bytes| bytes[1] += 1);
    file.case("p2tr/length-too-high", RULE, "The item claims 65 bytes, and a good 64 follow.")
        .not_valid(claim);
    // The marker and flag follow the version, and the count of witness items precedes the lock time.
    let claim = Kind::P2pkh.wallet(OWNER).sign(MESSAGE).full().bytes(|bytes| {
        bytes.insert(bytes.len() - 4, 0);
        bytes.splice(4..4, [0, 1]);
    });
    file.case("p2pkh/segwit-marker", RULE, "A transaction with no witness has no segwit marker.")
        .not_valid(claim);
}
