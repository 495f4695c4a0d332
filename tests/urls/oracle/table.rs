//! A router whose pages say what was matched.

use std::fmt::Display;

use futures_util::FutureExt;
use tower::ServiceExt;
use tower_nav::{
    Location, NavigationRequest, Outcome, Page, Route, Router, RouterBuilder, UrlForError,
};

use super::model::Values;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Answer {
    Matched(String, Values),
    Redirect(u16, String),
    Miss,
    Refused(u16, String),
}

pub(crate) fn echo() -> Route<Answer> {
    Route::show(|nav: NavigationRequest| {
        let params = nav
            .params()
            .iter()
            .map(|(name, value)| (name.into(), value.into()));
        Page::new(Answer::Matched(
            nav.route().unwrap().pattern().into(),
            params.collect(),
        ))
    })
}

/// Each route is named after its position.
pub(crate) fn table(patterns: &[impl AsRef<str>]) -> RouterBuilder<Answer> {
    patterns
        .iter()
        .enumerate()
        .fold(Router::builder(), |builder, (index, pattern)| {
            builder.route(pattern.as_ref(), echo().name(index.to_string()))
        })
}

pub(crate) fn visit(router: &Router<Answer>, url: &str) -> Answer {
    let navigation = router
        .clone()
        .oneshot(NavigationRequest::parse(url).unwrap());
    match navigation.now_or_never().expect("no step waits") {
        Ok(Outcome::Page(page)) => page.into_view(),
        Ok(Outcome::Redirect(to)) => Answer::Redirect(to.status().as_u16(), to.url().into()),
        Ok(other) => panic!("{url} gave {other:?}"),
        Err(error) if error.status() == 404 => Answer::Miss,
        Err(error) => Answer::Refused(error.status().as_u16(), error.message().into()),
    }
}

pub(crate) fn url_for(
    router: &Router<Answer>,
    index: usize,
    values: &[(impl AsRef<str>, impl Display)],
) -> Result<Location, UrlForError> {
    let values: Vec<_> = values
        .iter()
        .map(|(name, value)| (name.as_ref(), value as &dyn Display))
        .collect();
    router.url_for(&index.to_string(), &values)
}
