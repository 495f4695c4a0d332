//! Narrows down the variants that matchit cannot hold, so that a path is tried against few of them.

use std::collections::BTreeMap;

use crate::pattern::variant::{PARAM, SPLAT, Variant};

/// How many leading segments are indexed. This bounds the recursion.
const MAX_DEPTH: usize = 32;

/// A tree of the segments that come before a variant's first splat.
#[derive(Debug, Default)]
pub(super) struct Index {
    literal: BTreeMap<Box<str>, Index>,
    /// The branch for every segment that has a param in it.
    wild: Option<Box<Index>>,
    /// The ranks of the variants that end here, in ascending order.
    closed: Vec<usize>,
    /// The ranks of the variants that go on from here unindexed, in ascending order.
    open: Vec<usize>,
}

impl Index {
    /// Adds a variant. Ranks must be added in ascending order.
    pub(super) fn insert(&mut self, variant: &Variant, rank: usize) {
        let mut node = self;
        for (depth, segment) in variant.skeleton().split('/').skip(1).enumerate() {
            if depth == MAX_DEPTH || segment.contains(SPLAT) {
                return node.open.push(rank);
            }
            node = if segment.contains(PARAM) {
                node.wild.get_or_insert_default()
            } else {
                node.literal.entry(segment.into()).or_default()
            };
        }
        node.closed.push(rank);
    }

    /// Calls `visit` with each list of ranks whose variants may match the canonical `path`.
    pub(super) fn candidates(&self, path: &str, visit: &mut impl FnMut(&[usize])) {
        let Some(path) = path.strip_prefix('/') else {
            return visit(&self.closed);
        };
        let end = path.bytes().position(|byte| byte == b'/');
        let (segment, rest) = path.split_at(end.unwrap_or(path.len()));
        if let Some(next) = self.literal.get(segment) {
            next.candidates(rest, visit);
        }
        if let Some(next) = &self.wild {
            next.candidates(rest, visit);
        }
        visit(&self.open);
    }
}
