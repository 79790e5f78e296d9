//! Wrong things that an implementation of any protocol may do to a field. The main type is [`Slip`].

use unicode_normalization::UnicodeNormalization;

use crate::engine::primitives::json::{self, Json, Number};
use crate::engine::vector::Field;
use crate::engine::vector::write::as_text;

pub struct Slip {
    pub name: &'static str,
    /// What it does, with `{}` for the field.
    pub cause: &'static str,
    change: Change,
}

#[derive(Clone, Copy)]
enum Change {
    /// Of each string and member name, and of bytes that are text.
    Text(fn(&str) -> String),
    /// The same, and of any other bytes too.
    Bytes(fn(&[u8]) -> &[u8]),
    /// Of each number, and of text that spells one.
    Number(fn(&Number) -> Option<Number>),
    /// Of each array.
    List(fn(&mut Vec<Json>)),
    /// Each array and object keeps at most so many entries.
    Cap(usize),
}

const fn slip(name: &'static str, cause: &'static str, change: Change) -> Slip {
    Slip { name, cause, change }
}

pub const SLIPS: &[Slip] = &[
    slip("nfc", "normalises {} to NFC", Change::Text(|text| text.nfc().collect())),
    slip("nfd", "normalises {} to NFD", Change::Text(|text| text.nfd().collect())),
    slip("nfkc", "normalises {} to NFKC", Change::Text(|text| text.nfkc().collect())),
    slip("trim-start", "trims the start of {}", Change::Bytes(<[u8]>::trim_ascii_start)),
    slip("trim-end", "trims the end of {}", Change::Bytes(<[u8]>::trim_ascii_end)),
    slip("trim-unicode", "trims spaces beyond ASCII from {}", Change::Text(trim_unicode)),
    slip("lower-case", "folds {} to lower case", Change::Text(str::to_lowercase)),
    slip("upper-case", "folds {} to upper case", Change::Text(str::to_uppercase)),
    slip("leading-zeros", "drops the leading zeros of {}", Change::Bytes(without_zeros)),
    slip("stop-at-nul", "ends {} at a zero byte", Change::Bytes(before_nul)),
    slip("cut-255", "cuts {} at 255 bytes", Change::Bytes(|bytes| &bytes[..bytes.len().min(255)])),
    slip("drop-astral", "drops characters above U+FFFF from {}", Change::Text(without_astral)),
    slip("round-double", "rounds numbers in {} to doubles", Change::Number(to_double)),
    slip("round-6", "rounds numbers in {} to 6 decimals", Change::Number(to_six_decimals)),
    slip("wrap-i32", "wraps integers in {} at 32 bits, signed", Change::Number(to_i32)),
    slip("wrap-u32", "wraps integers in {} at 32 bits, unsigned", Change::Number(to_u32)),
    slip("cap-16", "keeps only 16 entries of a list or map in {}", Change::Cap(16)),
    slip("cap-255", "keeps only 255 entries of a list or map in {}", Change::Cap(255)),
    slip("sort", "sorts lists in {}", Change::List(|all| all.sort_by_cached_key(Json::to_string))),
    slip("dedupe", "drops repeats from lists in {}", Change::List(dedupe)),
];

fn trim_unicode(text: &str) -> String {
    text.trim_matches(|c: char| !c.is_ascii() && c.is_whitespace() || c == '\u{feff}').to_owned()
}

/// The digit if they start with it, else the byte. The last one stays, as in a number.
fn without_zeros(bytes: &[u8]) -> &[u8] {
    let zero = if bytes.starts_with(b"0") { b'0' } else { 0 };
    let zeros = bytes.iter().take_while(|byte| **byte == zero).count();
    &bytes[zeros.min(bytes.len().saturating_sub(1))..]
}

fn before_nul(bytes: &[u8]) -> &[u8] {
    &bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())]
}

fn without_astral(text: &str) -> String {
    text.chars().filter(|c| c.len_utf16() == 1).collect()
}

fn number(text: &str) -> Option<Number> {
    json::parse(text.as_bytes()).ok()?.as_number().filter(|n| n.as_str() == text).cloned()
}

fn to_double(old: &Number) -> Option<Number> {
    Number::from_f64(old.as_f64())
}

fn to_six_decimals(old: &Number) -> Option<Number> {
    let value = Some(old.as_f64()).filter(|value| value.fract() != 0.0)?;
    number(format!("{value:.6}").trim_end_matches('0').trim_end_matches('.'))
}

fn to_u32(old: &Number) -> Option<Number> {
    let bits = old.as_u64().or(old.as_i64().map(i64::cast_unsigned))?;
    Some((bits as u32).into())
}

fn to_i32(old: &Number) -> Option<Number> {
    Some((to_u32(old)?.as_u64()? as i32).into())
}

fn dedupe(items: &mut Vec<Json>) {
    let mut seen = std::collections::HashSet::new();
    items.retain(|item| seen.insert(item.to_string()));
}

impl Slip {
    /// What it makes of a field; `None` if that is the same. JSON text is changed as a value.
    pub fn apply(&self, field: &Field) -> Option<Field> {
        let new = match field {
            Field::Json(value) => self.value(value).into(),
            Field::Bytes(bytes) => match (json::parse(bytes), self.change, as_text(bytes)) {
                (Ok(value @ (Json::Array(_) | Json::Object(_))), ..) => {
                    Field::bytes(Some(self.value(&value)).filter(|new| *new != value)?.to_string())
                }
                (_, Change::Bytes(change), _) => change(bytes).into(),
                (.., text) => Field::bytes(self.text(text?)),
            },
        };
        (new != *field).then_some(new)
    }

    fn text(&self, text: &str) -> String {
        match self.change {
            Change::Text(change) => change(text),
            Change::Bytes(change) => String::from_utf8_lossy(change(text.as_bytes())).into_owned(),
            Change::Number(change) => number(text)
                .and_then(|old| change(&old).filter(|new| *new != old))
                .map_or(text.to_owned(), |new| new.to_string()),
            Change::List(_) | Change::Cap(_) => text.to_owned(),
        }
    }

    fn value(&self, value: &Json) -> Json {
        let most = if let Change::Cap(most) = self.change { most } else { usize::MAX };
        match (value, self.change) {
            (Json::String(text), _) => self.text(text).into(),
            (Json::Number(old), Change::Number(change)) => {
                change(old).filter(|new| new != old).unwrap_or_else(|| old.clone()).into()
            }
            (Json::Array(items), change) => {
                let mut items = items.iter().take(most).map(|item| self.value(item)).collect();
                if let Change::List(change) = change {
                    change(&mut items);
                }
                Json::Array(items)
            }
            (Json::Object(members), _) => {
                let members = members.iter().take(most);
                Json::Object(members.map(|(k, v)| (self.text(k), self.value(v))).collect())
            }
            _ => value.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn apply(name: &str, field: Field) -> Option<Field> {
        SLIPS.iter().find(|slip| slip.name == name).unwrap().apply(&field)
    }

    #[test]
    fn slips_reach_into_json_and_its_text() {
        for (name, old, new) in [
            ("nfc", r#"{"e\u0301":["e\u0301"]}"#, r#"{"é":["é"]}"#),
            ("trim-end", r#"[" a\n"]"#, r#"[" a"]"#),
            ("leading-zeros", r#"["007","000"]"#, r#"["7","0"]"#),
            ("round-double", "[9007199254740993]", "[9007199254740992]"),
            ("round-6", "[0.12345678,10]", "[0.123457,10]"),
            ("wrap-i32", r#"[2147483648,"4294967297"]"#, r#"[-2147483648,"1"]"#),
            ("wrap-u32", "[-1]", "[4294967295]"),
            ("dedupe", "[1,2,1]", "[1,2]"),
        ] {
            let value = |text: &str| Field::Json(text.parse().unwrap());
            assert_eq!(apply(name, value(old)), Some(value(new)), "{name}");
            assert_eq!(apply(name, Field::bytes(old)), Some(Field::bytes(new)), "{name}");
        }
        assert_eq!(apply("leading-zeros", Field::bytes([0, 0xff])), Some(Field::bytes([0xff])));
    }

    #[test]
    fn spelling_alone_is_no_change() {
        for slip in SLIPS {
            assert_eq!(slip.apply(&Field::bytes("[ 1.0, 2 ]")), None, "{}", slip.name);
        }
    }
}
