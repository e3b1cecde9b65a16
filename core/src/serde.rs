//! `Serialize` for errors, under the feature `serde`.

use alloc::string::ToString;

use serde::{Serialize, Serializer};

use crate::error::{
    Ambiguity, Diagnostic, Error, ErrorKind, Expected, Location, Severity, SyntaxError, TokenEdit, Unclosed,
};

/// Serializes a struct of this name, with the fields that follow. A derive would cost a build of `syn`.
#[doc(hidden)]
#[macro_export]
macro_rules! serialize_fields {
    ($serializer:expr, $name:literal { $($field:ident: $value:expr),* $(,)? }) => {{
        use ::serde::ser::SerializeStruct as _;
        let mut fields = $serializer.serialize_struct($name, [$(stringify!($field)),*].len())?;
        $(fields.serialize_field(stringify!($field), &$value)?;)*
        fields.end()
    }};
}

/// `{ message, location, found, expected, repair, unclosed, diagnostics, limit }`. What its kind lacks is empty or none.
impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (found, expected) = match self.kind() {
            ErrorKind::Syntax(error) => (error.found.as_deref(), &error.expected[..]),
            _ => (None, &[][..]),
        };
        let diagnostics = match self.kind() {
            ErrorKind::Invalid(diagnostics) => &diagnostics[..],
            _ => &[],
        };
        let limit = match self.kind() {
            ErrorKind::Limit { limit, .. } | ErrorKind::Unsettled { limit, .. } => Some(limit.name()),
            ErrorKind::Timeout { .. } => Some("timeout"),
            _ => None,
        };
        serialize_fields!(serializer, "Error" {
            message: self.to_string(),
            location: self.location(),
            found: found,
            expected: expected,
            repair: self.repair(),
            unclosed: self.unclosed(),
            diagnostics: diagnostics,
            limit: limit,
        })
    }
}

/// `{ location, found, expected }`
impl Serialize for SyntaxError {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_fields!(serializer, "SyntaxError" { location: self.location, found: self.found, expected: self.expected })
    }
}

/// `{ span, removed, inserted, text }`
impl Serialize for TokenEdit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { span, removed, inserted, text } = self;
        serialize_fields!(serializer, "TokenEdit" { span: span, removed: removed, inserted: inserted, text: text })
    }
}

/// `{ location, text }`
impl Serialize for Unclosed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_fields!(serializer, "Unclosed" { location: self.location, text: self.text })
    }
}

/// `{ location, rules }`
impl Serialize for Ambiguity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_fields!(serializer, "Ambiguity" { location: self.location, rules: self.rules })
    }
}

/// `{ line, column, span }`. A list of words has no line and no column.
impl Serialize for Location {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (line, column) = match self {
            Self::Text { line, column, .. } => (Some(line), Some(column)),
            Self::Words { .. } => (None, None),
        };
        serialize_fields!(serializer, "Location" { line: line, column: column, span: self.span() })
    }
}

/// As an enum of serde's: `{ "Literal": "+" }`, `{ "Token": "NUM" }` or `"End"`.
impl Serialize for Expected {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Literal(text) => serializer.serialize_newtype_variant("Expected", 0, "Literal", text),
            Self::Token(name) => serializer.serialize_newtype_variant("Expected", 1, "Token", name),
            Self::End => serializer.serialize_unit_variant("Expected", 2, "End"),
            Self::Label(text) => serializer.serialize_newtype_variant("Expected", 3, "Label", text),
        }
    }
}

/// `{ is_error, message, file, line }`
impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[cfg(feature = "std")]
        let file = self.file().map(|file| file.to_string_lossy());
        #[cfg(not(feature = "std"))]
        let file = None::<&str>;
        serialize_fields!(serializer, "Diagnostic" {
            is_error: self.severity() == Severity::Error,
            message: self.message(),
            file: file,
            line: self.line(),
        })
    }
}
