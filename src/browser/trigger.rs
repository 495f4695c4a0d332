//! The link or form with which the visitor began the navigation that is pending.

use std::cell::RefCell;
use std::future::poll_fn;
use std::pin::Pin;
use std::rc::Rc;

use web_sys::Node;

use super::dom;
use super::tab::Tab;
use crate::navigator::Navigation;

pub(super) const PENDING: &str = "data-pending";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gesture {
    Link,
    /// A GET form.
    Search,
    /// A GET form that submits as the visitor types.
    Typing,
    Post,
}

pub(super) struct Trigger {
    pub(super) gesture: Gesture,
    pub(super) element: Node,
    navigation: RefCell<Navigation>,
}

impl Tab {
    /// Marks the element until the navigation ends.
    pub(super) fn begin(self: &Rc<Self>, gesture: Gesture, element: Node, navigation: Navigation) {
        self.take_trigger();
        let own = Rc::new(Trigger {
            gesture,
            element,
            navigation: navigation.into(),
        });
        dom::set_attribute(&own.element, PENDING, "");
        self.trigger.replace(Some(own.clone()));
        let tab = self.clone();
        wasm_bindgen_futures::spawn_local(async move {
            poll_fn(|cx| Pin::new(&mut *own.navigation.borrow_mut()).poll(cx)).await;
            if tab.trigger().is_some_and(|it| Rc::ptr_eq(&it, &own)) {
                tab.take_trigger();
            }
        });
    }

    pub(super) fn trigger(&self) -> Option<Rc<Trigger>> {
        self.trigger.borrow().clone()
    }

    /// That of the navigation which is being shown, if it was the visitor who began it.
    pub(super) fn take_trigger(&self) -> Option<Rc<Trigger>> {
        let trigger = self.trigger.take()?;
        dom::ask(&trigger.element, "removeAttribute", PENDING);
        let has_ended = trigger.navigation.borrow_mut().has_ended();
        (!has_ended).then_some(trigger)
    }
}
