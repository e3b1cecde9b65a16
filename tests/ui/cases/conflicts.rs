#![deny(warnings)]

semigram::grammar! {
    struct Falls;
    E -> E "+" E | E "*" E | "n";
}

semigram::grammar! {
    #[unambiguous]
    struct All;
    Stat -> "if" E Stat ("else" Stat)? | "let" Name+ Name* | E ";";
    E -> E "+" E | Name;
    Name -> "x";
}

semigram::grammar! {
    #[yacc(expect = 0, left("+"))]
    struct OneMore;
    E -> E "+" E | E "*" E | "n";
}

semigram::grammar! {
    struct Restrictions;
    A -> "a" !"b" "c";
    B -> "a" !("b" "c");
    C -> "a" !A;
    D -> !"a";
    F -> #[prec(HIGH)] "-" F | "n";
}

semigram::grammar! {
    struct Nothing;
    S -> A "b";
    A -> "a" !"b";
}

fn main() {}
