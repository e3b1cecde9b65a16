//! The tree of a Lua program. Names are borrowed from its text.

#![allow(dead_code, reason = "the example prints the tree, and reads only a part of it")]

#[derive(Debug)]
pub struct Block<'a> {
    pub statements: Vec<Stat<'a>>,
    pub returned: Option<Vec<Exp<'a>>>,
}

#[derive(Debug)]
pub enum Stat<'a> {
    Empty,
    Assign(Vec<Var<'a>>, Vec<Exp<'a>>),
    Call(Call<'a>),
    Label(&'a str),
    Break,
    Goto(&'a str),
    Do(Block<'a>),
    While(Exp<'a>, Block<'a>),
    Repeat(Block<'a>, Exp<'a>),
    If {
        branches: Vec<(Exp<'a>, Block<'a>)>,
        otherwise: Option<Block<'a>>,
    },
    /// The bounds are the first value, the limit, and perhaps the step.
    NumericFor {
        name: &'a str,
        bounds: Vec<Exp<'a>>,
        body: Block<'a>,
    },
    GenericFor {
        names: Vec<&'a str>,
        values: Vec<Exp<'a>>,
        body: Block<'a>,
    },
    Function(FuncName<'a>, Function<'a>),
    LocalFunction(&'a str, Function<'a>),
    Local(Vec<Local<'a>>, Vec<Exp<'a>>),
}

/// `a.b.c:method`
#[derive(Debug)]
pub struct FuncName<'a> {
    pub path: Vec<&'a str>,
    pub method: Option<&'a str>,
}

/// `name <attribute>`
#[derive(Debug)]
pub struct Local<'a> {
    pub name: &'a str,
    pub attribute: Option<&'a str>,
}

#[derive(Debug)]
pub enum Var<'a> {
    Name(&'a str),
    Index(Box<Exp<'a>>, Box<Exp<'a>>),
    Field(Box<Exp<'a>>, &'a str),
}

#[derive(Debug)]
pub enum Exp<'a> {
    Nil,
    Boolean(bool),
    Integer(i64),
    Float(f64),
    /// Lua's strings are bytes.
    String(Vec<u8>),
    Vararg,
    Function(Box<Function<'a>>),
    Var(Var<'a>),
    Call(Call<'a>),
    /// Parentheses matter: they cut several values down to one.
    Parenthesized(Box<Exp<'a>>),
    Table(Vec<Field<'a>>),
    Binary(Box<Exp<'a>>, BinOp, Box<Exp<'a>>),
    Unary(UnOp, Box<Exp<'a>>),
}

#[derive(Debug)]
pub struct Call<'a> {
    pub callee: Box<Exp<'a>>,
    pub method: Option<&'a str>,
    pub arguments: Vec<Exp<'a>>,
}

#[derive(Debug)]
pub struct Function<'a> {
    pub parameters: Parameters<'a>,
    pub body: Block<'a>,
}

#[derive(Debug, Default)]
pub struct Parameters<'a> {
    pub names: Vec<&'a str>,
    pub is_vararg: bool,
}

#[derive(Debug)]
pub enum Field<'a> {
    Keyed(Exp<'a>, Exp<'a>),
    Named(&'a str, Exp<'a>),
    Positional(Exp<'a>),
}

#[derive(Clone, Copy, Debug)]
pub enum BinOp {
    Or,
    And,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Concatenate,
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Power,
}

#[derive(Clone, Copy, Debug)]
pub enum UnOp {
    Negate,
    Not,
    Length,
    BitNot,
}
