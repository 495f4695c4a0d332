//! Loading the stylesheets in a view before it is shown, as a page load would.

use std::rc::Rc;
use std::task::{Context, Poll, ready};

use web_sys::Node;

use super::Content;
use super::patch::Patcher;
use crate::browser::dom;
use crate::browser::events::{Alarm, Listener, Reports};
use crate::browser::tab::Tab;

/// In milliseconds. After this long, a page is shown without them.
const PATIENCE: u32 = 3000;
const LINKS: &str = "link[rel=stylesheet i][href]:not([disabled])";

pub(super) struct Styles {
    tab: Rc<Tab>,
    loading: Option<Loading>,
    /// The copies that style the displayed page, from before its own links had loaded.
    applied: Vec<Copied>,
}

struct Loading {
    markup: String,
    copies: Vec<Copied>,
    /// How many have neither loaded nor failed.
    waiting: usize,
    ended: Rc<Reports<()>>,
    deadline: Alarm,
}

/// A link in the head, which is removed when this is dropped.
struct Copied {
    link: Node,
    media: String,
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
        markup: &str,
        patcher: &Patcher,
        cx: &mut Context<'_>,
    ) -> Poll<()> {
        self.loading.take_if(|it| it.markup != markup);
        if self.loading.is_none() && markup.split_once("<link").is_some() {
            self.loading = Some(self.load(markup, patcher));
        }
        if let Some(loading) = &mut self.loading {
            while loading.waiting > 0 && loading.deadline.poll(cx).is_pending() {
                ready!(loading.ended.poll(cx));
                loading.waiting -= 1;
            }
        }
        Poll::Ready(())
    }

    /// Puts a copy of each link in the head, for no medium.
    fn load(&self, markup: &str, patcher: &Patcher) -> Loading {
        let (ended, mut copies) = (Rc::<Reports<()>>::default(), Vec::new());
        let (content, mut present) = (
            Content::within(&patcher.root),
            dom::select(&patcher.root, LINKS),
        );
        present.retain(|link| !content.contains(link));
        let lasting = Vec::from_iter(present.iter().map(|link| dom::attribute(link, "href")));
        for link in dom::select(&patcher.parse(markup).root, LINKS) {
            let media = dom::text(&link, "media");
            dom::set_attribute(&link, "media", "not all");
            let _listeners = ["load", "error"].map(|event| {
                let ended = ended.clone();
                Listener::capturing(&link, event, Box::new(move |_| ended.send(())))
            });
            if !lasting.contains(&dom::attribute(&link, "href")) {
                dom::call(&dom::get(&self.tab.document, "head"), "append", &[&link]);
                copies.push(Copied {
                    link,
                    media,
                    _listeners,
                });
            }
        }
        Loading {
            markup: markup.to_owned(),
            waiting: copies.len(),
            copies,
            ended,
            deadline: Alarm::after(&self.tab.window, PATIENCE),
        }
    }

    /// For when the page has been drawn.
    pub(super) fn apply(&mut self) {
        self.applied = self.loading.take().map(|it| it.copies).unwrap_or_default();
        for copy in &self.applied {
            dom::set_attribute(&copy.link, "media", &copy.media);
        }
    }
}

impl Drop for Copied {
    fn drop(&mut self) {
        dom::detach(&self.link);
    }
}
