//! The criterion comparison, and its table of ratios.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::time::Duration;

use criterion::Criterion;
use http::Uri;
use tower_nav::{BoxError, Location};

use crate::contenders::{self, Contender, Filters, Tower};
use crate::routes::Routes;
use crate::{median, rounds};

const HTTP_GROUPS: [(&str, Filters); 5] = [
    ("http-0", Filters::Each(0)),
    ("http-5", Filters::Each(5)),
    ("http-20", Filters::Each(20)),
    ("http-5-around", Filters::Around),
    ("http-5-composed", Filters::Composed),
];

const ROUNDS: usize = 41;

pub struct Group {
    pub name: &'static str,
    pub uris: Vec<Uri>,
    /// Ours first.
    pub entrants: Vec<Entrant>,
}

pub struct Entrant {
    name: &'static str,
    run: Box<dyn FnMut(&Uri)>,
    /// Nanoseconds a request, for each round.
    times: Vec<f64>,
}

impl Entrant {
    pub fn new(name: &'static str, run: impl FnMut(&Uri) + 'static) -> Self {
        Self {
            name,
            run: Box::new(run),
            times: Vec::new(),
        }
    }
}

/// Runs the groups whose names begin with `filter`.
pub fn run(routes: &Routes, filter: &str) -> Result<(), BoxError> {
    let home =
        std::env::var_os("CRITERION_HOME").map_or_else(|| "target/criterion".into(), PathBuf::from);
    let mut groups = groups(routes)?;
    groups.retain(|group| group.name.starts_with(filter));
    if groups.is_empty() {
        return Err(format!("no group begins with `{filter}`; one is `page-10`").into());
    }

    for round in 0..rounds(ROUNDS) {
        // A new one each round, or it would give repeated ids a suffix and a folder of their own.
        let mut criterion = Criterion::default()
            .output_directory(&home)
            // Short, so that the contenders of a round meet the same noise.
            .warm_up_time(Duration::from_millis(20))
            .measurement_time(Duration::from_millis(100))
            .sample_size(30)
            .nresamples(1001)
            .without_plots();
        for Group {
            name,
            uris,
            entrants,
        } in &mut groups
        {
            let count = entrants.len();
            // A different one goes first each round, so that drift favours nobody.
            for turn in 0..count {
                let entrant = &mut entrants[(round + turn) % count];
                let mut uris = uris.iter().cycle();
                criterion
                    .benchmark_group(*name)
                    .bench_function(entrant.name, |bencher| {
                        bencher.iter(|| uris.next().map(&mut entrant.run));
                    });
                entrant
                    .times
                    .push(estimate(&home.join(*name).join(entrant.name))?);
            }
        }
    }
    print(&groups, routes);
    Ok(())
}

/// Runs one benchmark a fixed number of times and nothing else, for a profiler to watch.
pub fn profile(routes: &Routes, id: &str) -> Result<(), BoxError> {
    for group in groups(routes)? {
        for mut entrant in group.entrants {
            if id == format!("{}/{}", group.name, entrant.name) {
                profiled(&group.uris, &mut entrant.run);
                return Ok(());
            }
        }
    }
    Err(format!("there is no benchmark `{id}`; one is `http-0/tower-nav`").into())
}

/// Named for `valgrind --tool=callgrind --toggle-collect='*::profiled'`.
#[inline(never)]
fn profiled(uris: &[Uri], run: &mut dyn FnMut(&Uri)) {
    uris.iter().cycle().take(10_000).for_each(run);
}

fn groups(routes: &Routes) -> Result<Vec<Group>, BoxError> {
    let http = HTTP_GROUPS.map(|(name, filters)| http(name, routes, filters));
    let site = crate::site::groups()?.into_iter().map(Ok);
    site.chain([matching(routes)]).chain(http).collect()
}

fn matching(routes: &Routes) -> Result<Group, BoxError> {
    let ours = contenders::tower_nav::router(routes, Filters::Each(0))?;
    let mut bare = matchit::Router::new();
    routes
        .patterns
        .iter()
        .try_for_each(|pattern| bare.insert(*pattern, ()))?;
    for uri in &routes.uris {
        assert!(
            ours.matches(&Location::from_uri(uri)) && bare.at(uri.path()).is_ok(),
            "{uri} does not match"
        );
    }
    let entrants = vec![
        Entrant::new("tower-nav", move |uri| {
            _ = black_box(ours.matches(&Location::from_uri(uri)))
        }),
        Entrant::new("matchit", move |uri| _ = black_box(&bare.at(uri.path()))),
    ];
    Ok(Group {
        name: "match",
        uris: routes.uris.clone(),
        entrants,
    })
}

fn http(name: &'static str, routes: &Routes, filters: Filters) -> Result<Group, BoxError> {
    let apps: [(_, Box<dyn Contender>); 3] = [
        (
            "tower-nav",
            Box::new(Tower(contenders::tower_nav::app(routes, filters)?)),
        ),
        (
            "axum",
            Box::new(Tower(contenders::axum::app(routes, filters))),
        ),
        ("xitca", contenders::xitca::app(routes, filters)),
    ];
    let entrants = apps.into_iter().map(|(who, mut app)| {
        for (uri, param) in &routes.with_param {
            assert_eq!(
                app.answer(uri),
                (200, param.clone().into_bytes()),
                "{name}/{who} on {uri}"
            );
        }
        let refusal = if matches!(filters, Filters::Each(0)) {
            404
        } else {
            403
        };
        assert_eq!(
            app.answer(&Uri::from_static("/private")).0,
            refusal,
            "{name}/{who}'s filters"
        );
        Entrant::new(who, move |uri| app.serve(uri))
    });
    let uris = routes
        .with_param
        .iter()
        .map(|(uri, _)| uri.clone())
        .collect();
    Ok(Group {
        name,
        uris,
        entrants: entrants.collect(),
    })
}

fn estimate(directory: &Path) -> Result<f64, BoxError> {
    let path = directory.join("new/estimates.json");
    let estimates: serde_json::Value = serde_json::from_slice(&std::fs::read(&path)?)?;
    let median = estimates["median"]["point_estimate"].as_f64();
    median.ok_or_else(|| format!("{} has no median", path.display()).into())
}

fn print(groups: &[Group], routes: &Routes) {
    println!(
        "\n{} routes, median of {} rounds; a ratio is our time over the peer's\n",
        routes.patterns.len(),
        rounds(ROUNDS)
    );
    println!(
        "| Group | tower-nav | Peer | Its time | It takes more by | Ratio | Range of ratios |\n|---|---|---|---|---|---|---|"
    );
    for Group { name, entrants, .. } in groups {
        let ours = &entrants[0].times;
        for peer in &entrants[1..] {
            let rounds = || ours.iter().zip(&peer.times);
            let ratios = Vec::from_iter(rounds().map(|(ours, theirs)| ours / theirs));
            let gaps = Vec::from_iter(rounds().map(|(ours, theirs)| theirs - ours));
            let (low, high) = ratios.iter().fold((f64::MAX, 0.0_f64), |(low, high), &it| {
                (low.min(it), high.max(it))
            });
            println!(
                "| {name} | {:.0} ns | {} | {:.0} ns | {:.0} ns | {:.3} | {low:.2} to {high:.2} |",
                median(ours),
                peer.name,
                median(&peer.times),
                median(&gaps),
                median(&ratios),
            );
        }
    }
}
