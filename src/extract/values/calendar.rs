//! Dates, times and durations in ISO 8601.

use jiff::civil::{Date, Weekday};
use jiff::{Span, ToSpan};

use super::fields::Fields;
use super::{DateOrder, numbers};

/// A date as a text gives it.
pub(super) struct Mention {
    pub fields: Fields,
    /// Whether its verb is about what is to come, if that is known.
    pub is_future: Option<bool>,
    /// Whether it stands where a story says when it was written.
    pub is_dateline: bool,
}

impl Mention {
    pub fn plain(fields: Fields) -> Mention {
        Mention {
            fields,
            is_future: None,
            is_dateline: false,
        }
    }
}

/// What a document shows of its own date, and of how it writes dates.
#[derive(Default)]
pub(super) struct Calendar {
    today: Option<Date>,
    given_order: Option<DateOrder>,
    /// Whether some date can only be read day first, and whether some can only be read month first.
    has_day_first: bool,
    has_month_first: bool,
}

/// The date that `text` starts with, as in `2025-03-04T09:41`.
pub(super) fn iso_date(text: &str) -> Option<Date> {
    text.trim().get(..10)?.parse().ok()
}

impl Calendar {
    pub fn new(today: Option<Date>, given_order: Option<DateOrder>) -> Calendar {
        Calendar {
            today,
            given_order,
            ..Calendar::default()
        }
    }

    pub fn learn<'m>(&mut self, mentions: impl Iterator<Item = &'m Mention>) {
        for mention in mentions {
            let [first, second] =
                ["first", "second"].map(|name| mention.fields.number::<i8>(name).unwrap_or(0));
            self.has_day_first |= first > 12 && second <= 12;
            self.has_month_first |= second > 12 && first <= 12;
            if mention.is_dateline && self.today.is_none() {
                self.today = self.value(mention).and_then(|value| iso_date(&value));
            }
        }
    }

    /// The value of `mention`, as exact as its text is, unless that would be a guess.
    pub fn value(&self, mention: &Mention) -> Option<String> {
        let fields = &mention.fields;
        let (month, day) = self.month_and_day(fields)?;
        let shift = fields.number::<i64>("shift");
        if let Some(unit) = fields.get("unit") {
            let count =
                numbers::amount(fields.all()).map_or(Some(1), |count| count.parse().ok())?;
            let moved = self
                .today?
                .checked_add(span(unit, shift?.checked_mul(count)?)?)
                .ok()?;
            return match (unit, month) {
                ("Y", _) => written(moved.year(), month, day),
                ("M", _) => written(moved.year(), Some(moved.month()), None),
                ("W", _) if fields.has("n") => Some(moved.to_string()),
                ("W", _) if !fields.has("weekday") => Some(moved.strftime("%G-W%V").to_string()),
                ("W", _) => Some(
                    moved
                        .iso_week_date()
                        .first_of_week()
                        .ok()?
                        .date()
                        .checked_add((fields.number::<i64>("weekday")? - 1).days())
                        .ok()?
                        .to_string(),
                ),
                _ => Some(moved.to_string()),
            };
        }
        let direction = shift.or(mention
            .is_future
            .map(|is_future| if is_future { 1 } else { -1 }));
        match (year(fields), month) {
            (Some(year), _) if fields.has("quarter") => {
                Some(format!("{year}-Q{}", fields.get("quarter")?))
            }
            (Some(year), _) => written(year, month, day),
            (None, Some(month)) => written(
                self.year_of(month, day, direction, shift.is_some())?,
                Some(month),
                day,
            ),
            (None, None) => self
                .weekday(
                    Weekday::from_monday_one_offset(fields.number("weekday")?).ok()?,
                    direction,
                    shift,
                )
                .map(|date| date.to_string()),
        }
    }

    fn month_and_day(&self, fields: &Fields) -> Option<(Option<i8>, Option<i8>)> {
        let (Some(first), Some(second)) =
            (fields.number::<i8>("first"), fields.number::<i8>("second"))
        else {
            return Some((fields.number("month"), fields.number("day")));
        };
        let is_day_first = match self.given_order {
            _ if first > 12 || second > 12 || first == second => first > 12,
            Some(order) => order == DateOrder::DayFirst,
            None if self.has_day_first != self.has_month_first => self.has_day_first,
            None => return None,
        };
        Some(if is_day_first {
            (Some(second), Some(first))
        } else {
            (Some(first), Some(second))
        })
    }

    /// The year of a month or a day that has none. `last` and `next` are `strict`, and never mean the present one.
    fn year_of(
        &self,
        month: i8,
        day: Option<i8>,
        direction: Option<i64>,
        is_strict: bool,
    ) -> Option<i16> {
        let today = self.today?;
        let later = day.map_or(0, |day| i32::from(day - today.day()).signum());
        // How far ahead it is this year, in half months.
        let ahead = 2 * i32::from(month - today.month()) + later;
        // A tense is often that of another verb, so it moves no date that is near.
        let leeway = if is_strict { -1 } else { 4 };
        let years = match direction {
            Some(1) if -ahead > leeway => 1,
            Some(-1) if ahead > leeway => -1,
            None if ahead.abs() > 14 => -ahead.signum(),
            _ => 0,
        };
        Some(today.year() + years as i16)
    }

    /// The nearest such `weekday` in this `direction`. Only without `last` or `next` can that be today.
    fn weekday(
        &self,
        weekday: Weekday,
        direction: Option<i64>,
        shift: Option<i64>,
    ) -> Option<Date> {
        let today = self.today?;
        match (direction, shift) {
            (_, Some(0)) => today
                .checked_add(
                    i64::from(
                        weekday.to_monday_one_offset() - today.weekday().to_monday_one_offset(),
                    )
                    .days(),
                )
                .ok(),
            (_, None) if today.weekday() == weekday => Some(today),
            (direction, _) => today
                .nth_weekday(direction.unwrap_or(-1).signum() as i32, weekday)
                .ok(),
        }
    }
}

/// A year of two digits is read as POSIX reads it: from 1969 to 2068.
fn year(fields: &Fields) -> Option<i16> {
    let short = fields
        .number::<i16>("yy")
        .map(|short| short + if short < 69 { 2000 } else { 1900 });
    let in_words = || numbers::amount(fields.all())?.parse().ok();
    fields.number("year").or(short).or_else(in_words)
}

fn written(year: i16, month: Option<i8>, day: Option<i8>) -> Option<String> {
    let date = Date::new(year, month.unwrap_or(1), day.unwrap_or(1))
        .ok()?
        .to_string();
    let length = if day.is_some() {
        10
    } else if month.is_some() {
        7
    } else {
        4
    };
    date.get(..length).map(String::from)
}

fn span(unit: &str, count: i64) -> Option<Span> {
    match unit {
        "Y" => Span::new().try_years(count).ok(),
        "M" => Span::new().try_months(count).ok(),
        "W" => Span::new().try_weeks(count).ok(),
        "D" => Span::new().try_days(count).ok(),
        _ => None,
    }
}

pub(super) fn time(fields: &Fields) -> Option<String> {
    let (hour, minute) = (
        fields.number::<u8>("hour")?,
        fields.number::<u8>("minute").unwrap_or(0),
    );
    let hour = match fields.get("half") {
        Some("am") => hour % 12,
        Some(_) => hour % 12 + 12,
        None => hour,
    };
    let second = fields
        .get("second")
        .map_or(String::new(), |second| format!(":{second}"));
    (hour <= 24 && minute < 60).then(|| format!("{hour:02}:{minute:02}{second}"))
}

/// Each `unit` ends a part of a duration. One that starts with `T` is a part of a day.
pub(super) fn duration(fields: &Fields) -> Option<String> {
    let (all, mut duration) = (Vec::from_iter(fields.all()), "P".to_owned());
    for part in all.split_inclusive(|field| field.0 == "unit") {
        let unit = part.last()?.1;
        if unit.starts_with('T') && !duration.contains('T') {
            duration.push('T');
        }
        duration.extend([
            &numbers::amount(part.iter().copied())?,
            unit.trim_start_matches('T'),
        ]);
    }
    Some(duration)
}
