//! Makes one row of each plot's several: the mean of its plants, or a column for each time that it was scored.

use crate::formats::findings::{HarvestFinding, ReadFinding, if_any};
use crate::formats::read::cells::headers::unused_name;
use crate::formats::read::columns::PlotsOfRows;
use crate::formats::read::table::DataTable;
use crate::harvest::{Column, Value, slip_among, yes_or_no};

/// The mean of numbers, the share of yes among answers, or else each different text.
fn mean(values: &[&Value]) -> Value {
    let number = |value: &&Value| match value {
        Value::Text(text) => yes_or_no(text).map(f64::from),
        value => value.number(),
    };
    let numbers: Vec<f64> = values.iter().filter_map(number).collect();
    if values.iter().all(|value| *value == values[0])
        && !matches!((values.first(), &numbers[..]), (Some(Value::Text(_)), [_, ..]))
    {
        values.first().map_or(Value::Missing, |&value| value.clone())
    } else if numbers.is_empty() {
        let mut texts: Vec<String> = values.iter().map(ToString::to_string).collect();
        texts.dedup();
        Value::Text(texts.join("; "))
    } else {
        Value::Number(numbers.iter().sum::<f64>() / numbers.len() as f64)
    }
}

/// The row that stands for each plot, and the `columns` with a value for each plot. Any further ones come last.
/// Slips are looked for in the trait that is `asked` for, or else in all.
pub fn merged(
    table: &DataTable,
    of_rows: &PlotsOfRows,
    columns: &[Column],
    asked: Option<&str>,
    warnings: &mut Vec<ReadFinding>,
) -> (Vec<usize>, Vec<Column>) {
    let plots = of_rows.plots.members();
    // A download of all levels has the plot's own row beside its plants'.
    let is_own_row = |&row: &usize| {
        of_rows
            .told_by
            .iter()
            .any(|&it| ["", "plot"].contains(&table.get(row, it)))
    };
    let own_rows: Vec<Option<usize>> = plots.iter().map(|rows| rows.iter().copied().find(is_own_row)).collect();
    let leading: Vec<usize> = plots
        .iter()
        .zip(&own_rows)
        .map(|(rows, own)| own.unwrap_or(rows[0]))
        .collect();
    let (mut merged, mut further, mut repeated) = (Vec::new(), Vec::new(), Vec::new());
    for column in columns {
        let with = |name: String, values: Vec<Value>| Column {
            name,
            values,
            is_of_layout: column.is_of_layout,
            ..Column::default()
        };
        let filled = |rows: &[usize]| -> Vec<&Value> {
            rows.iter()
                .map(|&row| &column.values[row])
                .filter(|value| **value != Value::Missing)
                .collect()
        };
        let by_plot: Vec<Vec<&Value>> = plots.iter().map(|rows| filled(rows)).collect();
        let varies = by_plot
            .iter()
            .any(|values| values.iter().any(|value| *value != values[0]));
        let values = if column.is_of_layout {
            leading.iter().map(|&row| column.values[row].clone()).collect()
        } else if of_rows.are_days && varies {
            let time = |time: usize| {
                by_plot
                    .iter()
                    .map(|all| all.get(time).map_or(Value::Missing, |&it| it.clone()))
                    .collect()
            };
            for later in 1..by_plot.iter().map(Vec::len).max().unwrap_or(0) {
                let name = unused_name(&column.name, later + 1, |name| columns.iter().all(|it| it.name != name)).0;
                further.push(with(name, time(later)));
            }
            repeated.push(column.name.clone());
            time(0)
        } else {
            let numbers: Vec<f64> = column.values.iter().filter_map(Value::number).collect();
            let code = slip_among(&numbers)
                .filter(|_| varies && asked.is_none_or(|name| name.eq_ignore_ascii_case(&column.name)));
            warnings.extend(code.map(|code| {
                HarvestFinding::CodeAmongPlants {
                    header: column.name.clone(),
                    code,
                }
                .into()
            }));
            let value = |(all, own): (&Vec<&Value>, &Option<usize>)| match &filled(own.as_slice())[..] {
                [] => mean(all),
                own => mean(own),
            };
            by_plot.iter().zip(&own_rows).map(value).collect()
        };
        merged.push(with(column.name.clone(), values));
    }
    warnings.extend(if_any(repeated, HarvestFinding::RepeatedTraits));
    if !of_rows.are_days {
        let (rows, plots) = (table.rows().len(), plots.len());
        warnings.push(HarvestFinding::Averaged { rows, plots }.into());
    }
    merged.append(&mut further);
    (leading, merged)
}
