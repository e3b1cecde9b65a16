//! The languages, for both sides.

use semigram::{Grammar, grammar};

pub static JSON: Grammar = grammar! {
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token STRING = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    Value -> "null" | "true" | "false" | NUMBER | STRING | "[" Value ** "," "]" | "{" Member ** "," "}";
    Member -> STRING ":" Value;
};

pub const JSON_LARK: &str = include_str!("json.lark");

/// The rules of `examples/lua`, with its precedence and its restrictions. Long brackets have no `=` here, since
/// counting those takes a callback.
pub static LUA: Grammar = grammar! {
    skip r"[ \t\n\r]+";
    skip r"--\[\[(?s:.)*?\]\]";
    skip r"--([^\[\r\n][^\r\n]*|\[([^\[\r\n][^\r\n]*)?)?";
    token NAME = "[A-Za-z_][A-Za-z0-9_]*";
    token NUMERAL = r"0[xX][0-9a-fA-F]+|([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?";
    token STRING = r#""([^"\\\r\n]|\\(?s:.))*"|'([^'\\\r\n]|\\(?s:.))*'"#;
    token LONG_STRING = r"\[\[(?s:.)*?\]\]";

    Block -> Stat* ("return" ExpList? ";"?)?;
    Stat ->
        | ";" | Var ++ "," "=" ExpList | Call !"(" | "::" NAME "::" | "break" | "goto" NAME | "do" Block "end"
        | "while" Exp "do" Block "end"
        | "repeat" Block "until" Exp
        | "if" Exp "then" Block ("elseif" Exp "then" Block)* ("else" Block)? "end"
        | "for" NAME "=" Exp "," Exp ("," Exp)? "do" Block "end"
        | "for" NAME ++ "," "in" ExpList "do" Block "end"
        | "function" NAME ++ "." (":" NAME)? Body
        | "local" "function" NAME Body
        | "local" (NAME ("<" NAME ">")?) ++ "," ("=" ExpList)?;
    Var -> NAME | Prefix "[" Exp "]" | Prefix "." NAME;
    ExpList -> Exp ++ ",";
    Exp ->
        | "nil" | "false" | "true" | NUMERAL | STRING | LONG_STRING | "..." | "function" Body | Prefix !"(" | Table
        | Exp BinOp Exp | UnOp Exp;
    Prefix -> Var | Call | "(" Exp ")";
    Call -> Prefix (":" NAME)? ("(" ExpList? ")" | Table | STRING | LONG_STRING);
    Body -> "(" (NAME ++ "," ("," "...")? | "...")? ")" Block "end";
    Table -> "{" (Field ++ Separator Separator?)? "}";
    Field -> "[" Exp "]" "=" Exp | NAME "=" Exp | Exp;
    Separator -> "," | ";";
    BinOp ->
        | #[left(1)] "or" | #[left(2)] "and"
        | #[left(3)] "<" | #[left(3)] "<=" | #[left(3)] ">" | #[left(3)] ">=" | #[left(3)] "==" | #[left(3)] "~="
        | #[left(4)] "|" | #[left(5)] "~" | #[left(6)] "&" | #[left(7)] "<<" | #[left(7)] ">>" | #[right(8)] ".."
        | #[left(9)] "+" | #[left(9)] "-" | #[left(10)] "*" | #[left(10)] "/" | #[left(10)] "//" | #[left(10)] "%"
        | #[right(12)] "^";
    UnOp -> #[right(11)] "-" | #[right(11)] "not" | #[right(11)] "#" | #[right(11)] "~";
};

/// A mask needs no precedence, so the peer gets flat expressions, which are less work for it.
pub const LUA_LARK: &str = include_str!("lua.lark");
