//! Awkward dates and times of RFC 3339.

use super::awkward::Awkward;

/// Each takes the place of the sample's date and time, and keeps its decimals and its zone.
const MOMENTS: &[(&str, &str, &str)] = &[
    ("leap-day", "2028-02-29T12:00:00", "a leap day"),
    ("leap-day-2000", "2000-02-29T12:00:00", "the leap day of a year that 400 divides"),
    ("leap-day-2400", "2400-02-29T12:00:00", "the leap day of a year that 400 divides"),
    ("no-leap-day-2100", "2100-02-29T12:00:00", "though a century year has no leap day"),
    ("no-leap-day", "2027-02-29T12:00:00", "though that year has no leap day"),
    ("april-31", "2027-04-31T12:00:00", "though April has 30 days"),
    ("november-31", "2027-11-31T12:00:00", "though November has 30 days"),
    ("february-30", "2028-02-30T12:00:00", "though a leap year adds only one day"),
    ("june-31", "2028-06-31T12:00:00", "though a leap year adds no day to June"),
    ("september-31", "2027-09-31T12:00:00", "though September has 30 days"),
    ("short-hour", "2027-01-10T9:00:00", "though an hour has two digits"),
    ("day-0", "2027-01-00T12:00:00", "though days count from 1"),
    ("month-0", "2027-00-10T12:00:00", "though months count from 1"),
    ("minute-60", "2027-01-10T12:60:00", "though minutes end at 59"),
    ("august-31", "2027-08-31T08:09:08", "the second long month in a row, with 08 and 09"),
    ("week-year-ahead", "2030-12-30T23:59:59", "which is in the next year by ISO weeks"),
    ("week-year-behind", "2027-01-01T00:00:00", "a midnight in the last year by ISO weeks"),
    ("day-366", "2028-12-31T13:00:00", "an afternoon of the 366th day"),
    ("gap-us", "2027-03-14T02:30:00", "which clocks in New York skip"),
    ("gap-europe", "2030-03-31T02:30:00", "which clocks in Berlin skip"),
    ("fold-us", "2027-11-07T01:30:00", "which clocks in New York show twice"),
    ("fold-europe", "2027-10-31T02:30:00", "which clocks in Berlin show twice"),
    ("july-31", "2027-07-31T23:00:00", "the first of two long months in a row"),
    ("epoch", "1970-01-01T00:00:00", "which is 0 in Unix time"),
    ("before-epoch", "1969-12-31T23:59:59", "which is negative in Unix time"),
    ("2038", "2038-01-19T03:14:08", "2^31 in Unix time"),
    ("2106", "2106-02-07T06:28:16", "2^32 in Unix time"),
    ("2262", "2262-05-31T00:00:00", "past 2^63 nanoseconds of Unix time"),
    ("9999", "9999-01-31T00:00:00", "in the last year of four digits"),
];

/// Each takes the place of the sample's decimals and zone.
const ENDINGS: &[(&str, &str, &str)] = &[
    ("no-decimals", "Z", "has no decimals"),
    ("zero-decimals", ".000Z", "has decimals that are all zeros"),
    ("one-decimal", ".5Z", "has one decimal"),
    ("millis", ".010Z", "has milliseconds that begin and end with a zero"),
    ("micros", ".000001Z", "has microseconds"),
    ("nanos", ".999999999Z", "has nanoseconds that round up to the next second"),
    ("picos", ".123456789012Z", "has twelve decimals"),
    ("no-point", ":010Z", "has a colon before its decimals"),
    ("offset-zero", "+00:00", "has an offset of zero"),
    ("offset-east", "+05:45", "has an offset with minutes"),
    ("offset-west", "-00:30", "has a negative offset of less than an hour"),
];

const SHAPE: &[u8] = b"0000-00-00T00:00:00";

pub fn is_time(text: &str) -> bool {
    let fits =
        |(b, shape): (u8, &u8)| if *shape == b'0' { b.is_ascii_digit() } else { b == *shape };
    (SHAPE.len()..48).contains(&text.len()) && text.bytes().zip(SHAPE).all(fits)
}

pub fn times(sample: &str) -> Vec<Awkward<String>> {
    let (moment, ending) = match is_time(sample) {
        true => sample.split_at(SHAPE.len()),
        false => ("2027-06-15T12:00:00", "Z"),
    };
    let moments = MOMENTS.iter().map(|(name, moment, why)| {
        Awkward::new(*name, format!("is {moment}, {why}"), format!("{moment}{ending}"))
    });
    let endings =
        ENDINGS.iter().map(|row| Awkward::new(row.0, row.2, format!("{moment}{}", row.1)));
    moments.chain(endings).collect()
}
