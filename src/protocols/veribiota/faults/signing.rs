//! Faults in the payload, the hash tag, the header and signing.

use base64::Engine;
use base64::prelude::{BASE64_STANDARD_NO_PAD, BASE64_URL_SAFE};

use super::steps::apply;
use super::{JWS, PAYLOAD, SIGN, TAG, fault};
use crate::engine::primitives::digest::sha256_hex;
use crate::protocols::Fault;
use crate::protocols::veribiota::reference::layout::Form;
use crate::protocols::veribiota::reference::{Profile, jws};

pub fn payloads() -> Vec<Fault> {
    vec![
        fault(
            [
                "veribiota.payload-from-file",
                "an unsigned file is hashed and signed as it stands",
                "render what was parsed, and use those bytes",
            ],
            PAYLOAD.both,
            |s| {
                s.payload = |steps, read| match read.whole.get("signature") {
                    None => String::from_utf8_lossy(read.document).into_owned(),
                    Some(_) => steps.render(read, Form::Pretty, read.body()),
                }
            },
        ),
        fault(
            [
                "veribiota.payload-compact",
                "the payload is the compact form",
                "hash and sign the pretty form",
            ],
            PAYLOAD.both,
            |s| s.payload = |steps, read| steps.render(read, Form::Compact, read.body()),
        ),
        fault(
            [
                "veribiota.payload-trimmed",
                "the payload lacks the final LF that the file has",
                "hash and sign the LF too",
            ],
            PAYLOAD.both,
            |s| {
                s.payload =
                    |steps, read| steps.render(read, Form::Pretty, read.body()).trim_end().into()
            },
        ),
        fault(
            [
                "veribiota.payload-with-signature",
                "the signature block is part of the payload",
                "leave `signature` out",
            ],
            PAYLOAD.both,
            |s| s.payload = |steps, read| steps.render(read, Form::Pretty, read.whole.clone()),
        ),
        fault(
            [
                "veribiota.every-signature-stripped",
                "`signature` is left out of the payload at every level",
                "leave out only the top-level block",
            ],
            PAYLOAD.both,
            |s| {
                s.payload = |steps, read| {
                    let bare = apply(
                        |_, value| value.without("signature"),
                        read.profile,
                        &read.source,
                        read.body(),
                    );
                    steps.render(read, Form::Pretty, bare)
                }
            },
        ),
        fault(
            ["veribiota.tag-without-prefix", "the hash tag is bare hex", "put `sha256:` before it"],
            TAG.both,
            |s| s.tag = sha256_hex,
        ),
        fault(
            [
                "veribiota.tag-leading-zeros-lost",
                "the hash tag loses its leading zeros",
                "write all 64 digits",
            ],
            TAG.both,
            |s| s.tag = |payload| format!("sha256:{}", sha256_hex(payload).trim_start_matches('0')),
        ),
        fault(
            ["veribiota.tag-upper-case", "the hash tag is in upper-case hex", "use lower case"],
            TAG.both,
            |s| s.tag = |payload| format!("sha256:{}", sha256_hex(payload).to_ascii_uppercase()),
        ),
    ]
}

pub fn signatures() -> Vec<Fault> {
    vec![
        fault(
            [
                "veribiota.header-with-spaces",
                "the JWS header has a space after each `:` and `,`, as Python writes it",
                "write it compactly",
            ],
            JWS.both,
            |s| {
                s.header = |profile, kid| {
                    jws::header(profile, kid).replace("\":\"", "\": \"").replace("\",\"", "\", \"")
                }
            },
        ),
        fault(
            [
                "veribiota.header-without-typ",
                "the JWS header has no `typ`",
                "add `\"typ\":\"JWT\"`",
            ],
            JWS.both,
            |s| s.header = |profile, kid| jws::header(profile, kid).replace("\"typ\":\"JWT\",", ""),
        ),
        fault(
            [
                "veribiota.header-in-page-order",
                "the JWS header's members are in the page's order",
                "descend, as the emitter does",
            ],
            JWS.shipped,
            |s| s.header = |_, kid| jws::header(Profile::Documented, kid),
        ),
        fault(
            [
                "veribiota.kid-not-escaped",
                "the kid is pasted into the header",
                "write it as a JSON string",
            ],
            JWS.both,
            |s| s.header = |profile, kid| jws::header(profile, "@").replace('@', kid),
        ),
        fault(
            [
                "veribiota.kid-dollars-halved",
                "`$$` in a kid becomes `$`",
                "build the header as JSON, not from a template",
            ],
            JWS.both,
            |s| s.header = |profile, kid| jws::header(profile, &kid.replace("$$", "$")),
        ),
        fault(
            [
                "veribiota.jws-padded",
                "the JWS is written with `=` padding",
                "leave the padding off",
            ],
            JWS.both,
            |s| s.encode = |bytes| BASE64_URL_SAFE.encode(bytes),
        ),
        fault(
            [
                "veribiota.jws-standard-alphabet",
                "the JWS is written with `+` and `/`",
                "use `-` and `_`",
            ],
            JWS.both,
            |s| s.encode = |bytes| BASE64_STANDARD_NO_PAD.encode(bytes),
        ),
        fault(
            [
                "veribiota.signs-bare-payload",
                "the signature is made over the payload",
                "sign the first two segments of the JWS",
            ],
            SIGN.both,
            |s| s.message = |_, payload| payload,
        ),
        fault(
            [
                "veribiota.block-alg-eddsa",
                "`signature.alg` is `EdDSA`",
                "write `Ed25519`; only the header says `EdDSA`",
            ],
            SIGN.both,
            |s| s.block_alg = jws::ALG,
        ),
        fault(
            [
                "veribiota.issued-at-unchecked",
                "any text is recorded as `issuedAt`",
                "demand a UTC time",
            ],
            SIGN.both,
            |s| s.check_time = |_| Ok(()),
        ),
    ]
}
