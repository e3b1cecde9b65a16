//! Masks by trying each token, with nothing but `Grammar::parse`.
//!
//! Every text up to some length is parsed. A token that begins one of the sentences must be allowed. For a token that
//! is allowed and begins none of them, the decoder must write a longer sentence, which is parsed in turn.

use std::collections::{HashMap, HashSet};

use fastrand::Rng;
use semigram::decoding::{Decoder, Vocabulary};
use semigram::{Error, ErrorKind, Grammar, Limit};

use crate::tally::Tally;

/// So that a search which cannot end is given up soon.
const MOST_STATES: u64 = 100_000;

pub struct Tallies {
    allowed: Tally,
    refused: Tally,
    certified: Tally,
    held_back: Tally,
    finished: Tally,
}

impl Tallies {
    pub fn at_least(least: usize) -> Self {
        Self {
            allowed: Tally::at_least(least * 10, "tokens that begin a listed sentence"),
            refused: Tally::at_least(least * 10, "refused tokens"),
            certified: Tally::at_least(least, "tokens that begin only longer sentences"),
            held_back: Tally::at_least(least, "tokens that only the budget refuses"),
            finished: Tally::at_least(least, "texts that ended within a budget"),
        }
    }
}

pub struct Oracle {
    grammar: Grammar,
    letters: Vec<String>,
    /// For each beginning of a listed sentence, the rests of those sentences.
    completions: HashMap<Vec<u8>, Vec<Vec<u8>>>,
    /// A token for each byte, and then the end.
    bytes: Vocabulary,
}

pub fn allowed_tokens(decoder: &mut Decoder, vocabulary: &Vocabulary) -> Result<Vec<u32>, Error> {
    let mut mask = vec![u32::MAX; vocabulary.size().div_ceil(32)];
    decoder.fill_mask(&mut mask)?;
    Ok((0..32 * mask.len() as u32).filter(|token| mask[*token as usize / 32] >> (token % 32) & 1 == 1).collect())
}

pub fn is_limit(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Limit { limit: Limit::AutomatonSize, .. })
}

impl Oracle {
    /// It lists the sentences of up to `longest` of these letters, each of which may be any text.
    pub fn new(grammar: &Grammar, letters: &[&str], longest: usize) -> Self {
        let spellings: Vec<Vec<u8>> = (0..=256_u32).map(|byte| vec![byte as u8]).collect();
        let mut oracle = Self {
            grammar: grammar.with(grammar.limits().set(Limit::AutomatonSize, MOST_STATES)),
            letters: letters.iter().map(|&letter| letter.to_owned()).collect(),
            completions: HashMap::new(),
            bytes: Vocabulary::new(&spellings, 256).unwrap(),
        };
        let mut pending = vec![(String::new(), 0)];
        while let Some((text, length)) = pending.pop() {
            if oracle.accepts(text.as_bytes()) {
                for (before, after) in (0..=text.len()).map(|at| text.as_bytes().split_at(at)) {
                    oracle.completions.entry(before.to_vec()).or_default().push(after.to_vec());
                }
            }
            if length < longest {
                pending.extend(letters.iter().map(|letter| (format!("{text}{letter}"), length + 1)));
            }
        }
        oracle
    }

    fn accepts(&self, text: &[u8]) -> bool {
        str::from_utf8(text).is_ok_and(|text| match self.grammar.parse(text) {
            Ok(_) => true,
            Err(error) if error.is_refusal() => false,
            Err(error) => panic!("{error}"),
        })
    }

    /// Random slices of random texts, so that tokens span terminals and end inside characters. Every other
    /// vocabulary lacks some bytes alone. The end is token 0, and has a spelling that must be ignored.
    fn random_spellings(&self, random: &mut Rng) -> Vec<Vec<u8>> {
        let mut spellings = vec![self.letters[0].clone().into_bytes(), Vec::new()];
        let has_all_bytes = random.bool();
        spellings.extend(self.letters.concat().bytes().filter(|_| has_all_bytes || random.bool()).map(|it| vec![it]));
        for _ in 0..random.usize(3..40) {
            let text: Vec<u8> = (0..4).flat_map(|_| random.choice(&self.letters).unwrap().bytes()).collect();
            let start = random.usize(..text.len() / 2);
            spellings.push(text[start..random.usize(start + 1..=text.len().min(start + 5))].to_vec());
        }
        spellings
    }

    /// Follows some random texts, with a budget and without, and checks each mask on the way.
    pub fn check(&self, seed: u64, tallies: &Tallies) -> Result<(), Error> {
        let mut random = Rng::with_seed(seed);
        let spellings = self.random_spellings(&mut random);
        let vocabulary = Vocabulary::new(&spellings, 0).unwrap();
        let start = Decoder::new(&self.grammar, &vocabulary)?;
        for _ in 0..4 {
            let mut decoder = start.clone();
            for _ in 0..4 {
                let allowed = self.check_mask(&mut decoder, &vocabulary, tallies)?;
                self.check_forced_bytes(&mut decoder)?;
                self.check_budget(decoder.clone(), &vocabulary, &mut random, tallies)?;
                let Some(token) = random.choice(Vec::from_iter(allowed.into_iter().filter(|&it| it != 0))) else {
                    break;
                };
                decoder.push(token)?;
            }
        }
        Ok(())
    }

    fn check_mask(&self, decoder: &mut Decoder, vocabulary: &Vocabulary, tallies: &Tallies) -> Result<Vec<u32>, Error> {
        let text = decoder.text();
        let allowed = allowed_by_mask_and_push(decoder, vocabulary)?;
        assert_eq!(allowed.contains(&0), self.accepts(&text), "the end after {:?}", shown(&text));
        assert!(!allowed.contains(&1), "an empty spelling");
        for token in 2..vocabulary.size() as u32 {
            let longer = [&text[..], vocabulary.spelling(token).unwrap()].concat();
            let is_listed = self.completions.contains_key(&longer);
            if !allowed.contains(&token) {
                assert!(!is_listed, "{:?} is refused", shown(&longer));
                tallies.refused.add(1);
            } else if is_listed {
                tallies.allowed.add(1);
            } else {
                let sentence = self.certificate(&longer)?;
                assert!(self.accepts(&sentence), "{:?} is allowed, as in {:?}", shown(&longer), shown(&sentence));
                tallies.certified.add(1);
            }
        }
        Ok(allowed)
    }

    /// What a decoder takes for a sentence that begins with this text.
    fn certificate(&self, text: &[u8]) -> Result<Vec<u8>, Error> {
        let mut decoder = Decoder::new(&self.grammar, &self.bytes)?;
        text.iter().try_for_each(|&byte| decoder.push(byte.into()))?;
        let least = decoder.least_budget()?.unwrap_or_else(|| panic!("{:?} is a dead end", shown(text)));
        decoder.finish_within(least)?;
        for _ in 0..least {
            let token = allowed_tokens(&mut decoder, &self.bytes)?[0];
            decoder.push(token)?;
        }
        Ok(decoder.text())
    }

    fn check_forced_bytes(&self, decoder: &mut Decoder) -> Result<(), Error> {
        let text = decoder.text();
        let forced = decoder.forced_bytes()?;
        for completion in self.completions.get(&text).into_iter().flatten() {
            assert!(completion.starts_with(&forced), "{:?} is not forced after {:?}", shown(&forced), shown(&text));
        }
        let mut bytewise = Decoder::new(&self.grammar, &self.bytes)?;
        text.iter().chain(&forced).try_for_each(|&byte| bytewise.push(byte.into()))?;
        let next = allowed_tokens(&mut bytewise, &self.bytes)?;
        assert!(!matches!(next[..], [0..256]), "more than {:?} is forced after {:?}", shown(&forced), shown(&text));
        Ok(())
    }

    fn check_budget(
        &self,
        mut decoder: Decoder,
        vocabulary: &Vocabulary,
        random: &mut Rng,
        tallies: &Tallies,
    ) -> Result<(), Error> {
        let spellings: HashSet<&[u8]> =
            (0..vocabulary.size() as u32).filter_map(|it| vocabulary.spelling(it)).collect();
        let completions = |text: &[u8]| self.completions.get(text).into_iter().flatten();
        let Some(least) = decoder.least_budget()? else {
            let is_spelled = completions(&decoder.text()).any(|rest| can_spell(rest, &spellings));
            assert!(!is_spelled, "{:?} can be finished", shown(&decoder.text()));
            return Ok(());
        };
        let mut unlimited = decoder.clone();
        assert!(least == 0 || decoder.finish_within(least - 1).is_err());
        let budget = least + random.usize(..4);
        decoder.finish_within(budget)?;
        for left in (0..=budget).rev() {
            let text = decoder.text();
            let allowed = allowed_by_mask_and_push(&mut decoder, vocabulary)?;
            let possible = allowed_tokens(&mut unlimited, vocabulary)?;
            assert!(allowed.iter().all(|token| possible.contains(token)));
            for &token in possible.iter().filter(|token| !allowed.contains(token)) {
                assert_ne!(token, 0, "the end needs no budget");
                let longer = [&text[..], vocabulary.spelling(token).unwrap()].concat();
                let fits = |rest: &Vec<u8>| rest.len() < left && rest.chunks(1).all(|byte| spellings.contains(byte));
                assert!(!completions(&longer).any(fits), "{:?} fits in {left}", shown(&longer));
                tallies.held_back.add(1);
            }
            let token = random.choice(allowed).unwrap_or_else(|| panic!("nothing follows {:?}", shown(&text)));
            decoder.push(token)?;
            unlimited.push(token)?;
            if decoder.is_finished() {
                assert!(self.accepts(&text), "{:?} is no sentence", shown(&text));
                tallies.finished.add(1);
                return Ok(());
            }
        }
        panic!("{:?} overruns a budget of {budget}", shown(&decoder.text()));
    }
}

/// The pushes come first, so that they cannot look the mask up.
fn allowed_by_mask_and_push(decoder: &mut Decoder, vocabulary: &Vocabulary) -> Result<Vec<u32>, Error> {
    let mut taken = Vec::new();
    for token in 0..vocabulary.size() as u32 {
        match decoder.push(token) {
            Ok(()) => {
                taken.push(token);
                decoder.rollback(1)?;
            }
            Err(error) if error.is_refusal() => {}
            Err(error) => return Err(error),
        }
    }
    assert_eq!(allowed_tokens(decoder, vocabulary)?, taken, "after {:?}", shown(&decoder.text()));
    Ok(taken)
}

fn can_spell(text: &[u8], spellings: &HashSet<&[u8]>) -> bool {
    text.is_empty() || (1..=text.len()).any(|at| spellings.contains(&text[..at]) && can_spell(&text[at..], spellings))
}

fn shown(text: &[u8]) -> String {
    text.escape_ascii().to_string()
}
