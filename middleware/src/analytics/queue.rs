//! What the layer, the handles and the worker share.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};

use futures_channel::oneshot;
use futures_util::task::AtomicWaker;

use super::Event;
use crate::util::lock;

/// The most that a browser's `sendBeacon` takes.
const MAX_BATCH_BYTES: usize = 64 * 1024;

#[derive(Debug)]
pub(super) struct Queue {
    state: Mutex<State>,
    pub(super) worker: AtomicWaker,
    capacity: usize,
    pub(super) batch_size: usize,
}

#[derive(Debug, Default)]
pub(super) struct State {
    pub(super) events: VecDeque<Event>,
    /// How many events the sink has been given and not answered for. They count as held.
    sending: usize,
    pub(super) dropped: u64,
    /// Whether everything is to be sent now.
    pub(super) is_urgent: bool,
    /// Dropping one of these tells its caller that the flush is done.
    pub(super) flushes: Vec<oneshot::Sender<()>>,
    pub(super) is_closed: bool,
    has_worker_gone: bool,
}

impl Queue {
    pub(super) fn new(capacity: usize, batch_size: usize) -> Arc<Self> {
        Arc::new(Self {
            state: Mutex::default(),
            worker: AtomicWaker::new(),
            capacity,
            batch_size: batch_size.min(capacity).max(1),
        })
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    pub(super) fn push(&self, event: Event) {
        let mut state = self.lock();
        if state.is_closed || state.events.len() + state.sending >= self.capacity {
            state.dropped += 1;
            return;
        }
        state.events.push_back(event);
        // The first event starts the worker's timer, and a full batch ends it.
        let matters = state.events.len() == 1 || state.events.len() == self.batch_size;
        drop(state);
        if matters {
            self.worker.wake();
        }
    }

    pub(super) fn hurry(&self) {
        self.lock().is_urgent = true;
        self.worker.wake();
    }

    pub(super) fn flush(&self) -> oneshot::Receiver<()> {
        let (done, flushed) = oneshot::channel();
        let mut state = self.lock();
        if !state.has_worker_gone {
            state.flushes.push(done);
        }
        drop(state);
        self.hurry();
        flushed
    }

    pub(super) fn close(&self) {
        self.lock().is_closed = true;
        self.hurry();
    }

    /// Gives up on all that is queued, once there is no worker to send it.
    pub(super) fn abandon(&self) {
        let mut state = self.lock();
        (state.is_closed, state.has_worker_gone) = (true, true);
        state.dropped += std::mem::take(&mut state.events).len() as u64;
        state.flushes.clear();
    }

    /// Takes the next batch. `state` is this queue's.
    pub(super) fn take(&self, state: &mut State) -> (Vec<Event>, Receipt<'_>) {
        let mut bytes = 0;
        let fitting = state
            .events
            .iter()
            .take(self.batch_size)
            .take_while(|event| {
                let is_first = bytes == 0;
                bytes += event.max_bytes();
                is_first || bytes <= MAX_BATCH_BYTES
            });
        let count = fitting.count();
        state.sending += count;
        let receipt = Receipt {
            queue: self,
            count,
            is_sent: false,
        };
        (state.events.drain(..count).collect(), receipt)
    }
}

/// Accounts for a batch when it is dropped, however its sending ended.
pub(super) struct Receipt<'a> {
    queue: &'a Queue,
    count: usize,
    is_sent: bool,
}

impl Receipt<'_> {
    pub(super) fn confirm(mut self) {
        self.is_sent = true;
    }
}

impl Drop for Receipt<'_> {
    fn drop(&mut self) {
        let mut state = self.queue.lock();
        state.sending -= self.count;
        if !self.is_sent {
            state.dropped += self.count as u64;
        }
    }
}
