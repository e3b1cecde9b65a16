//! One grammar, on each engine.

use super::tree::{Json, Text, unquote};

macro_rules! parser {
    (#[$attribute:meta] $name:ident) => {
        semigram::grammar! {
            #[$attribute]
            struct $name;

            token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
            token STRING = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

            Value: Json<'input> ->
                | "null"                                  { Json::Null }
                | "true"                                  { Json::Boolean(true) }
                | "false"                                 { Json::Boolean(false) }
                | digits:NUMBER                           { Json::number(digits) }
                | quoted:STRING                           { Json::Text(unquote(quoted)) }
                | "[" items:Value ** "," "]"              { Json::Array(items) }
                | "{" members:Member ** "," "}"           { Json::Object(members) };

            Member: (Text<'input>, Json<'input>) -> key:STRING ":" value:Value { (unquote(key), value) };
        }
    };
}
parser!(
    #[unambiguous]
    Deterministic
);
parser!(
    #[engine(general)]
    General
);

pub fn deterministic(text: &str) -> Json<'_> {
    Deterministic::parse(text).unwrap()
}

pub fn general(text: &str) -> Json<'_> {
    General::parse(text).unwrap()
}

pub fn recovering(text: &str) -> Json<'_> {
    Deterministic::parse_recovering(text).value.unwrap()
}
