//! A parser for JSON's grammar, which a quirk makes lenient.

use std::borrow::Cow;

use super::catalogue::Quirk::{self, *};
use crate::engine::primitives::json::MAX_DEPTH;
use crate::engine::support::files;

/// The error is the reason for a refusal.
pub type Outcome<T> = Result<T, &'static str>;

const SYNTAX: &str = "not JSON";

/// A value as the input has it.
#[derive(Debug, Clone)]
pub enum Node {
    Word(&'static str),
    Number(String),
    Text(Text),
    Array(Vec<Node>),
    Object(Vec<Member>),
}

pub type Member = (Text, Node);

#[derive(Debug, Clone)]
pub struct Text {
    /// May hold lone surrogates.
    pub units: Vec<u16>,
    /// What stands between the quotes.
    pub spelling: String,
}

impl Text {
    pub fn lossy(&self) -> String {
        String::from_utf16_lossy(&self.units)
    }

    pub fn is(&self, text: &str) -> bool {
        self.units.iter().copied().eq(text.encode_utf16())
    }
}

pub fn read(quirk: Option<Quirk>, json: &[u8]) -> Outcome<Node> {
    let text = decode(quirk, json)?;
    let mut reader = Reader { quirk, rest: &text };
    reader.skip_space();
    if reader.has(EmptyAsNull) && reader.rest.is_empty() {
        return Ok(Node::Word("null"));
    }
    let value = reader.value(0)?;
    reader.skip_space();
    if reader.rest.is_empty() || reader.has(TrailingText) { Ok(value) } else { Err(SYNTAX) }
}

fn decode(quirk: Option<Quirk>, json: &[u8]) -> Outcome<Cow<'_, str>> {
    const INVALID: &str = "invalid UTF-8";
    let strict = std::str::from_utf8(json).map_err(|_| INVALID);
    Ok(match quirk {
        Some(Utf8Replaced) => String::from_utf8_lossy(json),
        Some(Utf8BytesReplaced) => {
            let mend = |chunk: std::str::Utf8Chunk| {
                chunk.valid().to_owned() + &"\u{fffd}".repeat(chunk.invalid().len())
            };
            json.utf8_chunks().map(mend).collect()
        }
        Some(Latin1Fallback) if strict.is_err() => json.iter().copied().map(char::from).collect(),
        Some(Cesu8Read) => String::from_utf8(escape_surrogates(json)).map_err(|_| INVALID)?.into(),
        Some(Utf16Read) => files::decode(json.to_vec()).map_err(|_| INVALID)?.into(),
        Some(ChunksDecoded) if strict.is_ok() => {
            json.chunks(4096).map(String::from_utf8_lossy).collect::<String>().into()
        }
        Some(EndsAtNul) => strict?.split('\0').next().unwrap_or_default().into(),
        _ => strict?.into(),
    })
}

/// Rewrites each surrogate that is encoded as three bytes as an escape.
fn escape_surrogates(mut json: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    loop {
        json = match json {
            [0xed, high @ 0xa0..=0xbf, low @ 0x80..=0xbf, rest @ ..] => {
                let unit = 0xd000 | u16::from(high & 0x3f) << 6 | u16::from(low & 0x3f);
                out.extend(format!("\\u{unit:04x}").bytes());
                rest
            }
            [byte, rest @ ..] => {
                out.push(*byte);
                rest
            }
            [] => return out,
        };
    }
}

struct Reader<'a> {
    quirk: Option<Quirk>,
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn has(&self, quirk: Quirk) -> bool {
        self.quirk == Some(quirk)
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) =
            self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        taken
    }

    fn next(&mut self) -> Outcome<char> {
        let c = self.rest.chars().next().ok_or(SYNTAX)?;
        self.rest = &self.rest[c.len_utf8()..];
        Ok(c)
    }

    fn skip_space(&mut self) {
        let quirk = self.quirk;
        loop {
            self.take_while(|c| match quirk {
                Some(UnicodeSpace) => c.is_whitespace(),
                Some(ControlsAsSpace) => c <= ' ',
                _ => matches!(c, ' ' | '\t' | '\n' | '\r'),
            });
            self.rest = match self.rest.get(..2).filter(|_| self.has(Comments)) {
                Some("//") => self.rest.split_once('\n').map_or("", |(_, after)| after),
                Some("/*") => self.rest.split_once("*/").map_or("", |(_, after)| after),
                _ => return,
            };
        }
    }

    fn eat(&mut self, token: char) -> bool {
        self.skip_space();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn value(&mut self, depth: usize) -> Outcome<Node> {
        if self.eat('[') {
            self.items(']', depth, |reader| reader.value(depth + 1)).map(Node::Array)
        } else if self.eat('{') {
            self.items('}', depth, |reader| reader.member(depth + 1)).map(Node::Object)
        } else if self.rest.starts_with(['"', '\'']) {
            self.text().map(Node::Text)
        } else {
            self.word_or_number()
        }
    }

    fn items<T>(
        &mut self,
        close: char,
        depth: usize,
        item: impl Fn(&mut Self) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        if depth >= if self.has(ShallowLimit) { 20 } else { MAX_DEPTH } {
            return Err("nested too deep");
        }
        let mut items = Vec::new();
        while !(self.eat(close) || self.has(UnclosedAccepted) && self.rest.is_empty()) {
            if !items.is_empty() && !self.eat(',') && !self.has(CommasOptional) {
                return Err(SYNTAX);
            }
            if self.has(TrailingCommas) && self.eat(close) {
                break;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn member(&mut self, depth: usize) -> Outcome<Member> {
        self.skip_space();
        let name = if self.has(BareNames) && self.rest.starts_with(char::is_alphanumeric) {
            let name = self.take_while(char::is_alphanumeric);
            Text { units: name.encode_utf16().collect(), spelling: name.to_owned() }
        } else {
            self.text()?
        };
        if self.eat(':') { Ok((name, self.value(depth)?)) } else { Err(SYNTAX) }
    }

    fn text(&mut self) -> Outcome<Text> {
        let quote = self.next()?;
        if quote != '"' && !(quote == '\'' && self.has(SingleQuotes)) {
            return Err(SYNTAX);
        }
        let (start, mut units) = (self.rest, Vec::new());
        loop {
            let c = match self.next()? {
                c if c == quote => break,
                '\\' => match self.next()? {
                    'u' => {
                        self.unicode_escape(&mut units)?;
                        continue;
                    }
                    'b' => '\u{8}',
                    'f' => '\u{c}',
                    'n' => '\n',
                    'r' => '\r',
                    't' => '\t',
                    c if matches!(c, '"' | '\\' | '/') || self.has(UnknownEscapes) => c,
                    _ => return Err(SYNTAX),
                },
                ..' ' if !self.has(RawControlsRead) => return Err(SYNTAX),
                c => c,
            };
            units.extend_from_slice(c.encode_utf16(&mut [0; 2]));
        }
        Ok(Text { units, spelling: start[..start.len() - self.rest.len() - 1].to_owned() })
    }

    fn unicode_escape(&mut self, units: &mut Vec<u16>) -> Outcome<()> {
        let (digits, rest) = self.rest.split_at_checked(4).ok_or(SYNTAX)?;
        self.rest = rest;
        if digits.starts_with(['+', '-']) && !self.has(SignedHex) {
            return Err(SYNTAX);
        }
        let unit = i32::from_str_radix(digits, 16).map_err(|_| SYNTAX)? as u16;
        let follows_high = units.last().is_some_and(|last| (0xd800..0xdc00).contains(last));
        let joins = follows_high && self.has(PairUnchecked);
        units.push(if joins { 0xdc00 | unit & 0x3ff } else { unit });
        Ok(())
    }

    fn word_or_number(&mut self) -> Outcome<Node> {
        let token = self.take_while(|c| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.'));
        let more: &[_] = if self.has(NanRead) { &["NaN", "Infinity", "-Infinity"] } else { &[] };
        let is_token = |word: &&&str| {
            **word == token || self.has(LiteralsAnyCase) && word.eq_ignore_ascii_case(token)
        };
        match ["null", "true", "false"].iter().chain(more).find(is_token) {
            Some(word) => Ok(Node::Word(word)),
            None if self.is_number(token) => Ok(Node::Number(token.to_owned())),
            None => Err(SYNTAX),
        }
    }

    /// JSON's numbers are the host's, less those that start or end a part without a digit.
    fn is_number(&self, token: &str) -> bool {
        let unsigned = token.strip_prefix('-').unwrap_or(token);
        let mantissa = unsigned.split(['e', 'E']).next().unwrap_or_default();
        let is_digit = |c: char| c.is_ascii_digit();
        let is_bare = !mantissa.starts_with(is_digit) || !mantissa.ends_with(is_digit);
        let is_padded = mantissa.strip_prefix('0').is_some_and(|rest| rest.starts_with(is_digit));
        token.contains(is_digit)
            && token.parse::<f64>().is_ok()
            && (self.has(HostNumbers) || !is_bare && (!is_padded || self.has(LeadingZeros)))
    }
}
