use tower_nav::{BoxError, BoxFuture, MaybeSend, MaybeSync};

/// Remembers submissions. Instances of a server that share one run a form once among them.
///
/// An id is a hash, and tells nothing of the form. An answer has the cookies that the action set, so keep it
/// as safe as a session. Bound the store in count and time, and forget a claim that has no answer too.
pub trait Store: MaybeSend + MaybeSync + 'static {
    /// Adds the id unless it is there. This must be atomic: only one caller is granted it.
    fn claim(&self, id: [u8; 32]) -> BoxFuture<'_, Result<Claim, BoxError>>;

    /// Keeps the answer of an action that has succeeded. It carries its own version, and has at most 8 KiB.
    fn complete(&self, id: [u8; 32], answer: Vec<u8>) -> BoxFuture<'_, Result<(), BoxError>>;

    /// Forgets the id of an action that has not succeeded, so that its form can be sent again.
    fn release(&self, id: [u8; 32]) -> BoxFuture<'_, Result<(), BoxError>>;
}

/// What a [`Store`] knew of an id.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// Nothing, so the caller is to run the action.
    Granted,
    /// It was claimed, and has no answer yet.
    Running,
    /// It was completed with this answer.
    Answered(Vec<u8>),
}

/// Leaves out the answer, which can hold a session's cookie.
impl std::fmt::Debug for Claim {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Granted => "Granted",
            Self::Running => "Running",
            Self::Answered(_) => "Answered(..)",
        })
    }
}
