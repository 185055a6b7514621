//! A field's values as a picture.

/// An SVG with a square for each of `values`, row by row: one colour above zero and another below, at full strength
/// from `strongest` on. Zero has no square. `more` is SVG to draw on top, in units of a square.
pub fn shaded_grid(values: &[f64], columns: usize, strongest: f64, more: &str) -> String {
    let square = |(index, value): (usize, &f64)| {
        let class = if *value > 0.0 { "above" } else { "below" };
        let opacity = (value.abs() / strongest).min(1.0);
        let [x, y] = [index % columns, index / columns];
        format!(r#"<rect class="{class}" x="{x}" y="{y}" width="1" height="1" opacity="{opacity:.2}"/>"#)
    };
    let squares: String = values
        .iter()
        .enumerate()
        .filter(|(_, value)| **value != 0.0)
        .map(square)
        .collect();
    format!(
        r#"<svg class="shaded-grid" viewBox="0 0 {columns} {}" preserveAspectRatio="none">{squares}{more}</svg>"#,
        values.len() / columns
    )
}
