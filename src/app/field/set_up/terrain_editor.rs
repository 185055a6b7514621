//! The set-up's real ground: painting what cannot be used, loading it from a grid, and guards.

use super::file_button::file_button;
use super::form::Form;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::NumberField;
use crate::app::ui::inputs::{TextField, fold};
use crate::app::workers::Latest;
use crate::field::{Cell, CellUse, Terrain, area};
use crate::formats::reading::GroundGrid;
use crate::jobs::files::FileJob;
use crate::trial::Room;
use leptos::{ev, html};

/// The chosen site's field and terrain.
#[derive(Clone, Copy)]
struct SiteGround {
    form: Form,
    size: Memo<[u32; 2]>,
    terrain: Memo<Terrain>,
}

impl SiteGround {
    /// Changes the terrain, and holds the field at its present size so that the terrain counts.
    fn change(self, change: &dyn Fn(&mut Terrain)) {
        let [rows, columns] = self.size.get_untracked();
        let mut terrain = self.terrain.get_untracked();
        change(&mut terrain);
        self.form.change_sites(&|site| {
            site.room = Room::Field(rows, columns);
            site.terrain = terrain.clone();
        });
    }
}

#[component]
pub fn TerrainEditor(form: Form) -> impl IntoView {
    let terrain = Memo::new(move |_| form.draft.read().plan.sites[form.site_index()].terrain.clone());
    let size = Memo::new(move |_| match form.draft.read().plan.sites[form.site_index()].room {
        Room::Field(rows, columns) if area(rows, columns).is_ok() => [rows, columns],
        _ => form
            .with_site(|site| [site.layout.ground.rows, site.layout.ground.columns])
            .unwrap_or([1; 2]),
    });
    let ground = SiteGround { form, size, terrain };
    fold(
        "Irregular ground, guards and fillers",
        !terrain.read_untracked().is_plain(),
        move || controls(ground),
    )
}

fn controls(ground: SiteGround) -> AnyView {
    let SiteGround { form, size, terrain } = ground;
    let round_off = move |_| {
        let [rows, columns] = size.get_untracked();
        ground.change(&|terrain| terrain.round_off(rows, columns));
    };
    let name_filler = move |name: String| form.draft.write().plan.filler = Some(name).filter(|name| !name.is_empty());
    view! {
        <div class="terrain">
            <div class="stack">
                {canvas(ground)}
                <p class="hint">
                    "Drag over plots that cannot be used, or over them again to free them. Guards are green. With \
                     the keyboard, move with the arrows and press Enter at two corners."
                </p>
            </div>
            <div class="stack">
                <div class="row small-buttons">
                    {load_button(form)} <button on:click=round_off>"Pivot circle"</button>
                    <button
                        aria-disabled=move || terrain.read().is_plain().to_string()
                        on:click=move |_| ground.change(&|terrain| *terrain = Terrain::default())
                    >
                        "Clear"
                    </button>
                </div>
                <NumberField
                    label="Border, plots deep"
                    max=Terrain::DEEPEST_BORDER as usize
                    value=Signal::derive(move || terrain.read().border as usize)
                    on_change=move |depth: usize| ground.change(&|terrain| terrain.border = depth as u32)
                />
                <NumberField
                    label="Plot rows between guard rows"
                    value=Signal::derive(move || terrain.read().guard_after as usize)
                    on_change=move |rows: usize| ground.change(&|terrain| terrain.guard_after = rows as u32)
                />
                <TextField
                    label="Variety of guards and fillers"
                    value=form.read(|plan| plan.filler.clone().unwrap_or_default())
                    on_change=name_filler
                />
                <p class="hint">
                    "0 means no border, or no guard rows. A grid is a spreadsheet with 1 where a plot can lie, and \
                     0 where it cannot."
                </p>
            </div>
        </div>
    }
    .into_any()
}

fn load_button(form: Form) -> impl IntoView {
    let messages = Session::get().messages;
    let work = Latest::until(move || form.chosen_site.track(), || ());
    file_button("Load a grid…", FileJob::ReadGround, work, move |grid: GroundGrid| {
        form.change_sites(&|site| grid.apply(site));
        messages.tell(grid.describe());
    })
}

/// The cells with one use, as a path of runs along the rows.
fn path(uses: &[CellUse], columns: u32, wanted: CellUse) -> String {
    let mut path = String::new();
    for (row, cells) in uses.chunks(columns as usize).enumerate() {
        let mut column = 0;
        for run in cells.chunk_by(|a, b| a == b) {
            if run[0] == wanted {
                path += &format!("M{column} {row}h{0}v1h-{0}z", run.len());
            }
            column += run.len();
        }
    }
    path
}

fn picture(terrain: &Terrain, [rows, columns]: [u32; 2]) -> String {
    let uses = terrain.uses(rows, columns);
    let [guards, unusable] = [CellUse::Guard, CellUse::Unusable].map(|wanted| path(&uses, columns, wanted));
    let across = (1..rows).map(|row| format!("M0 {row}h{columns}"));
    let lines: String = across
        .chain((1..columns).map(|column| format!("M{column} 0v{rows}")))
        .collect();
    format!(r#"<svg viewBox="0 0 {columns} {rows}" preserveAspectRatio="none"><path class="guards" d="{guards}"/>"#)
        + &format!(r#"<path class="unusable" d="{unusable}"/><path class="lines" d="{lines}"/></svg>"#)
}

/// The field, on which a drag paints a rectangle.
fn canvas(ground: SiteGround) -> impl IntoView {
    let SiteGround { size, terrain, .. } = ground;
    let frame = NodeRef::<html::Div>::new();
    let start = RwSignal::new(None::<Cell>);
    let cursor = RwSignal::new(Cell(1, 1));
    let move_to = move |row: f64, column: f64| {
        let [rows, columns] = size.get_untracked();
        cursor.set(Cell((row as u32).clamp(1, rows), (column as u32).clamp(1, columns)));
    };
    let point = move |event: &ev::PointerEvent| {
        let Some(frame) = frame.get_untracked().map(|frame| frame.get_bounding_client_rect()) else {
            return;
        };
        let [rows, columns] = size.get_untracked().map(f64::from);
        let down = (f64::from(event.client_y()) - frame.top()) / frame.height();
        let across = (f64::from(event.client_x()) - frame.left()) / frame.width();
        move_to(1.0 + down * rows, 1.0 + across * columns);
    };
    let finish = move || {
        if let Some(start) = start.try_update(Option::take).flatten() {
            ground.change(&|terrain| terrain.paint([start, cursor.get_untracked()], !terrain.is_usable(start)));
        }
    };
    let press = move |event: ev::PointerEvent| {
        point(&event);
        start.set(Some(cursor.get_untracked()));
        if let Some(frame) = frame.get_untracked() {
            let _ = frame.set_pointer_capture(event.pointer_id());
        }
    };
    let key = move |event: ev::KeyboardEvent| {
        let Cell(row, column) = cursor.get_untracked();
        let step = |down: f64, across: f64| move_to(f64::from(row) + down, f64::from(column) + across);
        match event.key().as_str() {
            "ArrowUp" => step(-1.0, 0.0),
            "ArrowDown" => step(1.0, 0.0),
            "ArrowLeft" => step(0.0, -1.0),
            "ArrowRight" => step(0.0, 1.0),
            "Enter" | " " if start.get_untracked().is_none() => start.set(Some(Cell(row, column))),
            "Enter" | " " => finish(),
            "Escape" => start.set(None),
            _ => return,
        }
        event.prevent_default();
    };
    let outline = move || {
        let [rows, columns] = size.get().map(f64::from);
        let to = cursor.get();
        let from = start.get().unwrap_or(to);
        let before = |first: u32, second: u32, lines: f64| 100.0 * f64::from(first.min(second) - 1) / lines;
        let after =
            |first: u32, second: u32, lines: f64| (100.0 - 100.0 * f64::from(first.max(second)) / lines).max(0.0);
        let top = before(from.0, to.0, rows);
        let right = after(from.1, to.1, columns);
        let bottom = after(from.0, to.0, rows);
        format!("inset: {top}% {right}% {bottom}% {}%", before(from.1, to.1, columns))
    };
    let proportions = move || {
        let [rows, columns] = size.get().map(f64::from);
        format!("--shape: {}", (columns / rows).clamp(0.4, 4.0))
    };
    view! {
        <div
            class="terrain-canvas"
            style=proportions
            node_ref=frame
            tabindex="0"
            role="group"
            aria-label="The ground"
            on:pointerdown=press
            on:pointermove=move |event| point(&event)
            on:pointerup=move |_| finish()
            on:pointercancel=move |_| start.set(None)
            on:keydown=key
        >
            <div inner_html=move || picture(&terrain.read(), size.get()) />
            <div class="cursor" style=outline />
        </div>
        <p class="hint" role="status">
            {move || format!("Row {}, column {}", cursor.get().0, cursor.get().1)}
        </p>
    }
}
