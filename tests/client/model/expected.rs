//! The model: a list of entries, and at most one navigation that may still change it.

use super::world::{Reply, Verdict, scopes_of};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Push,
    Replace,
    Refresh,
    Reset,
    Go(i64),
    Submit,
}

pub(super) struct Model {
    pub(super) entries: Vec<&'static str>,
    pub(super) index: i64,
    pub(super) displayed: Option<String>,
    /// The live scopes' states, as `name#serial`, from the root inward.
    pub(super) live: Vec<String>,
    pub(super) completions: Vec<Option<&'static str>>,
    newest: Option<Newest>,
    /// A reset has been asked for since the last page.
    must_reset: bool,
    /// A refresh, a reset or the first load was overtaken, and there has been no page since.
    must_refresh: bool,
    /// A submission was overtaken, so the navigator can begin a refresh by itself.
    may_refresh: bool,
    /// An overtaken action has ended since the displayed page was made, and no refresh has been tried.
    pub(super) is_outdated: bool,
    displays_refused_form: bool,
}

#[derive(Debug)]
struct Newest {
    kind: Kind,
    url: &'static str,
    /// For a traversal, the entry it leads to, after those of the traversals it overtook.
    targets: Vec<i64>,
    verdict: Option<Verdict>,
    is_redirected: bool,
    action: Action,
    /// Whether its filter ran after the last overtaken action ended.
    is_up_to_date: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Action {
    NotBegun,
    Running,
    Refused,
    Ended,
}

impl Model {
    pub(super) fn new() -> Self {
        let (entries, live, completions) = (vec!["/"], Vec::new(), Vec::new());
        let mut model = Self {
            entries,
            index: 0,
            displayed: None,
            live,
            completions,
            newest: None,
            must_reset: false,
            must_refresh: false,
            may_refresh: false,
            is_outdated: false,
            displays_refused_form: false,
        };
        model.begin(Kind::Refresh, "/");
        model
    }

    pub(super) fn url(&self) -> &'static str {
        self.entries[self.index as usize]
    }

    pub(super) fn is_idle(&self) -> bool {
        self.newest.is_none()
    }

    pub(super) fn has_entry(&self, index: i64) -> bool {
        (0..self.entries.len() as i64).contains(&index)
    }

    pub(super) fn begin(&mut self, kind: Kind, url: &'static str) -> usize {
        let mut targets = self
            .newest
            .as_ref()
            .map(|it| it.targets.clone())
            .unwrap_or_default();
        self.end("Superseded");
        self.must_reset |= kind == Kind::Reset;
        self.must_refresh &= !matches!(kind, Kind::Refresh | Kind::Reset);
        match kind {
            Kind::Go(delta) => targets.push(targets.last().unwrap_or(&self.index) + delta),
            _ => targets.clear(),
        }
        let url = if matches!(kind, Kind::Push | Kind::Replace | Kind::Submit) {
            url
        } else {
            self.url()
        };
        self.newest = Some(Newest {
            kind,
            url,
            targets,
            verdict: None,
            is_redirected: false,
            action: Action::NotBegun,
            is_up_to_date: false,
        });
        self.completions.push(None);
        self.aim();
        self.completions.len() - 1
    }

    fn aim(&mut self) {
        let newest = self.newest.as_mut().unwrap();
        let entry = newest
            .targets
            .last()
            .and_then(|&index| self.entries.get(usize::try_from(index).ok()?));
        newest.url = entry.unwrap_or(&newest.url);
    }

    fn end(&mut self, completion: &'static str) {
        let Some(ended) = self.newest.take() else {
            return;
        };
        *self.completions.last_mut().unwrap() = Some(completion);
        let has_failed = matches!(completion, "Cancelled" | "Failed");
        self.is_outdated &= !(has_failed && matches!(ended.kind, Kind::Refresh | Kind::Reset));
        if completion == "Superseded" {
            self.may_refresh |= ended.kind == Kind::Submit;
            self.must_refresh |= matches!(ended.kind, Kind::Refresh | Kind::Reset);
        } else if self.must_refresh {
            self.begin(Kind::Refresh, "");
        }
    }

    pub(super) fn visitor_arrives(&mut self, index: i64) {
        self.end("Superseded");
        self.begin(Kind::Go(index - self.index), "");
    }

    /// A traversal past the end gives way to the one that it overtook, if there was one.
    pub(super) fn own_traversal(&mut self, index: i64) {
        let is_there = self.has_entry(index);
        if let Some(newest) = self
            .newest
            .as_mut()
            .filter(|it| !is_there && it.targets.last() == Some(&index))
        {
            newest.targets.pop();
            match newest.targets.last() {
                Some(&earlier) if earlier != self.index => self.aim(),
                _ => self.end("Cancelled"),
            }
        }
    }

    fn expect(&mut self, url: &str) -> &mut Newest {
        let newest = self.newest.as_mut().expect("a step runs for no navigation");
        assert_eq!(
            url, newest.url,
            "a step runs for another navigation than {newest:?}"
        );
        newest
    }

    pub(super) fn guard_answers(&mut self, to: &str, may_leave: bool) {
        self.expect(to);
        if !may_leave {
            self.end("Blocked");
        }
    }

    pub(super) fn filter_answers(&mut self, url: &str, verdict: Verdict) {
        let newest = self.expect(url);
        newest.is_up_to_date = true;
        match verdict {
            Verdict::Redirect(to) => (newest.url, newest.is_redirected) = (to, true),
            Verdict::Cancel => self.end("Cancelled"),
            _ => newest.verdict = Some(verdict),
        }
    }

    pub(super) fn action_ends(&mut self, number: usize, reply: Reply) {
        let is_newest = number + 1 == self.completions.len();
        let Some(newest) = self.newest.as_mut().filter(|_| is_newest) else {
            self.newest
                .iter_mut()
                .for_each(|it| it.is_up_to_date = false);
            self.is_outdated |= !self.displays_refused_form;
            return;
        };
        newest.action = Action::Ended;
        let url = newest.url;
        match reply {
            Reply::Invalid => newest.action = Action::Refused,
            Reply::Error(verdict) => self.filter_answers(url, verdict),
            Reply::Success(to) => self.filter_answers(url, Verdict::Redirect(to.unwrap_or(url))),
        }
    }

    pub(super) fn hears(&mut self, line: &str) {
        if let Some(number) = line.strip_prefix("action ") {
            let newest = self
                .newest
                .as_mut()
                .expect("an action runs for no navigation");
            assert_eq!(number, (self.completions.len() - 1).to_string());
            assert_eq!(
                (
                    newest.kind,
                    newest.verdict,
                    newest.is_redirected,
                    newest.action
                ),
                (Kind::Submit, Some(Verdict::Pass), false, Action::NotBegun)
            );
            newest.action = Action::Running;
        } else if line != "refreshing" {
            self.screen_shows(line);
        } else if self.is_idle() {
            assert!(self.may_refresh, "a refresh that nobody asked for");
            self.begin(Kind::Refresh, "");
        }
    }

    fn screen_shows(&mut self, line: &str) {
        let newest = self
            .newest
            .as_ref()
            .expect("the screen changes for no navigation");
        match (line, newest.verdict) {
            ("failed", Some(Verdict::Fail)) => self.end("Failed"),
            ("same page", None) if newest.targets.last() == Some(&self.index) => self.end("Shown"),
            (_, Some(Verdict::Pass | Verdict::ErrorPage)) => self.commit(line),
            _ => panic!("the screen has `{line}` during {newest:?}"),
        }
    }

    /// A view is the labels of its scopes' states, then the URL or `error`.
    fn commit(&mut self, view: &str) {
        let &Newest {
            kind,
            url,
            verdict,
            is_redirected,
            action,
            is_up_to_date,
            ref targets,
        } = self.newest.as_ref().unwrap();
        let mut states: Vec<_> = view.split(' ').map(str::to_owned).collect();
        assert_eq!(
            states.pop().unwrap(),
            if verdict == Some(Verdict::Pass) {
                url
            } else {
                "error"
            }
        );

        let name = |label: &String| label.split('#').next().unwrap().to_owned();
        assert_eq!(states.iter().map(name).collect::<Vec<_>>(), scopes_of(url));
        let common = states
            .iter()
            .zip(&self.live)
            .take_while(|(new, old)| name(new) == name(old))
            .count();
        for (depth, state) in states.iter().enumerate() {
            let should_stay = depth < common && !self.must_reset;
            assert_eq!(
                self.live.contains(state),
                should_stay,
                "{state} after {:?}",
                self.live
            );
        }

        self.index = targets.last().copied().unwrap_or(self.index);
        assert_ne!(
            action,
            Action::Running,
            "a page is shown before its action has ended"
        );
        self.displays_refused_form = action == Action::Refused;
        self.is_outdated &= !(is_up_to_date || self.displays_refused_form);
        let pushes = matches!(kind, Kind::Push | Kind::Submit) && !self.displays_refused_form;
        let is_error_page_of_form = kind == Kind::Submit && !is_redirected;
        if pushes && (url != self.url() || is_error_page_of_form) {
            self.index += 1;
            self.entries.resize(self.index as usize, "");
            self.entries.push(url);
        }
        if !self.displays_refused_form {
            self.entries[self.index as usize] = url;
        }
        (self.must_reset, self.must_refresh) = (false, false);
        (self.displayed, self.live) = (Some(view.to_owned()), states);
        self.end(if is_redirected { "Redirected" } else { "Shown" });
    }
}
