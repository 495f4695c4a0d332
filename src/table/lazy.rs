use std::sync::{Arc, LazyLock};

use super::Table;
use super::verdict::Verdict;
use crate::error::panic::contain;
use crate::error::{BuildError, Fault};
use crate::platform::{MaybeSend, MaybeSync, dyn_shared};

/// The table of a scope that is built on first use.
pub(crate) struct LazyTable(Box<dyn_shared!(Force)>);

/// The seam: only an app that makes a lazy scope downloads the code to build one.
trait Force {
    fn force(&self) -> Result<&Arc<Table>, Box<Verdict>>;
}

impl LazyTable {
    pub(crate) fn new(
        build: impl FnOnce() -> Result<Table, BuildError> + MaybeSend + MaybeSync + 'static,
    ) -> Self {
        Self(Box::new(LazyLock::new(|| {
            contain(|| Ok(build().map(Arc::new))).unwrap_or_else(|panic| {
                let (setting, reason) = ("a lazy scope".into(), panic.to_string());
                let faults = vec![Fault::Setting { setting, reason }];
                Err(BuildError { faults })
            })
        })))
    }

    pub(super) fn force(&self) -> Result<&Arc<Table>, Box<Verdict>> {
        self.0.force()
    }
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
