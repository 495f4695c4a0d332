//! How a location is written in the address bar.

use web_sys::{Node, Url};

use super::dom;
use crate::html::Html;
use crate::location::{Base, Location};
use crate::router::Router;

pub(super) struct Address {
    pub(super) bar: web_sys::Location,
    /// In hash mode, the location that an empty fragment stands for.
    pub(super) hash_root: Option<Location>,
}

impl Address {
    /// For the server's URLs, which are paths in any mode.
    pub(super) fn site() -> Self {
        Self {
            bar: dom::get(&dom::window(), "location").into(),
            hash_root: None,
        }
    }

    pub(super) fn href(&self) -> String {
        dom::text(&self.bar, "href")
    }

    pub(super) fn current(&self) -> Location {
        let href = self.href();
        // Only a hand-edited fragment can fail to be a location.
        let location = self.location(&href).or_else(|| self.hash_root.clone());
        location.unwrap_or_default()
    }

    /// An absolute URL, so that a `<base>` has no say in it.
    pub(super) fn url(&self, location: &Location) -> String {
        let separator = if self.hash_root.is_some() { "#" } else { "" };
        format!("{}{separator}{location}", self.prefix())
    }

    /// The location that `reference` stands for, if it leads into this site or, in hash mode, this
    /// document.
    pub(super) fn resolve(&self, reference: &str, base: &str) -> Option<Location> {
        self.location(&Url::new_with_base(reference, base).ok()?.href())
    }

    fn location(&self, url: &str) -> Option<Location> {
        let rest = url.strip_prefix(&*self.prefix())?;
        let path = match &self.hash_root {
            Some(root) if matches!(rest, "" | "#") => return Some(root.clone()),
            Some(_) => {
                let fragment = rest.strip_prefix('#')?;
                fragment.strip_prefix('/').unwrap_or(fragment)
            }
            None => rest.strip_prefix('/')?,
        };
        // With the dot, a path that starts with two slashes is not read as a host.
        Location::parse(&format!("/./{path}")).ok()
    }

    /// What all of the app's URLs begin with.
    fn prefix(&self) -> String {
        let mut href = self.href();
        let mut bytes = href.bytes().enumerate();
        let end = match self.hash_root {
            Some(_) => bytes.find(|(_, byte)| *byte == b'#'),
            // The third slash of `https://host/`.
            None => bytes.filter(|(_, byte)| *byte == b'/').nth(2),
        };
        href.truncate(end.map_or(href.len(), |(index, _)| index));
        href
    }
}

/// If the address bar has a path beside or below that of `document`, puts it in the fragment.
pub(super) fn move_to_hash(document: &Location, base: &Base) {
    let site = Address::site();
    if let Some(location) = meant_by(&site.current(), document, base) {
        let history = dom::get(&dom::window(), "history");
        let (state, url) = (
            dom::get(&history, "state"),
            format!("{}#{location}", site.url(document)),
        );
        dom::call(&history, "replaceState", &[&state, &"".into(), &url.into()]);
    }
}

fn meant_by(arrival: &Location, document: &Location, base: &Base) -> Option<String> {
    let folder = Base::parse(document.path().rsplit_once('/')?.0).ok()?;
    let (below, _) = folder
        .inside(arrival)
        .filter(|_| arrival.path() != document.path())?;
    let has_base = !base.as_str().is_empty() && base.inside(arrival).is_some();
    Some(match (arrival.fragment(), below) {
        (Some(location), _) if location.starts_with('/') => location.to_owned(),
        (_, "/" | "/index.html") => base.prepend(&arrival.with_path("/")).to_string(),
        _ if has_base => arrival.to_string(),
        _ => base.prepend(&arrival.with_path(below)).to_string(),
    })
}

/// So that a link also works when it is copied, or opened in a new tab.
pub(super) fn point_links_at_fragment(router: &Router<Html>, parsed: &Node) {
    let own = "a[href^='/']:not([download],[rel~=external i],[data-native],[data-native] *)";
    for link in dom::select(parsed, own) {
        let location = Location::parse(&dom::attribute(&link, "href").unwrap_or_default());
        if let Some(location) = location.ok().filter(|it| router.table.takes_link(it)) {
            dom::set_attribute(&link, "href", &format!("#{location}"));
        }
    }
}
