//! The inputs that differ from a sample by one awkward value. The main type is [`Variant`].

use std::collections::HashSet;

use super::awkward::Awkward;
use super::kind::Kind;
use super::place::{Place, places};
use super::text::near;
use crate::engine::vector::Fields;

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
}

impl Variant {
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
    let places = places(input);
    let (mut all, mut labels) = (Vec::new(), HashSet::new());
    for place in &places {
        let Some(kind) = Kind::of(&place.sample) else { continue };
        // Two names can have one label.
        let mut label = place.label();
        while !labels.insert(label.clone()) {
            label.push('_');
        }
        let own = kind.values(&place.sample).into_iter();
        let own = own.map(|value| value.map(|value| place.set(input, value)));
        let start = all.len();
        for Awkward { name, what, value } in own.chain(paired(input, place, kind, &places)) {
            // The order of members is a change too, though equality overlooks it.
            let is_new = |changed: &Fields| {
                let is_known = all[start..].iter().any(|known: &Variant| known.input == *changed);
                (changed != input && !is_known) || (kind == Kind::Map && name == "reversed")
            };
            if let Some(input) = value.filter(is_new) {
                let why = format!("{} {what}.", place.name());
                all.push(Variant { label: format!("{label}/{name}"), why, input, kind });
            }
        }
    }
    all
}

/// The variants that relate one place to others.
fn paired(
    input: &Fields,
    place: &Place,
    kind: Kind,
    all: &[Place],
) -> Vec<Awkward<Option<Fields>>> {
    let Some(own) = place.text().filter(|text| !text.is_empty()) else { return Vec::new() };
    let same: Vec<_> = all.iter().filter(|other| other.text() == Some(own)).collect();
    let mut pairs = Vec::new();
    if let Some(other) = same.iter().find(|other| other.path != place.path) {
        for Awkward { name, what, value } in near(own) {
            let what = format!("was the same as {}, and now {what}", other.name());
            pairs.push(Awkward::new(format!("near-{name}"), what, place.set_text(input, &value)));
        }
    }
    if same.len() > 1 && same[0].path == place.path {
        for Awkward { name, what, value } in kind.texts(own) {
            let set = same.iter().try_fold(input.clone(), |input, at| at.set_text(&input, &value));
            let what = format!("{what}, and so does each place that had the same text");
            pairs.push(Awkward::new(format!("all-{name}"), what, set));
        }
    }
    // The nearest earlier place of the same kind, such as a sender for a recipient.
    let earlier = all.iter().take_while(|other| other.path != place.path);
    let peer = earlier.filter(|other| Kind::of(&other.sample) == Some(kind)).last();
    if let Some((peer, text)) = peer.and_then(|peer| Some((peer.name(), peer.text()?))) {
        let what = format!("is the same as {peer}");
        pairs.push(Awkward::new("same-as-peer", what, place.set_text(input, text)));
        if let Some(nearly) = near(text).first() {
            let what = format!("is like {peer}, but {}", nearly.what);
            pairs.push(Awkward::new("like-peer", what, place.set_text(input, &nearly.value)));
        }
    }
    pairs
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
        assert!(doc("doc.at_.0/minus-zero").contains("[-0.0]"));
        assert!(doc("doc.kid/all-replacement").contains("k$$1"));
        assert!(of("doc.kid/all-replacement").json("keys").unwrap().to_string().contains("k$$1"));
        assert_eq!(of("seed/zeros-first").bytes("seed").unwrap()[..3], [0, 0, 0x91]);
        assert_eq!(of("keys/33-before").json("keys").unwrap().as_array().unwrap().len(), 34);
    }
}
