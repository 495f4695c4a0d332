//! What a page sets outside its view: the title, the meta tags, the body's class and the language.

use std::rc::Rc;

use web_sys::Node;

use crate::browser::dom;
use crate::browser::tab::Tab;
use crate::html::{Html, marks};
use crate::page::{Direction, MetaTag, Page};

pub(super) struct Head {
    tab: Rc<Tab>,
    body: Node,
    updates_meta: bool,
    is_served: bool,
    /// For pages that have none. It is settled by the first page.
    default_title: Option<String>,
    /// The classes that are the displayed page's. Others belong to the shell, or to scripts.
    classes: String,
    /// `lang` and `dir`, from the first page on.
    attributes: [Option<Attribute>; 2],
}

struct Attribute {
    /// For pages that have none.
    default: Option<String>,
    /// It is left alone while pages agree on it, since a script may have changed it.
    displayed: Option<String>,
}

impl Head {
    pub(super) fn new(tab: &Rc<Tab>, body: Node, updates_meta: bool, is_served: bool) -> Self {
        Self {
            tab: tab.clone(),
            body,
            updates_meta,
            is_served,
            default_title: None,
            classes: String::new(),
            attributes: [None, None],
        }
    }

    /// For when the served page is replaced before the app has learned which classes are its own.
    pub(super) fn disown_served_classes(&mut self) {
        if self.is_served {
            self.classes = dom::text(&self.body, "className");
        }
    }

    pub(super) fn update(&mut self, page: &Page<Html>) {
        self.update_title(page.title());
        self.update_classes(page.body_class());
        self.update_attributes(page);
        if self.updates_meta {
            self.update_meta(page.meta());
        }
    }

    fn update_attributes(&mut self, page: &Page<Html>) {
        let own = [page.lang(), page.dir().map(Direction::as_str)];
        for ((name, known), own) in ["lang", "dir"].iter().zip(&mut self.attributes).zip(own) {
            let known = known.get_or_insert_with(|| {
                let present = dom::attribute(&self.tab.html, name);
                // That of a served page may well be the shell's.
                let is_default = page.is_served() || present.as_deref() != own;
                Attribute {
                    default: present.clone().filter(|_| is_default),
                    displayed: present,
                }
            });
            let wanted = own.or(known.default.as_deref().filter(|_| !page.is_served()));
            if wanted != known.displayed.as_deref() {
                dom::put_attribute(&self.tab.html, name, wanted);
                known.displayed = wanted.map(str::to_owned);
            }
        }
    }

    fn update_title(&mut self, title: Option<&str>) {
        let present = dom::text(&self.tab.document, "title");
        let is_a_page_title = title.is_some_and(|title| self.is_served || title == present);
        let default = self
            .default_title
            .get_or_insert_with(|| match is_a_page_title {
                true => String::new(),
                false => present.clone(),
            });
        let title = title.unwrap_or(default);
        if title != present {
            dom::set(&self.tab.document, "title", &title.into());
        }
    }

    fn update_classes(&mut self, classes: &str) {
        let (list, old) = (
            dom::get(&self.body, "classList"),
            std::mem::take(&mut self.classes),
        );
        for class in old
            .split_ascii_whitespace()
            .chain(classes.split_ascii_whitespace())
        {
            let is_wanted = classes.split_ascii_whitespace().any(|it| it == class);
            dom::call(&list, "toggle", &[&class.into(), &is_wanted.into()]);
        }
        self.classes = classes.to_owned();
    }

    fn update_meta(&self, tags: &[MetaTag]) {
        let selector = format!("head>[{}]", marks::PAGE_TAG);
        let mut stale = dom::select(&self.tab.html, &selector);
        let head = dom::get(&self.tab.document, "head");
        for element in tags.iter().filter_map(|tag| self.element(tag)) {
            match stale.iter().position(|it| dom::is_equal(it, &element)) {
                Some(index) => drop(stale.swap_remove(index)),
                None => drop(dom::call(&head, "append", &[&element])),
            }
        }
        stale.iter().for_each(dom::detach);
    }

    fn element(&self, tag: &MetaTag) -> Option<Node> {
        let [element, name, content] = marks::spelling(tag);
        let element = dom::found(dom::ask(&self.tab.document, "createElement", element))?;
        dom::set_attribute(&element, name, tag.name());
        dom::set_attribute(&element, content, tag.content());
        dom::set_attribute(&element, marks::PAGE_TAG, "");
        Some(element)
    }
}
