//! A visitor, and what the table says that each step may see of them. No router is involved.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde::{Deserialize, Serialize};
use tower_nav_middleware::auth::Visitor;

use crate::table::{Level, Op, REALMS, ROLES};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct User {
    pub(crate) name: String,
    role: String,
}

impl Visitor for User {
    fn has_role(&self, role: &str) -> bool {
        self.role == role
    }
}

/// An error is a session that fails to load.
pub(crate) type Session = Result<Option<User>, ()>;

#[derive(Debug)]
pub(crate) struct Visit {
    pub(crate) number: usize,
    pub(crate) url: String,
    pub(crate) sessions: [Session; REALMS],
    pub(crate) has_flash: bool,
    pub(crate) has_token: bool,
    pub(crate) submits: bool,
    /// The steps that no guard keeps this visitor from, each with where it stands.
    pub(crate) allowed: BTreeMap<usize, Place>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    pub(crate) depth: usize,
    /// That of the nearest session layer around the step.
    pub(crate) realm: Option<usize>,
    /// The same for the step's show, which is outside the layers of its fetch.
    pub(crate) realm_of_show: Option<usize>,
    pub(crate) is_guarded: bool,
    /// Whether a scope around the step has state.
    pub(crate) has_state: bool,
    /// Whether a guard of its level refuses the visitor, after the step has run.
    pub(crate) is_in_refused_level: bool,
    /// Whether a later layer of its level makes pages of failures, so that for this filter there are none.
    pub(crate) is_outside_recovery: bool,
}

impl Visit {
    pub(crate) fn new(number: usize, root: &Level, rng: &mut Rng) -> Self {
        let path = root.random_path(rng);
        let prefix = if rng.bool() { "/fi" } else { "" };
        let segments = path[1..].iter().map(|level| format!("/l{}", level.id));
        let session = |realm| match rng.u8(..10) {
            0 => Err(()),
            1 | 2 => Ok(None),
            _ => Ok(Some(User {
                name: format!("@user-{number}-{realm}@"),
                role: ROLES[rng.usize(..2)].into(),
            })),
        };
        let mut visit = Self {
            number,
            url: prefix.to_owned() + &segments.collect::<String>(),
            sessions: std::array::from_fn(session),
            has_flash: rng.u8(..4) == 0,
            has_token: rng.u8(..4) != 0,
            submits: rng.u8(..3) == 0,
            allowed: BTreeMap::new(),
        };
        visit.walk(&path);
        visit
    }

    /// Goes in along the path, up to the first guard that refuses.
    fn walk(&mut self, path: &[&Level]) {
        let role = |op: &Op| match op {
            Op::Roles(role) => Some(*role),
            _ => None,
        };
        let nearest_role = path.iter().flat_map(|it| &it.ops).rev().find_map(role);
        let mut place = Place::default();
        for (depth, level) in path.iter().enumerate() {
            place.depth = depth;
            for op in &level.ops {
                let user = place.realm.and_then(|it| self.sessions[it].clone().ok()?);
                let admits = match op {
                    Op::RequireLogin => user.is_some(),
                    Op::Roles(_) => user.is_some_and(|it| Some(&*it.role) == nearest_role),
                    Op::Session(realm) => {
                        place.realm = Some(*realm);
                        continue;
                    }
                    Op::Filter(step) => {
                        self.allowed.insert(step.id, place);
                        continue;
                    }
                    Op::Recover => {
                        let own = self.allowed.values_mut().filter(|it| it.depth == depth);
                        own.for_each(|it| it.is_outside_recovery = true);
                        continue;
                    }
                    // It says nothing of caching, and makes no page of its level.
                    Op::HttpGuard if self.has_token => continue,
                    Op::HttpGuard => return,
                    Op::Retry | Op::Timeout(_) | Op::Public | Op::HttpPublic => continue,
                    Op::Transaction | Op::RetryActions => continue,
                };
                if !admits {
                    let own = self.allowed.values_mut().filter(|it| it.depth == depth);
                    return own.for_each(|it| it.is_in_refused_level = true);
                }
                place.is_guarded = true;
            }

            place.realm_of_show = place.realm;
            place.has_state |= level.has_state && level.core.is_none();
            self.allowed.extend(level.after.map(|it| (it.id, place)));
            let action = level.action.filter(|_| self.submits);
            self.allowed.extend(action.map(|it| (it.id, place)));
            for part in level.parts() {
                let own = part.layers.iter().find_map(|layer| match layer {
                    Op::Session(realm) => Some(*realm),
                    _ => None,
                });
                let realm = own.or(place.realm);
                self.allowed.insert(part.step.id, Place { realm, ..place });
            }
        }
    }
}
