//! Random sequences of navigations, whose steps and traversals finish in random order, against a
//! simple model. `MODEL_SEED=n` runs one sequence alone.

use fastrand::Rng;
use futures_util::FutureExt;
use tower_nav::navigator::{History, Navigation};

use crate::rig::{Client, kind};

mod expected;
mod world;

use expected::{Kind, Model};
use world::{Asker, Reply, URLS, Verdict, World};

const SEQUENCES: u64 = 10_000;
const ACTIONS: usize = 40;

#[test]
fn random_races_end_as_the_model_says() {
    let only = std::env::var("MODEL_SEED")
        .ok()
        .map(|seed| seed.parse().unwrap());
    let world = World::new();
    let router = world.router();
    let mut seen = std::collections::BTreeSet::new();
    for seed in only.map_or(0..SEQUENCES, |seed| seed..seed + 1) {
        let client = world.start(router.clone());
        let run = Run {
            rng: Rng::with_seed(seed),
            world: &world,
            client,
            model: Model::new(),
            asked: Vec::new(),
        };
        let played = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| run.play()));
        seen.extend(played.unwrap_or_else(|_| panic!("failed with MODEL_SEED={seed}")));
    }
    assert!(
        only.is_some() || seen.len() == 6,
        "some completion never came up: {seen:?}"
    );
}

struct Run<'a> {
    rng: Rng,
    world: &'a World,
    client: Client,
    model: Model,
    /// The navigations asked for by code, by the model's numbers for them.
    asked: Vec<(usize, Navigation)>,
}

impl Run<'_> {
    fn play(mut self) -> Vec<&'static str> {
        for _ in 0..ACTIONS {
            if self.rng.u8(..3) == 0 || !self.let_one_finish() {
                self.ask();
            }
            self.settle();
        }
        while self.let_one_finish() {
            self.settle();
        }
        self.check_at_rest();

        let mut kinds = Vec::new();
        for (number, navigation) in self.asked {
            let completion = navigation
                .now_or_never()
                .expect("every navigation has completed");
            assert_eq!(
                Some(kind(&completion)),
                self.model.completions[number],
                "navigation {number}"
            );
            kinds.push(kind(&completion));
        }
        drop(self.client);
        assert_eq!(
            self.world.open_states(),
            [],
            "every state is closed in the end"
        );
        assert_eq!(
            self.world.unfinished(),
            0,
            "every start is completed, every request finished, and every action ended"
        );
        kinds
    }

    fn ask(&mut self) {
        let navigator = &self.client.navigator;
        let url = self.rng.choice(URLS).unwrap();
        let delta = self.rng.choice([-3, -2, -1, -1, -1, 1, 1, 2]).unwrap();
        let (navigation, kind) = match self.rng.u8(..17) {
            0..4 => (navigator.push(url), Kind::Push),
            4 => (navigator.replace(url), Kind::Replace),
            5 => (navigator.refresh(), Kind::Refresh),
            6 => (navigator.reset(), Kind::Reset),
            7..10 => (navigator.go(delta), Kind::Go(delta)),
            10 => return navigator.preload(url),
            11..14 => {
                let number = self.model.begin(Kind::Submit, url);
                let navigation = navigator.submit(url, [("number", number.to_string())]);
                return self.asked.push((number, navigation));
            }
            _ => {
                return self
                    .world
                    .traversals
                    .lock()
                    .unwrap()
                    .push_back((delta, Asker::Visitor));
            }
        };
        self.asked.push((self.model.begin(kind, url), navigation));
    }

    /// Lets a random one of all that is waiting go on. False if nothing is.
    fn let_one_finish(&mut self) -> bool {
        let World {
            guard,
            filter,
            actions,
            delays,
            traversals,
            ..
        } = self.world;
        let queued = traversals.lock().unwrap().len().min(1);
        let counts = [
            guard.waiting().len(),
            filter.waiting().len(),
            delays.waiting().len(),
            actions.waiting().len(),
            queued,
        ];
        assert!(
            counts[0] + counts[1] <= 1,
            "an overtaken navigation is still running"
        );

        let choices = (0..5).flat_map(|which| (0..counts[which]).map(move |index| (which, index)));
        match self.rng.choice(choices.collect::<Vec<_>>()) {
            None => return false,
            Some((0, _)) => {
                let may_leave = self.rng.u8(..4) > 0;
                self.model.guard_answers(&guard.waiting()[0], may_leave);
                guard.release(0, may_leave);
            }
            Some((1, _)) => {
                let verdict = match self.rng.u8(..12) {
                    0 | 1 => Verdict::Redirect(self.rng.choice(URLS).unwrap()),
                    2 => Verdict::Cancel,
                    3 => Verdict::ErrorPage,
                    4 => Verdict::Fail,
                    _ => Verdict::Pass,
                };
                self.model.filter_answers(&filter.waiting()[0], verdict);
                filter.release(0, verdict);
            }
            Some((2, index)) => delays.release(index, ()),
            Some((3, index)) => {
                let errors = [Verdict::Cancel, Verdict::ErrorPage, Verdict::Fail];
                let reply = match self.rng.u8(..8) {
                    0 | 1 => Reply::Invalid,
                    2 => Reply::Error(self.rng.choice(errors).unwrap()),
                    3..5 => Reply::Success(None),
                    _ => Reply::Success(self.rng.choice(URLS)),
                };
                let number = actions.waiting()[index].parse().unwrap();
                self.model.action_ends(number, reply);
                actions.release(index, reply);
            }
            Some(_) => self.traverse(),
        }
        true
    }

    fn traverse(&mut self) {
        let mut queue = self.world.traversals.lock().unwrap();
        let (delta, asker) = queue.pop_front().unwrap();
        let at = self.client.history.current().index();
        if asker == Asker::Navigator {
            self.model.own_traversal(at + delta);
            self.client.history.go(delta);
        } else if self.model.has_entry(at + delta) {
            // Arriving where the navigator was going anyway only does its work for it.
            if !queue.contains(&(delta, Asker::Navigator)) {
                self.model.visitor_arrives(at + delta);
            }
            queue.retain(|&(_, asker)| asker == Asker::Visitor);
            self.client.history.traverse(delta);
        }
    }

    fn settle(&mut self) {
        self.client.settle();
        for line in self.world.screen.take() {
            self.model.hears(&line);
        }
        let entries: Vec<_> = self
            .client
            .history
            .entries()
            .iter()
            .map(ToString::to_string)
            .collect();
        assert_eq!(entries, self.model.entries, "only a commit writes history");
    }

    fn check_at_rest(&mut self) {
        assert!(self.model.is_idle(), "a navigation is stuck");
        assert!(!self.model.is_outdated, "the page is from before an action");
        let state = self.client.navigator.state();
        assert_eq!(state.pending(), None);
        assert_eq!(self.client.history.current().index(), self.model.index);
        assert_eq!(state.location().as_str(), self.model.url());
        assert_eq!(
            state.page().map(|page| page.view()),
            self.model.displayed.as_ref()
        );

        // A preload that has not been used may hold state that no page has.
        let mut live = self.world.open_states();
        live.retain(|state| !state.by_preload || self.model.live.contains(&state.label));
        let mut live: Vec<_> = live.into_iter().map(|state| state.label).collect();
        let mut expected = self.model.live.clone();
        live.sort();
        expected.sort();
        assert_eq!(live, expected);
    }
}
