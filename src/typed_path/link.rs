//! Gathering a typed path's values.

use super::field::Field;
use crate::error::Target;
use crate::pattern::{Params, Template, Values};

/// The values for a [`Template`], as they are gathered.
#[derive(Debug)]
pub struct Link(Values);

impl Link {
    pub fn new(template: &'static Template) -> Self {
        Self(Values::new(template))
    }

    pub fn param<Kind>(mut self, name: &'static str, field: &impl Field<Kind>) -> Self {
        self.0.params.extend(field.texts().map(|text| (name, text)));
        self
    }

    pub fn query<Kind>(mut self, key: &'static str, field: &impl Field<Kind>) -> Self {
        self.0.query.extend(field.texts().map(|text| (key, text)));
        self
    }

    /// One that `keeps` params has no URL until it is used on a page.
    pub fn finish(self, keeps: bool) -> Target {
        if keeps {
            return Target::keeping(self.0);
        }
        let url = self.0.url(Params::empty());
        url.map_or_else(Target::refused, |url| url.as_str().into())
    }
}
