//! Erasing the type of a fetch. A table can have hundreds, so as little as possible is compiled for
//! each: the rest is generic over the data alone.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use pin_project_lite::pin_project;
use tower::BoxError;

use super::Step;
use super::erase::{Running, oneshot};
use super::from_fn::StepFn;
use crate::platform::{AnyArc, AnyBox, MaybeSend, MaybeSync, dyn_shared};
use crate::request::{Fetcher, NavigationRequest, Note};

pub(crate) type Describer<T> = Box<dyn_shared!(Fn(&T) -> AnyArc)>;

pub(super) fn describe<T>(describers: &[Describer<T>], data: &T, nav: &NavigationRequest) {
    let computed = describers.iter().map(|describe| describe(data));
    computed.for_each(|value| nav.write(Note::Metadata(value)));
}

pub(super) fn from_fn<F, Fut, T: 'static>(f: StepFn<F>, packer: Packer<T>) -> Arc<dyn Fetcher>
where
    F: FnOnce(NavigationRequest) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
    Fut: Future<Output = Result<T, BoxError>> + MaybeSend + 'static,
{
    Arc::new(FromFn(f.0, packer))
}

pub(super) fn from_service<S, T: 'static>(service: S, packer: Packer<T>) -> Arc<dyn Fetcher>
where
    S: Step<NavigationRequest, Response = T>,
{
    Arc::new(FromFn(move |nav| oneshot(service, nav), packer))
}

struct FromFn<F, T>(F, Packer<T>);

impl<F, Fut, T: 'static> Fetcher for FromFn<F, T>
where
    F: FnOnce(NavigationRequest) -> Fut + Clone + MaybeSend + MaybeSync,
    Fut: Future<Output = Result<T, BoxError>> + MaybeSend + 'static,
{
    fn call(&self, nav: NavigationRequest) -> Running<AnyBox> {
        Box::pin(Packing {
            packer: self.1.for_request(&nav),
            fetching: self.0.clone()(nav),
        })
    }
}

pin_project! {
    struct Packing<Fut, T> {
        #[pin]
        fetching: Fut,
        packer: Packer<T>,
    }
}

impl<Fut: Future<Output = Result<T, BoxError>>, T> Future for Packing<Fut, T> {
    type Output = Result<AnyBox, BoxError>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        this.packer.finish(this.fetching.poll(cx))
    }
}

/// What is done with a fetch's result.
pub(super) struct Packer<T> {
    /// Most fetches have none, and so have no reference count to touch.
    describers: Option<Arc<[Describer<T>]>>,
    nav: Option<NavigationRequest>,
    pack: fn(T) -> AnyBox,
}

impl<T> Packer<T> {
    pub(super) fn new(describers: Vec<Describer<T>>, pack: fn(T) -> AnyBox) -> Self {
        let describers = (!describers.is_empty()).then(|| describers.into());
        Self {
            describers,
            nav: None,
            pack,
        }
    }

    fn for_request(&self, nav: &NavigationRequest) -> Self {
        let nav = self.describers.is_some().then(|| nav.clone());
        Self {
            describers: self.describers.clone(),
            nav,
            pack: self.pack,
        }
    }

    fn finish(&self, polled: Poll<Result<T, BoxError>>) -> Poll<Result<AnyBox, BoxError>> {
        polled.map_ok(|data| {
            if let (Some(describers), Some(nav)) = (&self.describers, &self.nav) {
                describe(describers, &data, nav);
            }
            (self.pack)(data)
        })
    }
}
