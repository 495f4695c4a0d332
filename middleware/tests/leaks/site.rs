//! Making a real router of a table.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use axum::Extension;
use axum::extract::Request;
use axum::middleware::{map_request, map_response};
use axum::response::{IntoResponse, Response};
use futures_util::TryFutureExt;
use tower::layer::layer_fn;
use tower::util::{BoxCloneSyncService, MapRequestLayer};
use tower::{Layer, ServiceExt, service_fn};
use tower_nav::http::HeaderValue;
use tower_nav::http::header::{CACHE_CONTROL, SET_COOKIE};
use tower_nav::server::HttpLayer;
use tower_nav::{
    BoxError, Cancel, Ending, Frame, HandOffLayer, Html, Layout, Location, NavigationRequest, Next,
    Page, Redirect, Route, Router, Scope, Slot, StatusCode, around, step_fn,
};
use tower_nav_middleware::auth::{RolesExt, SessionLayer, require_login};
use tower_nav_middleware::cache::CacheLayer;
use tower_nav_middleware::flash::{Flash, FlashLayer};
use tower_nav_middleware::retry::{RetryLayer, RetryPolicy};
use tower_nav_middleware::timeout::TimeoutLayer;

use crate::table::{Cache, Handler, Kind, Level, Op, Part, REALMS, Step};
use crate::visit::{User, Visit};
use crate::world::{Connection, LastMarker, Shared, session};

type Fetcher<T> = BoxCloneSyncService<NavigationRequest, T, BoxError>;

#[derive(Clone)]
pub(crate) struct Site {
    world: Shared,
    is_server: bool,
    sessions: [SessionLayer<Fetcher<Option<User>>>; REALMS],
}

/// Routes and scopes have these methods in common, but no trait.
macro_rules! configure {
    ($site:expr, $level:expr, $built:expr) => {{
        let (site, level, mut built) = ($site, $level, $built);
        for op in &level.ops {
            let world = site.world.clone();
            built = match *op {
                Op::Filter(step) => {
                    built.before(async move |nav| world.run(step, nav).await.map(drop))
                }
                Op::Session(realm) => built.layer(site.sessions[realm].clone()),
                Op::RequireLogin => built.before(require_login),
                Op::Roles(role) => built.roles([role]),
                Op::Retry => built.layer(retry()),
                Op::Timeout(millis) => {
                    built.layer(TimeoutLayer::new(Duration::from_millis(millis)))
                }
                Op::Recover => built.layer(layer_fn(|next| step_fn(move |nav| recover(next, nav)))),
                Op::HttpPublic if site.is_server => {
                    built.layer(HttpLayer::new(map_response(make_public)))
                }
                Op::Public | Op::HttpPublic => built.before(allow_caching),
                Op::HttpGuard if site.is_server => {
                    built.layer(HttpLayer::new(map_request(check_token)))
                }
                Op::HttpGuard => {
                    built.before(async |nav| match nav.get::<Arc<Visit>>()?.has_token {
                        true => Ok(()),
                        false => Err(Cancel.into()),
                    })
                }
                Op::Transaction => {
                    built.action_layer(around(move |nav, next| world.transact(nav, next)))
                }
                Op::RetryActions => built.action_layer(retry()),
            };
        }
        if let Some(step) = level.after {
            let world = site.world.clone();
            built = built.after(async move |nav, page| world.run(step, nav).await.map(|_| page));
        }
        if let Some(part) = &level.layout {
            built = built.layout(site.layout(part, &level.slots));
        }
        for part in &level.slots {
            built = built.slot(part.step.id.to_string(), site.slot(part));
        }
        if let Some(handler) = level.handler {
            built = built.on_error(async move |nav, error| match handler {
                Handler::Page => Ok(Page::new(common(&nav))),
                Handler::Redirect => Err(Redirect::to("/login").into()),
                Handler::PassOn => Err(error.into()),
            });
        }
        built
    }};
}

impl Site {
    pub(crate) fn router(world: &Shared, root: &Level, is_server: bool) -> Router<Html> {
        let site = Self {
            is_server,
            world: world.clone(),
            sessions: std::array::from_fn(|realm| session_layer(world.clone(), realm)),
        };
        let world = world.clone();
        let arrive = move |nav: NavigationRequest| {
            let sent = nav
                .http()
                .and_then(|it| it.extensions.get::<Arc<Visit>>().cloned());
            let visit = sent.or_else(|| world.lock().current.clone()).unwrap();
            // An action that ends late refreshes the displayed page, which the visit says nothing of.
            if nav.location().path() != visit.url {
                return nav.rewrite(Location::parse("/login").unwrap());
            }
            nav.insert(visit);
            match nav.location().path().strip_prefix("/fi") {
                Some(path) => nav.rewrite(Location::parse(path).unwrap()),
                None => nav,
            }
        };
        let router = Router::builder()
            .layer(FlashLayer::new())
            .route("/login", Route::show(|_| Html::text("Sign in")))
            .nest("", site.scope(root));
        router.build().unwrap().wrap(MapRequestLayer::new(arrive))
    }

    fn scope(&self, level: &Level) -> Scope<Html> {
        let mut scope = configure!(self, level, Scope::new());
        if level.has_error_view {
            scope = scope.error_view(StatusCode::INTERNAL_SERVER_ERROR, |nav, _| common(&nav));
        }
        if level.has_state {
            let close = |it: &Connection| it.0.store(true, Ordering::Relaxed);
            scope = scope.state_with_close(async |_| Ok(Connection::default()), close);
        }
        for child in &level.children {
            let (path, site) = (format!("/l{}", child.id), self.clone());
            scope = match &child.core {
                Some(core) if child.is_service && child.ops.is_empty() => {
                    scope.mount(&path, self.service(core.step))
                }
                Some(core) if child.is_service => scope.route(
                    &path,
                    configure!(self, child, Route::service(self.service(core.step))),
                ),
                Some(core) => scope.route(&path, self.route(child, core)),
                None if child.is_lazy => {
                    let child = child.clone();
                    scope.nest_lazy(&path, move || site.scope(&child))
                }
                None => scope.nest(&path, self.scope(child)),
            };
        }
        scope
    }

    fn route(&self, level: &Level, core: &Part) -> Route<Html> {
        let (world, action) = (self.world.clone(), level.action.unwrap());
        let route = Route::fetch_service(self.fetch(core))
            .show(self.show(core.step))
            .action(async move |nav, ()| world.act(action, nav).await);
        configure!(self, level, route)
    }

    fn service(&self, step: Step) -> BoxCloneSyncService<Request, Response<String>, BoxError> {
        let world = self.world.clone();
        BoxCloneSyncService::new(service_fn(move |request: Request| {
            let nav = request.extensions().get::<NavigationRequest>().unwrap();
            world.clone().run(step, nav.clone()).map_ok(Response::new)
        }))
    }

    fn slot(&self, part: &Part) -> Slot<Html> {
        let mut slot = Slot::fetch_service(self.fetch(part)).show(self.show(part.step));
        if part.contains_failure {
            slot = slot.on_error(|_, _| Html::text("Unavailable"));
        }
        if part.step.kind == Kind::DeferredSlot {
            slot = slot.deferred(|_| Html::text("Loading"));
        }
        slot
    }

    fn show(
        &self,
        step: Step,
    ) -> impl Fn(NavigationRequest, String) -> Result<Html, BoxError> + use<> {
        let world = self.world.clone();
        move |nav, data| {
            let typed = nav.submission().value("typed").unwrap_or_default();
            Ok(Html::text(world.show(step, &nav, &data)? + typed))
        }
    }

    fn layout(&self, part: &Part, slots: &[Part]) -> Layout<Html> {
        let (world, step) = (self.world.clone(), part.step);
        let names: Vec<_> = slots.iter().map(|it| it.step.id.to_string()).collect();
        let show = move |nav: &_, data: &str, slot: &dyn Fn(&str) -> Option<Html>, content| {
            let own = [
                Html::text(world.show(step, nav, data)?),
                common(nav),
                content,
            ];
            let slots = names.iter().filter_map(|name| slot(name));
            Ok::<Html, BoxError>(own.into_iter().chain(slots).collect())
        };
        let fetch = Layout::fetch_service(self.fetch(part));
        let layout = match part.contains_failure {
            true => fetch.show_optional(move |frame: Frame<'_, _, Option<String>>, content| {
                let data = frame.data().as_deref().unwrap_or_default();
                show(frame.request(), data, &|name| frame.slot(name), content)
            }),
            false => fetch.show(move |frame, content| {
                show(
                    frame.request(),
                    frame.data(),
                    &|name| frame.slot(name),
                    content,
                )
            }),
        };
        if part.waits_for_route {
            layout.after_route()
        } else {
            layout
        }
    }

    fn fetch(&self, part: &Part) -> Fetcher<String> {
        let (world, step) = (self.world.clone(), part.step);
        let mut fetch = Fetcher::new(step_fn(move |nav| world.run(step, nav)));
        for layer in &part.layers {
            fetch = match *layer {
                Op::Session(realm) => Fetcher::new(self.sessions[realm].layer(fetch)),
                Op::Timeout(millis) => {
                    Fetcher::new(TimeoutLayer::new(Duration::from_millis(millis)).layer(fetch))
                }
                _ => Fetcher::new(retry().layer(fetch)),
            };
        }
        let key = move |nav: &_| Ok(step.reads_visitor.then(|| session(nav)));
        fetch = match step.cache {
            Some(Cache::Public) => Fetcher::new(CacheLayer::public().layer(fetch)),
            Some(Cache::Keyed) => Fetcher::new(CacheLayer::keyed(key).layer(fetch)),
            None => fetch,
        };
        match part.hands_off {
            true => Fetcher::new(HandOffLayer::new(KEYS[step.id].as_str()).layer(fetch)),
            false => fetch,
        }
    }
}

static KEYS: std::sync::LazyLock<Vec<String>> =
    std::sync::LazyLock::new(|| (0..200).map(|id| format!("step-{id}")).collect());

/// The first realm hands its visitor off, and the second renews their cookie.
fn session_layer(world: Shared, realm: usize) -> SessionLayer<Fetcher<Option<User>>> {
    let load = step_fn(async move |nav: NavigationRequest| {
        world.pause().await;
        let session = nav.get::<Arc<Visit>>()?.sessions[realm].clone();
        if let (1, Ok(Some(user))) = (realm, &session) {
            nav.append_header(SET_COOKIE, format!("session={}", user.name).parse()?);
        }
        session.map_err(|()| "the sessions are down".into())
    });
    SessionLayer::from_service(match realm {
        0 => Fetcher::new(HandOffLayer::new("visitor").layer(load)),
        _ => Fetcher::new(load),
    })
}

fn retry() -> RetryLayer<RetryPolicy> {
    let delay = Duration::ZERO;
    RetryLayer::new(RetryPolicy::new().backoff(delay, delay))
}

async fn recover(next: Next<Html>, nav: NavigationRequest) -> Result<Page<Html>, BoxError> {
    next.oneshot(nav)
        .await
        .or_else(|error| match Ending::of(&*error) {
            Ending::Failed(status) => Ok(Page::new(Html::text("Sorry")).with_status(status)),
            _ => Err(error),
        })
}

async fn allow_caching(nav: NavigationRequest) -> Result<(), BoxError> {
    nav.set_header(
        CACHE_CONTROL,
        HeaderValue::from_static("public, max-age=60"),
    );
    Ok(())
}

async fn make_public(response: Response) -> impl IntoResponse {
    ([(CACHE_CONTROL, "public, max-age=60")], response)
}

async fn check_token(
    Extension(visit): Extension<Arc<Visit>>,
    request: Request,
) -> Result<Request, StatusCode> {
    visit
        .has_token
        .then_some(request)
        .ok_or(StatusCode::UNAUTHORIZED)
}

/// What every layout and error page shows.
fn common(nav: &NavigationRequest) -> Html {
    let flash = Flash::received(nav).map(|it| it.text().to_owned());
    Html::text(nav.layout_data::<LastMarker>().0 + &flash.unwrap_or_default())
}
