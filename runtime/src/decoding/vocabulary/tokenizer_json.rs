//! Hugging Face's `tokenizer.json`.
//!
//! The file's `decoder` says how a token's name becomes its bytes. Only the steps that treat each token alone are
//! read; a step under which the text depends on a token's neighbours is refused by name.

use serde_json::Value;

use super::Vocabulary;
use crate::decoding::mistake;
use crate::error::Error;

/// Ids may leave gaps, but not so many that a small file takes much memory.
const MOST_UNUSED_IDS: usize = 1 << 20;

impl Vocabulary {
    /// Reads the text of a Hugging Face `tokenizer.json`. `end` is the name of the token that ends a text, such as
    /// `<|endoftext|>`; the model's `tokenizer_config.json` has it as `eos_token`.
    ///
    /// It reads byte-level BPE, and SentencePiece with or without byte fallback. Special tokens and the unknown
    /// token get empty spellings, and so are never allowed. SentencePiece's `▁` is a space, in the first token too.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) if the text is no such file, if it has no token `end`, or if its
    /// decoder spells a token by its neighbours, as WordPiece does.
    pub fn from_tokenizer_json(json: &str, end: &str) -> Result<Self, Error> {
        let file: Value = serde_json::from_str(json.strip_prefix('\u{feff}').unwrap_or(json))
            .map_err(|cause| mistake(format!("the tokenizer is not JSON: {cause}")))?;
        let mut entries = model_entries(&file["model"])?;
        // An added token takes the place of the model's token of that id.
        entries.extend(added_entries(&file["added_tokens"])?);
        let steps = decoder_steps(&file)?;

        let size = entries.iter().map(|entry| entry.id as usize + 1).max().unwrap_or(0);
        if size > entries.len() + MOST_UNUSED_IDS {
            return Err(mistake(format!("the tokenizer has {} tokens, but the id {}", entries.len(), size - 1)));
        }
        let mut spellings = vec![Vec::new(); size];
        for entry in &entries {
            spellings[entry.id as usize] = if entry.is_special { Vec::new() } else { spell(entry.name, &steps) };
        }
        match entries.iter().rfind(|entry| entry.name == end) {
            Some(entry) => Self::new(&spellings, entry.id),
            None => Err(unknown_end(end, &entries)),
        }
    }
}

struct Entry<'a> {
    id: u32,
    name: &'a str,
    is_special: bool,
}

fn model_entries(model: &Value) -> Result<Vec<Entry<'_>>, Error> {
    let mut entries = Vec::new();
    match &model["vocab"] {
        Value::Object(ids) => {
            for (name, id) in ids {
                entries.push(Entry { id: token_id(id, name)?, name, is_special: model["unk_token"] == **name });
            }
        }
        Value::Array(scored_names) => {
            for (id, scored_name) in (0_u32..).zip(scored_names) {
                let name = scored_name[0].as_str();
                let name =
                    name.ok_or_else(|| mistake(format!("entry {id} of `model.vocab` is no name with a score")))?;
                entries.push(Entry { id, name, is_special: model["unk_id"] == id });
            }
        }
        _ => return Err(mistake("this has no `model.vocab`, so it is no `tokenizer.json`")),
    }
    Ok(entries)
}

fn added_entries(added: &Value) -> Result<Vec<Entry<'_>>, Error> {
    let mut entries = Vec::new();
    for token in added.as_array().into_iter().flatten() {
        let name = token["content"].as_str().ok_or_else(|| mistake("one of `added_tokens` has no `content`"))?;
        entries.push(Entry { id: token_id(&token["id"], name)?, name, is_special: token["special"] == true });
    }
    Ok(entries)
}

fn token_id(id: &Value, name: &str) -> Result<u32, Error> {
    let number = id.as_u64().and_then(|number| number.try_into().ok());
    number.ok_or_else(|| mistake(format!("the id of the token {name:?} is {id}, and no whole number of 32 bits")))
}

fn unknown_end(end: &str, entries: &[Entry<'_>]) -> Error {
    const SHOWN: usize = 8;
    let special: Vec<&str> = entries.iter().filter(|entry| entry.is_special).map(|it| it.name).take(SHOWN).collect();
    let hint = if special.is_empty() { String::new() } else { format!("; among its special tokens are {special:?}") };
    mistake(format!("the tokenizer has no token {end:?} to end a text with{hint}"))
}

enum Step<'a> {
    /// Each character stands for a byte.
    ByteLevel,
    /// `<0x0A>` is that byte.
    ByteFallback,
    Replace {
        pattern: &'a str,
        content: &'a str,
    },
}

fn decoder_steps(file: &Value) -> Result<Vec<Step<'_>>, Error> {
    if file["decoder"].is_null() {
        return if file["model"]["byte_level"] == true {
            Ok(vec![Step::ByteLevel])
        } else {
            Err(mistake("the tokenizer has no `decoder`, so it does not say which bytes its tokens stand for"))
        };
    }
    let mut steps = Vec::new();
    let mut is_fused = false;
    let mut pending = vec![&file["decoder"]];
    while let Some(decoder) = pending.pop() {
        let kind = decoder["type"].as_str().ok_or_else(|| mistake("the tokenizer's `decoder` has no `type`"))?;
        let replace = |pattern, content| match (Value::as_str(pattern), content) {
            (Some(pattern), Some(content)) if !pattern.is_empty() => Ok(Step::Replace { pattern, content }),
            _ => Err(mistake(format!("the tokenizer's decoder `{kind}` must replace one plain string by another"))),
        };
        match kind {
            "Sequence" => pending.extend(decoder["decoders"].as_array().into_iter().flatten().rev()),
            "ByteLevel" => steps.push(Step::ByteLevel),
            "ByteFallback" => steps.push(Step::ByteFallback),
            "Metaspace" => steps.push(replace(&decoder["replacement"], Some(" "))?),
            "Replace" => steps.push(replace(&decoder["pattern"]["String"], decoder["content"].as_str())?),
            "Fuse" => is_fused = true,
            // It takes the space off the start of the whole text, of which a decoder sees only a later part.
            "Strip" if is_fused => {}
            _ => {
                return Err(mistake(format!(
                    "the tokenizer's decoder `{kind}` is not read; byte-level BPE and SentencePiece are, and \
                     `Vocabulary::new` takes any other spellings"
                )));
            }
        }
    }
    Ok(steps)
}

fn spell(name: &str, steps: &[Step<'_>]) -> Vec<u8> {
    let mut text = name.to_owned();
    for step in steps {
        let bytes = match step {
            // A name with any other character, as an added token may have, stands for itself.
            Step::ByteLevel => text.chars().map(byte_of_character).collect(),
            Step::ByteFallback => fallback_byte(&text).map(|byte| vec![byte]),
            Step::Replace { pattern, content } => {
                text = text.replace(pattern, content);
                None
            }
        };
        if let Some(bytes) = bytes {
            return bytes;
        }
    }
    text.into_bytes()
}

/// GPT-2 writes a visible character of Latin-1 as itself, and the other bytes in their order from U+0100 on.
fn byte_of_character(character: char) -> Option<u8> {
    let code = u32::from(character);
    let byte = match code {
        0x21..=0x7e | 0xa1..=0xac | 0xae..=0xff => code,
        0x100..=0x120 => code - 0x100,
        0x121..=0x142 => code - 0x121 + 0x7f,
        0x143 => 0xad,
        _ => return None,
    };
    Some(byte as u8)
}

fn fallback_byte(name: &str) -> Option<u8> {
    let digits = name.strip_prefix("<0x")?.strip_suffix('>').filter(|digits| digits.len() == 2)?;
    u8::from_str_radix(digits, 16).ok()
}
