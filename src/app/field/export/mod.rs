//! The buttons for the field book, and the dialog with every other file.

mod downloads;

use crate::app::prelude::*;
use crate::app::saved::withdraw_reminder;
use crate::app::session::Session;
use crate::app::ui::inputs::{Select, TextField, Tick};
use crate::app::ui::{Dialog, Icon, NumberField, icons};
use crate::formats::export::{Details, Format, LabelSheet};
use downloads::{Way, deliver};
use leptos::ev;
use leptos::task::spawn_local;

/// The dialog's choices, and what is being made.
#[derive(Clone, Copy)]
struct Exporter {
    session: Session,
    open: RwSignal<bool>,
    /// Whether the dialog's files are for the site on show alone.
    one_site: RwSignal<bool>,
    details: RwSignal<Details>,
    making: RwSignal<Option<(Format, Way)>>,
    /// The last failure. The dialog shows it itself, as it would hide a notice.
    failure: RwSignal<Option<String>>,
}

impl Exporter {
    fn new() -> Self {
        let details = Details {
            year: js_sys::Date::new_0().get_full_year(),
            ..Details::default()
        };
        Self {
            session: Session::get(),
            open: RwSignal::new(false),
            one_site: RwSignal::new(false),
            details: RwSignal::new(details),
            making: RwSignal::new(None),
            failure: RwSignal::new(None),
        }
    }

    fn export(self, format: Format, way: Way) {
        let Self {
            session,
            open,
            one_site,
            details,
            making,
            failure,
        } = self;
        if making.get_untracked().is_some() {
            return;
        }
        let alone = (open.get_untracked() && one_site.get_untracked()) || format.is_for_one_site();
        let site = alone.then(|| session.site_index_now());
        let details = details.get_untracked();
        making.set(Some((format, way)));
        if let Some(earlier) = failure.try_update(Option::take).flatten() {
            session.messages.withdraw(&earlier);
        }
        // A file that was asked for is delivered, whatever the user does meanwhile.
        spawn_local(async move {
            match deliver(session, format, way, site, details).await {
                Err(why) => {
                    failure.try_set(Some(why.to_string()));
                    if open.try_get_untracked() != Some(true) {
                        session.messages.error(why.to_string());
                    }
                }
                Ok(()) => session.messages.announce("The file is ready."),
            }
            making.try_set(None);
        });
    }

    fn button(self, label: &'static str, format: Format, way: Way) -> AnyView {
        let busy = move || (self.making.get() == Some((format, way))).to_string();
        let icon = (way != Way::Print).then(|| view! { <Icon path=icons::DOWNLOAD /> });
        view! {
            <button aria-busy=busy on:click=move |_| self.export(format, way)>
                {icon}
                {label}
            </button>
        }
        .into_any()
    }

    /// One destination: what it is, anything that it needs to know, and its buttons.
    fn row(
        self,
        title: &'static str,
        text: &'static str,
        inputs: Option<AnyView>,
        files: &[(&'static str, Format, Way)],
    ) -> AnyView {
        let buttons = files
            .iter()
            .map(|&(label, format, way)| self.button(label, format, way))
            .collect_view();
        view! {
            <div class="destination" role="group" aria-label=title>
                <div class="stack">
                    <div>
                        <h3>{title}</h3>
                        <p class="hint">{text}</p>
                    </div>
                    {inputs}
                </div>
                <div class="actions">{buttons}</div>
            </div>
        }
        .into_any()
    }
}

/// For the Harvest screen, where the sheet is wanted.
pub fn harvest_sheet_buttons() -> AnyView {
    on_cleanup(withdraw_reminder);
    let exporter = Exporter::new();
    view! {
        {exporter.button("Harvest sheet, CSV", Format::Harvest, Way::Save)}
        {exporter.button("Harvest sheet, Excel", Format::HarvestXlsx, Way::Save)}
    }
    .into_any()
}

#[component]
pub fn ExportButtons() -> impl IntoView {
    on_cleanup(withdraw_reminder);
    let exporter = Exporter::new();
    // The browser would print the screen. These pages have the map alone, with every name legible.
    let keys = window_event_listener(ev::keydown, move |event| {
        if (event.ctrl_key() || event.meta_key()) && !event.shift_key() && event.key().eq_ignore_ascii_case("p") {
            event.prevent_default();
            exporter.export(Format::MapPages, Way::Print);
        }
    });
    on_cleanup(move || keys.remove());
    view! {
        <div class="row take-away">
            {exporter.button("Field book, CSV", Format::Plain, Way::Save)}
            {exporter.button("Excel", Format::Xlsx, Way::Save)}
            <button on:click=move |_| {
                exporter.failure.set(None);
                exporter.open.set(true);
            }>"Labels and more…"</button>
        </div>
        <Dialog open=exporter.open title="Files for this trial" wide=true>
            {destinations(exporter)}
        </Dialog>
    }
    .into_any()
}

fn destinations(exporter: Exporter) -> AnyView {
    use {Format::*, Way::*};
    let Exporter {
        session,
        one_site,
        details,
        failure,
        ..
    } = exporter;
    let trial = session.trial_now();
    let scope = (trial.sites().len() > 1).then(|| {
        let value = Signal::derive(move || usize::from(one_site.get()));
        view! {
            <div class="row">
                <Select
                    label="Files for"
                    options=&["all sites", "the site on show"]
                    value=value
                    on_change=move |index: usize| one_site.set(index == 1)
                />
            </div>
        }
    });
    let program = view! {
        <div class="row">
            <TextField
                label="Breeding program"
                value=Signal::derive(move || details.read().program.clone())
                on_change=move |name| details.write().program = name
            />
            <div hidden=trial.sites().iter().all(|site| site.year.is_some())>
                <NumberField
                    label="Year"
                    value=Signal::derive(move || details.read().year as usize)
                    on_change=move |year: usize| details.write().year = year as u32
                />
            </div>
        </div>
    };
    details.write().studies.resize(trial.sites().len(), String::new());
    let study = |(index, site): (usize, &std::sync::Arc<crate::trial::Site>)| {
        let value = Signal::derive(move || details.read().studies.get(index).cloned().unwrap_or_default());
        view! {
            <TextField
                label=format!("studyDbId of {}", site.name)
                value=value
                on_change=move |id| details.write().studies[index] = id
            />
        }
    };
    let studies = trial.sites().iter().enumerate().map(study).collect_view();
    let studies = view! {
        <details>
            <summary>"Your server’s study ids"</summary>
            <div class="row">{studies}</div>
        </details>
    };
    let paper = view! {
        <div class="row label-options">
            <Select
                label="Sheet"
                options=&LabelSheet::TITLES
                value=Signal::derive(move || details.read().labels.sheet as usize)
                on_change=move |index: usize| details.write().labels.sheet = LabelSheet::ALL[index]
            />
            <NumberField
                label="Labels already used"
                value=Signal::derive(move || details.read().labels.used)
                on_change=move |used: usize| details.write().labels.used = used
            />
            <Tick
                label="Packets in drilling order"
                value=Signal::derive(move || details.read().labels.is_in_drilling_order)
                on_change=move |is_so| details.write().labels.is_in_drilling_order = is_so
            />
        </div>
    };
    let rows = [
        exporter.row(
            "Field book",
            "One row per plot, in walking order, with your own columns. The Excel file adds the maps, the entries and the \
             figures.",
            None,
            &[("CSV", Plain, Save), ("Excel", Xlsx, Save)],
        ),
        exporter.row(
            "Map",
            "A picture of the site on show, or pages on which every name can be read.",
            None,
            &[
                ("SVG", Map, Save),
                ("PNG", Map, Png),
                ("HTML", MapPages, Save),
                ("Print", MapPages, Print),
            ],
        ),
        exporter.row(
            "Seed packing",
            "One row per packet, with your own columns: each entry’s packets together, or in the order of the plots.",
            None,
            &[("CSV", Packing, Save), ("Drilling order", Drilling, Save)],
        ),
        exporter.row(
            "Labels",
            "For sheets of sticky labels, each with a QR code of its plot’s name. Print at 100%.",
            Some(paper.into_any()),
            &[
                ("Packets", PacketLabels, Save),
                ("Stakes", StakeLabels, Save),
                ("Print packets", PacketLabels, Print),
                ("Print stakes", StakeLabels, Print),
            ],
        ),
        exporter.row(
            "Harvest sheet",
            "One row per plot, in the order of the harvest, and a column for each of the “Traits to record”. Fill it in, \
             and load it on the Harvest screen.",
            None,
            &[("CSV", Harvest, Save), ("Excel", HarvestXlsx, Save)],
        ),
        exporter.row(
            "Design report",
            "One page: the figures, the randomisation, a methods paragraph and the analysis in R.",
            None,
            &[("HTML", Report, Save), ("Print", Report, Print)],
        ),
        exporter.row(
            "Field Book app",
            "Choose plot_name as the unique identifier. It usually begins with the trial’s name, so give each trial \
             its \
             own.",
            None,
            &[("CSV", Fieldbook, Save), ("Traits", Traits, Save)],
        ),
        exporter.row(
            "Breedbase",
            "Breedbase holds each site as a trial of its own. The file for all sites needs your breeding program and the year.",
            Some(program.into_any()),
            &[
                ("This site", Breedbase, Save),
                ("All sites", BreedbaseTrials, Save),
            ],
        ),
        exporter.row(
            "BrAPI 2.1",
            "The body of POST /observationunits. Breedbase takes it only with its own number for each trial as \
             the studyDbId: give those below.",
            Some(studies.into_any()),
            &[("JSON", Brapi, Save)],
        ),
    ];
    view! {
        {scope}
        <div>{rows}</div>
        {move || {
            failure
                .get()
                .map(|why| {
                    view! {
                        <p class="callout error export-failure" role="alert">
                            {why}
                        </p>
                    }
                })
        }}
    }
    .into_any()
}
