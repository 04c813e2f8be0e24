use chrono_tz::America::{Los_Angeles, New_York};
use chrono_tz::{Tz, UTC};

use super::{check, check_all, shown};
use crate::normalize::Outcome;
use crate::normalize::date::DateOrder::{self, Dmy, Mdy};
use crate::normalize::date::{Moment, OrderEvidence, day_text, moment, order_evidence, time_text};

fn read(order: Option<DateOrder>) -> impl Fn(&str) -> Outcome<String> {
    move |text| {
        shown(moment(text, order), |Moment { date, time, offset }| {
            let time = time.map(|time| format!(" {time}")).unwrap_or_default();
            let offset = offset.map(|offset| format!(" {offset}")).unwrap_or_default();
            format!("{}{time}{offset}", day_text(date))
        })
    }
}

#[test]
fn a_day_has_many_forms() {
    check_all(
        read(None),
        "2027-01-15",
        &[
            "2027-01-15",
            "2027/1/15",
            "20270115",
            "1/15/2027",
            "1/15/27",
            "15/01/2027",
            "01-15-2027",
            "15.01.2027",
            "15. 1. 2027",
            "15 Jan 2027",
            "15-JAN-27",
            "15th January 2027",
            "Jan 15, 2027",
            "Jan. 15 2027",
            "Friday, January 15th, 2027",
            "'2027-01-15",
        ],
    );
}

#[test]
fn a_time_has_many_forms() {
    check_all(
        read(None),
        "2027-01-15 19:28:00",
        &[
            "2027-01-15 19:28",
            "2027-01-15T19:28:00.999",
            "20270115T192800",
            "1/15/27 7:28 PM",
            "1/15/2027, 7:28:00\u{202F}pm",
            "Jan 15, 2027 at 7:28 p.m.",
        ],
    );
    check(
        read(None),
        &[("1/15/27 12:05 AM", "2027-01-15 00:05:00"), ("1/15/27 12 PM", "2027-01-15 12:00:00")],
    );
}

#[test]
fn a_zone_has_many_forms() {
    check_all(
        read(None),
        "2027-01-15 19:28:00 +00:00",
        &[
            "2027-01-15T19:28Z",
            "2027-01-15T19:28:00.5Z[UTC]",
            "2027-01-15 19:28:00 UTC",
            "2027-01-15 19:28:00+00",
        ],
    );
    check_all(
        read(None),
        "2027-01-15 19:28:00 -08:00",
        &[
            "2027-01-15 19:28:00 -0800",
            "2027-01-15T19:28-08:00[America/Los_Angeles]",
            "2027-01-15 19:28:00 PST",
            "1/15/27 7:28 PM PST",
            "2027-01-15 19:28 America/Los_Angeles",
            "Fri Jan 15 2027 19:28:00 GMT-0800 (Pacific Standard Time)",
        ],
    );
    check(
        read(None),
        &[
            ("2027-01-15 19:28 CST", "2027-01-15 19:28:00 -06:00 [time-zone-assumed]"),
            ("2027-01-15 19:28 IST", "[time-zone-unknown]"),
        ],
    );
}

#[test]
fn what_is_not_a_day_is_an_error() {
    check_all(
        read(None),
        "[date-invalid]",
        &[
            "2027-02-30",
            "13/13/2027",
            "0000-00-00",
            "1989-12-31",
            "2101-01-01",
            "27-01",
            "Jan 2027",
            "Jan 15 10:30",
            "2027-01-15 24:00",
            "2027-01-15 13:00 PM",
            "2027-01-15 10",
            "2027-01-15 or later",
            "2027-01-15 10:00+99",
            "1800000000",
            "12345",
            "soon",
        ],
    );
}

#[test]
fn a_serial_number_is_read_with_a_warning() {
    check(
        read(None),
        &[
            ("46402", "2027-01-15 [date-from-serial]"),
            ("46402.75", "2027-01-15 18:00:00 [date-from-serial]"),
        ],
    );
}

#[test]
fn the_order_is_never_guessed() {
    check(read(None), &[("02/03/2027", "[date-ambiguous]"), ("03/03/2027", "2027-03-03")]);
    check(read(Some(Dmy)), &[("02/03/2027", "2027-03-02"), ("1/15/2027", "[date-invalid]")]);
    check(
        read(Some(Mdy)),
        &[
            ("02/03/2027", "2027-02-03"),
            ("15/1/2027", "[date-invalid]"),
            ("02.03.2027", "2027-03-02"),
        ],
    );
    for (text, expected) in [
        ("03/04/2027 10:00", OrderEvidence::Either),
        ("1/15/27", OrderEvidence::Only(Mdy)),
        ("15-01-2027", OrderEvidence::Only(Dmy)),
        ("03/03/2027", OrderEvidence::Silent),
        ("15.01.2027", OrderEvidence::Silent),
        ("2027-03-04", OrderEvidence::Silent),
        ("99/01/2027", OrderEvidence::Silent),
    ] {
        assert_eq!(order_evidence(text), expected, "{text}");
    }
}

#[test]
fn an_instant_moves_to_the_stores_zone() {
    let cases: [(&str, Option<Tz>, Option<Tz>, &str); 7] = [
        ("2027-01-15T03:00Z", None, Some(Los_Angeles), "2027-01-14T19:00:00"),
        ("2027-07-15 03:00", Some(UTC), Some(Los_Angeles), "2027-07-14T20:00:00"),
        ("2027-01-15 03:00 +0100", Some(New_York), Some(UTC), "2027-01-15T02:00:00"),
        // New York's clocks skip this half hour.
        ("2027-03-14 02:30", Some(New_York), Some(UTC), "2027-03-14T07:30:00"),
        ("2027-01-15T03:00Z", Some(UTC), None, "2027-01-15T03:00:00"),
        ("2027-01-15 03:00", None, Some(Los_Angeles), "2027-01-15T03:00:00"),
        ("2027-01-15", Some(UTC), Some(Los_Angeles), "2027-01-15T00:00:00"),
    ];
    for (text, written_in, store, expected) in cases {
        let local = moment(text, None).value.unwrap().local(written_in, store);
        assert_eq!(time_text(local, b'T').as_str(), expected, "{text}");
    }
}
