use std::fmt;

/// The source of the 403 for a form from another site, with the headers that say so.
///
/// Unlike other refusals it is logged as a warning, since a proxy or a header of the site's own can
/// cause it for every form.
#[derive(Clone, Debug)]
pub(crate) struct CrossSite(pub(crate) Box<str>);

impl fmt::Display for CrossSite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for CrossSite {}
