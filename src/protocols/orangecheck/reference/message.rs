//! What all line formats share: a header, then `name: value` lines.

use std::collections::HashSet;

use super::{Deviation, Flaw, Line, Rule, values};
use crate::engine::support::text::quote;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Message {
    pub header: String,
    pub lines: Vec<Line>,
}

/// What follows the last line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Lf,
    Bare,
    /// It is written with an LF, and read with or without.
    OptionalLf,
}

/// One line format.
#[derive(Debug)]
pub struct Grammar {
    /// Its place in op names and rule ids, such as `attest`.
    pub protocol: &'static str,
    pub ending: Ending,
    /// What it demands beyond the rules of every format.
    pub check: fn(&Message) -> Vec<Deviation>,
}

impl Grammar {
    pub fn parse(&self, bytes: &[u8]) -> Result<Message, Deviation> {
        let message = Message::split(bytes, self.ending)?;
        self.accept(&message).map(|()| message)
    }

    pub fn build(&self, message: &Message) -> Result<Vec<u8>, Deviation> {
        self.accept(message).map(|()| message.join(self.ending))
    }

    fn accept(&self, message: &Message) -> Result<(), Deviation> {
        self.deviations(message).into_iter().next().map_or(Ok(()), Err)
    }

    /// All that is wrong with a message, from the top down.
    pub fn deviations(&self, message: &Message) -> Vec<Deviation> {
        let mut names = HashSet::new();
        let mut found = message.each(values::one_line);
        found.extend(message.each(|line| {
            let is_new = names.insert(line.name.clone());
            Rule::RepeatedName.demand(is_new, || format!("{} comes twice", quote(&line.name)))
        }));
        found.extend((self.check)(message));
        found.extend(message.each(values::no_control_characters));
        found.extend(message.each(values::not_empty));
        found.sort_by_key(|deviation| deviation.line);
        found
    }
}

impl Message {
    pub fn new(header: &str, lines: &[(&str, &str)]) -> Self {
        let lines = lines.iter().map(|(name, value)| Line::new(*name, *value)).collect();
        Self { header: header.to_owned(), lines }
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.lines.iter().find(|line| line.name == name).map(|line| line.value.as_str())
    }

    /// The value of a line that the grammar demands.
    pub fn value(&self, name: &str) -> &str {
        self.get(name).unwrap_or_default()
    }

    /// Adds extensions, sorted by the bytes of their names.
    pub fn extend_sorted(&mut self, mut extensions: Vec<Line>) {
        extensions.sort_by(|a, b| a.name.cmp(&b.name));
        self.lines.extend(extensions);
    }

    /// The bytes, with nothing checked.
    pub fn join(&self, ending: Ending) -> Vec<u8> {
        let mut text = self.header.clone();
        for line in &self.lines {
            text.extend(["\n", &line.name, ": ", &line.value]);
        }
        if ending != Ending::Bare {
            text.push('\n');
        }
        text.into_bytes()
    }

    /// The lines of some bytes, with nothing checked but that [`Self::join`] gives them back.
    pub fn split(bytes: &[u8], ending: Ending) -> Result<Self, Deviation> {
        let line_at = |offset: usize| bytes[..offset].split(|byte| *byte == b'\n').count();
        if [&b"\xef\xbb\xbf"[..], b"\xff\xfe", b"\xfe\xff"].iter().any(|bom| bytes.starts_with(bom))
        {
            let detail = "the message starts with a byte-order mark (BOM); it is plain UTF-8";
            return Err(Rule::Bom.broken(detail).at(1));
        }
        let text = std::str::from_utf8(bytes).map_err(|error| {
            let offset = error.valid_up_to();
            let detail = format!("byte 0x{:02x} is not UTF-8", bytes[offset]);
            Rule::Utf8.broken(detail).at(line_at(offset))
        })?;
        if let Some(offset) = text.find('\r') {
            let detail = "a carriage return (CR); lines end in LF alone, never in CRLF";
            return Err(Rule::LineEndings.broken(detail).at(line_at(offset)));
        }
        if text.is_empty() || text.starts_with('\n') {
            return Err(Rule::Header.broken("the first line is empty; it is the header").at(1));
        }
        let body = text.trim_end_matches('\n');
        let flaw = match (ending, &text[body.len()..]) {
            (Ending::Lf, "\n") | (Ending::Bare, "") | (Ending::OptionalLf, "\n" | "") => None,
            (Ending::Lf, "") => Some("the final LF is missing"),
            (Ending::Lf | Ending::OptionalLf, _) => Some("there is more than one final LF"),
            (Ending::Bare, _) => Some("this format has no final LF"),
        };
        if let Some(detail) = flaw {
            return Err(Rule::FinalLf.broken(detail).at(line_at(body.len())));
        }

        let mut rows = body.split('\n');
        let header = rows.next().unwrap_or_default().to_owned();
        let lines = (2..).zip(rows).map(|(number, row)| split_line(row).map_err(|f| f.at(number)));
        Ok(Self { header, lines: lines.collect::<Result<_, _>>()? })
    }

    /// The lines after the header, with their numbers.
    pub fn numbered(&self) -> impl Iterator<Item = (usize, &Line)> {
        (2..).zip(&self.lines)
    }

    /// Runs a check on every line.
    pub fn each(&self, mut check: impl FnMut(&Line) -> Result<(), Flaw>) -> Vec<Deviation> {
        self.numbered().filter_map(|(number, line)| Some(check(line).err()?.at(number))).collect()
    }

    pub fn check_header(&self, headers: &[&str]) -> Option<Deviation> {
        let holds = headers.contains(&self.header.as_str());
        let detail =
            || format!("the header is {}, not `{}`", quote(&self.header), headers.join("` or `"));
        Rule::Header.demand(holds, detail).err().map(|flaw| flaw.at(1))
    }

    /// The first lines have these names, in this order.
    pub fn check_start(&self, names: &[&str]) -> Option<Deviation> {
        let mut lines = self.lines.iter();
        (2..).zip(names).find_map(|(number, name)| {
            let found = match lines.next() {
                Some(line) if line.name == *name => return None,
                Some(line) => quote(&line.name),
                None => "the end of the message".to_owned(),
            };
            Some(Rule::Fields.broken(format!("expected `{name}`, found {found}")).at(number))
        })
    }

    /// The lines have these names, in this order, and there are no others.
    pub fn check_exactly(&self, names: &[&str]) -> Option<Deviation> {
        self.check_start(names).or_else(|| {
            let (number, line) = self.numbered().nth(names.len())?;
            let detail = format!("{} has no place in this message", quote(&line.name));
            Some(Rule::Fields.broken(detail).at(number))
        })
    }

    /// The lines whose names are not in `core`.
    pub fn extensions(&self, core: &[&str]) -> Vec<(usize, &Line)> {
        self.numbered().filter(|(_, line)| !core.contains(&line.name.as_str())).collect()
    }

    pub fn check_extension_order(&self, core: &[&str]) -> Option<Deviation> {
        let extensions = self.extensions(core);
        let pair = extensions.windows(2).find(|pair| !pair.is_sorted_by_key(|e| &e.1.name))?;
        let (before, (number, line)) = (pair[0].1, pair[1]);
        let detail = format!(
            "extensions are sorted by name: {} belongs before {}",
            quote(&line.name),
            quote(&before.name)
        );
        Some(Rule::ExtensionOrder.broken(detail).at(number))
    }
}

fn split_line(row: &str) -> Result<Line, Flaw> {
    let Some((name, rest)) = row.split_once(':') else {
        let found = if row.is_empty() { "a blank line".to_owned() } else { quote(row) };
        return Err(Rule::FieldSyntax.broken(format!("expected `name: value`, found {found}")));
    };
    let padded = || format!("there is a space around the name {}", quote(name));
    Rule::FieldSyntax.demand(name.trim_matches(' ') == name, padded)?;
    let no_space = || format!("one space follows the colon, but the line is {}", quote(row));
    let value = rest.strip_prefix(' ').ok_or_else(|| Rule::FieldSyntax.broken(no_space()))?;
    Ok(Line::new(name, value))
}
