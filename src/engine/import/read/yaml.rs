//! YAML 1.2, with aliases and merge keys. A file of several documents is an array of them.

use std::collections::HashMap;

use saphyr_parser::{Event, Parser, ScalarStyle};

use crate::engine::import::tree::{Budget, Flaw, Node, Value};
use crate::engine::primitives::json::Json;

/// A value as it was written. An alias shares its anchor's, and none is expanded until the whole
/// file is known to fit.
struct Written {
    shape: Shape,
    line: usize,
    /// When expanded: its values, the bytes of its text, and its levels.
    size: [usize; 3],
}

enum Shape {
    Scalar(Value),
    /// Places in the list of all values. Those of a mapping are names and values in turn.
    Sequence(Vec<usize>),
    Mapping(Vec<usize>),
}

pub fn read(text: &str, budget: &mut Budget) -> Result<Node, Flaw> {
    let (mut all, mut anchors) = (Vec::<Written>::new(), HashMap::new());
    // Each collection that is open, with its anchor, its line and what it has so far.
    let mut open = vec![(0, 1, Vec::new())];
    for event in Parser::new_from_str(text) {
        let (event, span) = event
            .map_err(|error| (error.marker().line(), format!("not YAML: {}", error.info())))?;
        let line = span.start.line();
        let mut spend = |[values, bytes, levels]: [usize; 3], depth: usize| {
            budget.spend(values, bytes, depth - 1 + levels).map_err(|cause| (line, cause))
        };
        let (anchor, written) = match event {
            Event::Scalar(text, style, anchor, tag) => {
                let size = [1, text.len(), 0];
                spend(size, open.len())?;
                let is_bare = style == ScalarStyle::Plain
                    && tag.is_none_or(|tag| !matches!(&*tag.suffix, "str" | "binary"));
                let value = if is_bare { bare(&text) } else { Value::Scalar((&*text).into()) };
                (anchor, Written { shape: Shape::Scalar(value), line, size })
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                spend([1, 0, 0], open.len())?;
                open.push((anchor, line, Vec::new()));
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some((anchor, line, parts)) = open.pop() else { continue };
                let size =
                    parts.iter().map(|at: &usize| all[*at].size).fold([1, 0, 1], |sum, part| {
                        [sum[0] + part[0], sum[1] + part[1], sum[2].max(part[2] + 1)]
                    });
                let shape = if event == Event::SequenceEnd {
                    Shape::Sequence(parts)
                } else {
                    Shape::Mapping(parts)
                };
                (anchor, Written { shape, line, size })
            }
            Event::Alias(anchor) => {
                let at: usize = *anchors
                    .get(&anchor)
                    .ok_or((line, "an alias stands inside its own anchor".to_owned()))?;
                spend(all[at].size, open.len())?;
                open.last_mut().into_iter().for_each(|parent| parent.2.push(at));
                continue;
            }
            _ => continue,
        };
        anchors.extend((anchor > 0).then_some((anchor, all.len())));
        open.last_mut().into_iter().for_each(|parent| parent.2.push(all.len()));
        all.push(written);
    }
    let documents = open.pop().map_or(Vec::new(), |top| top.2);
    let mut documents =
        documents.into_iter().map(|at| expand(&all, at)).collect::<Result<Vec<_>, _>>()?;
    documents.retain(|document| !matches!(document.value, Value::Bare(_, Some(Json::Null))));
    Ok(if documents.len() == 1 {
        documents.remove(0)
    } else {
        Node::new(Value::Array(documents), 1)
    })
}

fn expand(all: &[Written], at: usize) -> Result<Node, Flaw> {
    let Written { shape, line, .. } = &all[at];
    let value = match shape {
        Shape::Scalar(value) => value.clone(),
        Shape::Sequence(parts) => {
            Value::Array(parts.iter().map(|at| expand(all, *at)).collect::<Result<_, _>>()?)
        }
        Shape::Mapping(parts) => {
            let (mut members, mut merged) = (Vec::new(), Vec::new());
            for [name, value] in parts.as_chunks().0 {
                let (name, value) = (expand(all, *name)?, expand(all, *value)?);
                let text =
                    name.text().map_err(|_| (name.line, "a name must be a scalar".to_owned()))?;
                match (&name.value, value.value) {
                    (Value::Bare(..), Value::Object(more)) if text == "<<" => merged.extend(more),
                    (Value::Bare(..), Value::Array(several)) if text == "<<" => {
                        merged.extend(several.iter().flat_map(Node::members).cloned());
                    }
                    (_, inner) => members.push((text.to_owned(), Node::new(inner, value.line))),
                }
            }
            if !merged.is_empty() {
                let mut names: std::collections::HashSet<_> =
                    members.iter().map(|member| member.0.clone()).collect();
                members.extend(merged.into_iter().filter(|member| names.insert(member.0.clone())));
            }
            Value::Object(members)
        }
    };
    Ok(Node::new(value, *line))
}

fn bare(text: &str) -> Value {
    let digits = text.trim_start_matches(['+', '-']);
    let is_numeric = digits.replace('_', "").parse::<f64>().is_ok()
        && digits.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        || ["0x", "0o"].iter().any(|base| {
            digits
                .strip_prefix(base)
                .is_some_and(|rest| !rest.is_empty() && rest.chars().all(|c| c.is_ascii_hexdigit()))
        })
        || matches!(&*digits.to_lowercase(), ".inf" | ".nan");
    let value = match text {
        "" | "~" | "null" | "Null" | "NULL" => Some(Json::Null),
        "true" | "True" | "TRUE" => Some(true.into()),
        "false" | "False" | "FALSE" => Some(false.into()),
        _ if is_numeric => text.parse().ok(),
        _ => Some(text.into()),
    };
    Value::Bare(text.to_owned(), value)
}
