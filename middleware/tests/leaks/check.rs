//! What must hold of every answer.

use tower_nav::http::HeaderMap;
use tower_nav::http::header::{CACHE_CONTROL, SET_COOKIE};

use crate::table::Kind;
use crate::visit::Visit;
use crate::world::{Run, World};

#[derive(Debug, Default)]
pub(crate) struct Answer {
    pub(crate) status: u16,
    pub(crate) headers: HeaderMap,
    /// What the visitor is shown.
    pub(crate) view: String,
    /// The rest of the body, with the hand-off in it.
    pub(crate) head: String,
    /// Whether a client has tried to refresh it, after an action that ended late, and got no page.
    /// What has run since is then no fault of this one's.
    pub(crate) is_outdated: bool,
}

/// What stands between each pair of `mark`s.
fn between(text: &str, mark: char) -> impl Iterator<Item = &str> {
    text.split(mark).skip(1).step_by(2)
}

fn markers(text: &str) -> impl Iterator<Item = usize> {
    between(text, '#').map(|index| index.parse().unwrap())
}

impl Answer {
    fn header(&self, name: &str) -> String {
        let values = self.headers.get_all(name).iter();
        values.map(|it| it.to_str().unwrap()).collect()
    }

    /// The faults that a server's answer and a client's page can both have.
    pub(crate) fn check_page(&self, visit: &Visit, world: &mut World, is_client: bool) {
        let World { runs, faults, .. } = world;
        // A redirect is no failure, and keeps every header.
        let headers = if self.status == 303 {
            String::new()
        } else {
            self.header("x-marker")
        };
        let text = [&*self.view, &self.head, &headers].concat();
        // One that a timeout left behind can end while the error page is being made.
        let is_page = is_client || self.status == 422;
        let acted_at = action_of(runs, visit)
            .filter(|_| is_page && !self.is_outdated)
            .and_then(|it| runs[it].ended_at);
        for index in markers(&text) {
            let run = &runs[index];
            // A client keeps a layout's data for as long as it stays in the scope.
            let is_kept = run.step.cache.is_some() || (is_client && run.step.kind == Kind::Layout);
            let is_fetch = !matches!(run.step.kind, Kind::Before | Kind::After | Kind::Action);
            let place = visit.allowed.get(&run.step.id);
            let later = runs[index + 1..].iter().filter(|it| it.visit == run.visit);
            let has_failed_level = |it: &Run| {
                let depth = visit.allowed.get(&it.step.id).map(|it| it.depth);
                it.step.kind == Kind::Before
                    && !it.has_succeeded
                    && depth <= place.map(|it| it.depth)
            };
            let fault = match place {
                None => "is behind a guard that refused",
                // Its page is made while it is still running.
                _ if is_client
                    && run.step.kind == Kind::DeferredSlot
                    && run.visit == Some(visit.number) =>
                {
                    continue;
                }
                _ if run.is_undone => "was undone",
                _ if !run.has_succeeded && run.step.kind != Kind::After => "failed",
                _ if is_fetch && acted_at.is_some_and(|end| index < end) => {
                    "is from before the action"
                }
                Some(place) if place.is_outside_recovery => continue,
                Some(place) if place.is_in_refused_level => "is of a level that refused",
                _ if is_kept => continue,
                _ if run.visit != Some(visit.number) => "is another visitor's",
                _ if is_repeated(runs, index) && !is_client => "was retried",
                _ if run.step.kind == Kind::Before
                    && !self.is_outdated
                    && later.clone().next_back().is_some_and(has_failed_level) =>
                {
                    "is of a level that failed"
                }
                _ => continue,
            };
            faults.push(format!("the page has #{index}#, which {fault}"));
        }
    }

    pub(crate) fn check_response(&self, visit: &Visit, world: &mut World) {
        self.check_page(visit, world, false);
        let World { runs, faults, .. } = world;
        for index in markers(&self.head) {
            if !markers(&self.view).any(|it| it == index) {
                faults.push(format!("#{index}# is handed off, but was not shown"));
            }
        }
        let cookies = self.header(SET_COOKIE.as_str());
        for index in markers(&cookies) {
            if runs[index].visit != Some(visit.number) || is_repeated(runs, index) {
                faults.push(format!("the cookie of #{index}# is not the last attempt's"));
            }
        }

        if let Some(index) = action_of(runs, visit).filter(|it| runs[*it].ended_at.is_some())
            && markers(&cookies).filter(|it| *it == index).count()
                != usize::from(!runs[index].is_undone)
        {
            faults.push(format!(
                "the cookie of action #{index}# is not sent once, or was undone"
            ));
        }
        if self.head.contains("secret") {
            faults.push("a field that no page read is handed off".into());
        }

        let all = [&*self.view, &self.head, &cookies].concat();
        let mut is_personal = false;
        for name in between(&all, '@') {
            is_personal = true;
            if name.split('-').nth(1) != Some(&visit.number.to_string()) {
                faults.push(format!("the answer has `{name}`, of another visitor"));
            }
        }
        let mut shown = markers(&self.view).filter_map(|it| visit.allowed.get(&runs[it].step.id));
        is_personal |= shown.any(|it| it.is_guarded);

        let caching = self.header(CACHE_CONTROL.as_str());
        // No cache keeps the answer to a POST unless it is asked to (RFC 9110, 9.3.3).
        let is_private = caching.contains("private")
            || caching.contains("no-store")
            || (visit.submits && caching.is_empty());
        if is_personal && (caching.contains("public") || !is_private) {
            faults.push(format!("a personal answer may be cached as `{caching}`"));
        }
        if self.status >= 400 && caching.contains("max-age") {
            faults.push(format!("a failure may be cached as `{caching}`"));
        }
    }
}

fn is_repeated(runs: &[Run], index: usize) -> bool {
    let is_same = |it: &Run| (it.visit, it.step.id) == (runs[index].visit, runs[index].step.id);
    runs[index + 1..].iter().any(is_same)
}

fn action_of(runs: &[Run], visit: &Visit) -> Option<usize> {
    let is_own = |it: &Run| (it.visit, it.step.kind) == (Some(visit.number), Kind::Action);
    runs.iter().position(is_own)
}

/// Once all has come to rest.
pub(crate) fn check_actions(World { runs, faults, .. }: &mut World) {
    for (index, run) in runs.iter().enumerate() {
        if run.step.kind == Kind::Action && (run.ended_at.is_none() || is_repeated(runs, index)) {
            faults.push(format!("action #{index}# did not run to its end once"));
        }
    }
}
