//! Warning of a slot that nothing has placed, as happens when its name is misspelt.

use std::sync::Arc;

use super::{Name, Page};
use crate::platform::{Lock, log_warning};
use crate::request::NavigationRequest;

/// For each route. Names can be computed, so there has to be a limit.
const MAX_WARNINGS: usize = 16;

/// The names of the slots that nothing has read yet.
pub(super) type Unread = Arc<Lock<Vec<Name>>>;

/// Warns once for each route and name.
fn warn(nav: &NavigationRequest, name: &Name) {
    // An error page lacks the layouts of the levels that failed.
    let is_error_page = nav.error_page_levels().is_some();
    let Some(route) = nav.route().filter(|_| !is_error_page) else {
        return;
    };
    let mut known = route.unplaced_slots.lock();
    if known.len() < MAX_WARNINGS && !known.contains(name) {
        known.push(name.clone());
        drop(known);
        log_warning(&format!(
            "the slot `{name}` of the route `{}` is not shown; place it with `frame.slot` in a \
             layout, or with `nav.slot` in the route's show",
            route.pattern()
        ));
    }
}

/// For a page that is inside its layouts.
impl<V> Page<V> {
    pub(crate) fn warn_of_slots(&self, nav: &NavigationRequest) {
        for slot in self.extras.iter().flat_map(|it| &it.slots) {
            warn(nav, &slot.name);
        }
    }

    /// Like `warn_of_slots`, but not of those that `shell` [reads](Self::slot).
    #[cfg(feature = "server")]
    #[inline]
    pub(crate) fn warn_of_slots_after<T>(
        mut self,
        nav: &NavigationRequest,
        shell: impl FnOnce(Self) -> T,
    ) -> T {
        let extras = self.extras.as_mut().filter(|it| !it.slots.is_empty());
        let unread = extras.map(|extras| {
            let names = extras.slots.iter().map(|it| it.name.clone()).collect();
            extras.unread.insert(Unread::new(Lock::new(names))).clone()
        });
        let document = shell(self);
        if let Some(unread) = unread {
            unread.take().iter().for_each(|name| warn(nav, name));
        }
        document
    }
}
