use std::time::Duration;

use tower_nav::{BoxError, MaybeSend};
use tower_service::Service;

use super::queue::Queue;
use super::worker::Timing;
use super::{AnalyticsHandle, AnalyticsLayer, Event, Worker};
use crate::platform::spawn;

/// Sets up an [`AnalyticsLayer`].
#[derive(Clone, Debug)]
#[must_use = "call `spawn` or `pair` to get the layer"]
pub struct AnalyticsBuilder {
    capacity: usize,
    batch_size: usize,
    timing: Timing,
    includes_query: bool,
}

impl AnalyticsBuilder {
    pub(super) fn new() -> Self {
        Self {
            capacity: 1000,
            batch_size: 50,
            timing: Timing {
                interval: Duration::from_secs(5),
                send_timeout: Duration::from_secs(10),
            },
            includes_query: false,
        }
    }

    /// Sets how many events are held, queued or being sent; past that, new ones are dropped. The
    /// default is 1,000.
    pub fn capacity(mut self, events: usize) -> Self {
        self.capacity = events;
        self
    }

    /// Sets how many events make a full batch, which is sent at once. The default is 50.
    pub fn batch_size(mut self, events: usize) -> Self {
        self.batch_size = events;
        self
    }

    /// Sets how long an event waits for its batch to fill. The default is 5 seconds.
    pub fn interval(mut self, interval: Duration) -> Self {
        self.timing.interval = interval;
        self
    }

    /// Sets how long the sink has to take a batch before that is dropped. The default is 10 seconds.
    pub fn send_timeout(mut self, limit: Duration) -> Self {
        self.timing.send_timeout = limit;
        self
    }

    /// With `true`, URLs and referrers keep their queries. By default they do not, since queries
    /// hold searches and tokens.
    pub fn include_query(mut self, include: bool) -> Self {
        self.includes_query = include;
        self
    }

    /// Makes the layer, and starts the task that sends to `sink`.
    ///
    /// # Panics
    ///
    /// On a native target, outside a tokio runtime. [`pair`](Self::pair) does not.
    pub fn spawn<S>(self, sink: S) -> AnalyticsLayer
    where
        S: Service<Vec<Event>, Error: Into<BoxError>, Future: MaybeSend> + MaybeSend + 'static,
    {
        let (layer, worker) = self.pair(sink);
        spawn(worker);
        layer
    }

    /// Like [`spawn`](Self::spawn), but leaves it to you to run the worker.
    pub fn pair<S>(self, sink: S) -> (AnalyticsLayer, Worker)
    where
        S: Service<Vec<Event>, Error: Into<BoxError>, Future: MaybeSend> + MaybeSend + 'static,
    {
        let queue = Queue::new(self.capacity, self.batch_size);
        let layer = AnalyticsLayer {
            handle: AnalyticsHandle::new(queue.clone()),
            includes_query: self.includes_query,
        };
        (layer, Worker::new(queue, sink, self.timing))
    }
}
