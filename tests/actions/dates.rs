//! What each date and time input sends, as the types of chrono, time and jiff.

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, Weekday};
use jiff::civil;
use time::PrimitiveDateTime;
use tower_nav::NavigationRequest;

use crate::fields::{field, in_query};

#[track_caller]
fn assert_reads<T: serde::de::DeserializeOwned + std::fmt::Debug>(sent: &str, expected: &str) {
    let query = format!("a={sent}");
    assert_eq!([field::<T>(&query), in_query::<T>(&query)], [expected; 2]);
    assert_eq!(field::<Option<T>>(&query), format!("Some({expected})"));
    assert_eq!(
        field::<Vec<T>>(&format!("{query}&{query}")),
        format!("[{expected}, {expected}]")
    );
    assert_eq!(field::<Option<T>>("a="), "None");
    assert_eq!(
        [field::<T>("a="), field::<T>("")],
        ["Fill in this field."; 2]
    );
}

#[test]
fn a_date_a_month_and_a_week_are_dates() {
    for (sent, day) in [
        ("2026-03-01", "2026-03-01"),
        ("2026-03", "2026-03-01"),
        ("2026-W09", "2026-02-23"),
    ] {
        assert_reads::<NaiveDate>(sent, day);
        assert_reads::<time::Date>(sent, day);
        assert_reads::<civil::Date>(sent, day);
    }
}

#[test]
fn a_time_needs_no_seconds() {
    for (sent, whole, with_fraction) in [
        ("09:30", "09:30:00", "9:30:00.0"),
        ("09:30:15", "09:30:15", "9:30:15.0"),
        ("09:30:15.125", "09:30:15.125", "9:30:15.125"),
    ] {
        assert_reads::<NaiveTime>(sent, whole);
        assert_reads::<time::Time>(sent, with_fraction);
        assert_reads::<civil::Time>(sent, whole);

        let (sent, whole) = (format!("2026-03-01T{sent}"), format!("2026-03-01T{whole}"));
        assert_reads::<NaiveDateTime>(&sent, &whole);
        assert_reads::<PrimitiveDateTime>(&sent, &format!("2026-03-01 {with_fraction}"));
        assert_reads::<civil::DateTime>(&sent, &whole);

        let nav = NavigationRequest::parse(&format!("/?a={sent}")).unwrap();
        assert_eq!(
            format!("{:?}", nav.query::<NaiveDateTime>("a").unwrap().unwrap()),
            whole
        );
    }
}

#[test]
fn every_week_begins_where_chrono_says() {
    for (year, week) in
        (1890..2110).flat_map(|year| [0, 1, 2, 9, 52, 53, 54].map(|week| (year, week)))
    {
        let monday = NaiveDate::from_isoywd_opt(year, week, Weekday::Mon);
        let read = field::<NaiveDate>(&format!("a={year}-W{week:02}"))
            .parse::<NaiveDate>()
            .ok();
        assert_eq!(
            read,
            monday,
            "{year} {week} {:?}",
            monday.map(|it| it.ordinal())
        );
    }
}

#[test]
fn text_stays_as_typed_and_a_day_that_does_not_exist_is_refused() {
    assert_eq!(field::<String>("a=09:30"), r#""09:30""#);
    assert_eq!(
        field::<NaiveDateTime>("a=2026-02-30T09:30")
            .parse::<NaiveDateTime>()
            .ok(),
        None
    );
}
