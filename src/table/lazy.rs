use std::sync::{Arc, LazyLock};

use super::lookup::Found;
use super::route_info::RouteInfo;
use super::verdict::Verdict;
use super::{Awaited, Table};
use crate::error::panic::contain;
use crate::error::{BuildError, Fault, SharedError};
use crate::location::Shape;
use crate::pattern::Captures;
use crate::platform::{MaybeSend, dyn_send};

/// The table of a scope that is built on first use.
pub(crate) enum LazyTable {
    Built(LazyLock<Built, Box<dyn_send!(FnOnce() -> Built)>>),
    Awaited(Arc<Awaited>),
}

type Built = Result<Arc<Table>, SharedError>;

impl LazyTable {
    pub(crate) fn new(
        build: impl FnOnce() -> Result<Table, BuildError> + MaybeSend + 'static,
    ) -> Self {
        Self::Built(LazyLock::new(Box::new(|| {
            let built = contain(|| Ok(build())).unwrap_or_else(|panic| {
                let (setting, reason) = ("a lazy scope".into(), panic.to_string());
                let faults = vec![Fault::Setting { setting, reason }];
                Err(BuildError { faults })
            });
            built.map(Arc::new).map_err(|error| Arc::new(error) as _)
        })))
    }

    /// Gives the table, if it is there or can be built at once.
    pub(super) fn force(&self) -> Result<&Arc<Table>, Box<Verdict>> {
        let table = match self {
            Self::Built(built) => built.as_ref().map_err(|it| Verdict::Broken(it.clone())),
            Self::Awaited(scope) => scope
                .table
                .get()
                .ok_or_else(|| Verdict::Unloaded(scope.clone())),
        };
        table.map_err(Box::new)
    }
}

impl Table {
    /// Goes on into the table of a lazy scope, if what was found is one.
    pub(super) fn enter_lazy(
        &self,
        path: &str,
        shape: Shape,
        found: &mut Found,
    ) -> Result<(), Box<Verdict>> {
        let stand_in = &self.entries[found.index];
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
            let index = self.miss(path, shape, &mut captures);
            let scope = |entry: &RouteInfo| entry.scopes().last().map(Arc::as_ptr);
            if scope(&self.entries[index]) != scope(stand_in) {
                (found.within, found.index, found.captures) = (within, index, captures);
            }
        }
        Ok(())
    }
}
