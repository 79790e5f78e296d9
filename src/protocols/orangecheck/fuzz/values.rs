//! Single values: valid ones, and ways to spoil them.

use crate::engine::primitives::json::{Json, object};
use crate::engine::support::rng::Rng;
use crate::protocols::arbitrary;

pub fn word(rng: &mut Rng, alphabet: &str, longest: usize) -> String {
    (0..rng.range(1..=longest)).map(|_| char::from(rng.pick(alphabet.as_bytes()))).collect()
}

pub fn hex(rng: &mut Rng, digits: usize) -> String {
    hex::encode(rng.bytes::<32>())[..digits].to_owned()
}

/// Up to 2^53 + 1, with weight on the powers of two and their neighbours.
pub fn whole_number(rng: &mut Rng) -> u64 {
    match rng.below(4) {
        0 => (1 << rng.pick(&[0, 16, 31, 32, 52, 53])) + rng.below(3) as u64 - 1,
        _ => rng.u64() >> rng.range(11..=63),
    }
}

/// Mostly a moment that exists, near the ends of months and days.
pub fn timestamp(rng: &mut Rng, decimals: usize) -> String {
    let year = match rng.below(6) {
        0 => rng.pick(&[0, 1, 99, 999, 1900, 1969, 2000, 2100, 9999]),
        _ => rng.range(1970..=2060),
    };
    let mut part = |usual: std::ops::RangeInclusive<usize>, edges: &[usize]| match rng.one_in(16) {
        true => rng.pick(edges),
        false => rng.range(usual),
    };
    let (month, day) = (part(1..=12, &[2, 2, 2, 12, 0, 13]), part(1..=28, &[29, 30, 31, 0, 32]));
    let (hour, minute) = (part(0..=23, &[0, 23, 23, 24]), part(0..=59, &[0, 59, 59, 60]));
    let second = part(0..=59, &[0, 59, 59, 60]);
    let decimals = if rng.one_in(8) { rng.pick(&[0, 1, 3, 6, 9, 12]) } else { decimals };
    let digits: String = (0..decimals).map(|_| char::from(rng.pick(b"000123456789"))).collect();
    let point = if decimals == 0 { "" } else { "." };
    format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{point}{digits}Z")
}

/// Free text, mostly such as every format takes.
pub fn text(rng: &mut Rng) -> String {
    let text = arbitrary::string(rng);
    if rng.one_in(6) {
        return text;
    }
    let inner: String = text.chars().filter(|c| !c.is_control() && *c != '\u{2028}').collect();
    format!("{}{inner}{}", word(rng, "aZ:", 1), word(rng, "z.", 1))
}

/// Names that often share a prefix, so that their order is at stake.
pub fn extension_name(rng: &mut Rng) -> String {
    match rng.below(12) {
        0 => rng.pick(&["aud", "bond", "relay_hints", "scope", "__proto__", "constructor"]).into(),
        1 => word(rng, "ab_1-A", 3),
        _ => format!("{}{}", word(rng, "ab", 1), &word(rng, "abz_", 4)[1..]),
    }
}

fn binding(rng: &mut Rng) -> (String, String) {
    let protocol = match rng.below(8) {
        0 => word(rng, "ab1_-", 3),
        1 | 2 => format!("a{}", word(rng, "a1", 2)),
        _ => rng.pick(&["a", "dns", "github", "nostr", "x"]).to_owned(),
    };
    let printable: String = ('!'..='~').filter(|c| *c != ',').collect();
    let identifier = match rng.below(20) {
        0 => "i".repeat(rng.pick(&[250, 490, 500, 505]) + rng.below(8)),
        1..=9 => word(rng, &printable, 8),
        _ => word(rng, "aA1_-.:", 3),
    };
    (protocol, identifier)
}

/// A sorted list.
pub fn identity_list(rng: &mut Rng) -> String {
    let bindings = (0..rng.pick(&[0, 1, 1, 2, 2, 3, 3, 6])).map(|_| binding(rng));
    let mut list: Vec<_> = bindings.map(|(protocol, name)| format!("{protocol}:{name}")).collect();
    list.sort();
    list.join(",")
}

/// The input of a builder, in any order, now and then with a spoilt part.
pub fn identities(rng: &mut Rng) -> Json {
    let one = |_| {
        let (protocol, identifier) = binding(rng);
        let [protocol, identifier] = [protocol, identifier]
            .map(|part| if rng.one_in(14) { spoil(rng, &part) } else { part });
        object! { "protocol" => protocol, "identifier" => identifier }
    };
    let all: Vec<_> = (0..5).map(one).collect();
    all[..rng.below(6)].iter().collect()
}

/// One small change of the kind that a lenient implementation forgives.
pub fn spoil(rng: &mut Rng, value: &str) -> String {
    const SPACES: &[&str] = &[
        " ", "\t", "\n", "\r", "\r\n", "\u{a0}", "\u{85}", "\u{2028}", "\u{feff}", "\u{3000}", "\0",
    ];
    let mut characters: Vec<char> = value.chars().collect();
    let at = rng.below(characters.len());
    match (rng.below(12), characters.get(at).copied()) {
        (0, _) => return String::new(),
        (1, _) => return value.to_uppercase(),
        (2, _) => return format!("{}{value}", rng.pick(SPACES)),
        (3, _) => return format!("{value}{}", rng.pick(SPACES)),
        (4, _) => return format!("{value}\n{}: {}", extension_name(rng), text(rng)),
        (5, _) => return format!("{}{value}", rng.pick(&["0", "+", "-", "0x", ",", ":"])),
        (6, Some(_)) if value.ends_with('Z') => {
            let (old, new) =
                rng.pick(&[("Z", "z"), ("T", "t"), ("T", " "), ("Z", "+00:00"), (".", ",")]);
            return value.replace(old, new);
        }
        (6 | 7, Some(digit @ '0'..='9')) => {
            let zero = rng.pick(&[0x660, 0x966, 0xff10, 0x1d7ce]);
            characters[at] = char::from_u32(zero + digit as u32 - '0' as u32).unwrap_or(digit);
        }
        (8, Some(_)) => _ = characters.remove(at),
        (9, Some(_)) => characters[at] = arbitrary::character(rng),
        _ => characters.insert(at, arbitrary::character(rng)),
    }
    characters.into_iter().collect()
}
