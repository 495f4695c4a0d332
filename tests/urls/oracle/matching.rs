//! Checks a random table against the naive matcher.

use tower_nav::{Location, UrlForError};

use super::generate::Dice;
use super::model::{self, Piece};
use super::table::{Answer, table, url_for, visit};

/// How much a check got to see, so that a test can tell that it was not idle.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    pub(crate) ambiguous: usize,
    pub(crate) matched: usize,
    pub(crate) missed: usize,
    pub(crate) built: usize,
}

/// Draws a table and some URLs, and panics unless the router treats them as the model does.
pub(crate) fn check_table(dice: &mut Dice<'_>, tally: &mut Tally) {
    let (patterns, sources) = draw_table(dice, tally);
    let mut shuffled = sources.clone();
    for last in 1..shuffled.len() {
        shuffled.swap(last, dice.below(last + 1));
    }
    let [router, reordered] =
        [&sources, &shuffled].map(|sources| table(sources).strict_slashes(true).build().unwrap());
    let expected = |location: &Location| {
        let path = model::read_path(location.path())?;
        Some(match model::find(&patterns, &path) {
            Some((index, values)) => Answer::Matched(sources[index].clone(), values),
            None => Answer::Miss,
        })
    };

    for (index, pattern) in patterns.iter().enumerate() {
        let (url, values) = dice.instance(pattern);
        let answer = visit(&router, &url);
        assert_eq!(
            visit(&reordered, &url),
            answer,
            "{url} in {sources:?} and {shuffled:?}"
        );
        if let Some(expected) = expected(&url.parse().unwrap()) {
            assert_eq!(answer, expected, "{url} in {sources:?}");
            *if answer == Answer::Miss {
                &mut tally.missed
            } else {
                &mut tally.matched
            } += 1;
        }

        let wanted = Answer::Matched(sources[index].clone(), values.clone());
        match url_for(&router, index, &values) {
            Ok(built) => {
                assert_eq!(
                    visit(&router, built.as_str()),
                    wanted,
                    "{built} in {sources:?}"
                );
                assert_eq!(expected(&built), Some(wanted), "{built} in {sources:?}");
                tally.built += 1;
            }
            // A refusal is wrong if the URL that was drawn shows that it can be done, other than by
            // escaping a splat's slashes, which would change its segments.
            Err(error @ UrlForError::NotReversible { .. }) => {
                let escapes_slash = url.to_lowercase().contains("%2f");
                assert!(answer != wanted || escapes_slash, "{error} in {sources:?}");
            }
            Err(UrlForError::DotSegment { .. } | UrlForError::Shadowed { .. }) => {}
            Err(error) => panic!("{error} for {values:?} in {sources:?}"),
        }
    }
}

/// Draws patterns that can stand together, and checks that `build` refuses the others.
fn draw_table(dice: &mut Dice<'_>, tally: &mut Tally) -> (Vec<Vec<Piece>>, Vec<String>) {
    let (mut patterns, mut sources) = (Vec::<Vec<Piece>>::new(), Vec::<String>::new());
    for _ in 0..=dice.below(24) {
        let pattern = dice.pattern();
        let source = dice.source(&pattern);
        if model::count_forms(&pattern) > 32 {
            continue;
        }
        if model::has_dot_segment(&pattern) {
            assert!(
                table(&[&source]).build().is_err(),
                "{source} has a dot segment"
            );
        } else if let Some(other) = patterns
            .iter()
            .position(|it| model::are_ambiguous(it, &pattern))
        {
            let pair = [&sources[other], &source];
            assert!(table(&pair).build().is_err(), "{pair:?} are ambiguous");
            tally.ambiguous += 1;
        } else {
            patterns.push(pattern);
            sources.push(source);
        }
    }
    (patterns, sources)
}
