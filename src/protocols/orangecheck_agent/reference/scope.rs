//! Scope strings and their canonical form (7.1 and 7.2). The main type is [`Scope`].

use std::collections::HashSet;
use std::fmt;

use super::{Check, Failure};
use crate::engine::support::text::quote;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Scope {
    /// `product:verb`.
    pub name: String,
    /// Sorted by key.
    pub constraints: Vec<Constraint>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Constraint {
    pub key: String,
    pub operator: Operator,
    /// Without its quotes and escapes. The wildcard's is empty.
    pub value: String,
    pub is_quoted: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Any,
    Equal,
    NotEqual,
    Below,
    AtMost,
    Above,
    AtLeast,
}

/// None starts with an earlier one, and an operator's first spelling is its canonical one.
const OPERATORS: [(&str, Operator); 8] = [
    ("=*", Operator::Any),
    ("*", Operator::Any),
    ("=", Operator::Equal),
    ("!=", Operator::NotEqual),
    ("<=", Operator::AtMost),
    ("<", Operator::Below),
    (">=", Operator::AtLeast),
    (">", Operator::Above),
];

impl Scope {
    pub fn parse(text: &str) -> Result<Self, Failure> {
        let mut cursor = Cursor { text, rest: text };
        if let Some(at) = text.find(|c: char| c.is_ascii() && c.is_whitespace()) {
            cursor.rest = &text[at..];
            return Err(cursor.fails(Check::Grammar, "white space is not permitted"));
        }
        let product = cursor.identifier("a product")?;
        cursor.expect(":")?;
        let name = format!("{product}:{}", cursor.identifier("a verb")?);
        let mut constraints = Vec::new();
        // The BNF has no empty list, but the owners' vector v09 does.
        if cursor.eat("(") && !cursor.eat(")") {
            constraints.push(cursor.constraint()?);
            while cursor.eat(",") {
                constraints.push(cursor.constraint()?);
            }
            cursor.expect(")")?;
        }
        if !cursor.rest.is_empty() {
            return Err(cursor.fails(Check::Grammar, "expected the end"));
        }
        let mut keys = HashSet::new();
        if let Some(again) = constraints.iter().find(|it| !keys.insert(&it.key)) {
            return Err(Check::Unclear.fails(format!("{} has `{}` twice", quote(text), again.key)));
        }
        constraints.sort_by(|a, b| a.key.cmp(&b.key));
        Ok(Self { name, constraints })
    }

    pub fn get(&self, key: &str) -> Option<&Constraint> {
        let at = self.constraints.binary_search_by(|it| it.key.as_str().cmp(key)).ok()?;
        Some(&self.constraints[at])
    }

    /// The scope with `key=value` in place of whatever it has on that key.
    pub fn with(mut self, key: &str, value: &str) -> Self {
        self.constraints.retain(|it| it.key != key);
        let at = self.constraints.partition_point(|it| it.key.as_str() < key);
        let (key, value) = (key.to_owned(), value.to_owned());
        let new = Constraint { key, operator: Operator::Equal, value, is_quoted: false };
        self.constraints.insert(at, new);
        self
    }
}

/// The entries of a message's `scopes` line: it is cut at each comma outside parentheses.
pub fn split(line: &str) -> Vec<&str> {
    let (mut in_list, mut in_quotes, mut is_escaped) = (false, false, false);
    let ends_a_scope = |c| {
        match c {
            _ if is_escaped => is_escaped = false,
            '\\' => is_escaped = in_quotes,
            '"' => in_quotes = !in_quotes,
            '(' | ')' if !in_quotes => in_list = c == '(',
            _ => {}
        }
        c == ',' && !in_list
    };
    line.split(ends_a_scope).collect()
}

/// The canonical form.
impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let list: Vec<_> = self.constraints.iter().map(Constraint::to_string).collect();
        match list.is_empty() {
            true => f.write_str(&self.name),
            false => write!(f, "{}({})", self.name, list.join(",")),
        }
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sign = OPERATORS.iter().find(|it| it.1 == self.operator).map_or("", |it| it.0);
        write!(f, "{}{sign}", self.key)?;
        match self.is_quoted {
            true => write!(f, "\"{}\"", self.value.replace('\\', "\\\\").replace('"', "\\\"")),
            false => f.write_str(&self.value),
        }
    }
}

struct Cursor<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Cursor<'a> {
    fn fails(&self, check: Check, cause: &str) -> Failure {
        let column = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        check.fails(format!("{cause} at character {column} of {}", quote(self.text)))
    }

    fn eat(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, start: &str) -> Result<(), Failure> {
        let is_there = self.eat(start);
        is_there.then_some(()).ok_or_else(|| self.expected(&format!("`{start}`")))
    }

    fn expected(&self, what: &str) -> Failure {
        self.fails(Check::Grammar, &format!("expected {what}"))
    }

    fn take(&mut self, fits: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(|c| !fits(c)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(end);
        self.rest = rest;
        taken
    }

    fn identifier(&mut self, what: &str) -> Result<&'a str, Failure> {
        if !self.rest.starts_with(|c: char| c.is_ascii_lowercase()) {
            return Err(self.expected(&format!("{what} in lower case")));
        }
        Ok(self.take(|c| matches!(c, 'a'..='z' | '0'..='9' | '_')))
    }

    fn constraint(&mut self) -> Result<Constraint, Failure> {
        let key = self.identifier("a key")?.to_owned();
        let found = OPERATORS.into_iter().find(|(sign, _)| self.eat(sign));
        let (_, operator) = found.ok_or_else(|| self.expected("an operator"))?;
        let is_quoted = operator != Operator::Any && self.eat("\"");
        let value = match operator {
            Operator::Any => String::new(),
            _ if is_quoted => self.quoted()?,
            _ => match self.take(|c| c.is_ascii_alphanumeric() || "_.:/@+-".contains(c)) {
                "" => return Err(self.expected("a value")),
                bare => bare.to_owned(),
            },
        };
        Ok(Constraint { key, operator, value, is_quoted })
    }

    fn quoted(&mut self) -> Result<String, Failure> {
        let mut value = String::new();
        loop {
            value += self.take(|c| c != '"' && c != '\\' && !c.is_whitespace());
            if self.eat("\"") {
                return Ok(value);
            } else if self.eat("\\\"") {
                value.push('"');
            } else if self.eat("\\\\") {
                value.push('\\');
            } else if self.rest.is_empty() {
                return Err(self.expected("a closing quote"));
            } else {
                return Err(self.fails(Check::Unclear, "white space or an unknown escape"));
            }
        }
    }
}
