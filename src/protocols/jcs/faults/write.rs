//! Writing a whole value.

use super::catalogue::Quirk::{self, *};
use super::read::{Member, Node, Outcome, Text, read};
use super::{numbers, order, strings};

pub fn write(quirk: Option<Quirk>, tree: &Node) -> Outcome<Vec<u8>> {
    let is_scalar = !matches!(tree, Node::Array(_) | Node::Object(_));
    let quirk = match (quirk, tree) {
        (Some(ScalarsRefused), _) if is_scalar => return Err("not an array or an object"),
        (Some(ScalarsCopied), Node::Text(_)) => Some(EscapesKept),
        (Some(ScalarsCopied), Node::Number(_)) => Some(LiteralsKept),
        _ => quirk,
    };
    let order = if quirk == Some(Unsorted) { Order::Input } else { Order::Sorted };
    let text = Writer { quirk, order }.value(tree)?;
    Ok(match quirk {
        Some(FinalLineFeed) => [&text, &b"\n"[..]].concat(),
        Some(BomWritten) => ["\u{feff}".as_bytes(), &text].concat(),
        Some(EscapesReplaced) => {
            let undo = |text: String, c: char| {
                text.replace(&format!("\\u{:04x}", u32::from(c)), &c.to_string())
            };
            "<>&\u{2028}\u{2029}".chars().fold(String::from_utf8_lossy(&text).into(), undo).into()
        }
        _ => text,
    })
}

#[derive(Clone, Copy)]
enum Order {
    Sorted,
    Input,
    /// The order in which `JSON.stringify` writes a parsed object.
    JavaScript,
}

#[derive(Clone, Copy)]
struct Writer {
    quirk: Option<Quirk>,
    order: Order,
}

impl Writer {
    fn has(self, quirk: Quirk) -> bool {
        self.quirk == Some(quirk)
    }

    /// The writer for what lies inside a container, which `quirk` leaves unsorted.
    fn unsorted_by(self, quirk: Quirk) -> Self {
        if self.has(quirk) { Self { order: Order::Input, ..self } } else { self }
    }

    fn value(self, value: &Node) -> Outcome<Vec<u8>> {
        match value {
            Node::Word(word @ ("true" | "false")) if self.has(BooleansAsNumbers) => {
                Ok(u8::from(*word == "true").to_string().into())
            }
            Node::Word(word) => Ok(word.as_bytes().into()),
            Node::Number(literal) => numbers::write(self.quirk, literal).map(Vec::from),
            Node::Text(text) => strings::write(self.quirk, text, false),
            Node::Array(items) if items.is_empty() && self.has(EmptyArrayAsNull) => {
                Ok(b"null".into())
            }
            Node::Array(items) => self.array(items),
            Node::Object(members) => {
                self.mistaken_object(members).unwrap_or_else(|| self.object(members))
            }
        }
    }

    fn array<'a>(self, items: impl IntoIterator<Item = &'a Node>) -> Outcome<Vec<u8>> {
        let (inner, mut texts) = (self.unsorted_by(ArraysNotEntered), Vec::new());
        for item in items {
            texts.push(inner.value(item)?);
        }
        if self.has(ArraysSorted) {
            texts.sort();
        }
        Ok([&b"["[..], &texts.join(&self.separator(b',')[..]), b"]"].concat())
    }

    fn object(self, members: &[Member]) -> Outcome<Vec<u8>> {
        let mut members = order::kept(self.quirk, members)?;
        match self.order {
            Order::Sorted => order::sort(self.quirk, &mut members),
            Order::JavaScript => order::indexes_first(&mut members),
            Order::Input => {}
        }
        let (inner, mut texts) = (self.unsorted_by(TopLevelSorted), Vec::new());
        for (name, value) in members {
            let name = strings::write(self.quirk, name, true)?;
            texts.push([name, self.separator(b':'), inner.value(value)?].concat());
        }
        Ok([&b"{"[..], &texts.join(&self.separator(b',')[..]), b"}"].concat())
    }

    /// The text of an object that the host takes for something else.
    fn mistaken_object(self, members: &[Member]) -> Option<Outcome<Vec<u8>>> {
        let turns_sorting_off =
            |(name, value): &Member| name.is("toJSON") && !matches!(value, Node::Word("null"));
        let is_indexed =
            || (0..).zip(members).all(|(at, (name, _))| order::index(name) == Some(at));
        Some(match (self.quirk?, members) {
            (ToJson, _) if members.iter().any(turns_sorting_off) => {
                // All of it goes to `JSON.stringify`, which also writes null for infinity.
                Self { quirk: Some(OverflowAsNull), order: Order::JavaScript }.object(members)
            }
            (IntegerNamesRounded, _) => {
                let rounded: Vec<_> =
                    members.iter().map(with_name_rounded).collect::<Option<_>>()?;
                // Rounding can make two names one.
                let is_changed = rounded.iter().zip(members).any(|(a, b)| a.0.units != b.0.units);
                let quirk = if is_changed { Some(DuplicatesKept) } else { return None };
                Self { quirk, ..self }.object(&rounded)
            }
            (EmptyObjectAsArray, []) => self.array([]),
            (IndexedAsArray, [_, ..]) if is_indexed() => {
                self.array(members.iter().map(|(_, value)| value))
            }
            (RawValue, [(name, value), ..]) if name.is("$serde_json::private::RawValue") => {
                embedded(value)
            }
            (PrivateNumber, [(name, value), ..]) if name.is("$serde_json::private::Number") => {
                embedded(value)
            }
            _ => return None,
        })
    }

    fn separator(self, mark: u8) -> Vec<u8> {
        if self.has(SpacedSeparators) { vec![mark, b' '] } else { vec![mark] }
    }
}

/// `None` unless the name is a 64-bit integer as a host writes one.
fn with_name_rounded((name, value): &Member) -> Option<Member> {
    let fits = |number: &i128| (i64::MIN.into()..=u64::MAX.into()).contains(number);
    let number = name.lossy().parse().ok().filter(|n| fits(n) && name.is(&n.to_string()))?;
    let spelling = numbers::write(None, &number.to_string()).ok()?;
    Some((Text { units: spelling.encode_utf16().collect(), spelling }, value.clone()))
}

/// The canonical form of the JSON text that a string holds.
fn embedded(value: &Node) -> Outcome<Vec<u8>> {
    let Node::Text(text) = value else { return Err("expected a string") };
    write(None, &read(None, text.lossy().as_bytes())?)
}
