//! A first manifest for a file, guessed from its members' names and values.

use std::fmt::Write;
use std::path::Path;

use super::read;
use super::tree::{Node, Value, step};
use crate::engine::primitives::json::Json;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::order;
use crate::engine::support::text::count;
use crate::engine::vector::syntax::Syntax;

const IDS: &[&str] = &["id", "name", "tcid", "count", "title", "case", "label", "description"];
const REASONS: &[&str] = &["why", "description", "comment", "note", "notes", "reason"];
const FLAGS: &[&str] =
    &["must_fail", "should_fail", "fail", "fails", "reject", "rejected", "invalid", "expect_error"];
const ERRORS: &[&str] = &["error", "expected_error", "error_code"];
const OUTPUTS: &[&str] = &[
    "expected",
    "expect",
    "output",
    "outputs",
    "out",
    "canonical",
    "result",
    "valid",
    "signature",
    "sig",
    "hash",
    "digest",
    "md",
    "mac",
    "encoded",
    "want",
];
/// Members that only hold the others.
const WRAPPERS: &[&str] = &["input", "inputs", "expected", "expect", "output", "outputs"];

/// One member, and its value in each record that has it.
struct Column<'a> {
    path: String,
    name: String,
    is_output: bool,
    values: Vec<(usize, &'a Node)>,
    /// The records in which it is an empty cell.
    blanks: Vec<usize>,
}

pub fn manifest(path: &Path, syntax: Option<Syntax>) -> Result<String> {
    let document = read::read(path, syntax, &[])?;
    let mut lists = Vec::new();
    find_lists(&document.root, "$", &mut lists);
    let size =
        |records: &[&Node]| records.iter().map(|record| record.members().len()).sum::<usize>();
    order::sort_by_key(&mut lists, |list| std::cmp::Reverse(size(&list.1)));
    if lists.is_empty() && !document.root.members().is_empty() {
        lists.push(("$".to_owned(), vec![&document.root]));
    }
    let Some((place, records)) = lists.first() else {
        return Err(Error::in_file(path, "it holds no object, row or block that could be a case"));
    };

    let suite = Some(word(&path.file_stem().unwrap_or_default().to_string_lossy()))
        .filter(|name| !name.is_empty());
    let suite = suite.unwrap_or("vectors".to_owned()).replace('_', "-");
    let op = literal(&format!("{suite}.check"));
    let mut import = format!(
        "[[imports]]\nfiles = {}\n",
        literal(&glob::Pattern::escape(&path.to_string_lossy()))
    );
    if Syntax::of(path) != Some(document.syntax) {
        let _ = writeln!(import, "as = \"{}\"", format!("{:?}", document.syntax).to_lowercase());
    }
    let _ = writeln!(
        import,
        "records = {} # {}\nop = {op}",
        literal(place),
        count(records.len(), "record")
    );

    let mut columns = columns(records);
    let mut take = |names: &[&str], fits: &dyn Fn(&Column) -> bool| {
        let at = names.iter().find_map(|name| {
            columns.iter().position(|column| column.name == *name && fits(column))
        })?;
        Some(columns.remove(at))
    };
    let id = take(IDS, &|column| column.values.len() == records.len());
    let (why, flag) = (take(REASONS, &|_| true), take(FLAGS, &|_| true));
    let (error, should) =
        (take(ERRORS, &|_| flag.is_none()), take(&["can_fail", "may_fail"], &|_| true));
    for (key, column) in [("id", &id), ("why", &why), ("reject", &flag), ("should", &should)] {
        column.iter().for_each(|column| _ = writeln!(import, "{key} = {}", literal(&column.path)));
    }
    error.iter().for_each(|column| {
        _ = writeln!(import, "reject = {{ exists = {} }}", literal(&column.path))
    });
    let is_no = |node: &Node| {
        node.plain().is_ok_and(|value| {
            matches!(
                &*value.to_string().to_lowercase().replace('"', ""),
                "false" | "no" | "0" | "null"
            )
        })
    };
    let refusals: Vec<_> = flag
        .iter()
        .chain(&error)
        .flat_map(|column| &column.values)
        .filter(|value| !is_no(value.1))
        .map(|value| value.0)
        .collect();
    if columns.iter().all(|column| !column.is_output) && columns.len() > 1 {
        columns.last_mut().into_iter().for_each(|column| column.is_output = true);
    }

    let (mut sides, mut taken) = ([Vec::new(), Vec::new()], Vec::new());
    order::sort_by_key(&mut columns, |column| column.is_output);
    for column in &columns {
        let (spelling, mut name) = spelling(column);
        while taken.contains(&(column.is_output, name.clone())) {
            name.push('_');
        }
        taken.push((column.is_output, name.clone()));
        let is_due = |record: &usize| !(column.is_output && refusals.binary_search(record).is_ok());
        let has =
            |record: usize| column.values.binary_search_by_key(&record, |value| value.0).is_ok();
        let path = literal(&column.path);
        let (kind, source) = spelling.map_or(("json", path.clone()), |key| {
            (if key == "parse" { "json" } else { "bytes" }, format!("{{ {key} = {path} }}"))
        });
        // Were the field optional, an empty cell would be left out, and so never checked.
        let is_empty =
            |record: usize| kind == "bytes" && column.blanks.binary_search(&record).is_ok();
        let mut due = (0..records.len()).filter(is_due);
        let note = match due.clone().any(is_empty) {
            true => " # an empty cell is no bytes; if it means no field, make the type \"bytes?\"",
            false => "",
        };
        let optional = if due.all(|record| has(record) || is_empty(record)) { "" } else { "?" };
        sides[usize::from(column.is_output)].push(format!("{name} = \"{kind}{optional}\""));
        let _ = writeln!(
            import,
            "{}.{name} = {source}{note}",
            if column.is_output { "output" } else { "input" }
        );
    }
    for (place, records) in lists[1..].iter().take(10) {
        let _ = writeln!(
            import,
            "# Not mapped: {}, with {}.",
            literal(place),
            count(records.len(), "record")
        );
    }
    let [input, output] = sides.map(|fields| fields.join(", "));
    Ok(format!(
        "# A guess, from names and values. Check which members are inputs and which are outputs, name the\n\
         # op, and save this in the folder that `files` is relative to.\n\
         format = \"canoncheck-suite/1\"\nname = \"{suite}\"\n\n\
         [ops.{op}]\nabout = \"\"\ninput = {{ {input} }}\noutput = {{ {output} }}\n\n{import}"
    ))
}

/// Each list of objects, by its path with `[*]` for any index.
fn find_lists<'a>(node: &'a Node, path: &str, lists: &mut Vec<(String, Vec<&'a Node>)>) {
    let each = format!("{path}[*]");
    let objects: Vec<_> = node.items().iter().filter(|item| !item.members().is_empty()).collect();
    if !objects.is_empty() && objects.len() == node.items().len() {
        match lists.iter().position(|list| list.0 == each) {
            Some(at) => lists[at].1.extend(objects),
            None => lists.extend((lists.len() < 1000).then(|| (each.clone(), objects))),
        }
    }
    // What is within a record that has a name or an outcome is its data.
    let is_record =
        |item: &Node| item.members().iter().any(|(name, _)| OUTPUTS.contains(&&*word(name)));
    node.items()
        .iter()
        .filter(|item| !is_record(item))
        .for_each(|item| find_lists(item, &each, lists));
    node.members().iter().for_each(|(name, inner)| find_lists(inner, &step(path, name), lists));
}

fn columns<'a>(records: &[&'a Node]) -> Vec<Column<'a>> {
    let mut columns = Vec::<Column>::new();
    let is_output = |name: &str| word(name).split('_').any(|part| OUTPUTS.contains(&part));
    for (number, record) in records.iter().enumerate() {
        let mut add = |path: String, name: &str, is_output, node: &'a Node| {
            if !columns.iter().any(|column| column.path == path) && columns.len() < 200 {
                columns.push(Column {
                    path: path.clone(),
                    name: word(name),
                    is_output,
                    values: Vec::new(),
                    blanks: Vec::new(),
                });
            }
            let column = columns.iter_mut().find(|column| column.path == path);
            column.into_iter().for_each(|column| match node.value {
                Value::Blank => column.blanks.push(number),
                _ => column.values.push((number, node)),
            });
        };
        for (name, node) in record.members().iter().filter(|member| !member.1.is_used.get()) {
            let path = step("@", name);
            let is_wrapper = WRAPPERS.contains(&&*word(name))
                && records.iter().take(20).all(|other| {
                    other
                        .members()
                        .iter()
                        .all(|(key, other)| key != name || has_same_names(node, other))
                });
            match node.members() {
                inner if is_wrapper && !inner.is_empty() => {
                    inner.iter().for_each(|(key, value)| {
                        add(step(&path, key), key, is_output(name), value)
                    });
                }
                _ => add(path, name, is_output(name), node),
            }
        }
    }
    columns.retain(|column| !column.values.is_empty());
    columns
}

fn has_same_names(a: &Node, b: &Node) -> bool {
    a.members().iter().map(|member| &member.0).eq(b.members().iter().map(|member| &member.0))
}

/// The key of its mapping, if it is not plain JSON, and the name of its field.
fn spelling(column: &Column) -> (Option<&'static str>, String) {
    let says = |words: &[&str]| column.name.split('_').any(|part| words.contains(&part));
    let marks = ["hex", "b64", "b64url", "base64", "base64url"];
    let name =
        column.name.split('_').filter(|part| !marks.contains(part)).collect::<Vec<_>>().join("_");
    let name = if name.is_empty() { "value".to_owned() } else { name };
    let Ok(texts) = column
        .values
        .iter()
        .map(|value| value.1.text())
        .collect::<std::result::Result<Vec<_>, _>>()
    else {
        let is_plain = column.values.iter().all(|value| value.1.plain().is_ok());
        return ((!is_plain).then_some("json"), name);
    };
    let is_hex = texts.iter().all(|text| hex::decode(text.replace([' ', '\n'], "")).is_ok());
    let is_typed = |value: &(usize, &Node)| matches!(&value.1.value, Value::Bare(_, Some(value)) if value.as_str().is_none());
    let key = match () {
        // By its name alone, so that one damaged value is an error and does not make the rest text.
        _ if says(&marks[..1]) => Some("hex"),
        _ if is_hex && texts.iter().any(|text| text.len() >= 16) => Some("hex"),
        _ if column.values.iter().all(is_typed) => None,
        _ if says(&marks[1..]) => Some("base64"),
        _ if texts.iter().all(|text| matches!(&*text.to_lowercase(), "true" | "false")) => {
            Some("parse")
        }
        _ => Some("utf8"),
    };
    (key, name)
}

/// A name in lower case, with `_` between its words.
fn word(name: &str) -> String {
    let parts = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|part| !part.is_empty());
    parts.collect::<Vec<_>>().join("_").to_lowercase()
}

/// A string of TOML.
fn literal(text: &str) -> String {
    if text.contains('"') && !text.contains(|c: char| c == '\'' || c.is_control()) {
        return format!("'{text}'");
    }
    Json::from(text).to_string().replace('\u{7f}', "\\u007f")
}
