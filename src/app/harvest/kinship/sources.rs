//! The sources of kinship that are in use, and the rarer ways to give one.

use super::super::analyser::Analyser;
use super::names;
use super::reading::KinshipReader;
use crate::app::prelude::*;
use crate::app::ui::inputs::{NameSelect, Select, Tick};
use crate::formats::kinship_file::KinshipForm;
use crate::kinship::{Expected, KinshipSources, Matching};
use crate::words::{counted, grouped};

const FREQUENCIES: [f64; 4] = [0.0, 0.01, 0.05, 0.1];

pub fn use_column(analyser: Analyser, column: &Expected) {
    analyser.relate("using a column for kinship", |sources| {
        sources.expected = Some(column.clone())
    });
}

pub fn in_use(analyser: Analyser) -> AnyView {
    let matchings = Memo::new(move |_| {
        let harvest = analyser.harvest.get().unwrap_or_default();
        analyser.recipe.read().0.matchings(&harvest.entry_names())
    });
    let source = move |part: usize, title: String, notes: &[String], remove: fn(&mut KinshipSources)| {
        let matching = Memo::new(move |_| matchings.read()[part].clone());
        let count = move || {
            let Matching { matched, unmatched, .. } = matching.get()?;
            Some(format!(
                "It has {} of the {}.",
                grouped(matched as u64),
                counted(matched + unmatched.len(), "entry")
            ))
        };
        view! {
            <div class="stack source">
                <div class="row apart small-buttons">
                    <b>{title.clone()}</b>
                    <button
                        class="quiet"
                        aria-label=format!("Remove: {title}")
                        on:click=move |_| analyser.relate("removing kinship", remove)
                    >
                        "Remove"
                    </button>
                </div>
                <p class="matched">{count}</p>
                {notes.iter().map(|note| view! { <p class="hint">{note.clone()}</p> }).collect_view()}
                {names::unmatched(analyser, matching)}
            </div>
        }
    };
    let [observed, expected] = [
        Memo::new(move |_| {
            analyser
                .kinship
                .read()
                .observed
                .as_ref()
                .map(|file| (file.name.clone(), file.notes.clone()))
        }),
        Memo::new(move |_| match analyser.kinship.read().expected.as_ref()? {
            Expected::Pedigree(file) => Some((file.name.clone(), file.notes.clone())),
            column => Some((column.describe().replacen('t', "T", 1), Vec::new())),
        }),
    ];
    let has_pedigree = move || {
        matches!(
            analyser.kinship.read().expected,
            Some(Expected::Strings(_) | Expected::Pedigree(_))
        )
    };
    view! {
        {move || observed.get().map(|(title, notes)| source(0, title, &notes, |sources| sources.observed = None))}
        {move || expected.get().map(|(title, notes)| source(1, title, &notes, |sources| sources.expected = None))}
        <div hidden=move || !has_pedigree()>
            <Tick
                label="The lines are fully inbred"
                value=Signal::derive(move || analyser.kinship.read().are_inbred)
                on_change=move |are_inbred| {
                    analyser.relate("the lines’ inbreeding", |sources| sources.are_inbred = are_inbred)
                }
            />
        </div>
        <p class="hint" hidden=move || observed.read().is_none() || expected.read().is_none()>
            "The two are joined, so that a line with no markers takes after its relatives that have them."
        </p>
        {names::mended(analyser)}
    }
    .into_any()
}

pub fn more(reader: KinshipReader) -> AnyView {
    let (analyser, rules) = (reader.analyser, reader.rules);
    let columns = Memo::new(move |_| {
        analyser
            .harvest
            .get()
            .map(|it| it.kinship_columns(false))
            .unwrap_or_default()
    });
    let options = Signal::derive(move || {
        let headers = columns
            .get()
            .into_iter()
            .map(|column| column.header().unwrap_or_default().to_owned());
        ["none".to_owned()].into_iter().chain(headers).collect::<Vec<_>>()
    });
    let chosen = Signal::derive(move || {
        let sources = analyser.kinship.get();
        columns
            .read()
            .iter()
            .position(|column| Some(column) == sources.expected.as_ref())
            .map_or(0, |at| at + 1)
    });
    let choose = move |index: usize| match index
        .checked_sub(1)
        .and_then(|at| columns.get_untracked().into_iter().nth(at))
    {
        Some(column) => use_column(analyser, &column),
        None => analyser.relate("removing kinship", |sources| sources.expected = None),
    };
    view! {
        <div class="stack model-editor">
            <div class="field" hidden=move || columns.read().is_empty()>
                <span aria-hidden="true">"Families or pedigrees"</span>
                <NameSelect label="Column of families or pedigrees" options=options value=chosen on_change=choose />
            </div>
            {reader.button("Load a pedigree file…", |_| KinshipForm::Pedigree)}
            {reader.button("Load a kinship matrix…", |_| KinshipForm::Matrix)}
            <p class="hint">
                "Markers may be a VCF, HapMap, DArT or PLINK .raw file, or a table of dosages or calls, and may be gzipped. \
                 Only their kinship is kept, so these two settings are for the next file."
            </p>
            <Select
                label="Ploidy"
                options=&["as found", "2", "4", "6", "8", "10", "12"]
                value=Signal::derive(move || rules.get().ploidy.map_or(0, |ploidy| usize::from(ploidy / 2)))
                on_change=move |index: usize| rules.write().ploidy = Some(2 * index as u8).filter(|&ploidy| ploidy > 0)
            />
            <Select
                label="Least minor allele frequency"
                options=&["0", "0.01", "0.05", "0.1"]
                value=Signal::derive(move || {
                    FREQUENCIES.iter().position(|&it| it == rules.get().least_frequency).unwrap_or(0)
                })
                on_change=move |index: usize| rules.write().least_frequency = FREQUENCIES[index]
            />
        </div>
    }
    .into_any()
}
