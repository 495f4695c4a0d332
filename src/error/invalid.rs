use std::error::Error;
use std::fmt;
use std::sync::LazyLock;

use http::StatusCode;

use super::ending::Ending;
use super::navigation::NavigationError;
use crate::location::name;

/// What is wrong with a form: messages for its fields, and for the form as a whole.
///
/// When an [action](crate::Route::action_service) fails with one, the route's page is shown again as a
/// 422, and its show finds the messages in the [`Submission`](crate::Submission). From any other step it
/// is an ordinary error with that status.
///
/// ```
/// use tower_nav::Invalid;
///
/// let mut invalid = Invalid::field("title", "Give it a title.");
/// invalid.add("year", "That is in the future.");
/// assert_eq!(invalid.message("year"), Some("That is in the future."));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Invalid(pub(crate) Vec<(Option<String>, String)>);

impl Invalid {
    /// A message for one field.
    pub fn field(name: impl Into<String>, message: impl Into<String>) -> Self {
        Self(vec![(Some(name.into()), message.into())])
    }

    /// A message for the whole form.
    pub fn form(message: impl Into<String>) -> Self {
        Self(vec![(None, message.into())])
    }

    /// Adds a message for a field.
    pub fn add(&mut self, name: impl Into<String>, message: impl Into<String>) {
        self.0.push((Some(name.into()), message.into()));
    }

    /// Adds a message for the whole form.
    pub fn add_to_form(&mut self, message: impl Into<String>) {
        self.0.push((None, message.into()));
    }

    /// The first message for a field. Any spelling of a nested name finds it: `address[city]` or
    /// `address.city`, `tags[]` or `tags`.
    pub fn message(&self, name: &str) -> Option<&str> {
        let is_same = |own| name::parts(own).eq(name::parts(name));
        let respelt = || self.messages().find(|it| it.0.is_some_and(is_same));
        self.first_for(Some(name)).or_else(|| Some(respelt()?.1))
    }

    /// The first message for the whole form.
    pub fn form_message(&self) -> Option<&str> {
        self.first_for(None)
    }

    /// Every message with its field's name, in the order added. One for the whole form has no name.
    pub fn messages(&self) -> impl Iterator<Item = (Option<&str>, &str)> {
        self.0.iter().map(|(name, it)| (name.as_deref(), &**it))
    }

    /// Whether it has no message.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn first_for(&self, name: Option<&str>) -> Option<&str> {
        let found = self.messages().find(|(own, _)| *own == name);
        found.map(|(_, message)| message)
    }

    /// Finds one among an error's causes, unless an error around it has another status.
    pub(crate) fn find<'a>(error: &'a (dyn Error + 'static)) -> Option<&'a Self> {
        let has_status = Ending::of(error) == Ending::Failed(StatusCode::UNPROCESSABLE_ENTITY);
        super::find(error).filter(|_| has_status)
    }

    /// The error for a route that has no page to show the messages on.
    pub(crate) fn into_error(self) -> NavigationError {
        let lines = self.messages().map(|(name, message)| match name {
            Some(name) => format!("{name}: {message}"),
            None => message.to_owned(),
        });
        NavigationError::new(StatusCode::UNPROCESSABLE_ENTITY)
            .with_message(Vec::from_iter(lines).join("\n"))
            .with_source(self)
    }
}

/// Leaves out the messages. They can quote the visitor, and this goes into logs.
impl fmt::Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the form is not valid")
    }
}

/// Its source has the status, so that a layer does not take it for a failure of the server.
impl Error for Invalid {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        static STATUS: LazyLock<NavigationError> =
            LazyLock::new(|| StatusCode::UNPROCESSABLE_ENTITY.into());
        Some(&*STATUS)
    }
}

/// From an action, shows the route's page again with what was typed, and a 200. A preview button does this.
///
/// The page gets the [`Submission`](crate::Submission) as it does after an [`Invalid`], but with no
/// messages. To the layers around the action it is that error, so a transaction is rolled back.
///
/// ```
/// use tower_nav::{Html, Route, ShowAgain};
///
/// let post = Route::show(|nav| Html::text(nav.submission().value("text").unwrap_or("")))
///     .named_action("preview", async |_, ()| Err::<(), _>(ShowAgain.into()));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ShowAgain;

impl fmt::Display for ShowAgain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the form is to be shown again")
    }
}

impl Error for ShowAgain {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        static NO_MESSAGES: Invalid = Invalid(Vec::new());
        Some(&NO_MESSAGES)
    }
}
