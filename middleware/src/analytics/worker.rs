use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use futures_util::future::{Either, select};
use futures_util::lock::Mutex;
use futures_util::stream::FuturesOrdered;
use futures_util::{FutureExt, StreamExt};
use tower_nav::{BoxError, BoxFuture, MaybeSend};
use tower_service::Service;

use super::Event;
use super::queue::{Queue, Receipt};
use crate::platform::{HideListener, sleep, warn};
use crate::util::{contain, opaque_debug};

/// The future that takes events from the queue to the sink. See
/// [`AnalyticsBuilder::pair`](super::AnalyticsBuilder::pair).
///
/// It ends, after a last flush, on shutdown or once every layer and handle is dropped.
#[must_use = "no event is sent unless the worker is polled"]
pub struct Worker {
    running: BoxFuture<'static, ()>,
    queue: Arc<Queue>,
}

opaque_debug!(Worker);

#[derive(Clone, Copy, Debug)]
pub(super) struct Timing {
    pub(super) interval: Duration,
    pub(super) send_timeout: Duration,
}

impl Worker {
    pub(super) fn new<S>(queue: Arc<Queue>, sink: S, timing: Timing) -> Self
    where
        S: Service<Vec<Event>, Error: Into<BoxError>, Future: MaybeSend> + MaybeSend + 'static,
    {
        Self {
            running: Box::pin(run(queue.clone(), sink, timing)),
            queue,
        }
    }
}

impl Future for Worker {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        let poll = self.running.as_mut().poll(cx);
        poll.map(|()| self.queue.abandon())
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.queue.abandon();
    }
}

/// Sends one batch at a time. A flush sends all at once, since the page may be gone before the sink
/// has answered for the batch before.
async fn run<S>(queue: Arc<Queue>, sink: S, timing: Timing)
where
    S: Service<Vec<Event>, Error: Into<BoxError>>,
{
    let hidden = queue.clone();
    let _listener = HideListener::new(move || hidden.hurry());
    let sink = Mutex::new(Some(sink));
    // In order, so that a flush comes out after every batch that was put in before it.
    let mut sending = FuturesOrdered::new();
    let (mut timer, mut is_due) = (pin!(None), false);

    poll_fn(|cx| {
        queue.worker.register(cx.waker());
        loop {
            while let Poll::Ready(Some(flush)) = sending.poll_next_unpin(cx) {
                drop::<Vec<_>>(flush);
            }

            let mut state = queue.lock();
            let is_urgent = std::mem::take(&mut state.is_urgent) || state.is_closed;
            let before = sending.len();
            while !state.events.is_empty() {
                let is_ripe = is_due || state.events.len() >= queue.batch_size;
                if !(is_urgent || (is_ripe && sending.is_empty())) {
                    break;
                }
                let (batch, receipt) = queue.take(&mut state);
                let send = send(&sink, batch, receipt, timing.send_timeout);
                sending.push_back(send.map(|()| Vec::new()).left_future());
            }
            if is_urgent && !state.flushes.is_empty() {
                let flushes = std::mem::take(&mut state.flushes);
                sending.push_back(std::future::ready(flushes).right_future());
            }
            let (is_empty, is_closed) = (state.events.is_empty(), state.is_closed);
            drop(state);

            if is_empty {
                timer.set(None);
                is_due = false;
            } else if timer.is_none() {
                timer.set(Some(sleep(timing.interval)));
            }
            if sending.len() > before {
                continue;
            }
            if is_closed && sending.is_empty() {
                return Poll::Ready(());
            }
            let running = timer.as_mut().as_pin_mut().filter(|_| !is_due);
            if running.is_none_or(|timer| timer.poll(cx).is_pending()) {
                return Poll::Pending;
            }
            is_due = true;
        }
    })
    .await;
}

async fn send<S>(sink: &Mutex<Option<S>>, batch: Vec<Event>, receipt: Receipt<'_>, limit: Duration)
where
    S: Service<Vec<Event>, Error: Into<BoxError>>,
{
    const WHAT: &str = "analytics events were dropped";
    match select(pin!(contain(call(sink, batch))), pin!(sleep(limit))).await {
        Either::Left((Ok(()), _)) => receipt.confirm(),
        Either::Left((Err(error), _)) => warn(WHAT, &error),
        Either::Right(_) => warn(WHAT, &"the sink gave no answer"),
    }
}

/// Holds the sink only until it is called, so that it need not be `Clone` for calls to overlap.
async fn call<S>(sink: &Mutex<Option<S>>, batch: Vec<Event>) -> Result<(), BoxError>
where
    S: Service<Vec<Event>, Error: Into<BoxError>>,
{
    let mut held = sink.lock().await;
    let service = held.as_mut().ok_or("the sink has failed for good")?;
    let readiness = poll_fn(|cx| service.poll_ready(cx).map_err(Into::into)).await;
    if let Err(error) = readiness {
        // A service that fails to become ready must not be used again.
        *held = None;
        return Err(error);
    }
    let sent = service.call(batch);
    drop(held);
    sent.await.map(drop).map_err(Into::into)
}
