//! What the steps do: take a random time, leave a marker everywhere, and fail at random.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use fastrand::Rng;
use tower_nav::http::header::SET_COOKIE;
use tower_nav::{
    BoxError, Inner, Invalid, NavigationError, NavigationRequest, Redirect, StatusCode,
};
use tower_nav_middleware::auth::visitor;

use crate::table::{Cache, Kind, Step};
use crate::visit::{Session, User, Visit};

/// One call of a step. Its marker is `#N#`, where N is its index.
#[derive(Debug)]
pub(crate) struct Run {
    /// An anonymous request is of no visit.
    pub(crate) visit: Option<usize>,
    pub(crate) step: Step,
    /// Also false for one that was dropped, or whose show failed.
    pub(crate) has_succeeded: bool,
    /// For an action that has ended, how many runs had begun by then.
    pub(crate) ended_at: Option<usize>,
    /// Whether it is an action that succeeded, and whose commit failed.
    pub(crate) is_undone: bool,
}

/// Layout data.
#[derive(Clone, Default)]
pub(crate) struct LastMarker(pub(crate) String);

/// Scope state, which tells whether it has been closed.
#[derive(Clone, Default)]
pub(crate) struct Connection(pub(crate) Arc<AtomicBool>);

pub(crate) struct World {
    pub(crate) rng: Rng,
    pub(crate) runs: Vec<Run>,
    pub(crate) faults: Vec<String>,
    /// The visit that is being sent.
    pub(crate) current: Option<Arc<Visit>>,
}

#[derive(Clone)]
pub(crate) struct Shared(pub(crate) Arc<Mutex<World>>);

pub(crate) fn session(nav: &NavigationRequest) -> Session {
    visitor::<User>(nav).map_err(drop)
}

impl Shared {
    pub(crate) fn lock(&self) -> MutexGuard<'_, World> {
        self.0.lock().unwrap()
    }

    pub(crate) async fn pause(&self) {
        let millis = self.lock().rng.u64(..40).saturating_sub(10);
        if millis > 0 {
            tokio::time::sleep(Duration::from_millis(millis)).await;
        }
    }

    fn chance(&self) -> Result<(), BoxError> {
        match self.lock().rng.u8(..50) {
            0..4 => Err("out of ink".into()),
            4 | 5 => Err(NavigationError::new(StatusCode::FORBIDDEN).into()),
            6 => Err(Redirect::external("https://elsewhere.example/").into()),
            _ => Ok(()),
        }
    }

    /// A filter or a fetch. It gives its marker, and the visitor's name if it reads that.
    pub(crate) async fn run(self, step: Step, nav: NavigationRequest) -> Result<String, BoxError> {
        let visit = nav.get::<Arc<Visit>>().ok();
        let index = {
            let mut world = self.lock();
            if visit
                .as_ref()
                .is_some_and(|it| !it.allowed.contains_key(&step.id))
            {
                world
                    .faults
                    .push(format!("step {} ran behind a guard that refused", step.id));
            }
            world.runs.push(Run {
                visit: visit.as_ref().map(|it| it.number),
                step,
                has_succeeded: false,
                ended_at: None,
                is_undone: false,
            });
            world.runs.len() - 1
        };
        let (mut text, connection) = (format!("#{index}#"), nav.get::<Connection>());
        nav.set_layout_data(LastMarker(text.clone()));
        nav.append_header(SET_COOKIE, format!("c{index}={text}").parse()?);
        if step.sets_header {
            nav.append_header("x-marker".parse()?, text.parse()?);
        }

        self.pause().await;
        let has_state =
            visit.is_some_and(|it| it.allowed.get(&step.id).is_some_and(|it| it.has_state));
        if has_state && connection.is_ok_and(|it| it.0.load(Ordering::Relaxed)) {
            self.lock()
                .faults
                .push(format!("the state was closed under step {}", step.id));
        }
        if step.cache != Some(Cache::Public) {
            text += &self.read_visitor(step, &nav, false);
        }
        self.chance()?;
        self.lock().runs[index].has_succeeded = true;
        Ok(text)
    }

    /// An action, which refuses half of its forms.
    pub(crate) async fn act(self, step: Step, nav: NavigationRequest) -> Result<(), BoxError> {
        let (index, visit) = (self.lock().runs.len(), nav.get::<Arc<Visit>>()?);
        let result = self.clone().run(step, nav.clone()).await;
        let mut world = self.lock();
        if visit.allowed.get(&step.id).is_some_and(|it| it.has_state)
            && nav.get::<Connection>().is_err()
        {
            world
                .faults
                .push(format!("action {} has lost its state", step.id));
        }
        world.runs[index].ended_at = Some(world.runs.len());
        result?;
        match world.rng.bool() {
            true => Ok(()),
            false => Err(Invalid::form("No.").into()),
        }
    }

    /// A layer around actions.
    pub(crate) async fn transact(
        self,
        nav: NavigationRequest,
        next: Inner<Redirect>,
    ) -> Result<Redirect, BoxError> {
        let visit = nav.get::<Arc<Visit>>()?.number;
        let success = next.run(nav).await?;
        self.chance().inspect_err(|_| {
            let is_own = |it: &&mut Run| (it.visit, it.step.kind) == (Some(visit), Kind::Action);
            self.lock().runs.iter_mut().find(is_own).unwrap().is_undone = true;
        })?;
        Ok(success)
    }

    /// The show of `step`, which got `data` from it.
    pub(crate) fn show(
        &self,
        step: Step,
        nav: &NavigationRequest,
        data: &str,
    ) -> Result<String, BoxError> {
        let name = self.read_visitor(step, nav, true);
        self.chance()?;
        Ok(format!("{data}{name}"))
    }

    fn read_visitor(&self, step: Step, nav: &NavigationRequest, is_show: bool) -> String {
        let visit = nav.get::<Arc<Visit>>().unwrap();
        let place = visit.allowed.get(&step.id).copied().unwrap_or_default();
        let realm = if is_show {
            place.realm_of_show
        } else {
            place.realm
        };
        let Some(realm) = realm.filter(|_| step.reads_visitor) else {
            return String::new();
        };
        let seen = session(nav);
        if seen != visit.sessions[realm] {
            let fault = format!(
                "step {} saw {seen:?}, and not the session around it",
                step.id
            );
            self.lock().faults.push(fault);
        }
        seen.ok().flatten().map(|it| it.name).unwrap_or_default()
    }
}
