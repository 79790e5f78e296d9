//! Timestamps, which differ between formats only in their decimals.

use super::sheet::Sheet;
use crate::protocols::orangecheck::samples::{Format, Sample};

/// A timestamp of the sample, and the numbers of decimals that it may have.
pub struct Times<'a> {
    pub sample: &'a Sample,
    pub name: &'a str,
    /// Empty for any number.
    pub decimals: &'a [usize],
}

impl Times<'_> {
    /// The sample with this timestamp, in which `~` stands for the usual decimals.
    fn at(&self, time: &str) -> Sample {
        let usual = if self.sample.get(self.name).contains('.') { ".977" } else { "" };
        self.sample.set(self.name, &time.replace('~', usual))
    }

    /// As [`Self::at`], but a later moment ends a challenge, so that it is valid now.
    fn valid_at(&self, time: &str) -> Sample {
        let is_expiry = self.sample.format == Format::Auth && time > Sample::NOW;
        Times { name: if is_expiry { "expires_at" } else { self.name }, ..*self }.at(time)
    }

    pub fn all(&self, sheet: &mut Sheet) {
        self.dates(sheet);
        self.forms(sheet);
        self.precision(sheet);
    }

    /// For a second timestamp in one format: enough to show that it is checked too.
    pub fn few(&self, sheet: &mut Sheet) {
        let why = format!("`{}` is a timestamp like any other.", self.name);
        sheet.group(self.name, |sheet| {
            sheet.refuses(("february-30", "date", &why), &self.at("2027-02-30T12:00:00~Z"));
            sheet.refuses(("offset", "timestamp", &why), &self.at("2027-04-22T12:00:00~+00:00"));
            if !self.decimals.is_empty() {
                let about = ("6-decimals", "precision", &*why);
                sheet.refuses(about, &self.at("2027-04-22T12:00:00.977000Z"));
            }
        });
    }

    fn dates(&self, sheet: &mut Sheet) {
        for (id, time, why) in [
            ("leap-day", "2024-02-29T00:00:00~Z", "2024 is a leap year."),
            ("leap-century", "2000-02-29T12:00:00~Z", "2000 is a leap year."),
            ("last-second", "2025-12-31T23:59:59~Z", "The year is the date's, not the week's."),
            (
                "afternoon",
                "2026-01-02T15:04:05~Z",
                "Hours run to 23, and each part has two digits.",
            ),
            ("before-1970", "1969-12-31T23:59:59~Z", "A moment may precede the Unix epoch."),
            ("after-2038", "2038-01-19T03:14:08~Z", "A moment may lie beyond 32-bit seconds."),
            ("year-9999", "9999-12-31T23:59:59~Z", "Every four-digit year is a year."),
        ] {
            sheet.accepts((id, sheet.firm("date"), why), &self.valid_at(time));
        }
        let why = "A year before 1000 keeps its four digits.";
        sheet.accepts(("year-0099", "early-years", why), &self.at("0099-01-01T00:00:00~Z"));
        sheet.accepts(("year-0000", "early-years", why), &self.at("0000-02-29T00:00:00~Z"));

        let why = "There is no such moment, though some date libraries roll it over.";
        for (id, time) in [
            ("february-29", "2025-02-29T12:00:00~Z"),
            ("february-29-of-1900", "1900-02-29T12:00:00~Z"),
            ("february-30", "2024-02-30T12:00:00~Z"),
            ("april-31", "2025-04-31T12:00:00~Z"),
            ("day-0", "2025-04-00T12:00:00~Z"),
            ("day-32", "2025-01-32T12:00:00~Z"),
            ("month-0", "2025-00-10T12:00:00~Z"),
            ("month-13", "2025-13-10T12:00:00~Z"),
            ("hour-25", "2025-04-22T25:00:00~Z"),
            ("half-past-24", "2025-04-22T24:30:00~Z"),
            ("minute-60", "2025-04-22T12:60:00~Z"),
            ("second-60-at-noon", "2025-04-22T12:00:60~Z"),
            ("second-61", "2016-12-31T23:59:61~Z"),
        ] {
            sheet.refuses((id, "date", why), &self.at(time));
        }
        let (rule, time) = match self.sample.is_page() {
            true => ("hour-24", "2025-04-22T24:00:00.000Z"),
            false => ("date", "2025-04-22T24:00:00Z"),
        };
        sheet.refuses(("hour-24", rule, "Midnight is 00:00:00 of the next day."), &self.at(time));
        let why = "This leap second took place, but few date libraries can hold it.";
        sheet.refuses(("leap-second", "leap-second", why), &self.at("2016-12-31T23:59:60~Z"));
    }

    fn forms(&self, sheet: &mut Sheet) {
        let why = "A timestamp is `YYYY-MM-DDTHH:MM:SS`, perhaps decimals, and `Z`, all in ASCII.";
        for (id, time) in [
            ("zero-offset", "2025-04-22T12:00:00~+00:00"),
            ("offset", "2025-04-22T14:00:00~+02:00"),
            ("offset-and-z", "2025-04-22T12:00:00~+00:00Z"),
            ("no-zone", "2025-04-22T12:00:00~"),
            ("lower-case-z", "2025-04-22T12:00:00~z"),
            ("space-for-t", "2025-04-22 12:00:00~Z"),
            ("date-alone", "2025-04-22"),
            ("no-seconds", "2025-04-22T12:00Z"),
            ("point-without-digits", "2025-04-22T12:00:00.Z"),
            ("letter-in-decimals", "2025-04-22T12:00:00.9e1Z"),
            ("one-digit-month", "2025-4-22T12:00:00~Z"),
            ("two-digit-year", "25-04-22T12:00:00~Z"),
            ("extended-year", "+002025-04-22T12:00:00~Z"),
            ("slashes", "2025/04/22T12:00:00~Z"),
            ("unix-seconds", "1745323200"),
            ("text-after-z", "2025-04-22T12:00:00~Z[UTC]"),
            ("arabic-indic-digit", "202\u{665}-04-22T12:00:00~Z"),
            ("full-width-digit", "2025-04-22T12:00:0\u{ff10}~Z"),
            ("minus-sign", "2025\u{2212}04-22T12:00:00~Z"),
            ("empty", ""),
        ] {
            sheet.refuses((id, "timestamp", why), &self.at(time));
        }
        let rule = if self.sample.is_page() { "iso-8601-variants" } else { "timestamp" };
        sheet.refuses(("basic-format", rule, why), &self.at("20250422T120000~Z"));
        sheet.refuses(("decimal-comma", rule, why), &self.at("2025-04-22T12:00:00,977Z"));
        let has_own_rule = matches!(self.sample.format, Format::Attest | Format::Auth);
        let rule = if has_own_rule { "lower-case-t" } else { "timestamp" };
        sheet.refuses(("lower-case-t", rule, why), &self.at("2025-04-22t12:00:00~Z"));
    }

    fn precision(&self, sheet: &mut Sheet) {
        let rule = if self.decimals.is_empty() { "timestamp" } else { "precision" };
        for (id, fraction) in [
            ("no-decimals", ""),
            ("1-decimal", ".9"),
            ("2-decimals", ".97"),
            ("3-decimals", ".977"),
            ("3-zeros", ".000"),
            ("final-zero", ".120"),
            ("4-decimals", ".9771"),
            ("6-decimals", ".977123"),
            ("9-decimals", ".977123456"),
        ] {
            let sample = self.at(&format!("2025-04-22T12:00:00{fraction}Z"));
            let count = fraction.len().saturating_sub(1);
            if self.decimals.is_empty() || self.decimals.contains(&count) {
                sheet.accepts(
                    (id, sheet.firm(rule), "A timestamp is kept as it is written."),
                    &sample,
                );
            } else {
                let why = format!("This format does not allow {count} decimals.");
                sheet.refuses((id, rule, &why), &sample);
            }
        }
    }
}
