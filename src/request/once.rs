//! Work that several steps of a navigation need, and that must not be done twice.

use std::any::TypeId;
use std::borrow::Borrow;
use std::sync::Arc;

use futures_util::FutureExt;
use futures_util::future::Map;

use super::NavigationRequest;
use super::data::cloned;
use super::log::{FrameId, Opened, Topic};
use crate::once::{Joined, Once, Start};
use crate::platform::{AnyArc, BoxFuture, MaybeSend, MaybeSync};

pub(super) struct Work {
    /// Held so that its address is not used again.
    key: AnyArc,
    result: TypeId,
    once: Once<AnyArc>,
}

impl Work {
    pub(super) fn topic(&self) -> Topic {
        Topic::Once(Arc::as_ptr(&self.key).addr())
    }
}

impl Borrow<Once<AnyArc>> for Work {
    fn borrow(&self) -> &Once<AnyArc> {
        &self.once
    }
}

impl NavigationRequest {
    /// Does `work` once in this navigation, however many steps ask and however often they are retried
    /// or its URL is rewritten. Those with the same `key`, by address, share its result.
    ///
    /// A retry does not repeat the work, so it keeps what the work wrote, such as a renewed cookie. If
    /// all who wait for it are dropped, the next to ask begins it again.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tower_nav::BoxError> {
    /// let (nav, key) = (tower_nav::NavigationRequest::parse("/")?, std::sync::Arc::new(()));
    /// assert_eq!(nav.once(&key, async |_| "first").await, "first");
    /// assert_eq!(nav.once(&key, async |_| "second").await, "first");
    /// # Ok(()) }
    /// ```
    pub fn once<K, F, Fut, T>(&self, key: &Arc<K>, work: F) -> BoxFuture<'static, T>
    where
        K: MaybeSend + MaybeSync + 'static,
        F: FnOnce(Self) -> Fut + MaybeSend + 'static,
        Fut: Future<Output = T> + MaybeSend,
        T: Clone + MaybeSend + MaybeSync + 'static,
    {
        Box::pin(self.join_once(key.clone(), |nav, _| work(nav)))
    }

    /// Whether this handle's step has written anything: data, a header, a hand-off. Inside
    /// [`once`](Self::once), only what that work wrote counts.
    pub fn has_written(&self) -> bool {
        self.read(|view| {
            let log = view.log;
            let is_once = |id: &_| matches!(log.entry(*id).kind(), Some(Opened::Once(_)));
            let own = log.around(self.frame).find(is_once);
            log.since(own.unwrap_or(FrameId::ROOT)).rev().any(|id| {
                let entry = log.entry(id);
                entry.note().is_some()
                    && entry.place == self.place
                    && log.around(id).find(is_once) == own
                    && view.survives(id)
            })
        })
    }

    pub(crate) fn join_once<F, Fut, T>(
        &self,
        key: AnyArc,
        work: F,
    ) -> Map<Joined<AnyArc>, fn(AnyArc) -> T>
    where
        F: FnOnce(Self, Start) -> Fut + MaybeSend + 'static,
        Fut: Future<Output = T> + MaybeSend,
        T: Clone + MaybeSend + MaybeSync + 'static,
    {
        let (once, nav) = self.open_once(key, TypeId::of::<T>());
        let joined = Once::join(once, async |start| {
            Arc::new(work(nav, start).await) as AnyArc
        });
        joined.map(|result| cloned(Some(result)).expect("it was chosen by its type"))
    }

    /// The navigation's work with this key and result, and the handle to do it with.
    fn open_once(&self, key: AnyArc, result: TypeId) -> (Arc<Work>, Self) {
        let topic = Topic::Once(Arc::as_ptr(&key).addr());
        let mut log = self.log().lock(None);
        let earlier = log.on(topic).find_map(|id| match log.entry(id).kind()? {
            Opened::Once(work) if work.result == result => Some(work.clone()),
            _ => None,
        });
        let work = earlier.unwrap_or_else(|| {
            Arc::new(Work {
                key,
                result,
                once: Once::default(),
            })
        });
        let frame = log.open(
            self.frame,
            self.place,
            Opened::Once(work.clone()),
            Some(topic),
        );
        (work, self.in_frame(frame))
    }
}
