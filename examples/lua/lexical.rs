//! What section 3.1 of the manual says of tokens, beyond their patterns.

use crate::tree::Exp;

/// A file may begin with a byte order mark, and with a line such as `#!/usr/bin/lua`.
pub fn without_first_comment(text: &str) -> &str {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    if text.starts_with('#') { &text[text.find('\n').unwrap_or(text.len())..] } else { text }
}

/// The end of a long string or comment: a closing bracket with as many `=` as the opening has.
pub fn long_bracket(opening: &str, rest: &str) -> Option<usize> {
    let closing = format!("]{}]", "=".repeat(opening.matches('=').count()));
    rest.find(&closing).map(|at| at + closing.len())
}

pub fn long_string(text: &str) -> Vec<u8> {
    let bracket = text[1..].find('[').expect("the pattern has two") + 2;
    let inside = &text.as_bytes()[bracket..text.len() - bracket];
    let mut rest = after_line_end(inside).unwrap_or(inside);
    let mut bytes = Vec::new();
    while let [byte, after @ ..] = rest {
        let next_line = after_line_end(rest);
        bytes.push(if next_line.is_some() { b'\n' } else { *byte });
        rest = next_line.unwrap_or(after);
    }
    bytes
}

pub fn short_string(text: &str) -> Result<Vec<u8>, &'static str> {
    let mut rest = &text.as_bytes()[1..text.len() - 1];
    let mut bytes = Vec::new();
    while let [byte, after @ ..] = rest {
        if *byte == b'\\' {
            rest = escape(after, &mut bytes).ok_or("this string has a wrong escape sequence")?;
        } else {
            bytes.push(*byte);
            rest = after;
        }
    }
    Ok(bytes)
}

/// Reads what follows a backslash, and gives the rest.
fn escape<'a>(text: &'a [u8], bytes: &mut Vec<u8>) -> Option<&'a [u8]> {
    const LETTERS: &[u8] = b"abfnrtv\\\"'";
    const MEANINGS: &[u8] = b"\x07\x08\x0c\n\r\t\x0b\\\"'";
    let (byte, rest) = match text {
        [b'z', rest @ ..] => {
            let blanks = rest.iter().take_while(|byte| byte.is_ascii_whitespace() || **byte == 0x0b).count();
            return Some(&rest[blanks..]);
        }
        [b'u', b'{', rest @ ..] => {
            let end = rest.iter().position(|&byte| byte == b'}')?;
            push_utf8(number(&rest[..end], 16).filter(|&code| code < 1 << 31)?, bytes);
            return Some(&rest[end + 1..]);
        }
        [b'x', high, low, rest @ ..] => (number(&[*high, *low], 16)?, rest),
        [b'0'..=b'9', ..] => {
            let (digits, rest) = text.split_at(text.iter().take(3).take_while(|byte| byte.is_ascii_digit()).count());
            (number(digits, 10)?, rest)
        }
        [b'\r' | b'\n', ..] => (b'\n'.into(), after_line_end(text)?),
        [letter, rest @ ..] => (MEANINGS[LETTERS.iter().position(|known| known == letter)?].into(), rest),
        [] => return None,
    };
    bytes.push(byte.try_into().ok()?);
    Some(rest)
}

fn number(digits: &[u8], radix: u32) -> Option<u32> {
    let digits = str::from_utf8(digits).ok().filter(|digits| !digits.starts_with('+'))?;
    u32::from_str_radix(digits, radix).ok()
}

/// UTF-8 as it first was, with up to six bytes.
fn push_utf8(code: u32, bytes: &mut Vec<u8>) {
    if code < 0x80 {
        return bytes.push(code as u8);
    }
    // The first byte has room for five bits with one byte after it, and for one less with each more.
    let later = (1..).find(|later| code >> (6 * later) < 0x40 >> later).expect("a code has 31 bits");
    bytes.push(!(0x7f_u8 >> later) | (code >> (6 * later)) as u8);
    bytes.extend((0..later).rev().map(|at| 0x80 | (code >> (6 * at)) as u8 & 0x3f));
}

fn after_line_end(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b'\r', b'\n', rest @ ..] | [b'\n', b'\r', rest @ ..] | [b'\r' | b'\n', rest @ ..] => Some(rest),
        _ => None,
    }
}

pub fn numeral(text: &str) -> Result<Exp<'static>, String> {
    let value = match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        Some(digits) => hexadecimal(digits),
        None => text.parse().map(Exp::Integer).ok().or_else(|| text.parse().map(Exp::Float).ok()),
    };
    value.ok_or_else(|| format!("`{text}` is a malformed number"))
}

fn hexadecimal(text: &str) -> Option<Exp<'static>> {
    let (mantissa, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: Vec<u32> = whole.chars().chain(fraction.chars()).map(|it| it.to_digit(16)).collect::<Option<_>>()?;
    if digits.is_empty() || exponent.contains(['.', 'e', 'E']) {
        return None;
    } else if whole == text {
        // An integer wraps around.
        return Some(Exp::Integer(digits.iter().fold(0, |sum, &digit| sum << 4 | i64::from(digit))));
    }
    let mantissa = digits.iter().fold(0.0, |sum, &digit| sum * 16.0 + f64::from(digit));
    let exponent = exponent.parse::<f64>().ok()? - 4.0 * fraction.len() as f64;
    Some(Exp::Float(if mantissa == 0.0 { 0.0 } else { mantissa * exponent.exp2() }))
}
