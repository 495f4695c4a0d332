use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use crate::error::panic::contain_hook;
use crate::platform::{Lock, MaybeSend, MaybeSync, dyn_shared, opaque_debug};

/// Typed messages between views. Clones are the same channel.
///
/// Subscribers get every message in the order sent. One that is sent during a delivery, as from a
/// subscriber, waits for that delivery to end.
///
/// ```
/// use std::sync::mpsc;
/// use tower_nav::navigator::Channel;
///
/// let cart_size = Channel::replaying();
/// cart_size.send(3);
///
/// let (badge, seen) = mpsc::channel();
/// let subscription = cart_size.subscribe(move |size: &u32| badge.send(*size).unwrap());
/// cart_size.send(4);
/// drop(subscription);
/// cart_size.send(5);
/// assert_eq!(Vec::from_iter(seen), [3, 4]);
/// ```
pub struct Channel<T>(Arc<Lock<Inner<T>>>);

opaque_debug!(Channel<T>);

struct Inner<T> {
    subscribers: Registry<Subscriber<T>>,
    /// Each message with the ids of those who are to get it.
    queue: VecDeque<(Arc<T>, Range<u64>)>,
    is_delivering: bool,
    replays: bool,
    last: Option<Arc<T>>,
}

type Subscriber<T> = Arc<dyn_shared!(Fn(&T))>;

impl<T: MaybeSend + MaybeSync + 'static> Channel<T> {
    /// A channel whose subscribers get only what is sent after they subscribe.
    pub fn new() -> Self {
        Self::with_replay(false)
    }

    /// A channel that gives each new subscriber the last message, if there was one.
    pub fn replaying() -> Self {
        Self::with_replay(true)
    }

    fn with_replay(replays: bool) -> Self {
        let (subscribers, queue) = Default::default();
        Self(Arc::new(Lock::new(Inner {
            subscribers,
            queue,
            is_delivering: false,
            replays,
            last: None,
        })))
    }

    /// Sends a message to the present subscribers.
    pub fn send(&self, message: T) {
        let message = Arc::new(message);
        let mut inner = self.0.lock();
        let replaced = inner.replays.then(|| inner.last.replace(message.clone()));
        let audience = 0..inner.subscribers.next_id;
        inner.queue.push_back((message, audience));
        drop(inner);
        drop(replaced);
        self.deliver();
    }

    /// Calls `subscriber` with each message, until the subscription is dropped.
    pub fn subscribe(
        &self,
        subscriber: impl Fn(&T) + MaybeSend + MaybeSync + 'static,
    ) -> Subscription {
        let mut inner = self.0.lock();
        let id = inner.subscribers.add(Arc::new(subscriber));
        let replay = inner.last.clone().map(|last| (last, id..id + 1));
        inner.queue.extend(replay);
        drop(inner);
        self.deliver();

        let channel = Arc::downgrade(&self.0);
        Subscription::new(move || {
            drop(channel.upgrade().map(|it| it.lock().subscribers.remove(id)))
        })
    }

    pub(super) fn last(&self) -> Option<Arc<T>> {
        self.0.lock().last.clone()
    }

    /// No lock is held while a subscriber runs, so that it can send, subscribe and unsubscribe.
    fn deliver(&self) {
        if std::mem::replace(&mut self.0.lock().is_delivering, true) {
            return;
        }
        loop {
            let mut inner = self.0.lock();
            let Some((message, mut audience)) = inner.queue.pop_front() else {
                inner.is_delivering = false;
                return;
            };
            drop(inner);
            while let Some((id, subscriber)) = self.first_in(&audience) {
                audience.start = id + 1;
                contain_hook(|| subscriber(&message));
            }
        }
    }

    fn first_in(&self, audience: &Range<u64>) -> Option<(u64, Subscriber<T>)> {
        let entries = &self.0.lock().subscribers.entries;
        let first = entries.get(entries.partition_point(|(id, _)| *id < audience.start))?;
        audience.contains(&first.0).then(|| first.clone())
    }
}

impl<T: MaybeSend + MaybeSync + 'static> Default for Channel<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Clone for Channel<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Values in the order added, each with an id by which a [`Subscription`] removes it.
pub(super) struct Registry<T> {
    pub(super) entries: Vec<(u64, T)>,
    next_id: u64,
}

impl<T> Registry<T> {
    pub(super) fn add(&mut self, value: T) -> u64 {
        self.entries.push((self.next_id, value));
        self.next_id += 1;
        self.next_id - 1
    }

    pub(super) fn remove(&mut self, id: u64) -> Option<T> {
        let index = self.entries.iter().position(|(own, _)| *own == id)?;
        Some(self.entries.remove(index).1)
    }
}

impl<T> Default for Registry<T> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            next_id: 0,
        }
    }
}

/// Keeps a subscriber, an observer or a leave guard in place until it is dropped.
#[must_use = "dropping a subscription ends it; call `detach` to keep it for good"]
pub struct Subscription(Option<Box<dyn_shared!(FnOnce())>>);

opaque_debug!(Subscription);

impl Subscription {
    pub(super) fn new(end: impl FnOnce() + MaybeSend + MaybeSync + 'static) -> Self {
        Self(Some(Box::new(end)))
    }

    /// Leaves it in place for as long as what it is subscribed to.
    pub fn detach(mut self) {
        self.0 = None;
    }
}

impl Drop for Subscription {
    fn drop(&mut self) {
        if let Some(end) = self.0.take() {
            end();
        }
    }
}
