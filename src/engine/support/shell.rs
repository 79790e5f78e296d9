//! Command lines that can be pasted into a POSIX shell.

use std::fmt::Write;

use super::text::is_hidden;

/// The words on one line. Whatever they hold, a shell reads them back as these words and no more.
pub fn join<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    words.into_iter().map(quote).collect::<Vec<_>>().join(" ")
}

fn quote(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-./:,+@%=".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    let mut out = String::from("'");
    for c in word.chars() {
        match c {
            '\'' => out.push_str("'\\''"),
            // Closing the quotes splits `##[`, which CI runners obey.
            '#' => out.push_str("#''"),
            // A substitution drops a final line feed, so this one is cut from the default IFS.
            '\n' => out.push_str("'\"${IFS#??}\"'"),
            c if is_hidden(c) => {
                out.push_str("'\"$(printf '");
                c.encode_utf8(&mut [0; 4]).bytes().for_each(|byte| _ = write!(out, "\\{byte:03o}"));
                out.push_str("')\"'");
            }
            c => out.push(c),
        }
    }
    out + "'"
}
