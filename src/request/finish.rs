use super::NavigationRequest;
use super::mode::FetchMode;
use crate::error::Ending;

/// Ends a navigation when dropped, so that it ends exactly once, also if its future is dropped.
pub(crate) struct Finish {
    pub(crate) nav: NavigationRequest,
    pub(crate) ending: Ending,
    /// Runs the finish hooks of the route and its scopes.
    level_hooks: fn(&NavigationRequest, Ending),
}

impl Finish {
    pub(crate) fn new(nav: NavigationRequest, level_hooks: fn(&NavigationRequest, Ending)) -> Self {
        let ending = Ending::Dropped;
        Self {
            nav,
            ending,
            level_hooks,
        }
    }
}

impl Drop for Finish {
    fn drop(&mut self) {
        let (nav, journal) = (&self.nav, self.nav.journal());
        nav.progress().end(self.ending);
        (self.level_hooks)(nav, self.ending);
        if journal.is_empty() {
            return;
        }
        // Slots that are still running hold the request, so they must not stay in it.
        drop(journal.read(|it| std::mem::take(&mut it.slots)));
        journal.run_finish_hooks(self.ending);

        // Inner before outer. The stays that a preload left and this did not reach are the innermost.
        if let FetchMode::TakeOver(preload) = &nav.mode().fetches {
            preload.clear();
        }
        let own = journal.read(|it| std::mem::take(&mut it.own_stays));
        own.iter().rev().for_each(|(_, stay)| stay.close());
    }
}
