//! Where two artifacts differ: what a rendering loses, and what changed after signing.

use std::collections::HashMap;

use crate::engine::primitives::json::{self, Json};
use crate::engine::support::console;
use crate::engine::support::text::excerpt;
use crate::protocols::veribiota::reference::artifact::Artifact;
use crate::protocols::veribiota::reference::place::Place;

const MAX_SHOWN: usize = 20;

/// Warns of each value in `document` that its rendering does not keep.
pub fn warn_of_losses(document: &[u8], artifact: &Artifact) {
    let Ok(source) = json::parse(document) else { return };
    let mut losses = 0;
    compare(&source, &artifact.whole(), &Place::Top, &mut |place, given, kept| {
        let loss = match (given, kept) {
            (Some(given), None) if is_left_out_by_rule(place, given) => return,
            (Some(_), None) if is_read_by_the_engine(place) => {
                "is dropped, though VeriBiota's engine reads it, so its verdicts can change"
                    .to_owned()
            }
            (Some(_), None) => "is unknown to the emitter and is dropped".to_owned(),
            (Some(given @ Json::Number(_)), Some(kept)) => {
                format!("is {}, which is written {}", show(given), show(kept))
            }
            _ => return,
        };
        let is_always_shown = kept.is_none() && is_read_by_the_engine(place);
        losses += usize::from(!is_always_shown);
        if is_always_shown || losses <= MAX_SHOWN {
            console::note(format_args!(
                "warning: {place} {loss}; no signature covers the difference"
            ));
        }
    });
    if losses > MAX_SHOWN {
        console::note(format_args!("warning: {} more values are not kept", losses - MAX_SHOWN));
    }
}

/// Repeated species, zero weights and a false `strict` say nothing, so nothing is lost with them.
fn is_left_out_by_rule(place: &Place, given: &Json) -> bool {
    match place {
        Place::Member(Place::Element(Place::Member(_, "checks"), _), "strict") => {
            *given == Json::Bool(false)
        }
        Place::Element(..) | Place::Member(Place::Member(_, "weights"), _) => true,
        _ => false,
    }
}

/// An invariant's `baseline`, and the order of `species` in a snapshot.
fn is_read_by_the_engine(place: &Place) -> bool {
    matches!(
        place,
        Place::Member(Place::Element(Place::Member(_, "checks"), _), "baseline")
            | Place::Member(Place::Top, "species")
    )
}

/// The first place where the artifact is not what its JWS holds.
pub fn first_change(signed: &Json, now: &Json) -> Option<String> {
    let mut first = None;
    compare(signed, now, &Place::Top, &mut |place, signed, now| {
        let say = |value: Option<&Json>| value.map_or("absent".to_owned(), show);
        first.get_or_insert_with(|| {
            format!("{place} is {} in the JWS and {} in the artifact", say(signed), say(now))
        });
    });
    first
}

fn show(value: &Json) -> String {
    excerpt(value.to_string(), 80)
}

type Report<'a> = dyn FnMut(&Place, Option<&Json>, Option<&Json>) + 'a;

fn compare(old: &Json, new: &Json, place: &Place, report: &mut Report) {
    let mut pair = |place: &Place, old: Option<&Json>, new: Option<&Json>| match old.zip(new) {
        Some((old, new)) => compare(old, new, place, report),
        None => report(place, old, new),
    };
    match (old, new) {
        (Json::Object(old), Json::Object(new)) => {
            let mut unseen: HashMap<_, _> = new.iter().collect();
            for (name, value) in old.iter() {
                pair(&place.member(name), Some(value), unseen.remove(name));
            }
            for (name, value) in new.iter().filter(|member| unseen.contains_key(member.0)) {
                pair(&place.member(name), None, Some(value));
            }
        }
        (Json::Array(old), Json::Array(new)) => {
            for index in 0..old.len().max(new.len()) {
                pair(&place.element(index), old.get(index), new.get(index));
            }
        }
        _ if old != new => report(place, Some(old), Some(new)),
        _ => {}
    }
}
