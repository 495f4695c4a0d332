//! No native program can reach a browser's search, so the two are compared here.

use super::Search;
use crate::location::Shape;
use crate::pattern::{Captures, Pattern};

#[path = "../scan.rs"]
mod scan;

/// What a segment of a pattern can be. Each `N` becomes a name.
const SEGMENTS: &[&str] = &[
    "/a", "/b", "/ab", "/A", "/%C3%A4", "/", "/:N", "/:N", "/*N", "/a:N", "/a*N", "/:N.:N",
    "/:N.b", "(/:N)", "(/a)", "(/*N)",
];
const VALUES: &[&str] = &["a", "b", "ab", "A", "%C3%A4", "", "a.b", "a%2Fb", "a/b"];

fn random_pattern(rng: &mut fastrand::Rng) -> String {
    let longest = if rng.u8(..8) == 0 { 30 } else { 4 };
    let segments = (0..rng.usize(1..longest)).map(|_| SEGMENTS[rng.usize(..SEGMENTS.len())]);
    let text: String = segments.collect();
    let named = text.char_indices().map(|(at, c)| match c {
        'N' => format!("n{at}"),
        _ => c.to_string(),
    });
    named.collect()
}

/// A path that is likely to match `skeleton`.
fn random_path(rng: &mut fastrand::Rng, skeleton: &str) -> String {
    let filled = skeleton.chars().map(|c| match c {
        '{' | '}' => VALUES[rng.usize(..VALUES.len())].to_owned(),
        _ => c.to_string(),
    });
    filled.collect()
}

#[test]
fn a_browser_and_a_server_find_the_same_pattern_and_params() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut matches, mut misses) = (0, 0);
    for _ in 0..500 {
        let sources: Vec<_> = (0..rng.usize(1..20))
            .map(|_| random_pattern(&mut rng))
            .collect();
        let patterns: Vec<_> = sources.iter().flat_map(|it| Pattern::parse(it)).collect();
        let (variants, _) = crate::pattern::matcher::rank(&Vec::from_iter(&patterns));
        let server = Search::new(variants.clone());
        let browser = scan::Search::new(variants.clone());

        for (_, variant) in rng.choose_multiple(&variants, 40) {
            let path = random_path(&mut rng, &variant.skeleton());
            let depth = Shape::of(&path).depth;
            let answer = |find: &dyn Fn(&mut Captures) -> Option<usize>| {
                let mut captures = Captures::default();
                let pattern = find(&mut captures)?;
                let numbers = 0..patterns[pattern].names().count();
                Some((
                    pattern,
                    Vec::from_iter(numbers.map(|it| captures.raw(it, &path))),
                ))
            };
            let expected = answer(&|captures| server.find(&path, depth, captures));
            let found = answer(&|captures| browser.find(&path, depth, captures));
            assert_eq!(found, expected, "{path} in {sources:?}");
            *if found.is_some() {
                &mut matches
            } else {
                &mut misses
            } += 1;
        }
    }
    assert!(matches > 5000 && misses > 100, "{matches} and {misses}");
}
