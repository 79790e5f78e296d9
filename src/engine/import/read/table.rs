//! CSV and TSV as spreadsheets save them: with any of four delimiters, empty rows and columns, and
//! a title above the header. Each row becomes an object of strings.

use std::cmp::Reverse;

use crate::engine::import::tree::{Budget, Flaw, Node, Value};
use crate::engine::support::text::quote;

/// The header is among this many first rows.
const MAX_TITLE: usize = 50;

struct Row {
    line: usize,
    cells: Vec<String>,
    /// Whether its quotes are as CSV has them. The crate reads on past ones that are not.
    is_sound: bool,
}

impl Row {
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.trim().is_empty()).count()
    }

    /// As the names of columns. One that is wanted in another case is spelt as it is wanted.
    fn names(&self, wanted: &[String]) -> Vec<String> {
        let name = |(at, cell): (usize, &String)| match cell.trim() {
            "" => format!("column {}", at + 1),
            name if wanted.iter().any(|wanted| wanted == name) => name.to_owned(),
            name => {
                let is_meant = |wanted: &&String| {
                    wanted.eq_ignore_ascii_case(name)
                        && self.cells.iter().all(|cell| cell.trim() != *wanted)
                };
                wanted.iter().find(is_meant).map_or(name, String::as_str).to_owned()
            }
        };
        self.cells.iter().enumerate().map(name).collect()
    }
}

/// The header is the row that names the most `wanted` columns. The first of `delimiters` wins a tie.
pub fn read(
    text: &str,
    delimiters: &[u8],
    wanted: &[String],
    budget: &mut Budget,
) -> Result<Node, Flaw> {
    let candidate = |(rank, delimiter): (usize, &u8)| {
        let first: Vec<_> = rows(text, *delimiter).take(MAX_TITLE).collect();
        let merit = |(at, row): (usize, &Row)| {
            let named = row.names(wanted).iter().filter(|name| wanted.contains(name)).count();
            let is_even = first[at..]
                .iter()
                .all(|other| other.is_sound && other.cells.len() <= row.cells.len().max(1));
            (named, is_even && row.filled() > 1, row.filled(), Reverse(rank), Reverse(at))
        };
        first.iter().enumerate().map(merit).max().map(|merit| (merit, *delimiter))
    };
    let Some(((.., Reverse(place)), delimiter)) =
        delimiters.iter().enumerate().filter_map(candidate).max()
    else {
        return Err((1, "the table is empty".to_owned()));
    };
    let mut rows = rows(text, delimiter).skip(place);
    let header = rows.next().ok_or((1, "the table is empty".to_owned()))?;
    let names = header.names(wanted);
    // A cell's spaces are part of it, unless the header shows that they only line up the columns.
    let is_padded =
        header.cells.len() > 1 && header.cells[1..].iter().all(|cell| cell.starts_with(' '));
    let mut records = Vec::new();
    for Row { line, cells, is_sound } in rows {
        if !is_sound {
            return Err((line, "a cell starts with a quote but is not quoted as a whole; within quotes, write each quote twice".to_owned()));
        }
        if cells.iter().map(|cell| cell.trim()).eq(header.cells.iter().map(|cell| cell.trim())) {
            continue;
        }
        if cells.len() == 1 && header.filled() > 1 {
            return Err((
                line,
                format!(
                    "{} is one cell, and no row under the header in line {}",
                    quote(&cells[0]),
                    header.line
                ),
            ));
        }
        if let Some(extra) = cells.iter().skip(names.len()).find(|cell| !cell.is_empty()) {
            let delimiter = quote(&char::from(delimiter).to_string());
            let cause = format!(
                "the cell {} is under no column of the header in line {}; a cell that holds {delimiter} needs quotes",
                quote(extra),
                header.line
            );
            return Err((line, cause));
        }
        budget
            .spend(names.len() + 1, names.iter().map(String::len).sum(), 2)
            .map_err(|cause| (line, cause))?;
        let value = |at: usize| {
            match cells.get(at).map_or("", |cell| if is_padded { cell.trim() } else { cell }) {
            "" => Value::Blank,
            cell if cell.contains("\r\n") => Value::Flawed(
                "the cell holds CR LF, which saving the table may have made of LF; write such text in hex or base64".to_owned(),
            ),
            cell => Value::Scalar(cell.into()),
        }
        };
        let members =
            names.iter().enumerate().map(|(at, name)| (name.clone(), Node::new(value(at), line)));
        records.push(Node::new(Value::Object(members.collect()), line));
    }
    Ok(Node::new(Value::Array(records), header.line))
}

/// The rows that hold something.
fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    let reader =
        builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    let (mut line, mut counted) = (1, 0);
    let row = move |record: csv::StringRecord| {
        let raw = text[record.position().map_or(0, |place| place.byte() as usize)..]
            .trim_start_matches(['\r', '\n']);
        let start = text.len() - raw.len();
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..start]).count();
        counted = start;
        let rest = record.iter().try_fold(raw, |raw, cell| {
            let rest = match raw.starts_with('"') {
                true => raw.strip_prefix(&format!("\"{}\"", cell.replace('"', "\"\""))),
                false => raw.strip_prefix(cell),
            };
            rest.map(|rest| rest.strip_prefix(char::from(delimiter)).unwrap_or(rest))
        });
        Row { line, cells: record.iter().map(str::to_owned).collect(), is_sound: rest.is_some() }
    };
    reader.into_records().flatten().map(row).filter(|row| row.filled() > 0)
}
