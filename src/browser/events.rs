//! Callbacks that are taken back from the browser when they are dropped.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use wasm_bindgen::prelude::*;
use web_sys::{Event, Window};

use super::dom;

type Callback = Closure<dyn Fn(Event)>;

pub(super) struct Listener {
    target: JsValue,
    event: &'static str,
    callback: Callback,
    captures: bool,
}

impl Listener {
    /// One on the window, which hears an event after the page's own handlers have.
    pub(super) fn new(window: &Window, event: &'static str, callback: Box<dyn Fn(Event)>) -> Self {
        Self::add(window, event, callback, false)
    }

    /// One that hears an event on its way in, and so also one that does not bubble.
    pub(super) fn capturing(
        target: &JsValue,
        event: &'static str,
        callback: Box<dyn Fn(Event)>,
    ) -> Self {
        Self::add(target, event, callback, true)
    }

    fn add(
        target: &JsValue,
        event: &'static str,
        callback: Box<dyn Fn(Event)>,
        captures: bool,
    ) -> Self {
        let (target, callback) = (target.clone(), Closure::wrap(callback));
        let listener = Self {
            target,
            event,
            callback,
            captures,
        };
        listener.call("addEventListener");
        listener
    }

    /// Puts it behind the listeners that have been added to its target since.
    pub(super) fn go_last(&self) {
        self.call("removeEventListener");
        self.call("addEventListener");
    }

    fn call(&self, method: &str) {
        let args = [
            &self.event.into(),
            self.callback.as_ref(),
            &self.captures.into(),
        ];
        dom::call(&self.target, method, &args);
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.call("removeEventListener");
    }
}

/// What a callback has to tell a task, in order.
pub(super) struct Reports<T> {
    waiting: RefCell<Vec<T>>,
    waker: Cell<Option<Waker>>,
}

impl<T> Reports<T> {
    pub(super) fn send(&self, report: T) {
        self.waiting.borrow_mut().push(report);
        if let Some(waker) = self.waker.take() {
            waker.wake();
        }
    }

    pub(super) fn poll(&self, cx: &mut Context<'_>) -> Poll<T> {
        let mut waiting = self.waiting.borrow_mut();
        if waiting.is_empty() {
            self.waker.set(Some(cx.waker().clone()));
            return Poll::Pending;
        }
        Poll::Ready(waiting.remove(0))
    }
}

impl<T> Default for Reports<T> {
    fn default() -> Self {
        let (waiting, waker) = Default::default();
        Self { waiting, waker }
    }
}

/// Something to wait for, once.
pub(super) struct Alarm {
    window: Window,
    cancel: &'static str,
    handle: JsValue,
    bell: Rc<Reports<()>>,
    _callback: Callback,
}

impl Alarm {
    pub(super) fn after(window: &Window, milliseconds: u32) -> Self {
        Self::new(window, ["setTimeout", "clearTimeout"], &milliseconds.into())
    }

    pub(super) fn when_idle(window: &Window) -> Self {
        let methods = ["requestIdleCallback", "cancelIdleCallback"];
        match dom::get(window, methods[0]).is_undefined() {
            true => Self::after(window, 50),
            false => Self::new(window, methods, &dom::object(&[("timeout", 2000.into())])),
        }
    }

    fn new(window: &Window, [request, cancel]: [&'static str; 2], when: &JsValue) -> Self {
        let bell = Rc::<Reports<()>>::default();
        let ringing = bell.clone();
        let callback = Callback::wrap(Box::new(move |_| ringing.send(())));
        Self {
            window: window.clone(),
            cancel,
            handle: dom::call(window, request, &[callback.as_ref(), when]),
            bell,
            _callback: callback,
        }
    }

    pub(super) fn poll(&self, cx: &mut Context<'_>) -> Poll<()> {
        self.bell.poll(cx)
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        dom::call(&self.window, self.cancel, &[&self.handle]);
    }
}
