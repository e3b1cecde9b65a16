semigram::grammar! {
    struct Shapes;
    Symbols: u8 -> "a" { 1 } | #[error] "b" { 2 };
    Fallible: u8 -> "a" { 1 } | #[error] {? Ok(2) };
    Grouped -> ("a" | #[error]);
    Misplaced -> #[label("a word")] "a";
    #[label(word)]
    Unquoted -> "a";
}

semigram::grammar! {
    struct Heads;
    All -> Valueless Twice;
    Valueless: u8 -> "a" { 1 } | #[error];
    Twice -> "b" | #[error];
    Twice -> "c" | #[error];
}

fn main() {}
