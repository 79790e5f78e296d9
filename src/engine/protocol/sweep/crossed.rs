//! Inputs in which several unusual things meet. The main function is [`Sweep::crossed`].
//!
//! A branch that is right alone can skip a check that another branch needs, such as an early return
//! for a known sender. Each input departs from the usual in only a few ways, because the first flaw
//! that a verifier finds hides all the others.

use super::plan::{Stated, Sweep, Twin};
use crate::engine::vector::Fields;

/// A label, and a clause that says what is unusual.
type Departure = (&'static str, &'static str);

/// Departures that rule each other out.
pub type Axis = &'static [Departure];

/// The departures of one input, from different axes.
pub struct Meeting<'a> {
    axes: &'a [Axis],
    chosen: Vec<Departure>,
}

impl<'a> Meeting<'a> {
    /// The one with no departure.
    pub fn usual(axes: &'a [Axis]) -> Self {
        Self { axes, chosen: Vec::new() }
    }

    /// # Panics
    /// If no axis has this label.
    pub fn has(&self, label: &str) -> bool {
        assert!(self.axes.concat().iter().any(|it| it.0 == label), "no axis has {label}");
        self.chosen.iter().any(|it| it.0 == label)
    }

    /// The value of the first of these departures that the input has.
    pub fn pick<T>(&self, values: impl IntoIterator<Item = (&'static str, T)>) -> Option<T> {
        values.into_iter().find(|value| self.has(value.0)).map(|value| value.1)
    }

    fn label_without(&self, left_out: Option<usize>) -> String {
        let kept = self.chosen.iter().enumerate().filter(|it| Some(it.0) != left_out);
        kept.map(|it| it.1.0).collect::<Vec<_>>().join(".")
    }

    fn why(&self) -> String {
        let clauses = self.chosen.iter().map(|it| it.1).collect::<Vec<_>>().join("; ");
        let (first, rest) = clauses.split_at_checked(1).unwrap_or_default();
        format!("{}{rest}.", first.to_uppercase())
    }
}

/// Each way to take `count` departures from as many axes.
fn choices(axes: &[Axis], count: usize) -> Vec<Vec<Departure>> {
    let (Some((last, others)), 1..) = (axes.split_last(), count) else {
        return vec![Vec::new(); usize::from(count == 0)];
    };
    let mut all = choices(others, count);
    for start in choices(others, count - 1) {
        all.extend(last.iter().map(|departure| [&start[..], &[*departure]].concat()));
    }
    all
}

impl Sweep {
    /// Adds each input that has up to `most` departures, unless `build` gives `None` for it.
    pub fn crossed(
        mut self,
        axes: &[Axis],
        most: usize,
        build: impl Fn(&Meeting) -> Option<Fields>,
    ) -> Self {
        for chosen in (1..=most).flat_map(|count| choices(axes, count)) {
            let meeting = Meeting { axes, chosen };
            let Some(input) = build(&meeting) else { continue };
            let twins = (0..meeting.chosen.len()).map(|at| meeting.label_without(Some(at)));
            self.stated.push(Stated {
                label: meeting.label_without(None),
                why: meeting.why(),
                input,
                is_valid: None,
                twin: Twin::FirstValidOf(twins.collect()),
                harm: None,
            });
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::vector::fields;

    #[test]
    fn departures_meet_across_axes_and_never_within_one() {
        let axes: [Axis; 3] = [
            &[("a", "it is a"), ("b", "it is b")],
            &[("late", "it is late")],
            &[("far", "it is far")],
        ];
        let sweep = Sweep::new("s", "op", "rule", Fields::new()).crossed(&axes, 2, |meeting| {
            let kind = meeting.pick([("a", 1), ("b", 2)]).unwrap_or(0);
            (!meeting.has("b") || !meeting.has("far")).then(|| fields! { "kind" => kind })
        });
        let labels: Vec<_> = sweep.stated.iter().map(|it| it.label.as_str()).collect();
        assert_eq!(labels, ["a", "b", "late", "far", "a.late", "b.late", "a.far", "late.far"]);
        let Stated { why, input, twin, .. } = &sweep.stated[5];
        assert_eq!((why.as_str(), input), ("It is b; it is late.", &fields! { "kind" => 2 }));
        assert_eq!(twin, &Twin::FirstValidOf(vec!["late".into(), "b".into()]));
    }
}
