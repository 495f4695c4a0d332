//! Serves the benchmark's page, has the contenders take turns in Chromium, and prints the table.

use std::{env, fs};

use axum::http::header::CONTENT_TYPE;
use axum::response::Html;
use axum::routing::get;
use browser_bench::{CASES, CONTENDERS, Contender};
use browser_tests::{Browser, Site, Tab, app_files};

/// The turns that are not counted, while the browser compiles the code.
const WARM_UP: usize = 4;

/// Without these, the page's clock ticks only ten times in a millisecond.
const ISOLATED: [(&str, &str); 2] = [
    ("cross-origin-opener-policy", "same-origin"),
    ("cross-origin-embedder-policy", "require-corp"),
];

/// The arguments are the paths of the peers' scripts.
fn main() {
    let rounds: usize = env::var("ROUNDS").map_or(21, |it| it.parse().expect("ROUNDS is a number"));
    let peers = Vec::from_iter(
        env::args()
            .skip(1)
            .map(|it| fs::read_to_string(it).unwrap()),
    );
    let peers = ([(CONTENT_TYPE, "text/javascript")], peers.join(";\n"));
    let page = Html("<!doctype html><script src=/peers.js></script><body>");
    let site = Site::serve(|| {
        app_files("bench")
            .route("/peers.js", get(peers))
            .fallback(get((ISOLATED, page)))
    });

    let names = CONTENDERS.map(|it| format!("{:>10}", format!("{it:?}")));
    println!(
        "{:16}{}  Ours over the peer's",
        "Milliseconds",
        names.concat()
    );
    for (index, case) in CASES.into_iter().enumerate() {
        let tabs = CONTENDERS.map(|contender| open(&site, index, contender));
        let (ours, peer) = (Contender::TowerNav as usize, case.peer as usize);
        let mut times = CONTENDERS.map(|_| Vec::new());
        for round in 0..WARM_UP + rounds {
            for (contender, tab) in tabs.iter().enumerate() {
                // The other two are there for scale, and one can take a quarter of a minute.
                let is_compared = contender == ours || contender == peer;
                if is_compared || round < 3 {
                    times[contender].push(tab.eval("bench.take_turn()").as_f64().unwrap());
                }
            }
        }
        for compared in [ours, peer] {
            times[compared].drain(..WARM_UP);
        }

        print!("{:9}{:>7}", format!("{:?}", case.change), case.rows);
        for times in &times {
            print!("{:10.1}", median(times.iter().copied()));
        }
        let ratios = times[ours].iter().zip(&times[peer]).map(|(a, b)| a / b);
        println!("  {:.2} of {:?}", median(ratios), case.peer);
    }
}

fn open(site: &Site, case: usize, contender: Contender) -> Tab {
    let tab = Tab::new(Browser::Chromium);
    tab.visit(&site.url("/0"));
    tab.eval("import('/web/bench.js').then(it => (window.exports = it).default()).then(() => 0)");
    let contender = contender as usize;
    tab.eval(&format!(
        "void (window.bench = new exports.Bench({case}, {contender}))"
    ));
    tab
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
