//! A walk over the tree, which counts what `luac -l` can confirm.

use crate::tree::{Block, Call, Exp, Field, Function, Stat, Var};

#[derive(Debug)]
pub struct Census {
    /// The chunk is one of them.
    pub functions: usize,
    pub calls: usize,
}

impl Census {
    pub fn of(chunk: &Block<'_>) -> Self {
        let mut census = Self { functions: 1, calls: 0 };
        census.block(chunk);
        census
    }

    fn block(&mut self, block: &Block<'_>) {
        for statement in &block.statements {
            self.statement(statement);
        }
        self.expressions(block.returned.as_deref().unwrap_or_default());
    }

    fn statement(&mut self, statement: &Stat<'_>) {
        match statement {
            Stat::Empty | Stat::Label(_) | Stat::Break | Stat::Goto(_) => {}
            Stat::Assign(targets, values) => {
                for target in targets {
                    self.variable(target);
                }
                self.expressions(values);
            }
            Stat::Call(call) => self.call(call),
            Stat::Do(body) => self.block(body),
            Stat::While(test, body) | Stat::Repeat(body, test) => {
                self.expression(test);
                self.block(body);
            }
            Stat::If { branches, otherwise } => {
                for (test, body) in branches {
                    self.expression(test);
                    self.block(body);
                }
                if let Some(body) = otherwise {
                    self.block(body);
                }
            }
            Stat::NumericFor { bounds: values, body, .. } | Stat::GenericFor { values, body, .. } => {
                self.expressions(values);
                self.block(body);
            }
            Stat::Function(_, function) | Stat::LocalFunction(_, function) => self.function(function),
            Stat::Local(_, values) => self.expressions(values),
        }
    }

    fn expressions(&mut self, expressions: &[Exp<'_>]) {
        for expression in expressions {
            self.expression(expression);
        }
    }

    fn expression(&mut self, expression: &Exp<'_>) {
        match expression {
            Exp::Nil | Exp::Boolean(_) | Exp::Integer(_) | Exp::Float(_) | Exp::String(_) | Exp::Vararg => {}
            Exp::Function(function) => self.function(function),
            Exp::Var(variable) => self.variable(variable),
            Exp::Call(call) => self.call(call),
            Exp::Parenthesized(inner) | Exp::Unary(_, inner) => self.expression(inner),
            Exp::Table(fields) => {
                for field in fields {
                    if let Field::Keyed(key, _) = field {
                        self.expression(key);
                    }
                    let (Field::Keyed(_, value) | Field::Named(_, value) | Field::Positional(value)) = field;
                    self.expression(value);
                }
            }
            Exp::Binary(left, _, right) => {
                self.expression(left);
                self.expression(right);
            }
        }
    }

    fn variable(&mut self, variable: &Var<'_>) {
        match variable {
            Var::Name(_) => {}
            Var::Index(table, key) => {
                self.expression(table);
                self.expression(key);
            }
            Var::Field(table, _) => self.expression(table),
        }
    }

    fn call(&mut self, call: &Call<'_>) {
        self.calls += 1;
        self.expression(&call.callee);
        self.expressions(&call.arguments);
    }

    fn function(&mut self, function: &Function<'_>) {
        self.functions += 1;
        self.block(&function.body);
    }
}
