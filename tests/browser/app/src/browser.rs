//! What the steps do in the browser, and the handle that tests call from JavaScript.
#![expect(unreachable_pub, reason = "wasm-bindgen exports only what is `pub`")]

use std::alloc::System;
use std::sync::Arc;
use std::time::Duration;

use cap::Cap;
use js_sys::Promise;
use tower_nav::browser::{AbortGuard, App, Storage};
use tower_nav::navigator::{Completion, Navigation};
use tower_nav::{BoxError, Location};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise};
use web_sys::{AbortSignal, Element};

#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = probe)]
    fn note(event: &str);
    #[wasm_bindgen(js_namespace = probe)]
    fn request(name: &str, signal: &AbortSignal) -> Promise;
    #[wasm_bindgen(js_namespace = probe)]
    fn guard() -> JsValue;
    #[wasm_bindgen(js_namespace = probe)]
    fn part(path: &str, name: &str) -> String;
}

pub(crate) async fn fetch(name: &str) -> Result<String, BoxError> {
    let abort = AbortGuard::new();
    let answer = JsFuture::from(request(name, &abort.signal())).await;
    answer.map_err(|_| format!("the request for {name} failed"))?;
    Ok("from the browser".into())
}

pub(crate) async fn may_leave() -> bool {
    match guard().dyn_into::<Promise>() {
        Ok(promise) => JsFuture::from(promise).await.is_ok_and(|it| it.is_truthy()),
        Err(answer) => answer.is_truthy(),
    }
}

#[wasm_bindgen]
struct Handle(App);

#[wasm_bindgen]
impl Handle {
    #[wasm_bindgen(constructor)]
    pub fn start(
        base: &str,
        uses_hash: bool,
        storage: &str,
        updates_meta: bool,
        root: Option<Element>,
        document: Option<String>,
    ) -> Result<Self, JsError> {
        std::panic::set_hook(Box::new(|panic| {
            web_sys::console::error_1(&panic.to_string().into())
        }));
        let mut app = App::builder(crate::router(base, Arc::new(part)))
            .update_meta(updates_meta)
            .on_mount("widget", |element| {
                let name = element.get_attribute("title").unwrap_or_default();
                note(&format!("mount {name}"));
                move || note(&format!("unmount {name}"))
            })
            .navigator(|navigator| navigator.on_complete(|it| note(&format!("end {}", name(it)))));
        app = match storage {
            "memory" => app.storage(Storage::Memory),
            "local" => app.storage(Storage::Local),
            _ => app,
        };
        if uses_hash {
            app = app.hash_mode();
        }
        if let Some(document) = document {
            app = app.hash_mode_at(&document);
        }
        if let Some(root) = root {
            app = app.root(root);
        }
        Ok(Self(app.start()?))
    }

    pub fn push(&self, target: &str) -> Promise {
        outcome(self.0.navigator().push(target))
    }

    pub fn replace(&self, target: &str) -> Promise {
        outcome(self.0.navigator().replace(target))
    }

    pub fn push_url(&self, target: &str) -> Promise {
        outcome(self.0.navigator().push_url(target))
    }

    pub fn go(&self, delta: f64) -> Promise {
        outcome(self.0.navigator().go(delta as i64))
    }

    pub fn refresh(&self) -> Promise {
        outcome(self.0.navigator().refresh())
    }

    pub fn view_state(&self, view: &str) -> String {
        format!("{:?}", self.0.navigator().state().view_state("side", view))
    }

    pub fn save(&self, text: &str) -> bool {
        let saved = self
            .0
            .navigator()
            .save_state(&self.location(), "text", text);
        saved.is_ok()
    }

    pub fn save_for(&self, text: &str, seconds: u32) -> bool {
        let (navigator, lifetime) = (self.0.navigator(), Duration::from_secs(seconds.into()));
        navigator
            .save_state_for(&self.location(), "text", text, lifetime)
            .is_ok()
    }

    pub fn switch_unsaved(&self, view: &str) {
        self.0.navigator().switch_view_unsaved("side", view);
    }

    pub fn saved(&self) -> Option<String> {
        self.0.navigator().saved_state(&self.location(), "text")
    }

    pub fn allocated(&self) -> usize {
        ALLOCATOR.allocated()
    }

    pub fn stop(&self) {
        self.0.stop();
    }

    pub fn stop_navigator(&self) {
        self.0.navigator().stop();
    }

    fn location(&self) -> Location {
        self.0.navigator().state().location().clone()
    }
}

fn outcome(navigation: Navigation) -> Promise {
    future_to_promise(async { Ok(name(&navigation.await).into()) })
}

fn name(completion: &Completion) -> String {
    let debug = format!("{completion:?}");
    debug.split('(').next().unwrap_or_default().to_owned()
}
