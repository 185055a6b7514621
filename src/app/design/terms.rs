//! Every term of the evaluation, in the paper's symbols.

use crate::app::inspection::Inspection;
use crate::app::prelude::*;
use crate::blocks::evaluate::terms::{ExplainedFigure, terms};

pub fn terms_table() -> AnyView {
    let inspection = Inspection::get();
    let row = |ExplainedFigure { symbol, meaning, value }| {
        let (letter, subscript) = symbol.split_once('_').unwrap_or((&symbol, ""));
        let symbol = view! { <var>{letter.to_owned()}<sub>{subscript.to_owned()}</sub></var> };
        view! {
            <tr>
                <td>{symbol}</td>
                <th scope="row">{meaning}</th>
                <td class="number">{value}</td>
            </tr>
        }
    };
    let section = move |(heading, terms): (&'static str, Vec<ExplainedFigure>)| {
        view! {
            <tbody>
                <tr>
                    <th colspan="3" scope="rowgroup">
                        {heading}
                    </th>
                </tr>
                {terms.into_iter().map(row).collect_view()}
            </tbody>
        }
    };
    let table = move || {
        let sections = inspection.with_figures(|figures, design| Some(terms(&figures.evaluation, design)))?;
        Some(sections.into_iter().map(section).collect_view())
    };
    view! {
        <table class="terms" id="terms">
            {table}
        </table>
    }
    .into_any()
}
