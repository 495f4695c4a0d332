//! What browsers send for dates, times and checkboxes, in the ways that Rust's types read them.

/// Whether this is what the hidden twin of a checkbox sends. Any other value of the field outweighs it.
pub(super) fn is_unticked(text: &str) -> bool {
    matches!(text, "" | "off" | "false" | "no" | "0")
}

/// Other spellings of the value of a date or time input, for a type that has refused it.
///
/// A browser leaves out the seconds. chrono needs them, and time needs a fraction too, and a space for the
/// `T`. A month or a week is its first day.
pub(super) fn respell(text: &str) -> Vec<String> {
    let shape = text.bytes().take(24).map(|it| match it {
        b'0'..=b'9' => b'0',
        _ => it,
    });
    let shape = Vec::from_iter(shape);
    let time = shape.strip_prefix(b"0000-00-00T").unwrap_or(&shape);
    let spaced = || text.replace('T', " ");
    match (&*shape, time) {
        (b"0000-00", _) => vec![format!("{text}-01")],
        (b"0000-W00", _) => Vec::from_iter(monday(text)),
        (_, b"00:00") => vec![format!("{text}:00"), spaced() + ":00.0"],
        (_, b"00:00:00") => vec![spaced() + ".0"],
        (_, b"00:00:00.0" | b"00:00:00.00" | b"00:00:00.000") => vec![spaced()],
        _ => Vec::new(),
    }
}

/// The first day of an ISO 8601 week, such as `2026-W09`. The first week is the one with January 4th.
fn monday(week: &str) -> Option<String> {
    let (year, week) = week.split_once("-W")?;
    let (year, week): (i32, i32) = (year.parse().ok()?, week.parse().ok()?);
    let leap_days = |year: i32| year / 4 - year / 100 + year / 400;
    let leap_day = leap_days(year) - leap_days(year - 1);
    // Monday is 0, as January 1st of the year 1 was.
    let fourth = (year - 1 + leap_days(year - 1) + 3) % 7;
    let mut day = 4 - fourth + (week - 1) * 7;
    // A week belongs to the year of its Thursday.
    if year == 0 || week == 0 || day + 3 > 365 + leap_day {
        return None;
    }
    if day < 1 {
        return Some(format!("{:04}-12-{}", year - 1, 31 + day));
    }
    let lengths = [31, 28 + leap_day, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    (1..).zip(lengths).find_map(|(month, length)| {
        day -= length;
        (day <= 0).then(|| format!("{year:04}-{month:02}-{:02}", day + length))
    })
}
