//! What the model is to write: an order at a café.

pub const REQUESTS: [&str; 5] = [
    "Two large coffees and a small tea, please.",
    "I would like one medium juice.",
    "Could we get three small coffees, two large teas and four medium juices?",
    "Just a large hot chocolate for me.",
    "Tell me a long story about a dragon.",
];

/// In the chat format of SmolLM2, with two examples.
pub fn prompt(request: &str) -> String {
    let turn = |role: &str, text: &str| format!("<|im_start|>{role}\n{text}<|im_end|>\n");
    let turns = [
        turn("system", "Write each order as a list."),
        turn("user", "A small juice and five large teas."),
        turn("assistant", r#"[1 small "juice", 5 large "tea"]"#),
        turn("user", "Three medium lemonades, thanks."),
        turn("assistant", r#"[3 medium "lemonade"]"#),
        turn("user", request),
    ];
    turns.concat() + "<|im_start|>assistant\n"
}

#[derive(Debug)]
pub enum Size {
    Small,
    Medium,
    Large,
}

semigram::grammar! {
    #[unambiguous]
    pub struct Orders;

    skip " ";
    token COUNT = "[1-9][0-9]?";
    token NAME = r#""[a-zé ]+""#;

    Order: Vec<(u8, Size, &'input str)> -> "[" items:Item ++ "," "]";
    Item: (u8, Size, &'input str) -> count:Count size:Size name:NAME { (count, size, name.trim_matches('"')) };
    Count: u8 -> digits:COUNT {? digits.parse() };
    Size: Size -> "small" { Size::Small } | "medium" { Size::Medium } | "large" { Size::Large };
}
