use askama::Template;
use askama::filters::HtmlSafe;

use super::Html;

impl Html {
    /// Renders an askama template, which must be one that escapes HTML.
    ///
    /// # Errors
    ///
    /// If the template fails.
    pub fn from_template(template: &impl Template) -> askama::Result<Self> {
        template.render().map(Self::markup)
    }
}

impl HtmlSafe for Html {}
