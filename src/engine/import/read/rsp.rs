//! Response files as NIST publishes them: blocks of `Key = value` between blank lines.
//!
//! A `[Key = value]` heading is a member of each block below it, and any other heading is their
//! `section`. A word alone on a line, such as `FAIL`, is a member whose value is `true`.

use crate::engine::import::tree::{Budget, Flaw, Node, Value};
use crate::engine::support::text::quote;

pub fn read(text: &str, budget: &mut Budget) -> Result<Node, Flaw> {
    let (mut blocks, mut block, mut headings) =
        (Vec::new(), Vec::<(String, Node)>::new(), Vec::<(String, Node)>::new());
    let text = text.replace("\r\n", "\n");
    for (line, content) in (1..).zip(text.split(['\n', '\r']).chain([""]).map(str::trim)) {
        let heading = content.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        if (content.is_empty() || heading.is_some()) && !block.is_empty() {
            let (start, mut members) = (block[0].1.line, std::mem::take(&mut block));
            let inherited: Vec<_> = headings
                .iter()
                .filter(|heading| members.iter().all(|own| own.0 != heading.0))
                .cloned()
                .collect();
            let bytes = inherited
                .iter()
                .map(|(name, node)| name.len() + node.text().map_or(0, str::len))
                .sum();
            members.extend(inherited);
            budget.spend(members.len() + 1, bytes, 2).map_err(|cause| (start, cause))?;
            blocks.push(Node::new(Value::Object(members), start));
        }
        let member =
            |name: &str, value: &str| (name.trim().to_owned(), Node::string(value.trim(), line));
        match (heading, content.split_once('=')) {
            _ if content.is_empty() || content.starts_with('#') => {}
            (Some(heading), _) => {
                let (name, value) = heading.split_once('=').unwrap_or(("section", heading));
                let (name, node) = member(name, value);
                node.is_used.set(true);
                headings.retain(|older| older.0 != name);
                headings.push((name, node));
                if headings.len() > 100 {
                    return Err((line, "more than the limit of 100 kinds of heading".to_owned()));
                }
            }
            (_, Some((name, value))) => block.push(member(name, value)),
            _ if !content.contains(char::is_whitespace) => block.push(member(content, "true")),
            _ => {
                return Err((
                    line,
                    format!(
                        "expected `Key = value`, a [heading] or a # comment, found {}",
                        quote(content)
                    ),
                ));
            }
        }
    }
    Ok(Node::new(Value::Array(blocks), 1))
}
