//! Deciding which node of the old markup each node of the new one continues.

use super::Keep;
use super::tree::{CONTENT, Tree, TreeNode};
use crate::browser::dom;

/// For each new part, the index of its old partner.
pub(super) fn pair(old: &Tree, new: &Tree, keep: &Keep) -> Vec<Option<usize>> {
    let mut pairing = Pairing {
        old: &old.parts,
        new: &new.parts,
        is_free: old
            .parts
            .iter()
            .map(|it| may_stay(it, old, new, keep))
            .collect(),
        partners: vec![None; new.parts.len()],
    };
    if !old.parts.is_empty() {
        pairing.join(0, 0);
    }
    let movable = (0..old.parts.len()).filter(|&it| pairing.is_free[it] && old.parts[it].can_move);
    let movable: Vec<_> = movable.collect();

    // Parents come before their children.
    for (index, part) in new.parts.iter().enumerate() {
        if part.can_move {
            pairing.seek(index, &movable, 0);
            pairing.seek(index, &movable, part.likeness.len() - 1);
        }
        if let Some(partner) = pairing.partners[index] {
            pairing.pair_siblings(&old.parts[partner].children, &part.children);
        }
    }
    pairing.partners
}

fn may_stay(part: &TreeNode, old: &Tree, new: &Tree, keep: &Keep) -> bool {
    let Some(before) = old.regions.iter().find(|it| it.0 == part.region) else {
        return true;
    };
    let is_unchanged = new.regions.contains(before);
    match (keep, &part.live) {
        (Keep::All, _) => true,
        (Keep::Field(field), Some(live)) => {
            is_unchanged || dom::contains(live, field) || dom::contains(field, live)
        }
        (Keep::Surroundings, _) => is_unchanged && part.region != CONTENT,
        _ => is_unchanged,
    }
}

struct Pairing<'a> {
    old: &'a [TreeNode],
    new: &'a [TreeNode],
    /// For each old part, whether it can still be a partner.
    is_free: Vec<bool>,
    partners: Vec<Option<usize>>,
}

impl Pairing<'_> {
    /// The most alike are paired first, so that a node that was put in takes no other's partner.
    fn pair_siblings(&mut self, old: &[usize], new: &[usize]) {
        let mut free = old.to_vec();
        for (&old, &new) in old.iter().zip(new) {
            self.seek(new, &[old], 0);
        }
        for degree in 0..self.new[0].likeness.len() {
            free.retain(|&it| self.is_free[it]);
            for &new in new {
                self.seek(new, &free, degree);
            }
        }
    }

    /// Gives a part that has no partner the first candidate that is alike to this degree.
    fn seek(&mut self, new: usize, candidates: &[usize], degree: usize) {
        if self.partners[new].is_some() {
            return;
        }
        let part = &self.new[new];
        let fits = |old: &&usize| {
            let other = &self.old[**old];
            self.is_free[**old]
                && other.likeness[degree] == part.likeness[degree]
                && other.kind() == part.kind()
        };
        if let Some(&old) = candidates.iter().find(fits) {
            self.join(old, new);
        }
    }

    fn join(&mut self, old: usize, new: usize) {
        self.is_free[old] = false;
        self.partners[new] = Some(old);
    }
}
