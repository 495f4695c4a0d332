//! Futures that a client keeps going while their owner is not polling them.

use std::future::poll_fn;
use std::pin::Pin;
use std::sync::{Arc, Weak};
use std::task::{Context, Poll, ready};

use futures_util::future::maybe_done;

use crate::platform::{BoxFuture, Lock, MaybeSend, dyn_send};

/// Refers to them weakly, so that each is still dropped with its owner.
#[derive(Default)]
pub(crate) struct Background(Lock<Vec<Weak<Task>>>);

type Task = Lock<dyn_send!(Future<Output = ()> + Unpin)>;

impl Background {
    /// Gives a future with the same output, which must not be finished before the last [`poll`](Self::poll).
    pub(crate) fn adopt<T: MaybeSend + 'static>(
        &self,
        future: BoxFuture<'static, T>,
    ) -> BoxFuture<'static, T> {
        let task = Arc::new(Lock::new(maybe_done(future)));
        self.0.lock().push(Arc::downgrade(&task) as Weak<Task>);
        Box::pin(poll_fn(move |cx| {
            let mut task = task.lock();
            ready!(Pin::new(&mut *task).poll(cx));
            Pin::new(&mut *task)
                .take_output()
                .map_or(Poll::Pending, Poll::Ready)
        }))
    }

    pub(crate) fn poll(&self, cx: &mut Context<'_>) {
        let tasks = self.0.lock().clone();
        for task in tasks.iter().filter_map(Weak::upgrade) {
            let _ = Pin::new(&mut *task.lock()).poll(cx);
        }
    }
}
