//! `tokenizer.json`.

use semigram::decoding::Vocabulary;
use serde_json::{Value, json};

use crate::message;

fn spellings(file: &Value, end: &str) -> Vec<Vec<u8>> {
    let vocabulary = Vocabulary::from_tokenizer_json(&file.to_string(), end).unwrap();
    (0..).map_while(|token| vocabulary.spelling(token).map(<[u8]>::to_vec)).collect()
}

#[test]
fn byte_level_names_are_bytes() {
    let mut file = json!({
        "added_tokens": [
            { "id": 4, "content": "<|end|>", "special": true },
            { "id": 5, "content": "<|user|>", "special": true },
            { "id": 7, "content": "  漢", "special": false },
        ],
        "decoder": { "type": "ByteLevel" },
        "model": { "vocab": { "Ġthe": 0, "Ċ": 1, "Ã": 2, "ĀġłŃ": 3, "<|user|>": 5 }, "unk_token": null },
    });
    let wanted: [&[u8]; 8] = [b" the", b"\n", b"\xc3", b"\x00\x7f\xa0\xad", b"", b"", b"", "  漢".as_bytes()];
    assert_eq!(spellings(&file, "<|end|>"), wanted);
    let with_mark = Vocabulary::from_tokenizer_json(&format!("\u{feff}{file:#}"), "<|end|>").unwrap();
    assert_eq!((with_mark.end(), with_mark.size()), (4, 8));

    file["decoder"] = Value::Null;
    file["model"]["byte_level"] = true.into();
    assert_eq!(spellings(&file, "<|end|>"), wanted);
}

#[test]
fn sentencepiece_falls_back_on_bytes() {
    let file = json!({
        "added_tokens": [{ "id": 1, "content": "</s>", "special": true }],
        "decoder": { "type": "Sequence", "decoders": [
            { "type": "Replace", "pattern": { "String": "▁" }, "content": " " },
            { "type": "ByteFallback" },
            { "type": "Fuse" },
            { "type": "Strip", "content": " ", "start": 1, "stop": 0 },
        ] },
        "model": { "vocab": { "<unk>": 0, "</s>": 1, "<0xE6>": 2, "▁▁é": 3, "<0x1>": 4 }, "unk_token": "<unk>" },
    });
    let wanted: [&[u8]; 5] = [b"", b"", b"\xe6", "  é".as_bytes(), b"<0x1>"];
    assert_eq!(spellings(&file, "</s>"), wanted);
}

#[test]
fn a_unigram_model_lists_its_tokens() {
    let file = json!({
        "decoder": { "type": "Metaspace", "replacement": "▁" },
        "model": { "vocab": [["</s>", 0.0], ["<unk>", 0.0], ["▁a", -1.5], ["<0x41>", -2.0]], "unk_id": 1 },
    });
    let wanted: [&[u8]; 4] = [b"", b"", b" a", b"<0x41>"];
    assert_eq!(spellings(&file, "</s>"), wanted);
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    let refusal = |decoder: Value, vocab: Value| {
        let added = json!([{ "id": 0, "content": "<eos>", "special": true }]);
        let file = json!({ "decoder": decoder, "model": { "vocab": vocab }, "added_tokens": added });
        message(Vocabulary::from_tokenizer_json(&file.to_string(), "</s>"))
    };
    let bytes = || json!({ "type": "ByteLevel" });
    for (found, wanted) in [
        (refusal(json!({ "type": "WordPiece" }), json!({})), "decoder `WordPiece` is not read"),
        (refusal(json!({ "type": "Strip" }), json!({})), "decoder `Strip` is not read"),
        (refusal(json!({ "type": "Replace", "pattern": { "Regex": "a" } }), json!({})), "one plain string"),
        (refusal(Value::Null, json!({})), "has no `decoder`"),
        (refusal(bytes(), Value::Null), "no `model.vocab`"),
        (refusal(bytes(), json!([1])), "entry 0 of `model.vocab`"),
        (refusal(bytes(), json!({ "a": -1 })), r#"the id of the token "a" is -1"#),
        (refusal(bytes(), json!({ "a": u32::MAX })), "has 2 tokens, but the id 4294967295"),
        (refusal(bytes(), json!({})), r#"no token "</s>" to end a text with; among its special tokens are ["<eos>"]"#),
        (message(Vocabulary::from_tokenizer_json("tokenizer.json", "</s>")), "the tokenizer is not JSON"),
        (message(Vocabulary::new(&[vec![1]], 1)), "the end token is 1, but there are only 1 tokens"),
    ] {
        assert!(found.contains(wanted), "{found}");
    }
}
