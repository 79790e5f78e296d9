//! The strict parser. It builds a [`Json`], or lets a reader walk the text and keep its place.

use std::borrow::Cow;
use std::collections::HashSet;

use super::JsonErrorKind::{
    self, Bom, DuplicateKey, InvalidUtf8, Layout, LoneSurrogate, Overflow, Syntax, TooDeep,
    TooLarge,
};
use super::write::plain_length;
use super::{Json, JsonError, Number, Object};
use crate::engine::support::text::{describe_char, quote};

/// Arrays and objects nest this deep at most, so that no input can overflow the stack.
pub const MAX_DEPTH: usize = 512;

/// One value holds this many others at most. Each takes some tens of bytes, however short its text.
const MAX_VALUES: usize = 3_000_000;

type Result<T> = std::result::Result<T, JsonError>;

/// Parses one whole JSON text.
pub fn parse(text: &[u8]) -> Result<Json> {
    let mut parser = Parser::new(text)?;
    let value = parser.value()?;
    parser.end()?;
    Ok(value)
}

#[derive(Clone)]
pub struct Parser<'a> {
    text: &'a str,
    at: usize,
    /// How many more levels may open.
    room: usize,
    /// Whether a lone surrogate is read as U+FFFD.
    lossy: bool,
}

impl<'a> Parser<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let text = std::str::from_utf8(bytes).map_err(|error| {
            let at = error.valid_up_to();
            let message = format!("invalid UTF-8: byte 0x{:02x} at offset {at}", bytes[at]);
            JsonError::at(bytes, at, InvalidUtf8, message)
        })?;
        let parser = Self { text, at: 0, room: MAX_DEPTH, lossy: false };
        if text.starts_with('\u{feff}') {
            return Err(parser.fail(0, Bom, "the text starts with a byte-order mark (BOM)"));
        }
        Ok(parser)
    }

    /// For a file that wraps values which were themselves read up to the limit.
    pub fn with_extra_depth(mut self, levels: usize) -> Self {
        self.room += levels;
        self
    }

    /// Where the next token starts.
    pub fn offset(&mut self) -> usize {
        while matches!(self.byte(), Some(b' ' | b'\t' | b'\n' | b'\r')) {
            self.at += 1;
        }
        self.at
    }

    /// The first byte of the next token.
    pub fn peek(&mut self) -> Option<u8> {
        self.offset();
        self.byte()
    }

    /// An error in what the text says, rather than in its grammar.
    pub fn error(&self, offset: usize, message: impl Into<String>) -> JsonError {
        self.fail(offset, Layout, message)
    }

    /// Checks that only white space is left.
    pub fn end(&mut self) -> Result<()> {
        match self.peek() {
            None => Ok(()),
            Some(_) => Err(self.expected("the end of the text")),
        }
    }

    pub fn value(&mut self) -> Result<Json> {
        self.value_within(&mut { MAX_VALUES })
    }

    fn value_within(&mut self, left: &mut usize) -> Result<Json> {
        *left = left.checked_sub(1).ok_or_else(|| {
            self.fail(self.at, TooLarge, format!("more than the limit of {MAX_VALUES} values"))
        })?;
        match self.peek() {
            Some(b'"') => Ok(Json::String(self.string()?.into_owned())),
            Some(b'-' | b'0'..=b'9') => {
                self.number().map(|literal| Json::Number(Number::from_literal(literal)))
            }
            Some(b'[') => {
                let mut items = Vec::new();
                self.array(|parser| parser.value_within(left).map(|item| items.push(item)))?;
                items.shrink_to_fit();
                Ok(Json::Array(items))
            }
            Some(b'{') => {
                let mut members = Vec::new();
                self.object(|parser, name, _| {
                    parser.value_within(left).map(|value| members.push((name.to_owned(), value)))
                })?;
                members.shrink_to_fit();
                Ok(Json::Object(Object(members)))
            }
            _ => self.literal(),
        }
    }

    /// Calls `element` at each element. It must read one value.
    pub fn array(&mut self, element: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.sequence((b'[', b']'), ("an array", "`,` or `]`"), element)
    }

    /// Calls `member` with each name and the name's offset. It must read one value.
    pub fn object(
        &mut self,
        mut member: impl FnMut(&mut Self, &str, usize) -> Result<()>,
    ) -> Result<()> {
        let mut names = Names::default();
        self.sequence((b'{', b'}'), ("an object", "`,` or `}`"), |parser| {
            let start = parser.offset();
            if parser.byte() != Some(b'"') {
                return Err(parser.expected("a name in double quotes"));
            }
            let name = parser.string()?;
            if !names.insert(name.clone()) {
                let message = format!("the name {} is repeated", quote(&name));
                return Err(parser.fail(start, DuplicateKey, message));
            }
            if !parser.eat(b':') {
                return Err(parser.expected("`:`"));
            }
            member(parser, &name, start)
        })
    }

    /// Reads `{"name": "text"}` if that is next and the name is one of `names`; else reads nothing.
    pub fn sole_string_member<'n>(&mut self, names: &[&'n str]) -> Option<(&'n str, Cow<'a, str>)> {
        let mut ahead = self.clone();
        // Looking first spares the cost of an error that nobody would see.
        let string_after = |ahead: &mut Self, token| {
            (ahead.eat(token) && ahead.peek() == Some(b'"')).then(|| ahead.string().ok())?
        };
        let found = string_after(&mut ahead, b'{')?;
        let name = names.iter().find(|name| **name == found)?;
        let text = string_after(&mut ahead, b':')?;
        ahead.eat(b'}').then(|| *self = ahead)?;
        Some((name, text))
    }

    fn sequence(
        &mut self,
        (open, close): (u8, u8),
        (whole, separator): (&str, &str),
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if !self.eat(open) {
            return Err(self.expected(whole));
        }
        if self.room == 0 {
            let message = format!("nested deeper than the limit of {MAX_DEPTH} levels");
            return Err(self.fail(self.at - 1, TooDeep, message));
        }
        self.room -= 1;
        if !self.eat(close) {
            item(self)?;
            while self.eat(b',') {
                item(self)?;
            }
            if !self.eat(close) {
                return Err(self.expected(separator));
            }
        }
        self.room += 1;
        Ok(())
    }

    #[inline]
    pub fn string(&mut self) -> Result<Cow<'a, str>> {
        if !self.eat(b'"') {
            return Err(self.expected("a string"));
        }
        let plain = self.plain();
        if self.skip(b"\"") {
            Ok(Cow::Borrowed(plain))
        } else {
            self.escaped(plain).map(Cow::Owned)
        }
    }

    /// The rest of a string that starts with `plain` and does not end there.
    fn escaped(&mut self, plain: &str) -> Result<String> {
        let mut text = String::with_capacity(plain.len() + 64) + plain;
        loop {
            match self.byte() {
                Some(b'"') => break,
                Some(b'\\') => text.push(self.escape()?),
                Some(control) => {
                    let what = describe_char(control.into());
                    let message = format!("{what} must be escaped in a string");
                    return Err(self.fail(self.at, Syntax, message));
                }
                None => return Err(self.expected("a closing `\"`")),
            }
            text.push_str(self.plain());
        }
        self.at += 1;
        Ok(text)
    }

    /// A string that is only ever shown, such as an error message, and may hold lone surrogates.
    pub fn message(&mut self) -> Result<String> {
        self.lossy = true;
        let text = self.string();
        self.lossy = false;
        text.map(Cow::into_owned)
    }

    /// The run of characters that stand for themselves.
    #[inline(always)]
    fn plain(&mut self) -> &'a str {
        let rest = &self.text[self.at..];
        let length = plain_length(rest.as_bytes());
        self.at += length;
        &rest[..length]
    }

    fn escape(&mut self) -> Result<char> {
        let start = self.at;
        self.at += 1;
        let short = match self.byte() {
            Some(byte @ (b'"' | b'\\' | b'/')) => byte.into(),
            Some(b'b') => '\u{8}',
            Some(b'f') => '\u{c}',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            Some(b'u') => return self.unicode_escape(start),
            _ => return Err(self.expected("one of `\"\\/bfnrtu` after a backslash")),
        };
        self.at += 1;
        Ok(short)
    }

    fn unicode_escape(&mut self, start: usize) -> Result<char> {
        self.at += 1;
        let first = self.code_unit()?;
        let mut second = None;
        if (0xd800..0xdc00).contains(&first) && self.text[self.at..].starts_with("\\u") {
            self.at += 2;
            second = Some(self.code_unit()?);
        }
        let decoded = char::decode_utf16([first].into_iter().chain(second)).next();
        let replacement = self.lossy.then_some(char::REPLACEMENT_CHARACTER);
        decoded.and_then(|result| result.ok()).or(replacement).ok_or_else(|| {
            self.fail(start, LoneSurrogate, format!("\\u{first:04x} is a lone surrogate"))
        })
    }

    fn code_unit(&mut self) -> Result<u16> {
        let mut unit = 0;
        for _ in 0..4 {
            let digit = self.byte().and_then(|byte| char::from(byte).to_digit(16));
            unit = unit * 16 + digit.ok_or_else(|| self.expected("a hex digit"))? as u16;
            self.at += 1;
        }
        Ok(unit)
    }

    /// A number as it is written. It is within the range of a double.
    pub fn number(&mut self) -> Result<&'a str> {
        let start = self.offset();
        self.skip(b"-");
        if !self.skip(b"0") {
            self.digits()?;
        }
        if self.skip(b".") {
            self.digits()?;
        }
        if self.skip(b"eE") {
            self.skip(b"+-");
            self.digits()?;
        }
        Some(&self.text[start..self.at])
            .filter(|literal| Number::is_finite(literal))
            .ok_or_else(|| self.fail(start, Overflow, "the number is too large for a double"))
    }

    fn digits(&mut self) -> Result<()> {
        let count = self.text[self.at..].bytes().take_while(u8::is_ascii_digit).count();
        self.at += count;
        if count == 0 { Err(self.expected("a digit")) } else { Ok(()) }
    }

    fn literal(&mut self) -> Result<Json> {
        for (word, value) in [("null", None), ("true", Some(true)), ("false", Some(false))] {
            if self.text[self.at..].starts_with(word) {
                self.at += word.len();
                return Ok(value.into());
            }
        }
        Err(self.expected("a value"))
    }

    fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// Steps over the next byte if it is one of these.
    fn skip(&mut self, bytes: &[u8]) -> bool {
        let found = self.byte().is_some_and(|byte| bytes.contains(&byte));
        self.at += usize::from(found);
        found
    }

    /// Steps over white space, then over `token` if it is next.
    #[inline]
    fn eat(&mut self, token: u8) -> bool {
        let found = self.byte() == Some(token) || self.peek() == Some(token);
        self.at += usize::from(found);
        found
    }

    #[cold]
    fn expected(&self, what: &str) -> JsonError {
        let rest = &self.text[self.at..];
        let words = ["null", "true", "false", "NaN", "Infinity"];
        let found = match words.into_iter().find(|word| rest.starts_with(word)) {
            Some(word) => quote(word),
            None => rest.chars().next().map_or("the end of the text".to_owned(), describe_char),
        };
        self.fail(self.at, Syntax, format!("expected {what}, found {found}"))
    }

    #[cold]
    fn fail(&self, offset: usize, kind: JsonErrorKind, message: impl Into<String>) -> JsonError {
        JsonError::at(self.text.as_bytes(), offset, kind, message.into())
    }
}

/// The names seen in one object. Most objects are small and need no allocation.
#[derive(Default)]
struct Names<'a> {
    count: usize,
    first: [&'a str; 8],
    rest: Option<HashSet<Cow<'a, str>>>,
}

impl<'a> Names<'a> {
    /// Whether the name is new.
    #[inline]
    fn insert(&mut self, name: Cow<'a, str>) -> bool {
        if self.first[..self.count].contains(&&*name) {
            return false;
        }
        match name {
            Cow::Borrowed(name) if self.rest.is_none() && self.count < self.first.len() => {
                self.first[self.count] = name;
                self.count += 1;
                true
            }
            name => self.rest.get_or_insert_default().insert(name),
        }
    }
}
