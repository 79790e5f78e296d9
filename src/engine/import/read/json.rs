//! JSON and JSON Lines, with the text of each value. A negative case may hold what strict JSON
//! forbids, such as a repeated name or a lone surrogate, so that is an error only where it is used.

use crate::engine::import::tree::{Budget, Flaw, Node, Value};
use crate::engine::primitives::json::{self, Json, JsonErrorKind};
use crate::engine::support::text::describe_char;

pub fn whole(text: &str, budget: &mut Budget) -> Result<Node, Flaw> {
    Scanner { text, at: 0, line: 1, budget }.document()
}

pub fn lines(text: &str, budget: &mut Budget) -> Result<Node, Flaw> {
    let (mut items, mut start) = (Vec::new(), 0);
    for (line, content) in (1..).zip(text.split_inclusive('\n')) {
        let at = start;
        start += content.len();
        if !content.trim().is_empty() {
            items.push(
                Scanner { text: &text[..at + content.trim_end().len()], at, line, budget }
                    .document()?,
            );
        }
    }
    Ok(Node::new(Value::Array(items), 1))
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    line: usize,
    budget: &'a mut Budget,
}

impl Scanner<'_> {
    fn document(mut self) -> Result<Node, Flaw> {
        let root = self.value(0)?;
        if self.peek().is_some() { Err(self.unexpected("the end")) } else { Ok(root) }
    }

    fn peek(&mut self) -> Option<u8> {
        loop {
            match self.text.as_bytes().get(self.at).copied() {
                Some(b'\n') => self.line += 1,
                Some(b' ' | b'\t' | b'\r') => {}
                next => return next,
            }
            self.at += 1;
        }
    }

    fn eat(&mut self, byte: u8) -> bool {
        let is_there = self.peek() == Some(byte);
        self.at += usize::from(is_there);
        is_there
    }

    fn unexpected(&self, wanted: &str) -> Flaw {
        let found = self.text[self.at..].chars().next().map_or("the end".to_owned(), describe_char);
        (self.line, format!("not JSON: expected {wanted}, found {found}"))
    }

    fn value(&mut self, depth: usize) -> Result<Node, Flaw> {
        let (first, start, line) = (self.peek(), self.at, self.line);
        self.budget.spend(1, 0, depth).map_err(|cause| (line, cause))?;
        let value = match first {
            Some(b'[') => Value::Array(self.list(b']', |scanner| scanner.value(depth + 1))?),
            Some(b'{') => Value::Object(self.list(b'}', |scanner| scanner.member(depth + 1))?),
            _ => self.scalar()?,
        };
        Ok(Node { span: Some(start..self.at), ..Node::new(value, line) })
    }

    fn list<T>(
        &mut self,
        close: u8,
        mut item: impl FnMut(&mut Self) -> Result<T, Flaw>,
    ) -> Result<Vec<T>, Flaw> {
        self.at += 1;
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() && !self.eat(b',') {
                return Err(self.unexpected(&format!("`,` or `{}`", char::from(close))));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn member(&mut self, depth: usize) -> Result<(String, Node), Flaw> {
        if self.peek() != Some(b'"') {
            return Err(self.unexpected("a name in double quotes"));
        }
        let name = self.scalar()?;
        if !self.eat(b':') {
            return Err(self.unexpected("`:`"));
        }
        let mut node = self.value(depth)?;
        match name {
            Value::Scalar(Json::String(name)) => Ok((name, node)),
            flawed => {
                node.value = flawed;
                Ok((char::REPLACEMENT_CHARACTER.into(), node))
            }
        }
    }

    fn scalar(&mut self) -> Result<Value, Flaw> {
        let rest = &self.text.as_bytes()[self.at..];
        let length = if rest.first() == Some(&b'"') {
            let mut is_escaped = true;
            let is_end = |byte: &u8| {
                let was_escaped = std::mem::take(&mut is_escaped);
                is_escaped = !was_escaped && *byte == b'\\';
                !was_escaped && *byte == b'"'
            };
            rest.iter().position(is_end).map_or(rest.len(), |end| end + 1)
        } else {
            rest.iter()
                .take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte))
                .count()
        };
        if length == 0 {
            return Err(self.unexpected("a value"));
        }
        self.at += length;
        match json::parse(&rest[..length]) {
            Ok(value) => Ok(Value::Scalar(value)),
            Err(error)
                if matches!(
                    error.0.kind,
                    JsonErrorKind::LoneSurrogate | JsonErrorKind::Overflow
                ) =>
            {
                Ok(Value::Flawed(format!(
                    "{}; {{ json = … }} takes its text as it is",
                    error.0.message
                )))
            }
            Err(error) => Err((self.line, format!("not JSON: {}", error.0.message))),
        }
    }
}
