//! The rules of section 9 of the Lua 5.4 manual, one for one and under its names.
//!
//! The manual settles two things in prose. Its table of precedence is on `BinOp` and `UnOp`. And a `(` after
//! something that can be called always begins its arguments: that is `!"("`.

use crate::lexical::{long_bracket, long_string, numeral, short_string};
use crate::tree::{BinOp, Block, Call, Exp, Field, FuncName, Function, Local, Parameters, Stat, UnOp, Var};

semigram::grammar! {
    #[unambiguous]
    pub struct Lua;

    fragment SPACE = r"[ \t\n\v\f\r]";
    fragment LINE = r"[^\r\n]*";
    fragment OPENING = r"\[=*\[";
    fragment ESCAPE = r"\\(z(?&SPACE)*|\r\n|\n\r|(?s:.))";

    skip r"(?&SPACE)+";
    skip r"--(?&OPENING)" then long_bracket;
    // A short comment must not match the opening of a long one, since it would be the longer match.
    skip r"--([^\[\r\n](?&LINE)|\[=*([^=\[\r\n](?&LINE))?)?";

    #[label("a name")]
    token NAME = "[A-Za-z_][A-Za-z0-9_]*";
    // As in Lua, a numeral takes all that touches it, so that `3x` is an error and not two tokens.
    token NUMERAL = r"(0[xX]([pP][+-]?|[0-9a-fA-F.])*|\.?[0-9]([eE][+-]?|[0-9a-fA-F.])*)[A-Za-z_]?";
    token SHORT_STRING = r#""([^"\\\r\n]|(?&ESCAPE))*"|'([^'\\\r\n]|(?&ESCAPE))*'"#;
    token LONG_STRING = "(?&OPENING)" then long_bracket;

    Chunk: Block<'input> -> Block;

    Block: Block<'input> -> statements:Stat* returned:RetStat? { Block { statements, returned } };

    #[label("a statement")]
    Stat: Stat<'input> ->
        | ";"                                           { Stat::Empty }
        | targets:VarList "=" values:ExpList            { Stat::Assign(targets, values) }
        | call:FunctionCall !"("                        { Stat::Call(call) }
        | name:Label                                    { Stat::Label(name) }
        | "break"                                       { Stat::Break }
        | "goto" name:NAME                              { Stat::Goto(name) }
        | "do" body:Block "end"                         { Stat::Do(body) }
        | "while" test:Exp "do" body:Block "end"        { Stat::While(test, body) }
        | "repeat" body:Block "until" test:Exp          { Stat::Repeat(body, test) }
        | "if" test:Exp "then" body:Block mut branches:("elseif" Exp "then" Block)* otherwise:("else" Block)? "end" {
            branches.insert(0, (test, body));
            Stat::If { branches, otherwise }
        }
        | "for" name:NAME "=" first:Exp "," limit:Exp step:("," Exp)? "do" body:Block "end" {
            Stat::NumericFor { name, bounds: [first, limit].into_iter().chain(step).collect(), body }
        }
        | "for" names:NameList "in" values:ExpList "do" body:Block "end" { Stat::GenericFor { names, values, body } }
        | "function" name:FuncName body:FuncBody        { Stat::Function(name, body) }
        | "local" "function" name:NAME body:FuncBody    { Stat::LocalFunction(name, body) }
        | "local" names:AttNameList values:("=" ExpList)? { Stat::Local(names, values.unwrap_or_default()) };

    AttNameList: Vec<Local<'input>> -> names:(NAME Attrib) ++ "," {
        names.into_iter().map(|(name, attribute)| Local { name, attribute }).collect()
    };

    Attrib: Option<&'input str> -> ("<" NAME ">")?;

    RetStat: Vec<Exp<'input>> -> "return" values:ExpList? ";"? { values.unwrap_or_default() };

    Label: &'input str -> "::" NAME "::";

    FuncName: FuncName<'input> -> path:NAME ++ "." method:(":" NAME)? { FuncName { path, method } };

    VarList: Vec<Var<'input>> -> Var ++ ",";

    Var: Var<'input> ->
        | name:NAME                         { Var::Name(name) }
        | table:PrefixExp "[" key:Exp "]"   { Var::Index(Box::new(table), Box::new(key)) }
        | table:PrefixExp "." name:NAME     { Var::Field(Box::new(table), name) };

    // Written out, so that a comma can be read before it is known whether a name or `...` follows.
    NameList: Vec<&'input str> ->
        | name:NAME                         { vec![name] }
        | mut names:NameList "," name:NAME  { names.push(name); names };

    ExpList: Vec<Exp<'input>> -> Exp ++ ",";

    #[label("an expression")]
    Exp: Exp<'input> ->
        | "nil"                             { Exp::Nil }
        | "false"                           { Exp::Boolean(false) }
        | "true"                            { Exp::Boolean(true) }
        | text:NUMERAL                      {? numeral(text) }
        | LiteralString
        | "..."                             { Exp::Vararg }
        | FunctionDef
        | PrefixExp !"("
        | TableConstructor
        | left:Exp op:BinOp right:Exp       { Exp::Binary(Box::new(left), op, Box::new(right)) }
        | op:UnOp operand:Exp               { Exp::Unary(op, Box::new(operand)) };

    PrefixExp: Exp<'input> ->
        | var:Var                           { Exp::Var(var) }
        | call:FunctionCall                 { Exp::Call(call) }
        | "(" inner:Exp ")"                 { Exp::Parenthesized(Box::new(inner)) };

    FunctionCall: Call<'input> ->
        | callee:PrefixExp arguments:Args               { Call { callee: Box::new(callee), method: None, arguments } }
        | callee:PrefixExp ":" name:NAME arguments:Args {
            Call { callee: Box::new(callee), method: Some(name), arguments }
        };

    Args: Vec<Exp<'input>> ->
        | "(" values:ExpList? ")"           { values.unwrap_or_default() }
        | table:TableConstructor            { vec![table] }
        | string:LiteralString              { vec![string] };

    FunctionDef: Exp<'input> -> "function" body:FuncBody { Exp::Function(Box::new(body)) };

    FuncBody: Function<'input> -> "(" parameters:ParList? ")" body:Block "end" {
        Function { parameters: parameters.unwrap_or_default(), body }
    };

    ParList: Parameters<'input> ->
        | names:NameList dots:("," "...")?  { Parameters { names, is_vararg: dots.is_some() } }
        | "..."                             { Parameters { names: Vec::new(), is_vararg: true } };

    TableConstructor: Exp<'input> -> "{" fields:FieldList? "}" { Exp::Table(fields.unwrap_or_default()) };

    FieldList: Vec<Field<'input>> -> fields:Field ++ FieldSep FieldSep?;

    Field: Field<'input> ->
        | "[" key:Exp "]" "=" value:Exp     { Field::Keyed(key, value) }
        | name:NAME "=" value:Exp           { Field::Named(name, value) }
        | value:Exp                         { Field::Positional(value) };

    FieldSep -> "," | ";";

    #[label("an operator")]
    BinOp: BinOp ->
        | #[left(1)] "or"   { BinOp::Or }
        | #[left(2)] "and"  { BinOp::And }
        | #[left(3)] "<"    { BinOp::Less }
        | #[left(3)] "<="   { BinOp::LessOrEqual }
        | #[left(3)] ">"    { BinOp::Greater }
        | #[left(3)] ">="   { BinOp::GreaterOrEqual }
        | #[left(3)] "=="   { BinOp::Equal }
        | #[left(3)] "~="   { BinOp::NotEqual }
        | #[left(4)] "|"    { BinOp::BitOr }
        | #[left(5)] "~"    { BinOp::BitXor }
        | #[left(6)] "&"    { BinOp::BitAnd }
        | #[left(7)] "<<"   { BinOp::ShiftLeft }
        | #[left(7)] ">>"   { BinOp::ShiftRight }
        | #[right(8)] ".."  { BinOp::Concatenate }
        | #[left(9)] "+"    { BinOp::Add }
        | #[left(9)] "-"    { BinOp::Subtract }
        | #[left(10)] "*"   { BinOp::Multiply }
        | #[left(10)] "/"   { BinOp::Divide }
        | #[left(10)] "//"  { BinOp::FloorDivide }
        | #[left(10)] "%"   { BinOp::Modulo }
        | #[right(12)] "^"  { BinOp::Power };

    UnOp: UnOp ->
        | #[right(11)] "-"      { UnOp::Negate }
        | #[right(11)] "not"    { UnOp::Not }
        | #[right(11)] "#"      { UnOp::Length }
        | #[right(11)] "~"      { UnOp::BitNot };

    LiteralString: Exp<'input> ->
        | text:SHORT_STRING {? short_string(text).map(Exp::String) }
        | text:LONG_STRING  { Exp::String(long_string(text)) };
}
