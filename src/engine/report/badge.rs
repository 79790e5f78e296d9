//! An SVG badge. It holds only numbers and our own words.

use super::{Summary, exit};
use crate::engine::runner::Verdict;

const LABEL: &str = "canoncheck";

pub fn render(summary: &Summary) -> String {
    let counts = summary.counts();
    let score = format!("{}/{} passed", counts.of(Verdict::Pass), counts.total());
    let is_partial = summary.head.shard.is_some()
        || !summary.head.filters.is_empty()
        || !summary.head.ops.is_empty();
    // Bright green is for a whole run in which every case passed.
    let (text, colour) = match summary.exit_code() {
        exit::HOLDS if is_partial => (score + " (partial)", "#9a6700"),
        exit::HOLDS if counts.of(Verdict::Pass) < counts.total() => (score, "#9a6700"),
        exit::HOLDS => (score, "#1a7f37"),
        _ if !summary.is_complete() => ("incomplete".to_owned(), "#cf222e"),
        _ if counts.failing() > 0 => (format!("{} failing", counts.failing()), "#cf222e"),
        _ => ("failing".to_owned(), "#cf222e"),
    };
    let width = |text: &str| text.len() * 13 / 2 + 12;
    let (left, right) = (width(LABEL), width(&text));
    let (whole, left_middle, right_middle) = (left + right, left / 2, left + right / 2);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{whole}" height="20" role="img" aria-label="{LABEL}: {text}">
  <title>{LABEL}: {text}</title>
  <clipPath id="round"><rect width="{whole}" height="20" rx="3"/></clipPath>
  <g clip-path="url(#round)">
    <rect width="{left}" height="20" fill="#555"/>
    <rect x="{left}" width="{right}" height="20" fill="{colour}"/>
  </g>
  <g fill="#fff" text-anchor="middle" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">
    <text x="{left_middle}" y="14">{LABEL}</text>
    <text x="{right_middle}" y="14">{text}</text>
  </g>
</svg>
"##
    )
}
