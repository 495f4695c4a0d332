//! How long a release build takes of an app with 200 routes and 10 layers, each its own closure.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use tower_nav::BoxError;

use crate::{median, rounds};

struct App {
    name: &'static str,
    start: &'static str,
    /// `@` stands for its number.
    route: &'static str,
    layer: &'static str,
    end: &'static str,
}

const OURS: App = App {
    name: "tower-nav",
    start: "use tower_nav::{Html, NavigationError, Route, Router, server::HttpService};
        fn app() -> axum::Router { let router = Router::builder()",
    route: r#".route("/r@/{id}", Route::fetch(async |nav| Ok(nav.param::<u32>("id")? + @)).show(|_, n| Html::markup(format!("<p>@ {n}</p>"))))"#,
    layer: r#".before(async |nav| if nav.location().path() == "/@" { Err(NavigationError::not_found().into()) } else { Ok(()) })"#,
    end: ".build().unwrap(); axum::Router::new().fallback_service(HttpService::new(router)) }",
};

const AXUM: App = App {
    name: "axum",
    start: "use axum::{extract::*, http::StatusCode, middleware::*, response::Html, routing::get};
        fn app() -> axum::Router { axum::Router::new()",
    route: r#".route("/r@/{id}", get(async |Path(id): Path<u32>| Html(format!("<p>@ {}</p>", id + @))))"#,
    layer: r#".layer(from_fn(async |request: Request, next: Next| if request.uri().path() == "/@" { Err(StatusCode::NOT_FOUND) } else { Ok(next.run(request).await) }))"#,
    end: "}",
};

const MAIN: &str = r#"#[tokio::main] async fn main() {
    axum::serve(tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap(), app()).await.unwrap();
}"#;

pub fn run() -> Result<(), BoxError> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = root.join("target/build-time");
    std::fs::create_dir_all(folder.join("src/bin"))?;
    let manifest = format!(
        "[workspace]\n[package]\nname = 'app'\nedition = '2024'\n[dependencies]\naxum = '0.8'\n\
         tokio = {{ version = '1', features = ['macros', 'rt-multi-thread'] }}\n\
         tower-nav = {{ path = '{}', features = ['server'] }}\n",
        root.join("../..").display()
    );
    std::fs::write(folder.join("Cargo.toml"), manifest)?;

    // The first builds the dependencies too, and is not counted.
    build(&folder, &OURS)?;
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..rounds(5) {
        times[0].push(build(&folder, &OURS)?);
        times[1].push(build(&folder, &AXUM)?);
    }
    for (app, times) in [OURS, AXUM].iter().zip(times) {
        println!("{}: {:.1} s", app.name, median(&times));
    }
    Ok(())
}

fn build(folder: &Path, app: &App) -> Result<f64, BoxError> {
    let mut source = app.start.to_owned();
    for (line, count) in [(app.route, 200), (app.layer, 10)] {
        (0..count).try_for_each(|n| writeln!(source, "{}", line.replace('@', &n.to_string())))?;
    }
    std::fs::write(
        folder.join(format!("src/bin/on-{}.rs", app.name)),
        [&source, app.end, MAIN].concat(),
    )?;

    let start = Instant::now();
    let mut cargo = Command::new("cargo");
    cargo
        .args([
            "build",
            "--quiet",
            "--release",
            "--bin",
            &format!("on-{}", app.name),
        ])
        .current_dir(folder);
    if !cargo.status()?.success() {
        return Err(format!("the {} app did not build", app.name).into());
    }
    Ok(start.elapsed().as_secs_f64())
}
