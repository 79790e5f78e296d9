//! The ways in which a message can be wrong.

/// A rule that a check enforces. Its id in a suite is `orangecheck.<protocol>.<code>`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    Utf8,
    Bom,
    LineEndings,
    FinalLf,
    Header,
    FieldSyntax,
    LineBreak,
    ControlCharacters,
    EmptyValue,
    Whitespace,
    UnicodeSpace,
    Name,
    NameCharacters,
    RepeatedName,
    Fields,
    ExtensionOrder,
    Literal,
    Identities,
    IdentityForm,
    IdentityOrder,
    IdentitySize,
    Nonce,
    Timestamp,
    Precision,
    Date,
    LeapSecond,
    Address,
    Network,
    Bond,
    Hex,
    DeviceId,
    ContentHash,
    ContentLength,
    Json,
    Version,
    Members,
    Recipients,
}

impl Rule {
    pub fn code(self) -> &'static str {
        match self {
            Self::Utf8 => "utf8",
            Self::Bom => "bom",
            Self::LineEndings => "line-endings",
            Self::FinalLf => "final-lf",
            Self::Header => "header",
            Self::FieldSyntax => "field-syntax",
            Self::LineBreak => "line-break",
            Self::ControlCharacters => "control-characters",
            Self::EmptyValue => "empty-value",
            Self::Whitespace => "whitespace",
            Self::UnicodeSpace => "unicode-space",
            Self::Name => "name",
            Self::NameCharacters => "name-characters",
            Self::RepeatedName => "repeated-name",
            Self::Fields => "fields",
            Self::ExtensionOrder => "extension-order",
            Self::Literal => "literal",
            Self::Identities => "identities",
            Self::IdentityForm => "identity-form",
            Self::IdentityOrder => "identity-order",
            Self::IdentitySize => "identity-size",
            Self::Nonce => "nonce",
            Self::Timestamp => "timestamp",
            Self::Precision => "precision",
            Self::Date => "date",
            Self::LeapSecond => "leap-second",
            Self::Address => "address",
            Self::Network => "network",
            Self::Bond => "bond",
            Self::Hex => "hex",
            Self::DeviceId => "device-id",
            Self::ContentHash => "content-hash",
            Self::ContentLength => "content-length",
            Self::Json => "json",
            Self::Version => "version",
            Self::Members => "members",
            Self::Recipients => "recipients",
        }
    }

    pub fn broken(self, detail: impl Into<String>) -> Flaw {
        Flaw { rule: self, detail: detail.into() }
    }

    /// `Ok` if the rule holds; else a flaw that says why not.
    pub fn demand(self, holds: bool, detail: impl FnOnce() -> String) -> Result<(), Flaw> {
        if holds { Ok(()) } else { Err(self.broken(detail())) }
    }
}

/// A broken rule.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Flaw {
    pub rule: Rule,
    pub detail: String,
}

impl Flaw {
    pub fn at(self, line: usize) -> Deviation {
        Deviation { line, flaw: self }
    }
}

/// A broken rule in a line message. The header is line 1.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Deviation {
    pub line: usize,
    pub flaw: Flaw,
}
