//! Random route tables, with steps that finish in random order and fail at random: nothing that was
//! refused, failed or is another visitor's may reach an answer, and no personal answer a shared cache.
//! An action runs behind its guards, once and to its end, and no page after it has data from before it.
//! The tables have mounted services, HTTP layers and action layers too.
//!
//! `LEAKS_TABLES=n` sets how many are tried, and `LEAKS_SEED=n` the first one.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::http::Request;
use fastrand::Rng;
use futures_util::future::join_all;
use http_body_util::BodyExt;
use tokio::time::{sleep, timeout};
use tower::ServiceExt;
use tower_nav::navigator::{Completion, MemoryHistory};
use tower_nav::server::HttpService;
use tower_nav::{Html, Location, Navigator, Router, Submission};

mod check;
mod site;
mod table;
mod visit;
mod world;

use check::Answer;
use site::Site;
use table::Generator;
use visit::Visit;
use world::{Shared, World};

/// Visitors overlap, and some hang up.
async fn on_a_server(router: Router<Html>, visits: &[Arc<Visit>], world: &Shared) {
    let service = HttpService::new(router).streaming();
    let send = async |visit: &Arc<Visit>| {
        let mut request = Request::get(&visit.url).extension(visit.clone());
        let mut body = String::new();
        if visit.submits {
            body = format!("typed=%40typed-{}-%40&password=secret", visit.number);
            request = request
                .method("POST")
                .header("content-type", "application/x-www-form-urlencoded");
        }
        if visit.has_flash {
            let cookie = format!("tower_nav_flash=1.info.%40flash-{}-%40", visit.number);
            request = request.header("cookie", cookie);
        }
        world.pause().await;
        let patience = Duration::from_millis(world.lock().rng.u64(..1000));
        let response = service.clone().oneshot(request.body(body).unwrap());
        let Ok(Ok(response)) = timeout(patience, response).await else {
            return;
        };
        let (parts, body) = response.into_parts();
        let body = String::from_utf8(body.collect().await.unwrap().to_bytes().into()).unwrap();
        let (head, view) = body.split_once("<body").unwrap_or(("", &body));
        let answer = Answer {
            status: parts.status.as_u16(),
            headers: parts.headers,
            view: view.into(),
            head: head.into(),
            is_outdated: false,
        };
        answer.check_response(visit, &mut world.lock());
    };
    join_all(visits.iter().map(send)).await;
}

/// One tab, whose visitor changes between navigations.
async fn in_a_client(router: Router<Html>, visits: &[Arc<Visit>], world: &Shared) {
    world.lock().current = Some(visits[0].clone());
    let history = MemoryHistory::new(Location::parse("/login").unwrap());
    let is_outdated = Arc::new(AtomicBool::new(false));
    let noted = is_outdated.clone();
    let (navigator, driver) = Navigator::builder(router)
        .history(history)
        .on_complete(move |it| noted.store(!matches!(it, Completion::Shown), Relaxed))
        .build();
    let driver = tokio::spawn(driver);
    for visit in visits {
        world.lock().current = Some(visit.clone());
        if world.lock().rng.bool() {
            navigator.preload(&visit.url);
            world.pause().await;
        }
        let navigation = match visit.submits {
            true => navigator.submit(&visit.url, Submission::default()),
            false => navigator.push(&visit.url),
        };
        if matches!(navigation.await, Completion::Shown) {
            // For the deferred slots.
            sleep(Duration::from_millis(500)).await;
            let view = navigator.state().page().unwrap().view().as_str().into();
            let answer = Answer {
                view,
                is_outdated: is_outdated.load(Relaxed),
                ..Answer::default()
            };
            answer.check_page(visit, &mut world.lock(), true);
        }
    }
    driver.abort();
}

async fn faults_of(seed: u64) -> Vec<String> {
    let mut rng = Rng::with_seed(seed);
    let root = Generator {
        rng: &mut rng,
        ids: 0,
    }
    .level(0);
    let visits = Vec::from_iter((0..4).map(|number| Arc::new(Visit::new(number, &root, &mut rng))));
    let mut faults = Vec::new();
    for side in ["server", "client"] {
        let world = Shared(Arc::new(Mutex::new(World {
            rng: rng.fork(),
            runs: Vec::new(),
            faults: Vec::new(),
            current: None,
        })));
        let router = Site::router(&world, &root, side == "server");
        match side {
            "server" => on_a_server(router, &visits, &world).await,
            _ => in_a_client(router, &visits, &world).await,
        }
        sleep(Duration::from_secs(1)).await;
        check::check_actions(&mut world.lock());
        faults.extend(
            world
                .lock()
                .faults
                .drain(..)
                .map(|it| format!("{side}: {it}")),
        );
    }
    faults
}

#[tokio::test(start_paused = true)]
async fn nothing_leaks_from_any_table() {
    // Without a subscriber, each 5xx would go to standard error.
    tracing::subscriber::set_global_default(tracing_subscriber::registry()).unwrap();
    let setting = |name, usual| std::env::var(name).map_or(usual, |it| it.parse().unwrap());
    let (first, count) = (setting("LEAKS_SEED", 0), setting("LEAKS_TABLES", 5000));

    // For each kind of fault, how often it was found, and the first of them.
    let mut kinds = BTreeMap::<String, (usize, String)>::new();
    for seed in first..first + count {
        for fault in faults_of(seed).await {
            let kind = fault
                .split([' ', ','])
                .filter(|it| !it.contains(char::is_numeric));
            let example = || (0, format!("seed {seed}, {fault}"));
            kinds.entry(kind.collect()).or_insert_with(example).0 += 1;
        }
    }
    let report = Vec::from_iter(
        kinds
            .values()
            .map(|(count, first)| format!("{count} like {first}")),
    );
    assert!(report.is_empty(), "{}", report.join("\n"));
}
