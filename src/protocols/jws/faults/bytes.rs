//! Faults in the bytes that are written, and in how segments are read.

use super::{Row, VERIFYING, WITH_A_PAYLOAD, WRITING};
use crate::engine::primitives::json::{Json, object};
use crate::protocols::jws::ops::{SIGN, THUMBPRINT};
use crate::protocols::jws::reference::compact::{decode, encode};
use crate::protocols::jws::reference::jwk;
use crate::protocols::jws::samples::{decode_forgivingly, in_standard_alphabet, padded};
use crate::protocols::shared::jcs;

pub const WRITTEN: &[Row] = &[
    (
        ["jws.writes-padding", "base64url is written with `=` padding", "leave the padding off"],
        WRITING,
        |s| s.encode = |bytes| padded(&encode(bytes)),
    ),
    (
        ["jws.writes-standard-alphabet", "base64 is written with `+` and `/`", "use `-` and `_`"],
        WRITING,
        |s| s.encode = |bytes| in_standard_alphabet(&encode(bytes)),
    ),
    (
        [
            "jws.writes-first-only",
            "only the first `+` and `/` of a segment become `-` and `_`",
            "replace them all",
        ],
        WRITING,
        |s| {
            s.encode = |bytes| {
                in_standard_alphabet(&encode(bytes)).replacen('+', "-", 1).replacen('/', "_", 1)
            }
        },
    ),
    (
        [
            "jws.writes-line-breaks",
            "base64 is broken into lines of 76 characters",
            "write each segment on one line",
        ],
        WRITING,
        |s| s.encode = |bytes| bytes.chunks(57).map(encode).collect::<Vec<_>>().join("\n"),
    ),
    (
        [
            "jws.leading-zeros-lost",
            "a signature or a digest loses its leading zero bytes",
            "keep it as bytes of a fixed length",
        ],
        &[SIGN, THUMBPRINT],
        |s| s.derived = |bytes| &bytes[bytes.iter().take_while(|byte| **byte == 0).count()..],
    ),
    (
        [
            "jws.trailing-zeros-lost",
            "a signature or a digest loses its trailing zero bytes",
            "keep it as bytes of a fixed length",
        ],
        &[SIGN, THUMBPRINT],
        |s| {
            s.derived =
                |bytes| &bytes[..bytes.iter().rposition(|byte| *byte != 0).map_or(0, |at| at + 1)]
        },
    ),
    (
        [
            "jws.payload-as-text",
            "bytes of the payload that are not UTF-8 become U+FFFD",
            "keep the payload as bytes",
        ],
        WITH_A_PAYLOAD,
        |s| s.payload = |bytes| String::from_utf8_lossy(bytes).into_owned().into_bytes(),
    ),
    (
        ["jws.payload-trimmed", "white space around the payload is dropped", "keep every byte"],
        WITH_A_PAYLOAD,
        |s| s.payload = |bytes| bytes.trim_ascii().to_vec(),
    ),
    (
        [
            "jws.payload-cut-at-nul",
            "the payload ends at its first zero byte",
            "carry its length with it",
        ],
        WITH_A_PAYLOAD,
        |s| s.payload = |bytes| bytes.iter().copied().take_while(|byte| *byte != 0).collect(),
    ),
    (
        [
            "jws.payload-rewritten",
            "a payload that is JSON is parsed and written anew",
            "keep the payload as bytes",
        ],
        WITH_A_PAYLOAD,
        |s| {
            s.payload = |bytes| {
                jwk::parse(bytes).map_or(bytes.to_vec(), |json| json.to_string().into_bytes())
            }
        },
    ),
    (
        [
            "jws.writes-alg-ed25519",
            "the header says `Ed25519` where `EdDSA` was asked for",
            "write the `alg` that is given",
        ],
        &[SIGN],
        |s| {
            s.write_header = |header| header.clone().with("alg", "Ed25519").to_string().into_bytes()
        },
    ),
    (
        [
            "jws.kid-not-escaped",
            "the kid is put into the header without escapes",
            "write it as a JSON string",
        ],
        &[SIGN],
        |s| {
            s.write_header =
                |header| with_kid(header, |kid| format!("\"{}\"", kid.as_str().unwrap_or_default()))
        },
    ),
    (
        [
            "jws.kid-dollars-halved",
            "`$$` in a kid becomes `$`",
            "build the header as JSON, not from a template",
        ],
        &[SIGN],
        |s| s.write_header = |header| with_kid(header, |kid| kid.to_string().replace("$$", "$")),
    ),
    (
        [
            "jws.header-in-latin-1",
            "the header is written with one byte for each UTF-16 unit",
            "encode it as UTF-8",
        ],
        &[SIGN],
        |s| {
            s.write_header =
                |header| header.to_string().encode_utf16().map(|unit| unit as u8).collect()
        },
    ),
    (
        [
            "jws.signs-bare-payload",
            "the signature is made over the payload alone",
            "sign the first two segments",
        ],
        &[SIGN],
        |s| s.to_sign = |_, payload, _| payload.to_vec(),
    ),
    (
        [
            "jws.signs-detached-unencoded",
            "a detached payload is signed without being encoded",
            "sign as if it were attached",
        ],
        &[SIGN],
        |s| {
            s.to_sign = |[header, encoded], payload, is_detached| {
                [header.as_bytes(), b".", if is_detached { payload } else { encoded.as_bytes() }]
                    .concat()
            }
        },
    ),
    (
        [
            "jws.thumbprint-of-all-members",
            "optional members of the key are hashed too",
            "hash only `crv`, `kty` and `x`",
        ],
        &[THUMBPRINT],
        |s| {
            s.thumbprint_input = |key| {
                jwk::public_key(key)
                    .map(|_| String::from_utf8_lossy(&jcs::to_bytes(key)).into_owned())
            }
        },
    ),
    (
        ["jws.thumbprint-unsorted", "`kty` is hashed before `crv`", "sort the members by name"],
        &[THUMBPRINT],
        |s| {
            s.thumbprint_input = |key| {
                let x = encode(jwk::public_key(key)?);
                Ok(object! { "kty" => "OKP", "crv" => "Ed25519", "x" => x }.to_string())
            }
        },
    ),
    (
        [
            "jws.thumbprint-with-spaces",
            "the key is hashed with a space after each `:` and `,`",
            "write it with no white space",
        ],
        &[THUMBPRINT],
        |s| {
            s.thumbprint_input =
                |key| Ok(jwk::thumbprint_input(key)?.replace(':', ": ").replace(',', ", "))
        },
    ),
];

/// The header's text, with its kid spelt by `spell`.
fn with_kid(header: &Json, spell: fn(&Json) -> String) -> Vec<u8> {
    let [right, wrong] =
        [header["kid"].to_string(), spell(&header["kid"])].map(|kid| format!("\"kid\":{kid}"));
    header.to_string().replacen(&right, &wrong, 1).into_bytes()
}

pub const READ: &[Row] = &[
    (
        [
            "jws.reads-first-only",
            "a segment with two `-` or two `_` does not decode",
            "translate every `-` and `_`, not only the first",
        ],
        VERIFYING,
        |s| {
            s.decode = |text| {
                decode(text).filter(|_| ['-', '_'].into_iter().all(|c| text.matches(c).count() < 2))
            }
        },
    ),
    (["jws.padding-accepted", "padded segments are accepted", "refuse any `=`"], VERIFYING, |s| {
        s.decode = |text| decode(text.trim_end_matches('='))
    }),
    (
        [
            "jws.standard-alphabet-accepted",
            "segments with `+` and `/` are accepted",
            "take only the 64 characters of base64url",
        ],
        VERIFYING,
        |s| s.decode = |text| decode(&text.replace('+', "-").replace('/', "_")),
    ),
    (
        [
            "jws.line-breaks-accepted",
            "line breaks in a segment are skipped",
            "take only the 64 characters of base64url",
        ],
        VERIFYING,
        |s| s.decode = |text| decode(&text.replace(['\r', '\n'], "")),
    ),
    (
        [
            "jws.line-breaks-accepted-anywhere",
            "line breaks are skipped, and the signature is checked without them",
            "take only the 64 characters of base64url",
        ],
        VERIFYING,
        |s| {
            s.decode = |text| decode(&text.replace(['\r', '\n'], ""));
            s.message = |attempt| {
                super::steps::message(attempt)
                    .into_iter()
                    .filter(|byte| !b"\r\n".contains(byte))
                    .collect()
            };
        },
    ),
    (
        [
            "jws.white-space-accepted",
            "white space and padding in a segment are skipped",
            "take only the 64 characters of base64url",
        ],
        VERIFYING,
        |s| {
            s.decode = |text| {
                decode(text.replace(|c: char| c.is_ascii_whitespace(), "").trim_end_matches('='))
            }
        },
    ),
    (
        [
            "jws.base64-forgiving",
            "either alphabet is decoded, and any other character is skipped",
            "check each segment's characters and length first",
        ],
        VERIFYING,
        |s| s.decode = decode_forgivingly,
    ),
    (
        ["jws.trimmed", "white space around the JWS is dropped", "leave trimming to the caller"],
        VERIFYING,
        |s| s.split = |jws| jws.trim().split('.').collect(),
    ),
    (
        [
            "jws.extra-segments-ignored",
            "segments after the third are ignored",
            "demand exactly three",
        ],
        VERIFYING,
        |s| s.split = |jws| jws.split('.').take(3).collect(),
    ),
    (
        [
            "jws.empty-payload-refused",
            "an empty payload segment is refused",
            "take it as zero bytes",
        ],
        VERIFYING,
        |s| s.decode = |text| decode(text).filter(|bytes| !bytes.is_empty()),
    ),
];
