//! An SVG badge that names what was judged, and says how much of it passed.

use unicode_width::UnicodeWidthStr;

use super::junit::escape;
use super::{Column, Summary, exit};
use crate::engine::runner::Verdict;
use crate::engine::support::text::{count, excerpt};

/// `canoncheck · my-sdk · jcs`.
fn label(summary: &Summary) -> String {
    let brief = |names: Vec<&str>, noun| match names.len() {
        1 | 2 => names.iter().map(|name| excerpt(name, 40)).collect::<Vec<_>>().join(", "),
        many => count(many, noun),
    };
    let adapters = summary.columns.iter().map(|column| column.identity.name.as_str()).collect();
    format!("canoncheck · {} · {}", brief(adapters, "adapter"), brief(summary.suites(), "suite"))
}

pub fn render(summary: &Summary) -> String {
    let counts = summary.counts();
    let (passed, cases) =
        (counts.of(Verdict::Pass), summary.columns.iter().map(Column::in_targets).sum());
    let score = format!("{passed}/{cases} passed");
    let is_own = summary.columns.iter().all(|column| column.identity.is_reference());
    // Bright green is for a whole run of the user's code in which every case passed.
    let (text, colour) = match summary.exit_code() {
        exit::HOLDS if counts.total() < cases || summary.head.is_partial() => {
            (score + " (partial)", "#9a6700")
        }
        exit::HOLDS if passed < cases || is_own => (score, "#9a6700"),
        exit::HOLDS => (score, "#1a7f37"),
        _ if !summary.is_complete() => (format!("incomplete, {score}"), "#cf222e"),
        _ if counts.failing() > 0 => (format!("{} failing, {score}", counts.failing()), "#cf222e"),
        _ => (format!("failing, {score}"), "#cf222e"),
    };
    let width = |text: &str| text.width() * 13 / 2 + 12;
    let label = label(summary);
    let (left, right, label) = (width(&label), width(&text), escape(&label));
    let (whole, left_middle, right_middle) = (left + right, left / 2, left + right / 2);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{whole}" height="20" role="img" aria-label="{label}: {text}">
  <title>{label}: {text}</title>
  <clipPath id="round"><rect width="{whole}" height="20" rx="3"/></clipPath>
  <g clip-path="url(#round)">
    <rect width="{left}" height="20" fill="#555"/>
    <rect x="{left}" width="{right}" height="20" fill="{colour}"/>
  </g>
  <g fill="#fff" text-anchor="middle" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">
    <text x="{left_middle}" y="14">{label}</text>
    <text x="{right_middle}" y="14">{text}</text>
  </g>
</svg>
"##
    )
}
