//! Each rule as a query about positions.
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
    pub context: Context,
    /// Whether the strings of each nonterminal lie in a sentence in their own order.
    pub is_monotone: bool,
}

#[derive(Debug)]
pub(super) struct Join {
    pub rule: RuleId,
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

struct Atom {
    relation: Relation,
    points: Vec<usize>,
}

impl Joins {
    pub fn new(model: &Model, patterns: &Rows<Piece>) -> Self {
        let useful = model.usage().rules;
        let (joins, triggered, indexes) = Default::default();
        let context = Context::new(model, patterns, &useful);
        let (mut all, mut triggers) = (Self { joins, triggered, indexes, context, is_monotone: true }, Vec::new());
        let mut count = 0;
        for rule in useful {
            let body: Vec<NonterminalId> = model.body_nonterminals(rule).collect();
            let (atoms, head) = atoms(&body, &patterns.get(rule).collect::<Vec<_>>());
            all.is_monotone &= atoms.iter().all(|atom| atom.points.is_sorted());
            for first in (0..body.len()).map(Some).chain(body.is_empty().then_some(None)) {
                triggers.extend(first.map(|first| (body[first], all.joins.len())));
                let lookups = all.order(&atoms, &head, first, &mut count);
                let points = head[head.len() - 1] + 1;
                all.joins.push(Join { rule, rank: body.len(), points, head: head.clone(), lookups });
            }
        }
        Self { triggered: Groups::by_key(model.nonterminals.len(), triggers), ..all }
    }

    /// Takes next whichever atom the known points narrow down most.
    fn order(&mut self, atoms: &[Atom], head: &[usize], first: Option<usize>, count: &mut usize) -> Vec<Lookup> {
        let (mut is_known, mut lookups) = (vec![false; head[head.len() - 1] + 1], Vec::new());
        let (mut left, mut given): (Vec<usize>, _) = ((0..atoms.len()).collect(), first);
        loop {
            let promise = |&&atom: &&usize| {
                let Atom { relation, points } = &atoms[atom];
                let known = points.iter().filter(|&&point| is_known[point]).count();
                let is_word = relation.is_some_and(|symbol| symbol.terminal().is_some());
                (known > 0, known == points.len(), is_word, relation.is_some(), known)
            };
            let is_given = given.is_some();
            let Some(child) = given.take().or_else(|| left.iter().rev().max_by_key(promise).copied()) else {
                return lookups;
            };
            left.retain(|&atom| atom != child);
            let Atom { relation, points } = &atoms[child];
            let borders: Vec<usize> = (0..points.len()).filter(|&border| is_known[points[border]]).collect();
            let key = borders.iter().map(|&border| points[border]).collect();
            let placed = (0..head.len()).filter(|&at| !is_known[head[at]] && points.contains(&head[at])).collect();
            points.iter().for_each(|&point| is_known[point] = true);
            let has_joint = (1..points.len()).any(|border| points[..border].contains(&points[border]));
            let index = if is_given { IndexId::default() } else { self.index(*relation, borders, count) };
            lookups.push(Lookup { index, key, points: points.clone(), has_joint, child, placed });
        }
    }

    fn index(&mut self, relation: Relation, borders: Vec<usize>, count: &mut usize) -> IndexId {
        let known = self.indexes.entry(relation).or_default();
        known.iter().find(|index| index.1 == borders).map(|index| index.0).unwrap_or_else(|| {
            *count += 1;
            known.push((IndexId::new(*count), borders));
            IndexId::new(*count)
        })
    }
}

/// The atoms of a rule, its nonterminals first, and the points at the borders of its head.
fn atoms(body: &[NonterminalId], pattern: &[Piece]) -> (Vec<Atom>, Vec<usize>) {
    let mut atoms: Vec<_> = body.iter().map(|it| Atom { relation: Some(it.symbol()), points: Vec::new() }).collect();
    let (mut head, mut point) = (Vec::new(), 0);
    for string in strings(pattern) {
        head.extend([point, point + string.len()]);
        atoms.extend(string.is_empty().then(|| Atom { relation: None, points: vec![point] }));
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
