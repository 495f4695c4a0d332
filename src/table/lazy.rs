use std::sync::{Arc, LazyLock};

use super::Table;
use super::lookup::Found;
use super::route_info::RouteInfo;
use super::verdict::Verdict;
use crate::error::panic::contain;
use crate::error::{BuildError, Fault};
use crate::location::Shape;
use crate::pattern::Captures;
use crate::platform::{MaybeSend, MaybeSync, dyn_shared};

/// The table of a scope that is built on first use.
pub(crate) struct LazyTable {
    table: Box<dyn_shared!(Force)>,
    /// With `table`, the seam: only an app that makes a lazy scope downloads the code for one.
    pub(super) enter: Enter,
}

type Enter = fn(&Table, &str, Shape, &mut Found) -> Result<(), Box<Verdict>>;

/// Gives the table, if it is there or can be built at once.
pub(crate) trait Force {
    fn force(&self) -> Result<&Arc<Table>, Box<Verdict>>;
}

impl LazyTable {
    pub(crate) fn new(
        build: impl FnOnce() -> Result<Table, BuildError> + MaybeSend + MaybeSync + 'static,
    ) -> Self {
        Self::from_force(LazyLock::new(|| {
            contain(|| Ok(build().map(Arc::new))).unwrap_or_else(|panic| {
                let (setting, reason) = ("a lazy scope".into(), panic.to_string());
                let faults = vec![Fault::Setting { setting, reason }];
                Err(BuildError { faults })
            })
        }))
    }

    pub(crate) fn from_force(table: impl Force + MaybeSend + MaybeSync + 'static) -> Self {
        let table = Box::new(table);
        Self { table, enter }
    }

    pub(super) fn force(&self) -> Result<&Arc<Table>, Box<Verdict>> {
        self.table.force()
    }
}

/// Goes on from the lazy scope that was `found` in `outer`.
fn enter(outer: &Table, path: &str, shape: Shape, found: &mut Found) -> Result<(), Box<Verdict>> {
    let stand_in = &outer.entries[found.index];
    let Some(inner) = stand_in.lazy().map(LazyTable::force).transpose()? else {
        return Ok(());
    };
    let within = found.within.replace(inner.clone());
    found.captures = Captures::default();
    inner.fill(path, shape, found);
    inner.enter_lazy(path, shape, found)?;

    // If it is a miss of the scope as a whole, that scope may not be the one to answer for it.
    let is_inner = found
        .within
        .as_ref()
        .is_some_and(|it| Arc::ptr_eq(it, inner));
    if is_inner && found.index == inner.last_resort {
        let mut captures = Captures::default();
        let index = outer.miss(path, shape, &mut captures);
        let scope = |entry: &RouteInfo| entry.scopes().last().map(Arc::as_ptr);
        if scope(&outer.entries[index]) != scope(stand_in) {
            (found.within, found.index, found.captures) = (within, index, captures);
        }
    }
    Ok(())
}

type Built = Result<Arc<Table>, BuildError>;

impl<F: FnOnce() -> Built> Force for LazyLock<Built, F> {
    fn force(&self) -> Result<&Arc<Table>, Box<Verdict>> {
        self.as_ref().map_err(|error| {
            let error = error.clone();
            Box::new(Verdict::Broken(Box::new(move || error.clone().into())))
        })
    }
}
