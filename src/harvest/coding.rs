//! Traits that are recorded in words, as numbers: a date as a day of the year, and yes and no as 1 and 0.

use super::{Harvest, Value};
use serde::{Deserialize, Serialize};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Coding {
    /// Days, with 1 January of the site's first year as day 1.
    Days(DateOrder),
    YesOrNo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DateOrder {
    YearMonthDay,
    DayMonthYear,
    MonthDayYear,
}

const ORDERS: [DateOrder; 3] = [
    DateOrder::YearMonthDay,
    DateOrder::DayMonthYear,
    DateOrder::MonthDayYear,
];

impl fmt::Display for Coding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Days(DateOrder::YearMonthDay) => "day of the year",
            Self::Days(DateOrder::DayMonthYear) => "day of the year, from day/month/year",
            Self::Days(DateOrder::MonthDayYear) => "day of the year, from month/day/year",
            Self::YesOrNo => "yes is 1, no is 0",
        })
    }
}

impl Coding {
    /// Whether it gives a number for `text`.
    pub fn reads(self, text: &str) -> bool {
        match self {
            Self::Days(order) => date(text, order).is_some(),
            Self::YesOrNo => yes_or_no(text).is_some(),
        }
    }

    /// What it reads, in words.
    pub fn expects(self) -> &'static str {
        match self {
            Self::Days(DateOrder::YearMonthDay) => "a date, as year-month-day",
            Self::Days(DateOrder::DayMonthYear) => "a date, as day/month/year",
            Self::Days(DateOrder::MonthDayYear) => "a date, as month/day/year",
            Self::YesOrNo => "yes or no",
        }
    }
}

/// Whether a cell says that it has no value.
pub fn is_missing(cell: &str) -> bool {
    ["", "na", "n/a", "nan", "null", ".", "-", "–", "—"]
        .iter()
        .any(|word| cell.eq_ignore_ascii_case(word))
}

/// Yes or no, as a flag is written in the languages whose headers are known.
pub fn yes_or_no(cell: &str) -> Option<bool> {
    match cell.trim_end_matches('.').to_lowercase().as_str() {
        "yes" | "y" | "true" | "x" | "✓" | "✔" | "*" | "ja" | "oui" | "si" | "sí" | "sim" | "wahr" | "vrai"
        | "verdadero" => Some(true),
        "no" | "n" | "false" | "nein" | "non" | "não" | "falsch" | "faux" | "falso" => Some(false),
        _ => None,
    }
}

/// The days before a date, from a fixed one long ago.
fn days_before(year: u32, month: u32, day: u32) -> u32 {
    // With years that begin in March, a leap day comes last.
    let (year, month) = if month > 2 {
        (year, month - 3)
    } else {
        (year - 1, month + 9)
    };
    365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 1
}

/// A date's year and its [`days_before`]. A time after it is passed over.
fn date(text: &str, order: DateOrder) -> Option<(u32, u32)> {
    let parts = text.split([' ', 'T']).next()?.split(['-', '/', '.']);
    let parts: Vec<u32> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (year, month, day) = match (order, &parts[..]) {
        (DateOrder::YearMonthDay, &[year, month, day])
        | (DateOrder::DayMonthYear, &[day, month, year])
        | (DateOrder::MonthDayYear, &[month, day, year]) => (year, month, day),
        _ => return None,
    };
    let is_date = (1800..2200).contains(&year) && (1..=12).contains(&month) && (1..=31).contains(&day);
    is_date.then(|| (year, days_before(year, month, day)))
}

/// Whether `text` is a date with its whole year.
pub fn is_date(text: &str) -> bool {
    ORDERS.into_iter().any(|order| date(text, order).is_some())
}

/// The coding that reads nearly all of `texts`. Where 3/6/2026 could be either, the dates lie closer in the true order.
fn coding_of(texts: &[&str]) -> Option<Coding> {
    let is_enough = |count: usize| count > 0 && 5 * count >= 4 * texts.len();
    let answers: Vec<bool> = texts.iter().filter_map(|text| yes_or_no(text)).collect();
    if is_enough(answers.len()) && answers.contains(&true) && answers.contains(&false) {
        return Some(Coding::YesOrNo);
    }
    let faults = |order: DateOrder| {
        let days: Vec<u32> = texts.iter().filter_map(|text| Some(date(text, order)?.1)).collect();
        let span = days.iter().max()? - days.iter().min()?;
        is_enough(days.len()).then_some(((texts.len() - days.len(), span), order))
    };
    let best = ORDERS
        .into_iter()
        .filter_map(faults)
        .min_by_key(|(faults, _)| *faults)?;
    Some(Coding::Days(best.1))
}

fn text(value: &Value) -> Option<&str> {
    if let Value::Text(text) = value {
        Some(text)
    } else {
        None
    }
}

impl Harvest {
    /// With each such trait as numbers.
    pub fn with_words_as_numbers(mut self) -> Self {
        for index in 0..self.columns.len() {
            let column = &self.columns[index];
            let texts: Vec<&str> = column.values.iter().filter_map(text).collect();
            let coding = (!column.is_of_layout && !column.is_numeric())
                .then(|| coding_of(&texts))
                .flatten();
            let Some(coding) = coding else {
                continue;
            };
            let numbers: Vec<Option<f64>> = match coding {
                Coding::YesOrNo => column
                    .values
                    .iter()
                    .map(|value| yes_or_no(text(value)?).map(f64::from))
                    .collect(),
                Coding::Days(order) => self.days(&column.values, order),
            };
            let column = &mut self.columns[index];
            column.coding = Some(coding);
            for (value, number) in column.values.iter_mut().zip(numbers) {
                if let Some(number) = number {
                    *value = Value::Number(number);
                }
            }
        }
        self
    }

    fn days(&self, values: &[Value], order: DateOrder) -> Vec<Option<f64>> {
        let dates = || {
            self.plots
                .iter()
                .zip(values)
                .map(|(plot, value)| Some((plot.site, date(text(value)?, order)?)))
        };
        let mut first_years = vec![u32::MAX; self.sites.len()];
        for (site, (year, _)) in dates().flatten() {
            first_years[site] = first_years[site].min(year);
        }
        let day = |(site, (_, days)): (usize, (u32, u32))| f64::from(days + 1 - days_before(first_years[site], 1, 1));
        dates().map(|date| date.map(day)).collect()
    }
}
