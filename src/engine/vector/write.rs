//! Writing native vector files: the same bytes for the same cases, and readable in a diff.

use std::fmt::Write;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{Case, Expect, FORMAT, Field, Fields, VectorFile};
use crate::engine::primitives::json::{Json, Object, object, write_string};

impl Field {
    /// Bytes are spelt `utf8` where they are text, else `hex`, or `base64` when they are long.
    pub(crate) fn to_json(&self) -> Json {
        match self {
            Self::Json(value) => value.clone(),
            Self::Bytes(bytes) => match as_text(bytes) {
                Some(text) => object! { "utf8" => text },
                None if bytes.len() <= 1024 => object! { "hex" => hex::encode(bytes) },
                None => object! { "base64" => BASE64_STANDARD.encode(bytes) },
            },
        }
    }
}

/// The bytes as a string, unless they look like binary data such as a key.
pub fn as_text(bytes: &[u8]) -> Option<&str> {
    // Most text has no control, which is quicker to see than their number.
    let has_control = bytes.iter().fold(false, |found, b| found | b.is_ascii_control());
    let controls = || bytes.iter().filter(|b| b.is_ascii_control() && !b.is_ascii_whitespace());
    std::str::from_utf8(bytes)
        .ok()
        .filter(|_| !has_control || controls().count() * 2 <= bytes.len())
}

impl Fields {
    fn write(&self, out: &mut String) {
        out.push('{');
        for (at, (name, field)) in self.iter().enumerate() {
            out.extend((at > 0).then_some(','));
            write_string(out, name);
            out.push(':');
            match if let Field::Bytes(bytes) = field { as_text(bytes) } else { None } {
                Some(text) => {
                    out.push_str("{\"utf8\":");
                    write_string(out, text);
                    out.push('}');
                }
                _ => field.to_json().write(out),
            }
        }
        out.push('}');
    }

    pub(crate) fn to_json(&self) -> Json {
        self.iter().map(|(name, field)| (name, field.to_json())).collect::<Object>().into()
    }

    fn to_packed_json(&self) -> Json {
        let spelling = |field: &Field| match (field, field.to_json()) {
            (Field::Bytes(bytes), json)
                if bytes.len() > 1024 && ascii(&json.to_string()).len() > bytes.len() * 3 / 2 =>
            {
                object! { "base64" => BASE64_STANDARD.encode(bytes) }
            }
            (_, json) => json,
        };
        self.iter().map(|(name, field)| (name, spelling(field))).collect::<Object>().into()
    }
}

impl Expect {
    pub(crate) fn to_json(&self) -> Json {
        match self {
            Self::Output(fields) => object! { "output" => fields.to_json() },
            Self::Reject(reason) => object! { "reject" => reason },
            Self::Verify(verify) => object! { "verify" => object! {
                "op" => &verify.op,
                "input" => verify.input.to_json(),
                "take" => verify.take.iter().collect::<Json>(),
                "output" => verify.output.to_json(),
            } },
            Self::Policy(policy) => {
                let outcomes =
                    policy.outcomes.iter().map(|(name, expect)| (name, expect.to_json()));
                object! { "policy" => &policy.name, "outcomes" => outcomes.collect::<Object>() }
            }
        }
    }
}

impl Case {
    pub(crate) fn to_json(&self) -> Json {
        let mut case = object! { "id" => &self.id, "op" => &self.op, "level" => self.level.name() };
        if !self.rules.is_empty() {
            case = case.with("rules", self.rules.iter().collect::<Json>());
        }
        if !self.needs.is_empty() {
            case = case.with("needs", self.needs.iter().collect::<Json>());
        }
        if let Some(twin) = &self.twin {
            case = case.with("twin", twin);
        }
        if let Some(harm) = self.harm {
            case = case.with("harm", harm.name());
        }
        if !self.why.is_empty() {
            case = case.with("why", &self.why);
        }
        case = case.with("input", self.input.to_json());
        if self.is_draft() { case } else { case.with("expect", self.expect.to_json()) }
    }
}

impl Case {
    /// Appends the text of [`Self::to_json`]. A run hashes every case, and most are plain enough to
    /// be written without that tree.
    pub(crate) fn write(&self, out: &mut String) {
        let is_plain = self.rules.is_empty()
            && self.needs.is_empty()
            && self.why.is_empty()
            && self.twin.is_none()
            && self.harm.is_none();
        let start = |out: &mut String| {
            for (lead, text) in [
                ("{\"id\":", &*self.id),
                (",\"op\":", &self.op),
                (",\"level\":", self.level.name()),
            ] {
                out.push_str(lead);
                write_string(out, text);
            }
            out.push_str(",\"input\":");
            self.input.write(out);
        };
        match &self.expect {
            Expect::Output(output) if is_plain && !output.is_empty() => {
                start(out);
                out.push_str(",\"expect\":{\"output\":");
                output.write(out);
            }
            Expect::Reject(reason) if is_plain => {
                start(out);
                out.push_str(",\"expect\":{\"reject\":");
                write_string(out, reason);
            }
            _ => return self.to_json().write(out),
        }
        out.push_str("}}");
    }
}

impl VectorFile {
    /// The file as `.json`: `why`, `input` and `expect` each start a line.
    pub fn render(&self) -> String {
        self.render_with(Case::to_json)
    }

    /// The same cases in fewer bytes: long text that is mostly escapes is spelt `base64`.
    pub(crate) fn render_packed(&self) -> String {
        self.render_with(|case| {
            let json = case.to_json().with("input", case.input.to_packed_json());
            match &case.expect {
                Expect::Output(fields) => {
                    json.with("expect", object! { "output" => fields.to_packed_json() })
                }
                _ => json,
            }
        })
    }

    fn render_with(&self, to_json: impl Fn(&Case) -> Json) -> String {
        let mut out = format!(
            "{{\"format\": \"{FORMAT}\", \"name\": {}, \"cases\": [",
            Json::from(&self.name)
        );
        for (index, case) in self.cases.iter().enumerate() {
            out.push_str(if index == 0 { "\n  {" } else { ",\n  {" });
            for (name, value) in to_json(case).as_object().into_iter().flat_map(Object::iter) {
                let before = match name {
                    "id" => "",
                    "why" | "input" | "expect" => ",\n   ",
                    _ => ", ",
                };
                let _ = write!(out, "{before}\"{name}\": {value}");
            }
            out.push('}');
        }
        ascii(&(out + "\n]}\n"))
    }

    /// The file in the layout that this path's extension calls for.
    pub fn render_for(&self, path: &Path) -> String {
        if super::load::is_lines(path) { self.render_lines() } else { self.render() }
    }

    fn render_lines(&self) -> String {
        let header = object! { "format" => FORMAT, "name" => &self.name };
        let lines = [header].into_iter().chain(self.cases.iter().map(Case::to_json));
        lines.map(|line| ascii(&line.to_string()) + "\n").collect()
    }
}

/// Escapes all of a JSON text that is not ASCII, so that no editor can normalise or recode it.
pub fn ascii(json: &str) -> String {
    let mut out = String::with_capacity(json.len());
    for c in json.chars() {
        if c < '\u{7f}' {
            out.push(c);
        } else {
            c.encode_utf16(&mut [0; 2]).iter().for_each(|unit| _ = write!(out, "\\u{unit:04x}"));
        }
    }
    out
}

/// Whether a text starts in the very spelling of [`VectorFile::render_for`], which people and
/// other programs do not hit on: its spacing is uneven, and it states a level that is the default.
pub fn has_our_layout(text: &str) -> bool {
    let mut lines = text.lines();
    let header = lines.next().unwrap_or_default();
    let mut case = lines.take(4).skip_while(|line| line.starts_with("<<<<<<<"));
    if header.starts_with(&format!("{{\"format\":\"{FORMAT}\",\"name\":")) {
        return case
            .next()
            .is_none_or(|line| line.starts_with("{\"id\":\"") && line.contains("\",\"level\":\""));
    }
    let opens_case =
        |line: &str| line.starts_with("  {\"id\": \"") && line.contains("\", \"level\": \"");
    header.starts_with(&format!("{{\"format\": \"{FORMAT}\", \"name\": "))
        && case.next().is_some_and(|line| {
            line == "]}"
                || opens_case(line) && case.next().is_none_or(|next| next.starts_with("   \""))
        })
}
