//! The Design screen: size and search, the block editor with its two views, and the figures.

mod audit;
mod block_row;
mod blocks;
mod criterion_tradeoff;
mod curves;
mod dragging;
mod drawings;
mod editor_state;
mod figures;
mod large_views;
mod repair;
mod rows;
mod search_panel;
mod search_runner;
mod selection_bar;
mod size;
mod size_builder;
mod starts;
mod terms;
mod tools;
mod typed;
mod views;

use super::library::Guideline;

use super::inspection::Inspection;
use super::lazy;
use super::session::Session;
use super::ui::inputs::fold;
use super::ui::{Dialog, Icon, SiteChooser, download, file_stem, icons};
use crate::app::prelude::*;
use crate::blocks::design::{Design, Size};
use crate::formats::layout;
use crate::trial::Origin;

/// Past this many, the blocks get some of the chart's room, so that short rows stand side by side.
const MANY_BLOCKS: usize = 50;

/// Sets up what outlives a visit to this screen: a running search, the pinned curve, and links to sizes.
pub fn install(session: Session) {
    size_builder::SizeBuilder::provide(session);
    search_runner::SearchRunner::provide(session);
    curves::provide();
}

#[component]
pub fn DesignScreen() -> impl IntoView {
    editor_state::EditorState::provide();
    let site = Inspection::get().site;
    let has_many_blocks = move || site.read().design().blocks().len() > MANY_BLOCKS;
    view! {
        <h1 class="unseen">"Design"</h1>
        <starts::Starts />
        <div class="design" class:many-blocks=has_many_blocks>
            <div class="design-side">
                <section class="panel stack design-trial" aria-label="Trial">
                    <h2>"Trial"</h2>
                    <SiteChooser />
                    <size::SizeInputs />
                    <audit::Audit />
                    <search_panel::SearchPanel />
                </section>
                <section class="panel stack design-next" aria-label="Where it comes from and goes">
                    <Provenance />
                </section>
            </div>
            <section class="panel stack design-blocks" aria-label="Blocks">
                <tools::Tools />
                <repair::RepairOffer />
                <blocks::Blocks />
                <selection_bar::SelectionBar />
            </section>
            <views::Views />
            <section class="panel stack design-figures" aria-label="Figures">
                <figures::Figures />
                <curves::Curves />
                <div class="divided">{fold("All the terms", false, terms)}</div>
                <p class="hint">
                    "Variances are of a difference between two entries, in units of the plot variance σ². "
                    "The model has fixed block effects and independent errors."
                </p>
            </section>
        </div>
    }
}

/// How the design was made, the paper's ways to make one, and where it goes next.
#[component]
fn Provenance() -> impl IntoView {
    let session = Session::get();
    let inspection = Inspection::get();
    let site = inspection.site;
    let editor = editor_state::EditorState::get();
    let size = Memo::new(move |_| {
        inspection
            .figures()?
            .evaluation
            .size
            .clone()
            .filter(|it| it.check().is_ok())
    });
    let consulting = RwSignal::new(false);
    let load = Callback::new(move |(design, origin): (Design, Origin)| {
        consulting.set(false);
        editor.adopt("loading a construction", design, origin);
    });
    let save = move |_| {
        let (trial, site) = (session.trial_now(), site.get_untracked());
        let site_name = (trial.sites().len() > 1).then_some(site.name.as_str());
        let stems: Vec<String> = [trial.name()].into_iter().chain(site_name).map(file_stem).collect();
        let file = layout::write(site.design(), site_name);
        download(&format!("{}_design.csv", stems.join("_")), "text/csv", file.as_bytes());
    };
    let known_size = Signal::derive(move || size.get().unwrap_or_else(|| Size::equal(3, 3, 3)));
    view! {
        <button hidden=move || size.read().is_none() on:click=move |_| consulting.set(true)>
            "The paper’s constructions…"
        </button>
        <Dialog open=consulting title="The paper’s guideline" wide=true>
            {guideline(known_size, load)}
        </Dialog>
        <p class="hint" id="origin">
            {move || site.read().origin.to_string()}
        </p>
        <div class="row divided">
            <button on:click=save aria-label="Download the design as CSV">
                <Icon path=icons::DOWNLOAD />
                "CSV"
            </button>
            <a class="button grow" href="#/field">
                {move || if site.read().field().is_some() { "See the field" } else { "Lay out the field" }}
            </a>
        </div>
    }
}

lazy::parts! {
    /// The table of all the terms.
    terms() => terms::terms_table();
    /// The paper's guideline for a size.
    guideline(size: Signal<Size>, on_load: Callback<(Design, Origin)>) => view! { <Guideline size on_load /> };
}
