//! What the steps do in the browser, and the handle that tests call from JavaScript.
#![expect(unreachable_pub, reason = "wasm-bindgen exports only what is `pub`")]

use std::io;
use std::time::Duration;

use js_sys::Promise;
use tower::service_fn;
use tower_nav::browser::{self, AbortGuard, App};
use tower_nav::{BoxError, Submission, UploadedFile};
use tower_nav_middleware::analytics::{AnalyticsHandle, AnalyticsLayer, Event};
use tower_nav_middleware::fixtures::Fixtures;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise};
use web_sys::AbortSignal;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = probe)]
    fn request(name: &str, signal: &AbortSignal) -> Promise;
    #[wasm_bindgen(js_namespace = probe)]
    fn send(batch: &str) -> Promise;
    #[wasm_bindgen(js_namespace = probe)]
    fn trace(line: &str);
}

/// A rejection is the status to fail with.
pub(crate) async fn ask(name: &str) -> Result<String, BoxError> {
    let abort = AbortGuard::new();
    match JsFuture::from(request(name, &abort.signal())).await {
        Ok(answer) => Ok(answer.as_string().unwrap_or_default()),
        Err(status) => {
            let status = tower_nav::StatusCode::from_u16(status.as_f64().unwrap_or(0.0) as u16)?;
            Err(tower_nav::NavigationError::new(status).into())
        }
    }
}

async fn sink(batch: Vec<Event>) -> Result<(), BoxError> {
    let sent = JsFuture::from(send(&serde_json::to_string(&batch)?)).await;
    sent.map(drop).map_err(|_| "the batch was refused".into())
}

struct TraceLog;

impl io::Write for TraceLog {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        trace(String::from_utf8_lossy(line).trim());
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[wasm_bindgen]
struct Handle(App, AnalyticsHandle);

#[wasm_bindgen]
impl Handle {
    #[wasm_bindgen(constructor)]
    pub fn start(interval_ms: u32) -> Result<Self, JsError> {
        std::panic::set_hook(Box::new(|panic| {
            web_sys::console::error_1(&panic.to_string().into())
        }));
        let subscriber = tracing_subscriber::fmt()
            .without_time()
            .with_span_events(tracing_subscriber::fmt::format::FmtSpan::CLOSE)
            .with_writer(|| TraceLog);
        tracing::subscriber::set_global_default(subscriber.finish())?;

        let analytics = AnalyticsLayer::builder()
            .interval(Duration::from_millis(interval_ms.into()))
            .spawn(service_fn(sink));
        let handle = analytics.handle();
        Ok(Self(
            browser::start(crate::router(analytics, Fixtures::Off))?,
            handle,
        ))
    }

    /// Starts the table with served pages.
    pub fn served() -> Result<Self, JsError> {
        let analytics = AnalyticsLayer::new(service_fn(sink));
        let handle = analytics.handle();
        let app = App::builder(crate::served::in_browser(analytics).build()?);
        let app = app.on_mount_with_navigator("sender", |element, navigator| {
            let form =
                Submission::from([("name", element.get_attribute("title").unwrap_or_default())]);
            let file = UploadedFile::new("a.txt", "text/plain", "hi");
            navigator.submit("/form", form.with_file("file", file));
            || ()
        });
        Ok(Self(app.start()?, handle))
    }

    /// Like `push`, but gives the completion.
    pub fn open(&self, url: &str) -> Promise {
        let navigation = self.0.navigator().push(url);
        future_to_promise(async { Ok(format!("{:?}", navigation.await).into()) })
    }

    pub fn status(&self) -> Option<u16> {
        Some(self.0.navigator().state().page()?.status().into())
    }

    pub fn stop(&self) {
        self.0.stop();
    }

    pub fn push(&self, url: &str) -> Promise {
        promise(self.0.navigator().push(url))
    }

    pub fn refresh(&self) -> Promise {
        promise(self.0.navigator().refresh())
    }

    pub fn shutdown(&self) -> Promise {
        let analytics = self.1.clone();
        promise(async move { analytics.shutdown().await })
    }

    pub fn dropped(&self) -> f64 {
        self.1.dropped() as f64
    }
}

fn promise(work: impl Future + 'static) -> Promise {
    future_to_promise(async {
        work.await;
        Ok(JsValue::NULL)
    })
}
