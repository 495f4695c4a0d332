//! What was typed on the pages that have been left, for Back and Forward.

use web_sys::Node;

use super::patch::fields::Draft;
use crate::browser::entries::EntryId;

/// No browser keeps more entries than this for a tab.
const MAX_DRAFTS: usize = 100;

#[derive(Default)]
pub(super) struct Drafts {
    /// Those of the displayed page. Each move to a fragment adds one.
    entries: Vec<EntryId>,
    /// Oldest first.
    left: Vec<(Vec<EntryId>, Draft)>,
}

impl Drafts {
    pub(super) fn extend_to(&mut self, entry: EntryId) {
        if !self.entries.contains(&entry) {
            self.entries.push(entry);
        }
    }

    /// Keeps what was typed on the page that is being left, and gives what was on that of `entry`.
    pub(super) fn turn_to(
        &mut self,
        entry: Option<EntryId>,
        root: &Node,
        sent: Option<&Node>,
    ) -> Option<Draft> {
        if entry.is_some_and(|it| self.entries.contains(&it)) {
            return None;
        }
        let entries = std::mem::replace(&mut self.entries, Vec::from_iter(entry));
        if let Some(draft) = Draft::take(root, sent).filter(|_| !entries.is_empty()) {
            if self.left.len() == MAX_DRAFTS {
                self.left.remove(0);
            }
            self.left.push((entries, draft));
        }
        let entry = entry?;
        let index = self.left.iter().position(|it| it.0.contains(&entry))?;
        let (entries, draft) = self.left.remove(index);
        self.entries = entries;
        Some(draft)
    }
}
