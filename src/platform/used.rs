//! Leaving out of a browser's download the parts of the library that its app never calls.
//!
//! A linker keeps whatever the pipeline might call, and it might meet a layout on any route. So each
//! [`Part`] has a flag, which is raised by the only functions that make a value of it. If a program
//! calls none of those, link-time optimisation finds that the flag is never written, takes it for
//! `false`, and removes all that it guards. Without that optimisation the program only is larger.
//!
//! Outside a browser every part counts as used, and none of this costs anything.

use std::fmt;
use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop};
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicBool, Ordering};

use super::IS_BROWSER;

pub(crate) trait Part {
    fn flag() -> &'static AtomicBool;

    /// Until this is true, no value of the part has been made.
    #[inline(always)]
    fn is_used() -> bool {
        !IS_BROWSER || Self::flag().load(Ordering::Relaxed)
    }

    fn mark_used();
}

/// `A => [B, C]` says that whoever uses `A` uses `B` and `C`.
macro_rules! parts {
    ($($(#[$doc:meta])* $name:ident $(=> [$($implied:ident),+])?,)+) => {$(
        $(#[$doc])*
        pub(crate) enum $name {}

        impl Part for $name {
            #[inline(always)]
            fn flag() -> &'static AtomicBool {
                static FLAG: AtomicBool = AtomicBool::new(false);
                &FLAG
            }

            #[inline(always)]
            fn mark_used() {
                if IS_BROWSER {
                    Self::flag().store(true, Ordering::Relaxed);
                    $($($implied::mark_used();)+)?
                }
            }
        }
    )+};
}

parts! {
    Afters,
    BasePath,
    /// Error handlers, views and listeners.
    ErrorHandling,
    Fetches => [Preloadable],
    /// Anything in a named slot.
    Fills,
    /// Leave guards.
    Guards,
    Headers,
    /// Hooks of every kind, and event handlers.
    Hooks,
    /// A request that came over HTTP.
    Http,
    LayoutData,
    Layouts => [Surrounds],
    LazyScopes => [Preloadable, Scopes],
    MetaTags,
    /// The names of routes.
    Names,
    /// Anything that a preload would run.
    Preloadable,
    /// Scopes other than the root.
    Scopes,
    /// Slots with a show of their own.
    Slots => [Fills, Surrounds],
    /// Before filters and layers.
    Stages => [Preloadable],
    States => [Preloadable, Surrounds],
    /// Anything that a level opens around its inside, or runs beside it.
    Surrounds,
    Views,
    /// Layers around a whole router.
    Wraps => [Preloadable],
}

/// A `T` that keeps its default value in a program that does not use `P`. There, no code is left to
/// read, clone or drop it.
pub(crate) struct IfUsed<P: Part, T: Default>(ManuallyDrop<T>, PhantomData<P>);

pub(crate) type List<P, T> = IfUsed<P, Vec<T>>;
pub(crate) type Maybe<P, T> = IfUsed<P, Option<T>>;

impl<P: Part, T: Default> IfUsed<P, T> {
    /// Marks the part as used.
    #[inline(always)]
    pub(crate) fn new(value: T) -> Self {
        P::mark_used();
        Self(ManuallyDrop::new(value), PhantomData)
    }

    /// Marks the part as used. This is for what a user has given.
    #[inline(always)]
    pub(crate) fn fill(&mut self) -> &mut T {
        P::mark_used();
        &mut self.0
    }

    /// For what follows from a part that is used, and would be empty otherwise. Marking it here
    /// would keep the flag, and all that it guards, in every program.
    #[inline(always)]
    pub(crate) fn derive(make: impl FnOnce() -> T) -> Self {
        let value = if P::is_used() { make() } else { T::default() };
        Self(ManuallyDrop::new(value), PhantomData)
    }

    /// Like [`derive`](Self::derive), for a change.
    #[inline(always)]
    pub(crate) fn edit<R: Default>(&mut self, change: impl FnOnce(&mut T) -> R) -> R {
        match P::is_used() {
            true => change(&mut self.0),
            false => R::default(),
        }
    }

    #[inline(always)]
    pub(crate) fn used(&self) -> Option<&T> {
        P::is_used().then_some(&self.0)
    }

    #[inline(always)]
    pub(crate) fn into_used(mut self) -> Option<T> {
        P::is_used().then(|| mem::take(&mut *self.0))
    }
}

impl<P: Part, T: Default> Default for IfUsed<P, T> {
    #[inline(always)]
    fn default() -> Self {
        Self(ManuallyDrop::default(), PhantomData)
    }
}

impl<P: Part, T: Default + Clone> Clone for IfUsed<P, T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self::derive(|| T::clone(&self.0))
    }
}

impl<P: Part, T: Default> Drop for IfUsed<P, T> {
    #[inline(always)]
    fn drop(&mut self) {
        self.edit(|value| *value = T::default());
    }
}

impl<P: Part, T> Deref for List<P, T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        if P::is_used() { &self.0 } else { &[] }
    }
}

impl<P: Part, T> DerefMut for List<P, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        if P::is_used() { &mut self.0 } else { &mut [] }
    }
}

impl<P: Part, T> List<P, T> {
    /// Unlike a loop, this leaves no trace of `visit` if the part is unused.
    #[inline(always)]
    pub(crate) fn each(&self, visit: impl FnMut(&T)) {
        if P::is_used() {
            self.0.iter().for_each(visit);
        }
    }
}

impl<P: Part, T> Maybe<P, T> {
    #[inline(always)]
    pub(crate) fn get(&self) -> Option<&T> {
        if P::is_used() { self.0.as_ref() } else { None }
    }

    #[inline(always)]
    pub(crate) fn into_inner(self) -> Option<T> {
        self.into_used().flatten()
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self) -> Option<&mut T> {
        if P::is_used() { self.0.as_mut() } else { None }
    }
}

impl<P: Part, T: Default + fmt::Debug> fmt::Debug for IfUsed<P, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(&self.0, f)
    }
}
