//! Spellings as a trie.
//!
//! The tokens are sorted by their spellings, so those below a node are a range. Each node also knows which bytes
//! occur below it. Where a lexer stays in its state on all of those, a walk takes the range and does not descend.

use std::ops::Range;

use crate::support::{Index, index_type};

index_type! {
    pub struct NodeId;
}

impl NodeId {
    pub fn root() -> Self {
        Self::new(0)
    }
}

/// A set of classes of bytes. Each mark of punctuation is a class; letters and digits share a few.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByteClasses(u64);

/// For each byte, the bit of its class.
const CLASS_BITS: [u64; 256] = {
    let mut bits = [0; 256];
    let mut next_class = 7;
    let mut byte = 0;
    while byte < 256 {
        let class = match byte as u8 {
            b'0'..=b'9' => 0,
            b'a'..=b'f' => 1,
            b'g'..=b'z' => 2,
            b'A'..=b'F' => 3,
            b'G'..=b'Z' => 4,
            0x80.. => 5,
            b'\t' | b'\n' | b'\r' | b' '..=b'~' => {
                next_class += 1;
                next_class - 1
            }
            _ => 6,
        };
        bits[byte] = 1 << class;
        byte += 1;
    }
    bits
};

impl ByteClasses {
    /// Adds the classes of the bytes from `first` to `last`.
    #[inline]
    pub fn add(&mut self, first: u8, last: u8) {
        // All bytes beyond ASCII are of one class.
        for bits in &CLASS_BITS[usize::from(first.min(0x80))..=usize::from(last.min(0x80))] {
            self.0 |= bits;
        }
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    /// The byte that leads here.
    pub byte: u8,
    /// The classes of the bytes of all its descendants.
    pub below: ByteClasses,
    children: Range<u32>,
    /// The tokens that begin with its text. Those that end here come first, up to `longer_from`.
    tokens: Range<u32>,
    longer_from: u32,
}

/// Some tokens, by their places in the order of spellings.
pub type Ranks = Range<u32>;

impl Node {
    #[inline]
    pub fn own_tokens(&self) -> Ranks {
        self.tokens.start..self.longer_from
    }

    #[inline]
    pub fn longer_tokens(&self) -> Ranks {
        self.longer_from..self.tokens.end
    }

    #[inline]
    pub fn is_leaf(&self) -> bool {
        self.children.is_empty()
    }
}

#[derive(Debug)]
pub struct Trie {
    /// In breadth-first order, so that siblings are adjacent.
    nodes: Vec<Node>,
    sorted_tokens: Vec<u32>,
}

impl Trie {
    /// `spelled` is sorted, and has no empty spelling.
    pub fn new(spelled: &[(&[u8], u32)]) -> Self {
        let node = |byte: u8, tokens: Range<usize>| {
            let tokens = tokens.start as u32..tokens.end as u32;
            Node { byte, below: ByteClasses::default(), children: 0..0, longer_from: tokens.start, tokens }
        };
        let mut nodes = vec![node(0, 0..spelled.len())];
        let mut level = 0..1;
        let mut depth = 0;
        while !level.is_empty() {
            for parent in level.clone() {
                let mut rank = nodes[parent].tokens.start as usize;
                let tokens = &spelled[rank..nodes[parent].tokens.end as usize];
                let own = tokens.partition_point(|(spelling, _)| spelling.len() == depth);
                rank += own;
                nodes[parent].longer_from = rank as u32;
                let first_child = nodes.len() as u32;
                for alike in tokens[own..].chunk_by(|(one, _), (other, _)| one[depth] == other[depth]) {
                    nodes.push(node(alike[0].0[depth], rank..rank + alike.len()));
                    rank += alike.len();
                }
                nodes[parent].children = first_child..nodes.len() as u32;
            }
            level = level.end..nodes.len();
            depth += 1;
        }
        for parent in (0..nodes.len()).rev() {
            for child in nodes[parent].children.clone() {
                let Node { byte, below, .. } = nodes[child as usize];
                nodes[parent].below.0 |= below.0 | CLASS_BITS[usize::from(byte)];
            }
        }
        Self { nodes, sorted_tokens: spelled.iter().map(|&(_, token)| token).collect() }
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// The children whose bytes are from `first` to `last`, in ascending order.
    #[inline]
    pub fn children(&self, parent: &Node, first: u8, last: u8) -> impl Iterator<Item = (NodeId, &Node)> {
        let start = parent.children.start as usize;
        let all = &self.nodes[start..parent.children.end as usize];
        let before = all.partition_point(|child| child.byte < first);
        let ids = (start + before..).map(NodeId::new);
        ids.zip(&all[before..]).take_while(move |(_, child)| child.byte <= last)
    }

    #[inline]
    pub fn tokens(&self, ranks: Ranks) -> &[u32] {
        &self.sorted_tokens[ranks.start as usize..ranks.end as usize]
    }
}
