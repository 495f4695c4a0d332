use std::marker::PhantomData;
use std::sync::Arc;
use std::task::{Context, Poll};

use tower::BoxError;
use tower_service::Service;

use crate::error::{Invalid, SharedError};
use crate::form::FromSubmission;
use crate::once::Start;
use crate::platform::{BoxFuture, Lock, MaybeSend, MaybeSync, opaque_debug};
use crate::request::{ClosureId, NavigationRequest};

const CUT_SHORT: &str = "the action was cut short, and is not run again";
const SUCCEEDED: &str = "a layer called the action again after its success; it is not `repeatable`";

/// Makes an action from an async closure, for when it is to have layers of its own or be tested alone.
///
/// The closure is called at most once for a request, unless it is [repeatable](ActionFn::repeatable).
/// A layer that tries again gets the same error. After a success it gets a 500, since it may have undone
/// what the action wrote.
///
/// ```
/// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tower_nav::BoxError> {
/// use tower::ServiceExt;
/// use tower_nav::{Invalid, NavigationRequest, action_fn};
///
/// #[derive(serde::Deserialize)]
/// struct Order { copies: u8 }
///
/// let order = action_fn(async |_, order: Order| match order.copies {
///     0 => Err(Invalid::field("copies", "Order at least one.").into()),
///     _ => Ok(()),
/// });
///
/// let nav = NavigationRequest::parse("/")?.with_submission([("copies", "0")]);
/// let error = order.oneshot(nav).await.unwrap_err();
/// assert_eq!(error.downcast_ref(), Some(&Invalid::field("copies", "Order at least one.")));
/// # Ok(()) }
/// ```
pub fn action_fn<F, T, Fut, R>(action: F) -> ActionFn<F, T>
where
    F: FnOnce(NavigationRequest, T) -> Fut + Clone,
    T: FromSubmission,
    Fut: Future<Output = Result<R, BoxError>>,
{
    ActionFn {
        action,
        runs: Runs::Once(Arc::default()),
        form: PhantomData,
    }
}

/// The service that [`action_fn`] makes.
pub struct ActionFn<F, T> {
    action: F,
    runs: Runs,
    form: PhantomData<fn(T)>,
}

opaque_debug!(ActionFn<F, T>);

/// Each tells this closure and its clones from others, the first by its address.
#[derive(Clone)]
enum Runs {
    Once(Arc<()>),
    Repeatedly(ClosureId),
}

impl<F, T> ActionFn<F, T> {
    /// Declares the action safe to run more than once for a submission, as one is that only writes in a
    /// transaction. A retry at any depth then runs it again after a failure.
    #[must_use]
    pub fn repeatable(self) -> Self {
        let runs = Runs::Repeatedly(ClosureId::new());
        Self { runs, ..self }
    }
}

impl<F: Clone, T> Clone for ActionFn<F, T> {
    fn clone(&self) -> Self {
        Self {
            action: self.action.clone(),
            runs: self.runs.clone(),
            form: PhantomData,
        }
    }
}

impl<F, T, Fut, R> Service<NavigationRequest> for ActionFn<F, T>
where
    F: FnOnce(NavigationRequest, T) -> Fut + Clone + MaybeSend + 'static,
    T: FromSubmission + 'static,
    Fut: Future<Output = Result<R, BoxError>> + MaybeSend + 'static,
    R: Clone + MaybeSend + MaybeSync + 'static,
{
    type Response = R;
    type Error = BoxError;
    type Future = BoxFuture<'static, Result<R, BoxError>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        let action = self.action.clone();
        let key = match &self.runs {
            Runs::Once(key) => key.clone(),
            Runs::Repeatedly(id) => return Box::pin(call(action, nav.open_closure(*id), true)),
        };
        let run = async |nav: NavigationRequest, start| {
            if start == Start::Again {
                return Err(BoxError::from(CUT_SHORT).into());
            }
            let success = call(action, nav.clone(), false).await?;
            nav.mark_success();
            Ok(Arc::new(Lock::new(Some(success))))
        };
        Box::pin(async move {
            let result: Result<_, SharedError> = nav.join_once(key, run).await;
            match result {
                // A layer that asks again may have rolled back what the action wrote.
                Ok(success) => success.take().ok_or_else(|| SUCCEEDED.into()),
                Err(error) => Err(match error.downcast_ref::<Invalid>() {
                    Some(invalid) => invalid.clone().into(),
                    None => error.into(),
                }),
            }
        })
    }
}

/// Reads the form, and calls the closure if that went well.
pub(crate) async fn call<F, T, Fut, R>(
    action: F,
    nav: NavigationRequest,
    is_repeatable: bool,
) -> Result<R, BoxError>
where
    F: FnOnce(NavigationRequest, T) -> Fut,
    T: FromSubmission,
    Fut: Future<Output = Result<R, BoxError>>,
{
    nav.post()
        .into_iter()
        .for_each(|it| it.declare_repeatable(is_repeatable));
    let running = T::from_submission(nav.submission()).map(|form| action(nav, form))?;
    running.await
}
