//! Deciding which of a node's old children each new one continues, and which need not move.

use js_sys::Map;
use wasm_bindgen::JsValue;
use web_sys::Node;

use super::likeness::{KEYS, kind};
use crate::browser::dom;

/// A node's children in a model, and the elements of that model that have marks inside them.
pub(super) type Side<'a> = (&'a [Node], &'a Map);

/// For each new child, the index of its old partner.
///
/// The most alike are paired first, so that a node that was put in takes no other's partner.
pub(super) fn pair((old, old_marks): Side<'_>, (new, new_marks): Side<'_>) -> Vec<Option<usize>> {
    // The usual case, where the keys could take as long as the page.
    if let ([old], [new]) = (old, new) {
        return vec![(kind(old) == kind(new)).then_some(0)];
    }
    let (mut partners, mut is_taken) = (vec![None; new.len()], vec![false; old.len()]);
    for key in KEYS {
        if !(partners.contains(&None) && is_taken.contains(&false)) {
            break;
        }
        // For each key, a list of the free old nodes that have it: its head, and each one's next.
        let (heads, mut next) = (Map::new(), vec![JsValue::UNDEFINED; old.len()]);
        for index in (0..old.len()).rev().filter(|index| !is_taken[*index]) {
            let key = key(&old[index], old_marks);
            if key.is_string() {
                next[index] = heads.get(&key);
                heads.set(&key, &index.into());
            }
        }
        for (node, partner) in new.iter().zip(&mut partners).filter(|it| it.1.is_none()) {
            let key = key(node, new_marks);
            if let Some(index) = heads.get(&key).as_f64().map(|index| index as usize) {
                heads.set(&key, &next[index]);
                (*partner, is_taken[index]) = (Some(index), true);
            }
        }
    }
    partners
}

/// For each new child, whether it is among the most that are still in order. Moving an element reloads
/// its iframes and loses its scroll, so if any must move, no text node is spared at the cost of one.
pub(super) fn unmoved(new: &[Node], partners: &[Option<usize>]) -> Vec<bool> {
    let is_in_order = partners.iter().flatten().is_sorted();
    // The longest increasing subsequence: the last index of the best of each length, and each one's previous.
    let (mut ends, mut previous) = (Vec::<usize>::new(), vec![None; new.len()]);
    for (index, partner) in partners.iter().enumerate() {
        if partner.is_some() && (is_in_order || dom::is_element(&new[index])) {
            let length = ends.partition_point(|end| partners[*end] < *partner);
            previous[index] = ends.get(length.wrapping_sub(1)).copied();
            match ends.get_mut(length) {
                Some(end) => *end = index,
                None => ends.push(index),
            }
        }
    }
    let mut unmoved = vec![false; new.len()];
    for index in std::iter::successors(ends.pop(), |index| previous[*index]) {
        unmoved[index] = true;
    }
    unmoved
}
