//! Requests on loopback, with steps that fail, stall and panic, and clients that hang up. A third of
//! them are forms. There are 20,000, or with `FULL_SIZE` set 200,000.
//!
//! It has a binary to itself, since it counts the whole heap and replaces the panic hook.

mod support;

use std::alloc::System;
use std::future::pending;
use std::net::SocketAddr;
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use futures_util::future::join_all;
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::sync::{Notify, Semaphore, oneshot};
use tower::limit::GlobalConcurrencyLimitLayer;
use tower::timeout::TimeoutLayer;
use tower_nav::server::HttpService;
use tower_nav::{
    BoxError, Ending, Html, Invalid, Layout, NavigationRequest, Redirect, Route, Router, Slot,
    Submission,
};

use support::http::under_hyper;
use support::{error, ms, sleep, status};

#[global_allocator]
static HEAP: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const ROUNDS: usize = 10;
const CLIENTS: usize = 50;
const MAX_REQUESTS: usize = ROUNDS * CLIENTS * 400;
/// In each round.
static PER_CLIENT: LazyLock<usize> =
    LazyLock::new(|| std::env::var_os("FULL_SIZE").map_or(40, |_| 400));
/// Fewer than there are clients, so that some always wait.
const PERMITS: usize = 32;

static FINISHED: AtomicUsize = AtomicUsize::new(0);
static DROPPED: AtomicUsize = AtomicUsize::new(0);
static HEARD: AtomicUsize = AtomicUsize::new(0);
static OPEN_STATES: AtomicUsize = AtomicUsize::new(0);
/// For each request, how often its action began, and how often that came to its end.
static ACTIONS: [[AtomicU8; 2]; MAX_REQUESTS] =
    [const { [const { AtomicU8::new(0) }; 2] }; MAX_REQUESTS];
/// Tells each client that its request has come to the step that hangs.
static HANGING: LazyLock<[Notify; CLIENTS]> =
    LazyLock::new(|| std::array::from_fn(|_| Notify::new()));

const STEPS: [&str; 5] = ["filter", "layout", "slot", "fetch", "after"];

/// Does what the URL asks of this step.
async fn step(nav: &NavigationRequest, name: &str) -> Result<(), BoxError> {
    if nav.params().get("step") != Some(name) {
        return Ok(());
    }
    match nav.params().get("fault") {
        Some("fail") => return Err(error(502)),
        Some("redirect") => return Err(Redirect::to("/elsewhere").into()),
        Some("panic") => std::panic::panic_any(Injected),
        Some("slow") => sleep(1).await,
        Some("stall") => pending().await,
        Some("hang") => {
            HANGING[nav.param::<usize>("id")? % CLIENTS].notify_one();
            pending().await
        }
        _ => {}
    }
    Ok(())
}

struct Injected;

/// Writes twice, and in between waits until its request has been dropped, if the client hangs up. It
/// refuses the form if the fault is in a later step.
async fn action(nav: NavigationRequest, form: Submission) -> Result<(), BoxError> {
    let id: usize = form.value("id").unwrap().parse()?;
    ACTIONS[id][0].fetch_add(1, SeqCst);
    let hangs = nav.location().path().ends_with("/action/hang");
    if hangs {
        let (finish, finished) = oneshot::channel();
        nav.on_finish(|_| _ = finish.send(()));
        HANGING[id % CLIENTS].notify_one();
        finished.await?;
    }
    tokio::task::yield_now().await;
    nav.get::<usize>()?;
    ACTIONS[id][1].fetch_add(1, SeqCst);
    match nav.params().get("step") {
        Some("action") if hangs => Ok(()),
        Some("action") => step(&nav, "action").await,
        _ => Err(Invalid::default().into()),
    }
}

fn router(permits: Arc<Semaphore>) -> Router<Html> {
    let fetch = |name| {
        async move |nav: NavigationRequest| {
            step(&nav, name).await?;
            Ok(nav.param::<usize>("id")?)
        }
    };
    let stalled = Route::fetch(fetch("fetch"))
        .layer(TimeoutLayer::new(ms(1)))
        .show(|_, _| Html::default())
        .action(action);
    let route = Route::fetch(fetch("fetch"))
        .hand_off("id")
        .show(|_, id| Html::text(format!("page {id}.")))
        .action(action)
        .slot(
            "side",
            Slot::fetch(fetch("slot")).show(|_, _| Html::default()),
        )
        .after(async |nav, page| step(&nav, "after").await.map(|()| page));
    Router::builder()
        .layer(GlobalConcurrencyLimitLayer::with_semaphore(permits))
        .before(async |nav| step(&nav, "filter").await)
        .state_with_close(
            async |_| Ok(OPEN_STATES.fetch_add(1, SeqCst)),
            |_| _ = OPEN_STATES.fetch_sub(1, SeqCst),
        )
        .layout(Layout::fetch(fetch("layout")).show(|_, content: Html| content))
        .route("/:id/:step/:fault", route)
        .route("/:id/:step/:fault/timed", stalled)
        .error_view(status(500), |nav, _| {
            Ok(Html::text(format!("error {}.", nav.param::<usize>("id")?)))
        })
        .inspect_errors(|_, _| _ = HEARD.fetch_add(1, SeqCst))
        .on_finish(|_, ending| {
            DROPPED.fetch_add(usize::from(ending == Ending::Dropped), SeqCst);
            FINISHED.fetch_add(1, SeqCst);
        })
        .build()
        .unwrap()
}

// HTTP by hand, since in a debug build hyper's client would take as long as the server.
async fn ask(stream: &mut TcpStream, uri: &str, form: Option<usize>) {
    let request = match form {
        None => format!("GET {uri} HTTP/1.1\r\nhost: localhost\r\n\r\n"),
        Some(id) => format!(
            "POST {uri} HTTP/1.1\r\nhost: localhost\r\ncontent-length: 9\r\n\
             content-type: application/x-www-form-urlencoded\r\n\r\nid={id:06}"
        ),
    };
    stream.write_all(request.as_bytes()).await.unwrap();
}

/// Reads to the end of a document, or of the headers of a redirect.
async fn answer(stream: &mut TcpStream) -> String {
    let mut bytes = Vec::with_capacity(1024);
    let is_redirect =
        |bytes: &[u8]| bytes.starts_with(b"HTTP/1.1 3") && bytes.ends_with(b"\r\n\r\n");
    while !bytes.ends_with(b"</html>") && !is_redirect(&bytes) {
        assert_ne!(
            stream.read_buf(&mut bytes).await.unwrap(),
            0,
            "the server hung up"
        );
    }
    String::from_utf8(bytes).unwrap()
}

/// Makes one client's requests for a round, and counts the errors, hang-ups and actions among them.
async fn client(address: SocketAddr, round: usize, number: usize) -> [usize; 3] {
    let mut random = fastrand::Rng::with_seed((round * CLIENTS + number) as u64);
    let mut stream = TcpStream::connect(address).await.unwrap();
    let (mut errors, mut hang_ups, mut actions) = (0, 0, 0);
    for index in 0..*PER_CLIENT {
        let id = (round * *PER_CLIENT + index) * CLIENTS + number;
        let form = (random.u8(..3) == 0).then_some(id);
        let step = match form {
            Some(_) if random.bool() => "action",
            _ => random.choice(STEPS).unwrap(),
        };
        let (step, fault, status) = match random.u32(..100) {
            0 => {
                let mut stream = TcpStream::connect(address).await.unwrap();
                ask(&mut stream, &format!("/{id}/{step}/hang"), form).await;
                HANGING[number].notified().await;
                hang_ups += 1;
                actions += usize::from(form.is_some() && step != "filter");
                continue;
            }
            1..5 => ("fetch", "stall/timed", 500),
            5..10 => (step, "panic", 500),
            10..20 => (step, "fail", 502),
            20..25 => (step, "redirect", 303),
            25..35 => (step, "slow", 200),
            _ => (step, "none", 200),
        };

        let uri = format!("/{id}/{step}/{fault}");
        actions += usize::from(form.is_some() && (step != "filter" || status == 200));
        ask(&mut stream, &uri, form).await;
        let answer = answer(&mut stream).await;
        let (status, expected) = match status {
            200 if step == "action" => (303, format!("location: {uri}")),
            200 => (form.map_or(200, |_| 422), format!("page {id}.")),
            303 => (303, "location: /elsewhere".to_owned()),
            _ => (status, format!("error {id}.")),
        };
        let has_status = answer.starts_with(&format!("HTTP/1.1 {status}"));
        assert!(has_status && answer.contains(&expected), "{uri}: {answer}");
        errors += usize::from(status >= 500);
    }
    [errors, hang_ups, actions]
}

/// The bytes in use, once every connection has closed and the listener's is the only task.
async fn heap_at_rest() -> usize {
    while tokio::runtime::Handle::current()
        .metrics()
        .num_alive_tasks()
        > 1
    {
        sleep(1).await;
    }
    let stats = HEAP.stats();
    stats.bytes_allocated - stats.bytes_deallocated
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn under_faults_every_answer_is_right_and_nothing_leaks() {
    tracing::subscriber::set_global_default(tracing_subscriber::registry()).unwrap();
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.payload().is::<Injected>() {
            report(panic);
        }
    }));

    let permits = Arc::new(Semaphore::new(PERMITS));
    let address = under_hyper(HttpService::new(router(permits.clone()))).await;
    let (mut errors, mut hang_ups, mut actions, mut heap) = (0, 0, 0, [0; ROUNDS]);
    for (round, heap) in heap.iter_mut().enumerate() {
        let run = async {
            let clients = (0..CLIENTS).map(|number| tokio::spawn(client(address, round, number)));
            for counts in join_all(clients).await {
                let [failed, hung_up, acted] = counts.unwrap();
                (errors, hang_ups, actions) =
                    (errors + failed, hang_ups + hung_up, actions + acted);
            }
            heap_at_rest().await
        };
        // Leaked permits would leave the clients waiting for ever.
        *heap = tokio::time::timeout(Duration::from_secs(300), run)
            .await
            .expect("stuck");
    }

    assert_eq!(FINISHED.load(SeqCst), ROUNDS * CLIENTS * *PER_CLIENT);
    assert_eq!(
        (HEARD.load(SeqCst), DROPPED.load(SeqCst)),
        (errors, hang_ups)
    );
    assert_eq!(
        (OPEN_STATES.load(SeqCst), permits.available_permits()),
        (0, PERMITS)
    );
    let runs = ACTIONS
        .iter()
        .map(|it| it.each_ref().map(|it| it.load(SeqCst)));
    let runs = Vec::from_iter(runs.filter(|run| *run != [0, 0]));
    assert_eq!(
        (runs.len(), runs.iter().find(|it| **it != [1, 1])),
        (actions, None)
    );
    // The least leak on the rarest path, 16 bytes for each hang-up, would at full size be nearly twice this.
    assert!(
        heap[ROUNDS - 1] <= heap[0] + 16 * 1024,
        "live bytes by round: {heap:?}"
    );
    println!(
        "{errors} errors, {hang_ups} hang-ups, {actions} actions; live bytes by round: {heap:?}"
    );
}
