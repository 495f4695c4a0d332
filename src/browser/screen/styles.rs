//! Loading a page's stylesheets before it is shown, as a page load would.

use std::rc::Rc;
use std::task::{Context, Poll, ready};

use web_sys::Node;

use super::Content;
use super::head_links::{self, STYLESHEET};
use super::patch::Patcher;
use crate::browser::dom;
use crate::browser::events::{Alarm, Listener, Reports};
use crate::browser::tab::Tab;
use crate::html::{Html, marks};
use crate::page::{HeadLink, Page};

/// In milliseconds. After this long, a page is shown without them.
const PATIENCE: u32 = 3000;

pub(super) struct Styles {
    tab: Rc<Tab>,
    loading: Option<Loading>,
    /// The copies that style the displayed page, from before the links in its view had loaded.
    applied: Vec<Early>,
}

struct Loading {
    markup: String,
    links: Vec<HeadLink>,
    early: Vec<Early>,
    /// How many have neither loaded nor failed.
    waiting: usize,
    ended: Rc<Reports<()>>,
    deadline: Alarm,
}

/// A link that is in the head before its page, for no medium. It is removed when this is dropped,
/// unless it has been marked as the page's own.
struct Early {
    link: Node,
    media: Option<String>,
    /// Whether the page's own link is in its view.
    is_copy: bool,
    _listeners: [Listener; 2],
}

impl Styles {
    pub(super) fn new(tab: &Rc<Tab>) -> Self {
        Self {
            tab: tab.clone(),
            loading: None,
            applied: Vec::new(),
        }
    }

    pub(super) fn poll_loaded(
        &mut self,
        page: &Page<Html>,
        patcher: &Patcher,
        cx: &mut Context<'_>,
    ) -> Poll<()> {
        let (markup, links) = (&*super::markup(page), page.links());
        self.loading
            .take_if(|it| it.markup != markup || it.links != links);
        if self.loading.is_none() && (!links.is_empty() || markup.contains("<link")) {
            self.loading = Some(self.load(markup, page, patcher));
        }
        if let Some(loading) = &mut self.loading {
            while loading.waiting > 0 && loading.deadline.poll(cx).is_pending() {
                ready!(loading.ended.poll(cx));
                loading.waiting -= 1;
            }
        }
        Poll::Ready(())
    }

    fn load(&self, markup: &str, page: &Page<Html>, patcher: &Patcher) -> Loading {
        let (ended, mut early) = (Rc::<Reports<()>>::default(), Vec::new());
        let prepare = |link: &_| early.push(Early::new(link, false, &ended));
        head_links::add_stylesheets(&self.tab, page.links(), patcher, prepare);
        if markup.contains("<link") {
            let content = Content::within(&patcher.root);
            let mut present = dom::select(&patcher.root, STYLESHEET);
            present.retain(|link| !content.contains(link));
            let lasting = Vec::from_iter(present.iter().map(|link| dom::attribute(link, "href")));
            for link in dom::select(&patcher.parse(markup).root, STYLESHEET) {
                if !lasting.contains(&dom::attribute(&link, "href")) {
                    early.push(Early::new(&link, true, &ended));
                    dom::call(&dom::get(&self.tab.document, "head"), "append", &[&link]);
                }
            }
        }
        Loading {
            markup: markup.to_owned(),
            links: page.links().to_vec(),
            waiting: early.len(),
            early,
            ended,
            deadline: Alarm::after(&self.tab.window, PATIENCE),
        }
    }

    /// For when the page is drawn.
    pub(super) fn apply(&mut self) {
        self.applied = self.loading.take().map(|it| it.early).unwrap_or_default();
        for early in &self.applied {
            dom::put_attribute(&early.link, "media", early.media.as_deref());
            dom::put_attribute(
                &early.link,
                marks::PAGE_LINK,
                (!early.is_copy).then_some(""),
            );
        }
    }
}

impl Early {
    fn new(link: &Node, is_copy: bool, ended: &Rc<Reports<()>>) -> Self {
        let media = dom::attribute(link, "media");
        dom::set_attribute(link, "media", "not all");
        dom::put_attribute(link, marks::PAGE_LINK, None);
        let _listeners = ["load", "error"].map(|event| {
            let ended = ended.clone();
            Listener::capturing(link, event, Box::new(move |_| ended.send(())))
        });
        Self {
            link: link.clone(),
            media,
            is_copy,
            _listeners,
        }
    }
}

impl Drop for Early {
    fn drop(&mut self) {
        if dom::attribute(&self.link, marks::PAGE_LINK).is_none() {
            dom::detach(&self.link);
        }
    }
}
