//! The count of a router's running actions.

use futures_channel::oneshot;

use crate::platform::Lock;

#[derive(Default)]
pub(crate) struct RunningActions(Lock<Counts>);

#[derive(Default)]
struct Counts {
    running: usize,
    /// Those that have outlived their requests.
    abandoned: usize,
    /// Dropped when none is running.
    waiters: Vec<oneshot::Sender<()>>,
}

impl RunningActions {
    pub(crate) fn begin(&self) {
        self.0.lock().running += 1;
    }

    pub(crate) fn end(&self) {
        let mut counts = self.0.lock();
        counts.running -= 1;
        if counts.running == 0 {
            let waiters = std::mem::take(&mut counts.waiters);
            drop((counts, waiters));
        }
    }

    pub(crate) fn abandon(&self) {
        self.0.lock().abandoned += 1;
    }

    pub(crate) fn end_abandoned(&self) {
        self.0.lock().abandoned -= 1;
    }

    pub(crate) fn abandoned(&self) -> usize {
        self.0.lock().abandoned
    }

    pub(crate) async fn ended(&self) {
        let (waiter, dropped) = oneshot::channel();
        {
            let mut counts = self.0.lock();
            if counts.running == 0 {
                return;
            }
            counts.waiters.retain(|it| !it.is_canceled());
            counts.waiters.push(waiter);
        }
        let _ = dropped.await;
    }
}
