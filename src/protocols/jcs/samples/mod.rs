//! Builders of JSON text, which share no code with the reference.

pub mod decimal;

/// A string as RFC 8785, 3.2.2.2 writes it.
pub fn quote(text: &str) -> String {
    let spell = |c| match c {
        '\u{8}' => r"\b".to_owned(),
        '\t' => r"\t".to_owned(),
        '\n' => r"\n".to_owned(),
        '\u{c}' => r"\f".to_owned(),
        '\r' => r"\r".to_owned(),
        '"' | '\\' => format!(r"\{c}"),
        ..' ' => format!(r"\u{:04x}", u32::from(c)),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(spell).collect::<String>())
}

/// A string in which every character is a `\u` escape.
pub fn escaped(text: &str) -> String {
    let units: String = text.encode_utf16().map(|unit| format!(r"\u{unit:04x}")).collect();
    format!("\"{units}\"")
}

pub fn array(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

/// An object, from names and values that are JSON texts.
pub fn object(members: impl IntoIterator<Item = (String, impl std::fmt::Display)>) -> String {
    let members = members.into_iter().map(|(name, value)| format!("{name}:{value}"));
    format!("{{{}}}", members.collect::<Vec<_>>().join(","))
}
