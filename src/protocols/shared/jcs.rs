//! RFC 8785: strict JSON in front of `serde_jcs`.

use std::ops::Range;

use serde::{Serialize, Serializer};

use crate::engine::primitives::json::{Json, JsonError, Parser, plain_length};

/// The canonical form of a JSON text. It is written as the text is read, since a tree of values can
/// take thirty times the room.
pub fn canonicalize(text: &[u8]) -> Result<Vec<u8>, JsonError> {
    let (mut parser, mut out) = (Parser::new(text)?, Vec::with_capacity(text.len()));
    write(&mut parser, &mut out)?;
    parser.end().map(|()| out)
}

fn write(parser: &mut Parser, out: &mut Vec<u8>) -> Result<(), JsonError> {
    match parser.peek() {
        Some(b'[') => {
            out.push(b'[');
            let start = out.len();
            parser.array(|parser| {
                out.extend((out.len() > start).then_some(b','));
                write(parser, out)
            })?;
            out.push(b']');
        }
        Some(b'{') => write_object(parser, out)?,
        Some(b'"') => write_string(&parser.string()?, out),
        Some(b'-' | b'0'..=b'9') => match parser.number()? {
            // Up to fifteen digits with no sign, point or exponent are a double's own spelling.
            whole if whole.len() <= 15 && whole.bytes().all(|byte| byte.is_ascii_digit()) => {
                out.extend(whole.as_bytes())
            }
            other => write_scalar(other.parse::<f64>().ok(), out),
        },
        _ => write_scalar(parser.value()?.as_bool(), out),
    }
    Ok(())
}

fn write_scalar(value: impl Serialize, out: &mut Vec<u8>) {
    serde_jcs::to_writer(out, &value).expect("a number is finite, and a Vec takes any bytes");
}

fn write_string(text: &str, out: &mut Vec<u8>) {
    if plain_length(text.as_bytes()) < text.len() {
        return write_scalar(text, out);
    }
    out.push(b'"');
    out.extend(text.as_bytes());
    out.push(b'"');
}

/// Writes the members as they come, and then puts them in the order of their names' UTF-16 code
/// units (RFC 8785, 3.2.3).
fn write_object(parser: &mut Parser, out: &mut Vec<u8>) -> Result<(), JsonError> {
    out.push(b'{');
    let (start, mut names) = (out.len(), String::new());
    // Where each member's name is in `names`, and where the member is in `out`.
    let mut members = Vec::<(Range<usize>, Range<usize>)>::new();
    parser.object(|parser, name, _| {
        out.extend((out.len() > start).then_some(b','));
        let from = (names.len(), out.len());
        names.push_str(name);
        write_string(name, out);
        out.push(b':');
        write(parser, out).map(|()| members.push((from.0..names.len(), from.1..out.len())))
    })?;
    let units = |member: &(Range<usize>, _)| names[member.0.clone()].encode_utf16();
    if !members.is_sorted_by(|a, b| units(a).le(units(b))) {
        members.sort_unstable_by(|a, b| units(a).cmp(units(b)));
        let unsorted = out.split_off(start);
        for (_, place) in members {
            out.extend((out.len() > start).then_some(b','));
            out.extend(&unsorted[place.start - start..place.end - start]);
        }
    }
    out.push(b'}');
    Ok(())
}

/// The canonical form of a value.
pub fn to_bytes(value: &Json) -> Vec<u8> {
    serde_jcs::to_vec(&Doubles(value)).expect("names are strings and a Number is finite")
}

/// Presents every number as the double nearest to it (RFC 8785, 3.2.2.3).
struct Doubles<'a>(&'a Json);

impl Serialize for Doubles<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Json::Null => out.serialize_unit(),
            Json::Bool(value) => out.serialize_bool(*value),
            Json::Number(number) => out.serialize_f64(number.as_f64()),
            Json::String(text) => out.serialize_str(text),
            Json::Array(items) => out.collect_seq(items.iter().map(Doubles)),
            Json::Object(members) => out.collect_map(members.iter().map(|(k, v)| (k, Doubles(v)))),
        }
    }
}
