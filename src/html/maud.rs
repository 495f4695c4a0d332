use maud::{Markup, Render};
use tower::BoxError;

use super::Html;
use crate::page::{IntoPage, Page};

impl From<Markup> for Html {
    fn from(markup: Markup) -> Self {
        Self::markup(markup.into_string())
    }
}

impl Render for Html {
    fn render_to(&self, buffer: &mut String) {
        // With room for what a layout has after its content, which would else move all of that again.
        buffer.reserve(self.as_str().len() + 256);
        buffer.push_str(self.as_str());
    }
}

impl IntoPage for Markup {
    type View = Html;

    fn into_page(self) -> Result<Page<Html>, BoxError> {
        Ok(Page::new(self.into()))
    }
}
