//! The header: its JSON, `alg`, `crit` and other members. The trusted key signs unless a case says so.

use super::{Page, carries, checking};
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::Expect;
use crate::protocols::jws::samples::{
    KID, OTHER_SEED, SEED, base64url, header, hs256, key, signed, signed_part, with_signature,
};
use crate::protocols::shared::ed25519;

pub fn write(page: &mut Page) {
    page.start(checking(&page.jws.clone()));
    spellings(page);
    syntax(page);
    algorithms(page);
    members(page);
    critical(page);
}

fn spellings(page: &mut Page) {
    for (id, text) in [
        ("alg-only", r#"{"alg":"EdDSA"}"#),
        ("unsorted", r#"{"typ":"JWT","kid":"key-1","alg":"EdDSA"}"#),
        ("spaced", "{\"alg\": \"EdDSA\",\r\n \"kid\": \"key-1\"}"),
        ("surrounded", " {\"alg\":\"EdDSA\"}\n"),
        ("escaped-value", r#"{"alg":"\u0045dDSA"}"#),
        ("escaped-name", r#"{"\u0061lg":"EdDSA"}"#),
        ("escaped-text", r#"{"alg":"EdDSA","kid":"a\/\u00E9\ud83d\udd11"}"#),
    ] {
        let why = "The header is parsed, and its own bytes are what is signed.";
        page.accepts(&format!("spelling/{id}"), "header-bytes", why, checking(&page.under(text)));
    }
}

fn syntax(page: &mut Page) {
    let text = header(KID).to_string();
    let latin = text.bytes().map(|byte| if byte == b'1' { 0xe9 } else { byte }).collect();
    let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let edit = |old, new| text.replace(old, new).into_bytes();
    for (id, why, bytes, code) in [
        ("empty", "The header is empty.", Vec::new(), "invalid-json"),
        ("truncated", "The last brace is missing.", edit("}", ""), "invalid-json"),
        ("trailing-comma", "A comma comes last.", edit("}", ",}"), "invalid-json"),
        ("trailing-text", "Text follows the object.", edit("}", "}ABCD"), "invalid-json"),
        ("two-objects", "An object follows the object.", edit("}", "}{}"), "invalid-json"),
        ("raw-line-feed", "A string holds a raw line feed.", edit("-", "\n"), "invalid-json"),
        ("latin-1", "The byte E9 alone is not UTF-8.", latin, "invalid-utf8"),
        ("utf-16", "The header is in UTF-16.", utf16, "invalid-json"),
        ("array", "The header is an array.", format!("[{text}]").into_bytes(), "alg"),
        ("null", "The header is `null`.", b"null".to_vec(), "alg"),
    ] {
        let input = checking(&page.under(bytes));
        page.malformed(&format!("json/{id}"), "header-json", why, input).refused(code);
    }
    let [nan, one] = ["NaN", "1"].map(|n| page.under(format!(r#"{{"alg":"EdDSA","x-n":{n}}}"#)));
    page.malformed("json/nan", "header-json", "`NaN` is not JSON.", checking(&nan))
        .mended(checking(&one))
        .refused("invalid-json");
    let input = checking(&page.under(format!("\u{feff}{text}")));
    page.either("json/bom", "bom", "A parser may skip a byte-order mark.", input, Some("bom"));

    let input = checking(&page.under(r#"{"alg":"none","alg":"EdDSA"}"#));
    let why = "The last `alg` is the right one.";
    page.either("repeated/last-is-right", "repeated-name", why, input, Some("duplicate-key"));
    let input = checking(&page.under(r#"{"alg":"EdDSA","alg":"none"}"#));
    page.malformed("repeated/first-is-right", "last-name", "Only the last `alg` may count.", input)
        .refused("duplicate-key");
}

fn algorithms(page: &mut Page) {
    let payload = page.payload.clone();
    let with_alg = |alg: Json| signed(header(KID).with("alg", alg).to_string(), &payload, &SEED);
    let why = "RFC 9864 names the curve in `alg`.";
    page.accepts("alg/ed25519", "alg", why, checking(&with_alg("Ed25519".into())));

    let bare = |alg: &str| with_signature(&with_alg(alg.into()), |_| Vec::new());
    let mac = |secret: &[u8]| {
        let jws = with_alg("HS256".into());
        with_signature(&jws, |_| hs256(secret, signed_part(&jws)))
    };
    for (id, why, jws) in [
        ("none", "`alg` is `none`, with no signature.", bare("none")),
        ("none-in-capitals", "`alg` is `NONE`, with no signature.", bare("NONE")),
        ("hs256", "The public key is the secret of a MAC.", mac(&ed25519::public_key(&SEED))),
        (
            "hs256-jwk",
            "The JWK's text is the secret of a MAC.",
            mac(key(&SEED).to_string().as_bytes()),
        ),
        ("hs256-no-secret", "A MAC has an empty secret.", mac(b"")),
    ] {
        page.forged(&format!("alg/{id}"), "alg", why, checking(&jws)).refused("alg");
    }
    for (id, alg) in [
        ("none-but-signed", Json::from("none")),
        ("es256", "ES256".into()),
        ("ed448", "Ed448".into()),
        ("lower-case", "eddsa".into()),
        ("trailing-space", "EdDSA ".into()),
        ("prefix", "Ed".into()),
        ("empty", "".into()),
        ("null", Json::Null),
        ("in-array", array!["EdDSA"]),
    ] {
        let why = format!("`alg` is {alg}, though an Ed25519 signature holds.");
        page.malformed(&format!("alg/{id}"), "alg", &why, checking(&with_alg(alg))).refused("alg");
    }
    for (id, why, text) in [
        ("missing", "`alg` is missing.", r#"{"kid":"key-1"}"#),
        ("name-in-capitals", "`ALG` is not `alg`.", r#"{"ALG":"EdDSA","kid":"key-1"}"#),
    ] {
        let input = checking(&page.under(text));
        page.malformed(&format!("alg/{id}"), "alg", why, input).refused("alg");
    }
}

fn members(page: &mut Page) {
    for (id, name, value) in [
        ("text", "x-note", Json::from("key$$1 \"é\"")),
        ("nested", "x-note", object! { "alg" => "none", "crit" => array![1, Json::Null] }),
        ("uri", "https://example.com/note", true.into()),
        ("alg-in-capitals", "ALG", "none".into()),
    ] {
        let input = checking(&page.under(header(KID).with(name, value).to_string()));
        let why = format!("`{name}` is not critical, and is ignored.");
        page.accepts(&format!("unknown/{id}"), "unknown-members", &why, input);
    }
    let typed = header(KID).with("typ", "example+jose").with("cty", "key$$1;é");
    let why = "`typ` and `cty` are for the application.";
    page.accepts("typ-and-cty", "valid", why, checking(&page.under(typed.to_string())));
    let input = checking(&page.under(header(KID).with("kid", 1).to_string()));
    page.malformed("kid-number", "kid-type", "`kid` is a number.", input).should().refused("kid");

    let embedding =
        |seed| signed(header(KID).with("jwk", key(seed)).to_string(), &page.payload, seed);
    let (ours, theirs) = (checking(&embedding(&SEED)), checking(&embedding(&OTHER_SEED)));
    let output = carries(&page.payload);
    page.verifying("jwk/trusted", "own-key", "The header repeats the trusted key.", ours)
        .should()
        .gives(output);
    page.forged(
        "jwk/stranger",
        "signature",
        "A stranger signed, and put its key in the header.",
        theirs,
    )
    .twin("jwk/trusted")
    .refused("signature");
}

fn critical(page: &mut Page) {
    let payload = page.payload.clone();
    let under = |header: Json| checking(&signed(header.to_string(), &payload, &SEED));
    let noted = || header(KID).with("x-note", 1);
    for (id, why, crit) in [
        ("unknown", "An unknown extension is critical.", array!["x-note"]),
        ("unknown-second", "It comes after a name that is known.", array!["kid", "x-note"]),
    ] {
        page.malformed(&format!("crit/{id}"), "crit", why, under(noted().with("crit", crit)))
            .mended(under(noted()))
            .refused("crit");
    }
    let absent = under(header(KID).with("crit", array!["x-note"]));
    page.malformed("crit/absent", "crit", "The unknown extension is not even there.", absent)
        .refused("crit");
    for (id, crit) in [("empty", array![]), ("registered", array!["kid"]), ("null", Json::Null)] {
        let why = format!("No producer may write {crit} as `crit`, and a recipient may refuse it.");
        let input = under(header(KID).with("crit", crit));
        let rule = if id == "registered" { "crit-registered" } else { "crit-empty" };
        page.either(&format!("crit/{id}"), rule, &why, input, Some("crit-form"));
    }

    let unencoded = header(KID).with("b64", false).with("crit", array!["b64"]);
    let input = checking(&signed(unencoded.to_string(), b"text", &SEED));
    let as_written = Expect::Output(carries(base64url("text").as_bytes()));
    let outcomes = [("refuse", Expect::reject("crit")), ("unencoded", as_written)];
    let why = "With RFC 7797 the segment is the payload itself. To decode it gives other bytes.";
    page.verifying("crit/b64", "b64", why, input).expect(Expect::policy("jws.b64", outcomes));
}
