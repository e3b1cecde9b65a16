//! Each rule as a conjunctive query about positions, as in Datalog.
//!
//! A *point* is a place in a rule's pattern between two pieces, or at an end of a string. A use of the rule
//! gives each point a position, so that each word and each nonterminal has an item at its points. A *join* finds
//! those uses that one new item takes part in: it looks the others up one by one, each by the points known so far.

use rustc_hash::FxHashMap;

use super::context::Context;
use crate::grammar::{Model, NonterminalId, RuleId, SymbolId, TerminalId};
use crate::support::{Groups, Index, Rows, index_type};
use semigram_model::rewriting::{Piece, strings};

index_type! {
    /// A way to look up the items of one relation: by the positions at some of their borders.
    pub(super) struct IndexId;
}

/// What items are about. A string that is wholly empty lies at an item of `None`, which each position has.
pub(super) type Relation = Option<SymbolId>;

#[derive(Debug)]
pub(super) struct Joins {
    pub joins: Vec<Join>,
    /// For each nonterminal, the joins that begin with an item of it.
    pub triggered: Groups<usize>,
    /// For each relation, its indexes, each with its borders.
    pub indexes: FxHashMap<Relation, Vec<(IndexId, Vec<usize>)>>,
    index_count: usize,
    pub context: Context,
    /// Whether the strings of each nonterminal lie in a sentence in their own order.
    pub is_monotone: bool,
}

#[derive(Debug)]
pub(super) struct Join {
    pub rule: RuleId,
    /// How many nonterminals its body has.
    pub rank: usize,
    pub points: usize,
    /// The points at the borders of the head.
    pub head: Vec<usize>,
    /// Unless the rank is 0, the first is that of the new item, and is not looked up.
    pub lookups: Vec<Lookup>,
}

#[derive(Debug)]
pub(super) struct Lookup {
    pub index: IndexId,
    /// The points that make the key.
    pub key: Vec<usize>,
    /// The points at the borders of the item.
    pub points: Vec<usize>,
    /// Whether two strings of the item meet, so that one point lies at two of its borders.
    pub has_joint: bool,
    /// Which child of the edge it gives: the nonterminals come first, and then the words.
    pub child: usize,
    /// The borders of the head that it is the first to place.
    pub placed: Vec<usize>,
}

/// A word, a nonterminal or an empty string of a rule, with the points at its borders.
struct Atom {
    relation: Relation,
    points: Vec<usize>,
}

impl Atom {
    /// The greater this is, the fewer items a lookup is likely to give.
    fn selectivity(&self, is_known: &[bool]) -> impl Ord + use<> {
        let known = self.points.iter().filter(|&&point| is_known[point]).count();
        let is_word = self.relation.is_some_and(|symbol| symbol.terminal().is_some());
        (known > 0, known == self.points.len(), is_word, self.relation.is_some(), known)
    }
}

impl Joins {
    #[cfg_attr(on_demand, inline)]
    pub fn new(model: &Model, patterns: &Rows<Piece>) -> Self {
        let useful = model.usage().rules;
        let mut all = Self {
            joins: Vec::new(),
            triggered: Groups::default(),
            indexes: FxHashMap::default(),
            index_count: 0,
            context: Context::new(model, patterns, &useful),
            is_monotone: true,
        };
        let mut triggers = Vec::new();
        for rule in useful {
            let body: Vec<NonterminalId> = model.body_nonterminals(rule).collect();
            let (atoms, head) = atoms(&body, &patterns.get(rule).collect::<Vec<_>>());
            all.is_monotone &= atoms.iter().all(|atom| atom.points.is_sorted());
            let points = head[head.len() - 1] + 1;
            // A rule without nonterminals is joined once, at the outset. Any other has a join for each.
            for first in 0..body.len().max(1) {
                let trigger = body.get(first);
                if let Some(&nonterminal) = trigger {
                    triggers.push((nonterminal, all.joins.len()));
                }
                let lookups = all.lookups(&atoms, &head, trigger.map(|_| first));
                all.joins.push(Join { rule, rank: body.len(), points, head: head.clone(), lookups });
            }
        }
        all.triggered = Groups::by_key(model.nonterminals.len(), triggers);
        all
    }

    /// Orders the atoms greedily: after the one that is `given`, always the most selective.
    #[cfg_attr(on_demand, inline)]
    fn lookups(&mut self, atoms: &[Atom], head: &[usize], mut given: Option<usize>) -> Vec<Lookup> {
        let mut is_known = vec![false; head[head.len() - 1] + 1];
        let mut left: Vec<usize> = (0..atoms.len()).collect();
        let mut lookups = Vec::new();
        // Of equals `max_by_key` takes the last, so the reversal prefers the first.
        while let Some(&best) = left.iter().rev().max_by_key(|&&atom| atoms[atom].selectivity(&is_known)) {
            let child = given.unwrap_or(best);
            left.retain(|&atom| atom != child);
            let Atom { relation, points } = &atoms[child];
            let borders: Vec<usize> = (0..points.len()).filter(|&border| is_known[points[border]]).collect();
            let key = borders.iter().map(|&border| points[border]).collect();
            let placed = (0..head.len()).filter(|&at| !is_known[head[at]] && points.contains(&head[at])).collect();
            let has_joint = (1..points.len()).any(|border| points[..border].contains(&points[border]));
            let index = match given.take() {
                Some(_) => IndexId::default(),
                None => self.index(*relation, borders),
            };
            lookups.push(Lookup { index, key, points: points.clone(), has_joint, child, placed });
            for &point in points {
                is_known[point] = true;
            }
        }
        lookups
    }

    /// The index of a relation by these borders. They are numbered from 1.
    #[cfg_attr(on_demand, inline)]
    fn index(&mut self, relation: Relation, borders: Vec<usize>) -> IndexId {
        let known = self.indexes.entry(relation).or_default();
        if let Some(&(index, _)) = known.iter().find(|(_, other)| *other == borders) {
            return index;
        }
        self.index_count += 1;
        let index = IndexId::new(self.index_count);
        known.push((index, borders));
        index
    }
}

/// The atoms of a rule, its nonterminals first, and the points at the borders of its head.
#[cfg_attr(on_demand, inline)]
fn atoms(body: &[NonterminalId], pattern: &[Piece]) -> (Vec<Atom>, Vec<usize>) {
    let mut atoms: Vec<_> = body.iter().map(|it| Atom { relation: Some(it.symbol()), points: Vec::new() }).collect();
    let mut head = Vec::new();
    let mut point = 0;
    for string in strings(pattern) {
        head.extend([point, point + string.len()]);
        if string.is_empty() {
            atoms.push(Atom { relation: None, points: vec![point] });
        }
        for (&piece, before) in string.iter().zip(point..) {
            match piece {
                Piece::Word(word) => {
                    atoms.push(Atom {
                        relation: Some(TerminalId::new(word).symbol()),
                        points: vec![before, before + 1],
                    });
                }
                Piece::Variable { argument, string } => {
                    let points = &mut atoms[argument].points;
                    points.resize(points.len().max(2 * string + 2), 0);
                    points[2 * string..][..2].copy_from_slice(&[before, before + 1]);
                }
                Piece::End => {}
            }
        }
        point += string.len() + 1;
    }
    (atoms, head)
}
