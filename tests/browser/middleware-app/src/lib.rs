//! One route table with every layer of the middleware, for the tests' server and for the browser.
//!
//! In the browser, each fetch asks the test's `probe` object, which can hold it up or fail it.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use tower::ServiceBuilder;
use tower_nav::{
    BoxError, Frame, HandOffLayer, Html, Layout, NavigationRequest, Redirect, Route, Router, Scope,
    StatusCode, Step, step_fn,
};
use tower_nav_middleware::analytics::AnalyticsLayer;
use tower_nav_middleware::auth::{RolesExt, SessionLayer, Visitor, require_login, return_address};
use tower_nav_middleware::cache::CacheLayer;
use tower_nav_middleware::fixtures::{FixtureLayer, Fixtures};
use tower_nav_middleware::flash::{Flash, FlashLayer};
use tower_nav_middleware::retry::RetryPolicy;
use tower_nav_middleware::timeout::TimeoutLayer;
use tower_nav_middleware::trace::{TraceLayer, TraceStepLayer};

pub mod served;

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(target_family = "wasm")]
use browser::ask;

#[cfg(not(target_family = "wasm"))]
async fn ask(name: &str) -> Result<String, BoxError> {
    Ok(if name == "role" { "" } else { "served" }.into())
}

#[derive(Serialize, Deserialize)]
struct User {
    role: String,
}

impl Visitor for User {
    fn has_role(&self, role: &str) -> bool {
        self.role == role
    }
}

/// The routes. Each page's heading is what its fetch gave, or else its name or status.
pub fn router(analytics: AnalyticsLayer, fixtures: Fixtures) -> Router<Html> {
    let whoami = step_fn(async |_| {
        let role = ask("role").await?;
        Ok((!role.is_empty()).then_some(User { role }))
    });
    let whoami = ServiceBuilder::new()
        .layer(HandOffLayer::new("visitor"))
        .service(whoami);
    let admin = Scope::new()
        .roles(["admin"])
        .route("/", page("Admin"))
        .route("/help", page("Help").roles(["admin", "reader"]));
    let save = page("").before(async |nav| {
        Flash::success("<b>Saved</b>").send(&nav);
        Err(Redirect::to("/").into())
    });

    let (brief, stack) = (Duration::from_millis(50), ServiceBuilder::new);
    let stale = CacheLayer::public()
        .fresh_for(Duration::ZERO)
        .stale_for(Duration::MAX);
    let fixture = FixtureLayer::new("book", async |_| Ok("canned".to_owned()));
    Router::builder()
        .public_config("fixtures", fixtures)
        .layer(TraceLayer::new())
        .layer(analytics)
        .layer(FlashLayer::new())
        .layer(SessionLayer::from_service(whoami))
        .layout(Layout::show(frame))
        .route("/", page("Home"))
        .route("/login", Route::show(|nav| heading(return_address(&nav))))
        .route("/account", page("Account").before(require_login))
        .nest("/admin", admin)
        .route("/save", save)
        .route("/traced/:id", fetched(TraceStepLayer::new("fetch")))
        .route("/hasty", fetched(TimeoutLayer::new(brief)))
        .route("/patient", fetched(TimeoutLayer::new(Duration::MAX)))
        .route("/retried", fetched(stack().retry(RetryPolicy::new())))
        .route("/cached", fetched(CacheLayer::public()))
        .route("/expiring", fetched(CacheLayer::public().fresh_for(brief)))
        .route("/stale", fetched(stale))
        .route("/fixture", fetched(fixture))
        .error_view(StatusCode::INTERNAL_SERVER_ERROR, |_, error| {
            heading(error.status().as_u16())
        })
        .build()
        .expect("the table is valid")
}

type Fetch = fn(NavigationRequest) -> tower_nav::BoxFuture<'static, Result<String, BoxError>>;

fn fetched<L>(layer: L) -> Route<Html>
where
    L: tower::Layer<tower_nav::StepFn<Fetch>, Service: Step<NavigationRequest, Response = String>>,
{
    let fetch: Fetch = |_| Box::pin(ask("book"));
    Route::fetch(fetch)
        .layer(layer)
        .show(|_, text| heading(text))
}

fn page(name: &'static str) -> Route<Html> {
    Route::show(move |_| heading(name))
}

fn heading(text: impl ToString) -> Html {
    Html::markup(format!("<h1>{}</h1>", Html::text(text.to_string())))
}

fn frame(frame: Frame<'_, Html>, content: Html) -> Html {
    let flash = Flash::received(frame.request());
    let flash = Html::text(flash.as_ref().map_or("", Flash::text));
    Html::markup(format!(r#"<p id="flash">{flash}</p>{content}"#))
}
