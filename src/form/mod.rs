//! A form as it was sent.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use crate::error::Invalid;

mod fields;
mod file;
#[cfg(feature = "serde")]
mod hand_off;
#[cfg(feature = "serde")]
mod parse;

pub(crate) use fields::Fields;
pub use file::UploadedFile;
#[cfg(feature = "serde")]
pub use parse::FromSubmission;

/// The field that chooses among a route's actions.
pub(crate) const ACTION: &str = "_action";

/// The field that says where `Ok(())` leads.
pub(crate) const RETURN_TO: &str = "_tower_nav_return_to";

/// A form's fields and files, and what its action found wrong with them. Clones are cheap.
///
/// A show gets it from [`NavigationRequest::submission`](crate::NavigationRequest::submission). It is
/// empty unless the page is being shown again, so one piece of markup serves for both:
///
/// ```
/// use maud::{Markup, html};
/// use tower_nav::Submission;
///
/// fn title_field(saved: &str, form: &Submission) -> Markup {
///     let error = form.error("title");
///     html! {
///         input name="title" value=(form.value("title").unwrap_or(saved))
///             aria-invalid=[error.map(|_| "true")];
///         @if let Some(message) = error { p { (message) } }
///     }
/// }
/// ```
///
/// Make one from pairs, for [`Navigator::submit`](crate::Navigator::submit) or a test:
///
/// ```
/// let form = tower_nav::Submission::from([("tag", "old"), ("tag", "long")]);
/// assert_eq!(Vec::from_iter(form.values("tag")), ["old", "long"]);
/// ```
#[derive(Clone, Default)]
pub struct Submission {
    sent: Arc<Sent>,
    refusal: Option<Arc<Refusal>>,
}

#[derive(Clone, Default)]
struct Sent {
    fields: Fields,
    files: Files,
}

type Files = Vec<(String, UploadedFile)>;

struct Refusal {
    invalid: Invalid,
    /// For each field, whether the page has read it. Only those are handed off, so no password is.
    is_read: Box<[AtomicBool]>,
}

impl Submission {
    /// The first value of a field, as it was typed. A line break is `\n`.
    pub fn value(&self, name: &str) -> Option<&str> {
        self.values(name).next()
    }

    /// Every value of a field, in order.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        let fields = self.sent.fields.iter().enumerate();
        let own = fields.filter(move |(_, (own, _))| *own == name);
        own.map(|(index, (_, value))| {
            self.mark_read(index);
            value
        })
    }

    /// The name and value of every field, in order. In a show, this embeds them all in the page.
    pub fn all_values(&self) -> impl Iterator<Item = (&str, &str)> {
        self.sent.fields.iter().enumerate().map(|(index, field)| {
            self.mark_read(index);
            field
        })
    }

    /// If the form is being shown again, whether this checkbox, radio button or option was chosen.
    ///
    /// A browser sends nothing for one that was not, so [`value`](Self::value) cannot tell that from a
    /// first visit. A checkbox with no `value` attribute has the value `on`.
    pub fn is_chosen(&self, name: &str, value: &str) -> Option<bool> {
        self.invalid()?;
        Some(self.values(name).any(|it| it == value))
    }

    /// The first file of a field. A file input that was left empty has none.
    pub fn file(&self, name: &str) -> Option<&UploadedFile> {
        self.files(name).next()
    }

    /// Every file of a field, in order.
    pub fn files(&self, name: &str) -> impl Iterator<Item = &UploadedFile> {
        let own = self.all_files().filter(move |(own, _)| *own == name);
        own.map(|(_, file)| file)
    }

    /// Every file with its field's name, in order.
    pub fn all_files(&self) -> impl Iterator<Item = (&str, &UploadedFile)> {
        self.sent.files.iter().map(|(name, file)| (&**name, file))
    }

    /// All that is wrong with it, once its action has refused it.
    pub fn invalid(&self) -> Option<&Invalid> {
        self.refusal.as_ref().map(|refusal| &refusal.invalid)
    }

    /// The first message for a field.
    pub fn error(&self, name: &str) -> Option<&str> {
        self.invalid()?.message(name)
    }

    /// The first message for the whole form.
    pub fn form_error(&self) -> Option<&str> {
        self.invalid()?.form_message()
    }

    /// This form if it was sent to the [named action](crate::Route::named_action_service), and an empty
    /// one otherwise. It keeps apart the forms of one page.
    pub fn of(&self, action: &str) -> &Self {
        match self.value(ACTION).unwrap_or_default() == action {
            true => self,
            false => Self::none(),
        }
    }

    /// Adds a file.
    #[must_use]
    pub fn with_file(mut self, name: impl Into<String>, file: UploadedFile) -> Self {
        let files = &mut Arc::make_mut(&mut self.sent).files;
        files.push((name.into(), file));
        self
    }

    pub(crate) fn new(fields: Fields, files: Files) -> Self {
        let (sent, refusal) = (Arc::new(Sent { fields, files }), None);
        Self { sent, refusal }
    }

    pub(crate) fn none() -> &'static Self {
        static NONE: LazyLock<Submission> = LazyLock::new(Submission::default);
        &NONE
    }

    /// The same form, as the page that shows it again gets it.
    pub(crate) fn refused(&self, invalid: Invalid) -> Self {
        let is_read = self.sent.fields.iter().map(|_| false.into()).collect();
        Self {
            sent: self.sent.clone(),
            refusal: Some(Arc::new(Refusal { invalid, is_read })),
        }
    }

    fn mark_read(&self, index: usize) {
        if let Some(refusal) = &self.refusal {
            refusal.is_read[index].store(true, Ordering::Relaxed);
        }
    }
}

impl<K: Into<String>, V: Into<String>> FromIterator<(K, V)> for Submission {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(fields: I) -> Self {
        let fields = fields.into_iter();
        let fields =
            fields.map(|(name, value)| -> (String, String) { (name.into(), value.into()) });
        Self::new(fields.collect(), Vec::new())
    }
}

impl<K: Into<String>, V: Into<String>, const N: usize> From<[(K, V); N]> for Submission {
    fn from(fields: [(K, V); N]) -> Self {
        Self::from_iter(fields)
    }
}

/// Leaves out the values, which can be secrets.
impl fmt::Debug for Submission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Sent { fields, files } = &*self.sent;
        f.debug_struct("Submission")
            .field("fields", &Vec::from_iter(fields.iter().map(|it| it.0)))
            .field("files", &Vec::from_iter(files.iter().map(|it| &it.0)))
            .finish_non_exhaustive()
    }
}
