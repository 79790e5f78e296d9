//! The inputs that differ from a sample by one awkward value. The main type is [`Variant`].

use std::collections::HashSet;

use super::awkward::Awkward;
use super::kind::Kind;
use super::place::{Edit, Place, places};
use super::text::near;
use crate::engine::vector::{Field, Fields};

/// A sample input with one awkward value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Variant {
    /// `<place>/<value>`, such as `message.to/space-last`. It is unique among the variants of one
    /// input, the same in every run, and fit for the id of a case.
    pub label: String,
    /// One sentence.
    pub why: String,
    pub input: Fields,
    /// What the changed place was taken to hold.
    pub kind: Kind,
    /// Whether the change parts two places that held the same text.
    pub parts_a_pair: bool,
    edits: Vec<Edit>,
}

impl Variant {
    /// Another input of the same shape, with this change too.
    pub fn onto(&self, input: &Fields) -> Option<Fields> {
        apply(&self.edits, input)
    }

    /// The first half of the label.
    pub fn place(&self) -> &str {
        self.label.split_once('/').map_or("", |halves| halves.0)
    }

    /// The second half of the label.
    pub fn value(&self) -> &str {
        self.label.split_once('/').map_or("", |halves| halves.1)
    }
}

/// Every awkward value at every place of `input`, in nested JSON and in JSON text too.
///
/// Where several places hold the same text, something may compare them. So each in turn also gets
/// text that is nearly the same (`near-…`), and all get each awkward value at once (`all-…`).
pub fn variants(input: &Fields) -> Vec<Variant> {
    variants_where(input, |_, _| true)
}

/// The [`variants`] for whose place and value, the two halves of the label, `is_wanted` holds.
pub fn variants_where(input: &Fields, is_wanted: impl Fn(&str, &str) -> bool) -> Vec<Variant> {
    let places = places(input);
    let (mut all, mut labels) = (Vec::<Variant>::new(), HashSet::new());
    for place in &places {
        let Some(kind) = Kind::of(&place.sample) else { continue };
        // Two names can have one label.
        let mut label = place.label();
        while !labels.insert(label.clone()) {
            label.push('_');
        }
        let text = place.text().filter(|text| !text.is_empty());
        let same: Vec<_> = places.iter().filter(|it| text.is_some() && it.text() == text).collect();
        let own = kind.values(&place.sample).into_iter();
        let own = own.map(|value| value.map(|value| vec![(place.clone(), value)]));
        let related = paired(place, kind, &same).into_iter().chain(like_peer(place, kind, &places));
        let start = all.len();
        for Awkward { name, what, value: edits } in own.chain(related) {
            let is_known = |known: &Variant| {
                known.edits == edits && is_written_alike(&known.edits[0].1, &edits[0].1)
            };
            let is_new =
                !is_written_alike(&edits[0].1, &place.sample) && !all[start..].iter().any(is_known);
            if is_new
                && is_wanted(&label, &name)
                && let Some(input) = apply(&edits, input)
            {
                let (label, why) = (format!("{label}/{name}"), format!("{} {what}.", place.name()));
                let parts_a_pair = edits.len() < same.len();
                all.push(Variant { label, why, input, kind, parts_a_pair, edits });
            }
        }
    }
    all
}

/// Equality overlooks the order of members and the spelling of a number.
fn is_written_alike(a: &Field, b: &Field) -> bool {
    a == b && a.to_json().to_string() == b.to_json().to_string()
}

fn apply(edits: &[Edit], input: &Fields) -> Option<Fields> {
    edits.iter().try_fold(input.clone(), |input, (place, value)| place.set(&input, value.clone()))
}

/// The changes to a place that is one of several with the `same` text.
fn paired(place: &Place, kind: Kind, same: &[&Place]) -> Vec<Awkward<Vec<Edit>>> {
    let other = same.iter().find(|other| other.path != place.path);
    let (Some(other), Some(own)) = (other, place.text()) else { return Vec::new() };
    let mut pairs = Vec::new();
    for Awkward { name, what, value } in near(own) {
        let what = format!("was the same as {}, and now {what}", other.name());
        pairs.push(Awkward::new(format!("near-{name}"), what, vec![place.to_text(&value)]));
    }
    if same[0].path == place.path {
        for Awkward { name, what, value } in kind.texts(own) {
            let edits: Vec<_> = same.iter().map(|at| at.to_text(&value)).collect();
            let what = format!("{what}, and so does each place that had the same text");
            pairs.push(Awkward::new(format!("all-{name}"), what, edits));
        }
    }
    pairs
}

/// The text of the nearest earlier place of the same kind, such as a sender for a recipient.
fn like_peer(place: &Place, kind: Kind, all: &[Place]) -> Vec<Awkward<Vec<Edit>>> {
    let earlier = all.iter().take_while(|other| other.path != place.path);
    let peer = earlier.filter(|other| Kind::of(&other.sample) == Some(kind)).last();
    let peer = peer.filter(|_| place.text().is_some());
    let Some((peer, text)) = peer.and_then(|peer| Some((peer.name(), peer.text()?))) else {
        return Vec::new();
    };
    let same =
        Awkward::new("same-as-peer", format!("is the same as {peer}"), vec![place.to_text(text)]);
    let like = near(text).into_iter().take(1).map(|nearly| {
        let what = format!("is like {peer}, but {}", nearly.what);
        Awkward::new("like-peer", what, vec![place.to_text(&nearly.value)])
    });
    [same].into_iter().chain(like).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::primitives::json::{array, object};

    #[test]
    fn variants_reach_every_place_under_labels_fit_for_ids() {
        let input = Fields::new()
            .with("doc", br#"{"At": "2026-01-01T00:00:00Z", "at": [1.5], "kid": "k"}"#.to_vec())
            .with("keys", array![object! { "kid" => "k" }])
            .with("seed", [0x91; 32]);
        let all = variants(&input);
        let labels: HashSet<_> = all.iter().map(|variant| variant.label.as_str()).collect();
        assert_eq!(labels.len(), all.len());
        let is_plain = |b: u8| matches!(b, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_' | b'.' | b'/');
        assert!(labels.iter().all(|label| label.bytes().all(is_plain)));

        let of = |label: &str| &all.iter().find(|v| v.label == label).expect(label).input;
        let doc =
            |label: &str| String::from_utf8_lossy(of(label).bytes("doc").unwrap()).into_owned();
        assert!(doc("doc.at/no-leap-day-2100").contains("2100-02-29T12:00:00Z"));
        assert!(doc("doc.at.0/minus-zero").contains("[-0.0]"));
        assert!(doc("doc.kid/all-replacement").contains("k$$1"));
        assert!(of("doc.kid/all-replacement").json("keys").unwrap().to_string().contains("k$$1"));
        assert_eq!(of("seed/zeros-first").bytes("seed").unwrap()[..3], [0, 0, 0x91]);
        assert_eq!(of("keys/33-before").json("keys").unwrap().as_array().unwrap().len(), 34);
    }
}
