//! JSONPath (RFC 9535) over a [`Node`], from the file, the record or what encloses the record.

use serde_json_path::{JsonPath, PathElement};

use super::tree::Node;
use crate::engine::support::text::quote;

/// A value, with its mirror.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub node: &'a Node,
    pub mirror: &'a serde_json::Value,
}

/// What `$`, `@` and `^` stand for.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub file: Place<'a>,
    pub own: Place<'a>,
    /// The nearest object that holds the record.
    pub outer: Place<'a>,
}

#[derive(Debug, Clone)]
pub struct Path {
    pub text: String,
    query: JsonPath,
}

impl Path {
    pub fn parse(text: &str) -> Result<Self, String> {
        let rest = text.strip_prefix(['$', '@', '^']).ok_or_else(|| {
            format!("the path {} must start with `@` (the record) or `$` (the file); a constant is {{ value = … }}", quote(text))
        })?;
        let query = JsonPath::parse(&format!("${rest}"));
        let query = query.map_err(|cause| format!("{} is not JSONPath: {cause}", quote(text)))?;
        Ok(Self { text: text.to_owned(), query })
    }

    /// The name in `@.name` or `@['name']`.
    pub fn member(&self) -> Option<String> {
        let quoted = || {
            self.text
                .strip_prefix("@[")?
                .strip_suffix(']')?
                .strip_prefix(['\'', '"'])?
                .strip_suffix(['\'', '"'])
        };
        self.text.strip_prefix("@.").or_else(quoted).map(str::to_owned)
    }

    /// What it finds, in the order of the file. The error is a name that is repeated on the way.
    pub fn find<'a>(&self, from: Record<'a>) -> Result<Vec<Record<'a>>, String> {
        let start = match self.text.as_bytes()[0] {
            b'$' => from.file,
            b'@' => from.own,
            _ => from.outer,
        };
        let mut found = Vec::new();
        for located in self.query.query_located(start.mirror) {
            let (mut record, mut order) = (Record { own: start, ..from }, Vec::new());
            for element in located.location().iter() {
                let Place { node, mirror } = record.own;
                let (at, own) = match element {
                    PathElement::Index(at) => {
                        (*at, Place { node: &node.items()[*at], mirror: &mirror[*at] })
                    }
                    PathElement::Name(name) => {
                        let mut named =
                            node.members().iter().enumerate().filter(|member| member.1.0 == *name);
                        let (Some((at, (_, node))), None) = (named.next(), named.next()) else {
                            return Err(format!("the name {} is repeated", quote(name)));
                        };
                        record.outer = record.own;
                        (at, Place { node, mirror: &mirror[*name] })
                    }
                };
                order.push(at);
                record.own = own;
            }
            found.push((order, record));
        }
        found.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(found.into_iter().map(|found| found.1).collect())
    }

    /// The one value that it finds, if any.
    pub fn one<'a>(&self, from: Record<'a>) -> Result<Option<&'a Node>, String> {
        match self.find(from)?[..] {
            [] => Ok(None),
            [found] => Ok(Some(found.own.node)),
            ref many => Err(format!("{} finds {} values, not one", quote(&self.text), many.len())),
        }
    }
}

/// A filter expression on the record, such as `@.result == 'invalid'`.
#[derive(Debug, Clone)]
pub struct Test {
    filter: JsonPath,
    /// The paths that it reads.
    pub paths: Vec<Path>,
}

impl Test {
    pub fn parse(text: &str) -> Result<Self, String> {
        let filter = JsonPath::parse(&format!("$[?{text}]")).map_err(|cause| {
            format!("{} is neither a path nor a JSONPath filter: {cause}", quote(text))
        })?;
        let (mut paths, mut quote_mark, mut is_escaped) = (Vec::new(), None, false);
        for (at, c) in text.char_indices() {
            match (c, quote_mark) {
                _ if std::mem::take(&mut is_escaped) => {}
                ('\\', Some(_)) => is_escaped = true,
                ('\'' | '"', None) => quote_mark = Some(c),
                (_, Some(mark)) if mark == c => quote_mark = None,
                ('$', None) => {
                    return Err(format!(
                        "the filter {} can read only the record, `@`",
                        quote(text)
                    ));
                }
                ('@', None) => paths.extend(
                    (at + 1..=text.len())
                        .rev()
                        .find_map(|end| Path::parse(text.get(at..end)?).ok()),
                ),
                _ => {}
            }
        }
        Ok(Self { filter, paths })
    }

    pub fn holds(&self, record: Record) -> bool {
        let read = self.paths.iter().flat_map(|path| path.find(record)).flatten();
        read.for_each(|found| found.own.node.is_used.set(true));
        !self.filter.query(&vec![record.own.mirror.clone()].into()).is_empty()
    }
}
