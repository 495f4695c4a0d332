//! Seeded comparisons with independent references.

use fastrand::Rng;
use tower_nav::Location;

use crate::oracle::generate::Dice;
use crate::oracle::matching::{Tally, check_table};
use crate::oracle::resolution::{check_join, check_target};

fn with_dice(seed: u64, rounds: usize, mut check: impl FnMut(&mut Dice<'_>)) {
    let mut rng = Rng::with_seed(seed);
    // A `usize` would draw other numbers on a 32-bit target.
    let mut below = |limit| rng.u32(..limit as u32) as usize;
    (0..rounds).for_each(|_| check(&mut Dice(&mut below)));
}

#[test]
fn matching_agrees_with_a_naive_matcher_in_any_order_and_built_urls_give_their_params_back() {
    let mut tally = Tally::default();
    with_dice(1, 600, |dice| check_table(dice, &mut tally));
    let Tally {
        ambiguous,
        matched,
        missed,
        built,
    } = tally;
    assert!(
        ambiguous > 100 && matched > 3000 && missed > 50 && built > 2000,
        "{tally:?}"
    );
}

#[test]
fn resolution_agrees_with_the_url_crate() {
    let (mut from, mut internal) = (Location::default(), 0);
    with_dice(2, 5000, |dice| {
        if let Some(next) = check_join(&from, &dice.reference()) {
            // Relative links would otherwise make it ever longer.
            from = if next.as_str().len() < 100 {
                next
            } else {
                Location::default()
            };
            internal += 1;
        }
    });
    assert!((4000..4950).contains(&internal), "{internal}");
}

#[test]
fn request_targets_are_read_as_the_url_crate_reads_them() {
    with_dice(3, 20_000, |dice| check_target(&dice.reference()));
}
