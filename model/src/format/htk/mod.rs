//! HTK's standard lattice format.
//!
//! A link reads its own word, or else that of the node that it enters. Its weight is
//! `base ^ (acscale·a + lmscale·l + prscale·r) · e ^ wdpenalty`. Only `!NULL` is free of the penalty.

mod fields;

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use self::fields::Fields;
use super::Document;
use super::document::{Boundary, excerpt};
use crate::automaton::WfsaBuilder;
use crate::error::{Error, Limit, Site};
use crate::weight::Weight;

const NO_WORD: &str = "!NULL";
const SILENT_WORDS: [&str; 7] = [NO_WORD, "!SENT_START", "!SENT_END", "!ENTER", "!EXIT", "<s>", "</s>"];
/// Each score's names, then the name of its scale.
const SCORES: [([&str; 2], &str); 3] =
    [(["a", "acoustic"], "acscale"), (["l", "language"], "lmscale"), (["r", "pron"], "prscale")];
const WORD: [&str; 2] = ["W", "WORD"];
/// The state before a start node that has a word of its own.
const BEFORE_START: &str = "start";

/// Where each lattice after the first begins: at a header, once the one before has had its links.
#[cfg_attr(on_demand, inline)]
pub(super) fn split(document: &Document) -> Vec<Boundary<'_>> {
    const OPENINGS: [&str; 4] = ["VERSION=", "UTTERANCE=", "N=", "NODES="];
    let mut boundaries = Vec::new();
    let mut has_links = false;
    let mut has_size = false;
    let mut is_ended = false;
    for (number, line) in document.statements() {
        if is_ended || (has_links && has_size && OPENINGS.iter().any(|field| line.starts_with(field))) {
            boundaries.push(Boundary::At(number));
            has_links = false;
            has_size = false;
        }
        has_links |= line.starts_with("J=");
        has_size =
            has_size || line.split_whitespace().any(|field| field.starts_with("N=") || field.starts_with("NODES="));
        is_ended = line == ".";
    }
    boundaries
}

#[cfg_attr(on_demand, inline)]
pub(super) fn read(document: &Document, silent: &[String], builder: &mut WfsaBuilder) -> Result<(), Error> {
    let mut lattice = Lattice { silent, ..Lattice::default() };
    // A lone full stop may end a lattice.
    let lines = document.lines().filter(|(_, line)| *line != ".").map(|(number, line)| (number, (number, line)));
    document.for_each(lines, |_, (number, line)| lattice.add_line(number, &Fields::new(line)?))?;
    let numbers = lattice.links.iter().flat_map(|link| [link.source, link.target]).chain(lattice.nodes.keys().copied());
    let whole = document.site(None);
    let highest = numbers.chain(lattice.start).chain(lattice.end).max();
    let highest = highest.ok_or_else(|| Error::malformed(&whole, "the lattice has no node and no link"))?;
    builder.limits.check(Limit::StateNumber, highest).map_err(|error| error.at(&whole))?;
    let (start, end) = lattice.check().map_err(|cause| Error::malformed(&whole, cause))?;

    if let Some((line, own, other)) = lattice.clash() {
        let message = format!("the link has the word {own} and its node {other}; the link's is taken");
        builder.diagnostics.push(document.guess(Some(line), message));
    }
    if lattice.links.iter().map(|link| &link.label).chain(lattice.nodes.values()).all(|label| label.word.is_none()) {
        builder.diagnostics.push(document.guess(None, "no link and no node has a `W=`, so every link is ε".to_owned()));
    }
    builder.at(whole.clone());
    lattice.add_start(start, builder).map_err(|cause| Error::malformed(&whole, cause))?;
    builder.accept(&end.to_string(), Weight::ONE);
    document.for_each(lattice.links.iter().map(|link| (link.line, link)), |site, link| {
        lattice.add_link(site, link, builder)
    })
}

/// What a node or a link says.
#[derive(Default)]
struct Label<'a> {
    word: Option<Cow<'a, str>>,
    scores: [Option<f64>; SCORES.len()],
}

struct Link<'a> {
    line: usize,
    source: usize,
    target: usize,
    label: Label<'a>,
}

#[derive(Default)]
struct Lattice<'a> {
    /// The words that the user calls ε.
    silent: &'a [String],
    base: Option<f64>,
    scales: [Option<f64>; SCORES.len()],
    penalty: Option<f64>,
    start: Option<usize>,
    end: Option<usize>,
    node_count: Option<usize>,
    link_count: Option<usize>,
    nodes: FxHashMap<usize, Label<'a>>,
    links: Vec<Link<'a>>,
    link_numbers: FxHashSet<usize>,
}

impl<'a> Label<'a> {
    #[cfg_attr(on_demand, inline)]
    fn new(fields: &Fields<'a>) -> Result<Self, String> {
        let mut scores = [None; SCORES.len()];
        for (score, (names, _)) in scores.iter_mut().zip(SCORES) {
            *score = fields.number(&names)?;
        }
        match fields.text(&WORD) {
            Some(word) if word.is_empty() => Err("`W=` has no value; for no word, write `W=!NULL`".to_owned()),
            word => Ok(Self { word: word.cloned(), scores }),
        }
    }
}

impl<'a> Lattice<'a> {
    #[cfg_attr(on_demand, inline)]
    fn add_line(&mut self, line: usize, fields: &Fields<'a>) -> Result<(), String> {
        if let Some(number) = fields.whole(&["J"])? {
            let (Some(source), Some(target)) = (fields.whole(&["S", "START"])?, fields.whole(&["E", "END"])?) else {
                return Err(format!("link {number} lacks its `S=` or its `E=`"));
            };
            if !self.link_numbers.insert(number) {
                return Err(format!("link {number} is defined twice"));
            }
            self.links.push(Link { line, source, target, label: Label::new(fields)? });
        } else if let Some(number) = fields.whole(&["I"])? {
            if fields.text(&["L"]).is_some() {
                return Err("sub-lattices (`L=` on a node) are not supported".to_owned());
            }
            if self.nodes.insert(number, Label::new(fields)?).is_some() {
                return Err(format!("node {number} is defined twice"));
            }
        } else {
            self.add_header(fields)?;
        }
        Ok(())
    }

    #[cfg_attr(on_demand, inline)]
    fn add_header(&mut self, fields: &Fields<'a>) -> Result<(), String> {
        if fields.text(&["E", "END"]).or(fields.text(&WORD)).or(fields.text(&["a", "l"])).is_some() {
            return Err("these fields belong to a link or a node, but the line has no `J=` or `I=`".to_owned());
        }
        if fields.text(&["S", "SUBLAT"]).is_some() {
            return Err("sub-lattices (`SUBLAT=`) are not supported".to_owned());
        }
        if fields.text(&["dir"]).is_some_and(|direction| direction.starts_with('b')) {
            return Err("backward lattices (`dir=b`) are not supported".to_owned());
        }
        // To HTK, the base 1 stands for e.
        self.base = fields.number(&["base"])?.or(self.base).filter(|&base| base != 1.0);
        if self.base.take_if(|base| *base < 0.0 || base.is_infinite()).is_some() {
            return Err("`base` must be the base of a logarithm, or 0 for plain probabilities".to_owned());
        }
        for (scale, (_, name)) in self.scales.iter_mut().zip(SCORES) {
            *scale = fields.number(&[name])?.or(*scale);
        }
        self.penalty = fields.number(&["wdpenalty"])?.or(self.penalty);
        self.start = fields.whole(&["start"])?.or(self.start);
        self.end = fields.whole(&["end"])?.or(self.end);
        self.node_count = fields.whole(&["N", "NODES"])?.or(self.node_count);
        self.link_count = fields.whole(&["L", "LINKS"])?.or(self.link_count);
        Ok(())
    }

    /// Compares the lattice with its header, and returns its start and its end.
    #[cfg_attr(on_demand, inline)]
    fn check(&self) -> Result<(usize, usize), String> {
        // The definitions of the nodes are optional, all together.
        let nodes = self.node_count.filter(|_| !self.nodes.is_empty());
        for (what, promised, found) in
            [("links", self.link_count, self.links.len()), ("nodes", nodes, self.nodes.len())]
        {
            if let Some(promised) = promised.filter(|&promised| promised != found) {
                let advice = if found < promised { "; is it cut short?" } else { "" };
                return Err(format!("the header promises {promised} {what}, but the file has {found}{advice}"));
            }
        }
        let start = self.start.map_or_else(|| self.only_node_without("start", "enters", |link| link.target), Ok)?;
        let end = self.end.map_or_else(|| self.only_node_without("end", "leaves", |link| link.source), Ok)?;
        self.node(start).and(self.node(end)).map(|_| (start, end))
    }

    /// The first link that has another word than the node that it enters, with both words.
    #[cfg_attr(on_demand, inline)]
    fn clash(&self) -> Option<(usize, String, String)> {
        self.links.iter().find_map(|link| {
            let own = link.label.word.as_deref()?;
            let other = self.nodes.get(&link.target)?.word.as_deref()?;
            (own != other && !SILENT_WORDS.contains(&other)).then(|| (link.line, excerpt(own), excerpt(other)))
        })
    }

    #[cfg_attr(on_demand, inline)]
    fn only_node_without(&self, field: &str, verb: &str, side: fn(&Link<'a>) -> usize) -> Result<usize, String> {
        let touched: FxHashSet<usize> = self.links.iter().map(side).collect();
        let mut free: Vec<usize> = self.nodes.keys().copied().collect();
        for link in &self.links {
            free.extend([link.source, link.target]);
        }
        free.retain(|node| !touched.contains(node));
        free.sort_unstable();
        free.dedup();
        match free[..] {
            [only] => Ok(only),
            [one, other, ..] => Err(format!(
                "there is no `{field}=`, and there are {} nodes that no link {verb}, such as {one} and {other}",
                free.len()
            )),
            [] => Err(format!("there is no `{field}=`, and no node that no link {verb}")),
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn node(&self, number: usize) -> Result<Option<&Label<'a>>, String> {
        let node = self.nodes.get(&number);
        let is_counted = self.nodes.is_empty() && self.node_count.is_none_or(|count| number < count);
        if node.is_some() || is_counted { Ok(node) } else { Err(format!("there is no node {number}")) }
    }

    #[cfg_attr(on_demand, inline)]
    fn add_start(&self, start: usize, builder: &mut WfsaBuilder) -> Result<(), String> {
        // HTK charges the penalty on links, and none enters the start.
        match self.arc(&Label::default(), self.node(start)?, 0.0)? {
            (None, weight) => builder.start(&start.to_string(), weight),
            (word, weight) => {
                builder.start(BEFORE_START, Weight::ONE).arc(BEFORE_START, &start.to_string(), word, weight)
            }
        };
        Ok(())
    }

    #[cfg_attr(on_demand, inline)]
    fn add_link(&self, site: Site, link: &Link<'a>, builder: &mut WfsaBuilder) -> Result<(), String> {
        self.node(link.source)?;
        let (word, weight) = self.arc(&link.label, self.node(link.target)?, self.penalty.unwrap_or(0.0))?;
        builder.at(site).arc(&link.source.to_string(), &link.target.to_string(), word, weight);
        Ok(())
    }

    /// The word and the weight of a link into a node.
    #[cfg_attr(on_demand, inline)]
    fn arc<'l>(
        &self,
        link: &'l Label<'a>,
        node: Option<&'l Label<'a>>,
        penalty: f64,
    ) -> Result<(Option<&'l str>, Weight), String> {
        let word = link.word.as_deref().or_else(|| node?.word.as_deref());
        let is_plain = self.base == Some(0.0);
        let unit = self.base.filter(|&base| base > 0.0).map_or(1.0, f64::ln);
        // HTK turns the scores into natural logarithms as it reads them, and leaves the penalty as it is.
        let mut ln = if word.is_some_and(|word| word != NO_WORD) { penalty } else { 0.0 };
        for (kind, scale) in self.scales.iter().map(|scale| scale.unwrap_or(1.0)).enumerate() {
            match link.scores[kind].or_else(|| node?.scores[kind]).filter(|_| scale != 0.0) {
                Some(score) if is_plain && score < 0.0 => {
                    return Err(format!("under `base=0` a score is a probability, but this one is {score}"));
                }
                Some(score) => ln += scale * if is_plain { score.ln() } else { score * unit },
                None => {}
            }
        }
        let weight =
            Weight::from_cost(0.0 - ln).map_err(|_| format!("the scores add up to {ln}, which is out of range"))?;
        let is_heard = |word: &&str| !SILENT_WORDS.contains(word) && !self.silent.iter().any(|silent| silent == word);
        Ok((word.filter(is_heard), weight))
    }
}
