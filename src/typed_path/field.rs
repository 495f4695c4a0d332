//! The types that a typed path's fields can have.

use std::fmt::Display;
use std::str::FromStr;

use crate::error::NavigationError;
use crate::location::{UrlPart, ValueError};
use crate::request::NavigationRequest;

/// How many values a field holds.
#[derive(Clone, Copy, Debug)]
pub enum Arity {
    One,
    Optional,
    Many,
}

/// `Kind` is inferred. Without it the impls would overlap, since `Option` might gain `FromStr`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a field of a typed path",
    note = "it needs `FromStr` and `Display`, or must be an `Option` or a `Vec` of a type that has them"
)]
pub trait Field<Kind>: Sized {
    const ARITY: Arity;

    fn param(nav: &NavigationRequest, name: &str) -> Result<Self, NavigationError>;
    fn query(nav: &NavigationRequest, key: &str) -> Result<Self, NavigationError>;
    fn texts(&self) -> impl Iterator<Item = String>;
}

#[derive(Debug)]
pub struct One;
#[derive(Debug)]
pub struct Optional;
#[derive(Debug)]
pub struct Many;

#[diagnostic::do_not_recommend]
impl<T: FromStr<Err: Display> + Display> Field<One> for T {
    const ARITY: Arity = Arity::One;

    fn param(nav: &NavigationRequest, name: &str) -> Result<Self, NavigationError> {
        nav.param(name)
    }

    fn query(nav: &NavigationRequest, key: &str) -> Result<Self, NavigationError> {
        let missing = || ValueError::new(UrlPart::Query, Some(key), None, &"it is missing").into();
        nav.query(key)?.ok_or_else(missing)
    }

    fn texts(&self) -> impl Iterator<Item = String> {
        std::iter::once(self.to_string())
    }
}

#[diagnostic::do_not_recommend]
impl<T: FromStr<Err: Display> + Display> Field<Optional> for Option<T> {
    const ARITY: Arity = Arity::Optional;

    fn param(nav: &NavigationRequest, name: &str) -> Result<Self, NavigationError> {
        nav.optional_param(name)
    }

    fn query(nav: &NavigationRequest, key: &str) -> Result<Self, NavigationError> {
        nav.query(key)
    }

    fn texts(&self) -> impl Iterator<Item = String> {
        self.iter().map(T::to_string)
    }
}

#[diagnostic::do_not_recommend]
impl<T: FromStr<Err: Display> + Display> Field<Many> for Vec<T> {
    const ARITY: Arity = Arity::Many;

    fn param(nav: &NavigationRequest, name: &str) -> Result<Self, NavigationError> {
        nav.optional_param(name).map(Vec::from_iter)
    }

    fn query(nav: &NavigationRequest, key: &str) -> Result<Self, NavigationError> {
        let values = nav.location().query_values(key);
        Ok(values
            .filter_map(Result::transpose)
            .collect::<Result<_, _>>()?)
    }

    fn texts(&self) -> impl Iterator<Item = String> {
        self.iter().map(T::to_string)
    }
}
