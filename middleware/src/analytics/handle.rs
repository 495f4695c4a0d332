use std::sync::Arc;

use super::queue::Queue;

/// Flushes and stops an [`AnalyticsLayer`](super::AnalyticsLayer), and tells what it has lost.
#[derive(Clone, Debug)]
pub struct AnalyticsHandle(Arc<Open>);

/// Closes the queue when the last layer and handle are gone, which lets the worker end.
#[derive(Debug)]
struct Open(Arc<Queue>);

impl Drop for Open {
    fn drop(&mut self) {
        self.0.close();
    }
}

impl AnalyticsHandle {
    pub(super) fn new(queue: Arc<Queue>) -> Self {
        Self(Arc::new(Open(queue)))
    }

    pub(super) fn queue(&self) -> &Arc<Queue> {
        &self.0.0
    }

    /// Sends all that is queued, and waits until the sink has answered or
    /// [timed out](super::AnalyticsBuilder::send_timeout).
    pub async fn flush(&self) {
        // The worker answers by dropping the other end.
        let _ = self.queue().flush().await;
    }

    /// [Flushes](Self::flush) and ends the worker. Later events are dropped.
    pub async fn shutdown(&self) {
        self.queue().close();
        self.flush().await;
    }

    /// How many events have been lost: to a full queue, to a sink that failed or timed out, or after
    /// shutdown.
    pub fn dropped(&self) -> u64 {
        self.queue().lock().dropped
    }
}
