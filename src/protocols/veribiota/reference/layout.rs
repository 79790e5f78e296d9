//! The two layouts, each in a pretty and a compact form.

use std::cmp::Reverse;
use std::fmt::Write;

use super::Profile::{self, Documented, Shipped};
use crate::engine::primitives::json::Json;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Pretty,
    Compact,
}

/// [`write`], with the final line feed.
pub fn render(profile: Profile, form: Form, value: &Json) -> String {
    write(profile, form, value) + "\n"
}

/// Numbers keep their spelling. In `documented`, members keep their order.
pub fn write(profile: Profile, form: Form, value: &Json) -> String {
    let mut writer = Writer { profile, form, out: String::new() };
    writer.value(value, 0);
    writer.out
}

struct Writer {
    profile: Profile,
    form: Form,
    out: String,
}

impl Writer {
    /// `depth` is the number of open brackets.
    fn value(&mut self, value: &Json, depth: usize) {
        match value {
            Json::String(text) => self.string(text),
            Json::Array(items) => {
                self.container(['[', ']'], items.iter().map(|item| (None, item)).collect(), depth);
            }
            Json::Object(members) => {
                let mut members: Vec<_> = members.iter().map(|m| (Some(m.0), m.1)).collect();
                if self.profile == Shipped {
                    members.sort_by_key(|member| Reverse(member.0));
                }
                self.container(['{', '}'], members, depth);
            }
            Json::Null | Json::Bool(_) | Json::Number(_) => value.write(&mut self.out),
        }
    }

    fn container(&mut self, brackets: [char; 2], items: Vec<(Option<&str>, &Json)>, depth: usize) {
        let is_spread = self.profile == Documented && !items.is_empty();
        let inner = depth + 1;
        self.out.push(brackets[0]);
        if is_spread {
            self.new_line(inner);
        }
        for (index, (name, value)) in items.into_iter().enumerate() {
            if index > 0 {
                self.out.push(',');
                self.new_line(inner);
            }
            if let Some(name) = name {
                self.string(name);
                self.out.push(':');
                match (self.profile, self.form) {
                    (Documented, Form::Pretty) => self.out.push(' '),
                    _ => self.new_line(inner),
                }
            }
            self.value(value, inner);
        }
        if is_spread {
            self.new_line(depth);
        }
        self.out.push(brackets[1]);
    }

    fn new_line(&mut self, depth: usize) {
        let indent = match (self.profile, self.form) {
            (_, Form::Compact) => return,
            (Documented, Form::Pretty) => "  ",
            (Shipped, Form::Pretty) => " ",
        };
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n(indent, depth));
    }

    fn string(&mut self, text: &str) {
        self.out.push('"');
        for c in text.chars() {
            match (c, self.profile) {
                ('"', _) => self.out.push_str("\\\""),
                ('\\', _) => self.out.push_str("\\\\"),
                ('\n', _) => self.out.push_str("\\n"),
                ('\r', _) => self.out.push_str("\\r"),
                ('\u{8}', Documented) => self.out.push_str("\\b"),
                ('\u{c}', Documented) => self.out.push_str("\\f"),
                ('\t', Documented) => self.out.push_str("\\t"),
                ('\0'..' ', _) => _ = write!(self.out, "\\u{:04x}", u32::from(c)),
                _ => self.out.push(c),
            }
        }
        self.out.push('"');
    }
}
