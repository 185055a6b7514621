//! Numbers and lists as users read them.

/// A whole number with commas between thousands.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && (digits.len() - i).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A count with its noun: "1 block", "1,200 entries".
pub fn counted(count: usize, singular: &str) -> String {
    let number = grouped(count as u64);
    match singular.strip_suffix('y') {
        _ if count == 1 => format!("{number} {singular}"),
        Some(stem) => format!("{number} {stem}ies"),
        None => format!("{number} {singular}s"),
    }
}

/// "a, b and c", cut short with "and 5 more" after `most` items.
pub fn listed<T: AsRef<str>>(items: &[T], most: usize) -> String {
    let mut shown: Vec<String> = items.iter().take(most).map(|item| item.as_ref().to_owned()).collect();
    if items.len() > most {
        shown.push(format!("{} more", grouped((items.len() - most) as u64)));
    }
    match shown.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => shown.concat(),
    }
}

/// An efficiency within this of 1 attains its bound: the gap is rounding error.
pub const ATTAINED: f64 = 1e-11;

/// Whether an efficiency against a proved bound is 1, which is the one proof of optimality.
pub fn is_attained(efficiency: f64) -> bool {
    efficiency >= 1.0 - ATTAINED
}

/// The paper's levels α of efficiency.
pub const LEVELS: [f64; 3] = [0.90, 0.95, 0.98];

/// An efficiency to `decimals` places. Nothing is rounded up to 1, or to a level that it does not reach.
pub fn efficiency(value: f64, decimals: usize) -> String {
    let missed = LEVELS.into_iter().chain([1.0]).find(|level| value < level - ATTAINED);
    let shown = missed.map_or(1.0, |level| value.min(level - 0.1_f64.powi(decimals as i32)));
    format!("{shown:.decimals$}")
}

/// A fraction as a percentage, with more decimals for a small one: "2.9%", "0.04%".
pub fn percent(fraction: f64) -> String {
    let value = 100.0 * fraction;
    match value.abs() {
        size if size < ATTAINED * 100.0 => "0%".to_owned(),
        size if size < 0.005 => "under 0.01%".to_owned(),
        size if size < 0.995 => format!("{value:.2}%"),
        _ => format!("{value:.1}%"),
    }
}

/// Whether variance `after` is lower than `before` when both are shown, with four decimals.
pub fn is_visibly_lower(after: f64, before: f64) -> bool {
    after < before * (1.0 - ATTAINED) && format!("{after:.4}") != format!("{before:.4}")
}

/// The most that can be gained on an efficiency against a proved bound. It is rounded up, as it is an upper limit.
pub fn most_to_gain(efficiency: f64) -> String {
    let scale = if efficiency > 0.99 { 1e4 } else { 1e3 };
    percent(((1.0 - efficiency) * scale - 1e-9).ceil() / scale)
}

/// "12", or "12 to 14".
pub fn span(counts: impl Iterator<Item = usize> + Clone) -> String {
    let least = counts.clone().min().unwrap_or(0) as u64;
    let most = counts.max().unwrap_or(0) as u64;
    if least == most {
        grouped(least)
    } else {
        format!("{} to {}", grouped(least), grouped(most))
    }
}

/// `value` to so many significant `digits`, or with all of its whole digits if it has more.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".to_owned();
    }
    let decimals = (digits as f64 - 1.0 - libm::log10(value.abs()).floor()).clamp(0.0, 12.0) as usize;
    format!("{value:.decimals$}")
}

/// What cuts a name to so many `letters`. It keeps the end, the start or some of both: whichever tells most of these
/// `names` apart.
pub fn shortener<'a>(names: impl Iterator<Item = &'a str> + Clone, letters: usize) -> impl Fn(&str) -> String {
    const SAMPLE: usize = 200;
    let room = letters.saturating_sub(1);
    let cut = move |name: &str, head: usize| match name.chars().count() {
        length if length <= letters => name.to_owned(),
        length => name
            .chars()
            .take(head)
            .chain(['…'])
            .chain(name.chars().skip(length - room + head))
            .collect(),
    };
    let told_apart = |&head: &usize| {
        std::collections::HashSet::<String>::from_iter(names.clone().take(SAMPLE).map(|name| cut(name, head))).len()
    };
    let head = [room / 2, room, 0].into_iter().max_by_key(told_apart).unwrap_or(0);
    move |name| cut(name, head)
}

/// A small table whose cells are ready to be read. The first cell of a row says what the row is about.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TextTable {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl TextTable {
    /// With no rows yet.
    pub fn headed<T: Into<String>>(headings: impl IntoIterator<Item = T>) -> Self {
        Self {
            headings: headings.into_iter().map(Into::into).collect(),
            rows: Vec::new(),
        }
    }

    /// Whether a `column` has words, and not figures.
    pub fn is_of_words(&self, column: usize) -> bool {
        let starts = |is_it: fn(char) -> bool| self.rows.iter().filter(|row| row[column].starts_with(is_it)).count();
        column == 0 || starts(char::is_alphabetic) > starts(char::is_numeric)
    }

    /// Without the columns that have nothing to show.
    pub fn trimmed(self) -> Self {
        let has_cells = |column: usize| {
            self.rows
                .iter()
                .any(|row| !["", NO_FIGURE].contains(&row[column].as_str()))
        };
        let columns: Vec<usize> = (0..self.headings.len()).filter(|&column| has_cells(column)).collect();
        let kept = |cells: &Vec<String>| columns.iter().map(|&column| cells[column].clone()).collect();
        Self {
            headings: kept(&self.headings),
            rows: self.rows.iter().map(kept).collect(),
        }
    }
}

/// In aligned columns, a line a row. Nothing, if it has no rows.
impl std::fmt::Display for TextTable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let rows = || [&self.headings].into_iter().chain(&self.rows);
        let width = |column: usize| rows().map(|row| row[column].chars().count()).max().unwrap_or(0);
        for row in rows().filter(|_| !self.rows.is_empty()) {
            write!(f, "  {:<1$}", row[0], width(0))?;
            for (column, cell) in row.iter().enumerate().skip(1) {
                write!(f, "  {cell:>0$}", width(column))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

/// What stands in a table for a figure that does not exist.
pub const NO_FIGURE: &str = "–";

/// A number as a user types it, with either decimal mark.
pub fn typed_decimal(text: &str) -> Option<f64> {
    let number = text.trim().replace(',', ".").replace('−', "-").parse().ok();
    number.filter(|number: &f64| number.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_and_lists_read_as_english() {
        assert_eq!(counted(1, "entry"), "1 entry");
        assert_eq!(counted(1_234_567, "entry"), "1,234,567 entries");
        assert_eq!(counted(0, "block"), "0 blocks");
        assert_eq!(listed(&["3", "5", "8"], 4), "3, 5 and 8");
        assert_eq!(listed(&["3", "5", "8"], 2), "3, 5 and 1 more");
        assert_eq!(listed(&["3"], 2), "3");
    }

    #[test]
    fn only_an_attained_bound_shows_as_one() {
        assert_eq!(efficiency(0.99996, 3), "0.999");
        assert_eq!(efficiency(0.99996, 6), "0.999960");
        assert_eq!(efficiency(0.9856, 3), "0.986");
        assert_eq!(efficiency(1.0 - 1e-14, 3), "1.000");
    }

    #[test]
    fn a_level_is_shown_only_when_it_is_reached() {
        assert_eq!(
            [0.97976, 0.98 - 1e-14, 0.9804, 0.9496, 0.8999, 0.9696].map(|value| efficiency(value, 3)),
            ["0.979", "0.980", "0.980", "0.949", "0.899", "0.970"]
        );
    }

    #[test]
    fn an_upper_limit_is_never_rounded_down() {
        for (efficiency, most) in [
            (0.97149, "2.9%"),
            (0.971, "2.9%"),
            (0.99749, "0.26%"),
            (0.999_999, "0.01%"),
        ] {
            assert_eq!(most_to_gain(efficiency), most);
        }
    }

    #[test]
    fn a_small_percentage_is_not_shown_as_zero() {
        assert_eq!(
            [0.029, 0.0004, 0.00001, 0.0].map(percent),
            ["2.9%", "0.04%", "under 0.01%", "0%"]
        );
    }

    #[test]
    fn long_names_keep_the_part_in_which_they_differ() {
        let shortened = |names: [&str; 3]| names.map(shortener(names.into_iter(), 7));
        assert_eq!(
            shortened(["CMSS08-041", "CMSS08-042", "Alder"]),
            ["…08-041", "…08-042", "Alder"]
        );
        assert_eq!(
            shortened(["W41-099Y-0B", "W42-099Y-0B", "Alder"]),
            ["W41-09…", "W42-09…", "Alder"]
        );
        assert_eq!(
            shortened(["A1-099Y-099M-1", "A1-099Y-099M-2", "A2-099Y-099M-1"]),
            ["A1-…M-1", "A1-…M-2", "A2-…M-1"]
        );
    }
}
