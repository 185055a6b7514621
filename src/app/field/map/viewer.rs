//! What the user is doing with the map: where it is scrolled and zoomed, and which plots are pointed at or found.

use crate::app::prelude::*;
use crate::app::session::Session;
use crate::blocks::design::Edit;
use crate::trial::{Map, MapPlot, Site};
use leptos::html;
use std::sync::Arc;

/// The strips at the left and the top that hold the rows' and columns' numbers, in pixels.
pub const GUTTER: [f64; 2] = [34.0, 20.0];
/// The least and the greatest width and height of a plot.
const SMALLEST: f64 = 2.0;
const LARGEST: [f64; 2] = [168.0, 56.0];
/// The greatest height of a plot that is drawn to scale.
const TALLEST: f64 = 260.0;
/// Browsers cannot scroll much further than this.
const LONGEST_SCROLL: f64 = 16e6;

/// The least width and height of a plot that shows its number; and of one that shows the end of its name.
pub const FOR_NUMBER: [f64; 2] = [22.0, 12.0];
pub const FOR_NAME: [f64; 2] = [40.0, 12.0];
/// The most that the picture grows past the window, so that a long field's rows can be read.
const HIGHEST: f64 = 1_300.0;

/// What is written in the plots.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Labels {
    /// Both, or one, as there is room.
    AsFit,
    Names,
    Numbers,
}

/// A site with its map.
pub struct Scene {
    /// The site.
    pub site: Arc<Site>,
    /// Its map.
    pub map: Map,
}

impl Scene {
    /// The name of the entry in `plot`.
    pub fn name(&self, plot: &MapPlot) -> &str {
        &self.site.design().entries()[plot.entry].name
    }
}

/// The map's state. Plots are indices into [`Map::plots`], and pairs are [x, y].
#[derive(Clone, Copy)]
pub struct Viewer {
    session: Session,
    /// The site on show, while it has a field.
    pub scene: Memo<Option<Arc<Scene>>>,
    /// The transparent box over the picture that scrolls and takes the events.
    pub scroller: NodeRef<html::Div>,
    /// The width of the picture, and the height that the window has for it.
    pub window: RwSignal<[f64; 2]>,
    /// What the user wants written in the plots.
    pub labels: RwSignal<Labels>,
    /// How far it is scrolled.
    pub scroll: RwSignal<[f64; 2]>,
    /// 1 shows the whole field.
    pub zoom: RwSignal<f64>,
    /// The plot under the mouse.
    pub hovered: RwSignal<Option<usize>>,
    /// The plot that was clicked, found or reached by the arrow keys.
    pub selected: RwSignal<Option<usize>>,
    /// The first plot of a swap.
    pub held: RwSignal<Option<usize>>,
    /// The plots that match the search, if there is one.
    pub found: Memo<Option<Vec<usize>>>,
    /// The search.
    pub query: RwSignal<String>,
    /// A plot's height over its width, if the map is to scale.
    proportion: Memo<Option<f64>>,
}

impl Viewer {
    /// The viewer of whichever site is on show.
    pub fn new(session: Session) -> Self {
        let site = crate::app::inspection::Inspection::get().site;
        let scene = Memo::with_sameness(
            move |_| {
                site.with(|site| {
                    site.field().map(|_| {
                        Arc::new(Scene {
                            map: Map::of(site),
                            site: site.clone(),
                        })
                    })
                })
            },
            |_, _| false,
        );
        let query = RwSignal::new(String::new());
        let found = Memo::new(move |_| {
            let scene = scene.get()?;
            let found = scene.map.find(scene.site.design(), &query.read())?;
            let by_name = || {
                let number = session.trial().plot_called(session.site_index(), &query.read())?;
                scene.map.plots.iter().position(|plot| plot.number == number)
            };
            Some(if found.is_empty() {
                Vec::from_iter(by_name())
            } else {
                found
            })
        });
        let [hovered, selected, held] = [(); 3].map(|()| RwSignal::new(None));
        let scroll = RwSignal::new([0.0; 2]);
        let viewer = Self {
            session,
            scene,
            scroller: NodeRef::new(),
            window: RwSignal::new([0.0; 2]),
            labels: RwSignal::new(Labels::AsFit),
            scroll,
            zoom: RwSignal::new(1.0),
            hovered,
            selected,
            held,
            found,
            query,
            proportion: Memo::new(move |_| session.trial().plot_size().map(|size| size.length / size.width)),
        };
        let ground = Memo::new(move |_| {
            (
                session.site_index(),
                viewer.lines(),
                scene.get().map(|it| it.map.plots.len()),
            )
        });
        Effect::new(move || {
            ground.track();
            [hovered, selected, held].into_iter().for_each(|plot| plot.set(None));
            viewer.zoom.set(1.0);
        });
        viewer
    }

    /// The map's columns and rows. Reactive.
    pub fn lines(self) -> [f64; 2] {
        self.scene.get().map_or([1.0; 2], |scene| {
            [scene.map.columns.len(), scene.map.rows.len()].map(|it| it.max(1) as f64)
        })
    }

    /// The width of the picture, and the most that its height may be. A long field may be higher than the window, if
    /// that lets its plots be labelled.
    fn room(self) -> [f64; 2] {
        let [width, height] = self.window.get();
        let [columns, rows] = self.lines();
        let legible = rows * (FOR_NUMBER[1] + 3.0) + GUTTER[1] + 2.0;
        let would_help = (width - GUTTER[0]) / columns >= FOR_NUMBER[0];
        [
            width,
            if would_help {
                legible.min(HIGHEST).max(height)
            } else {
                height
            },
        ]
    }

    /// Writes `labels` in the plots, and zooms in until there is room for them.
    pub fn show(self, labels: Labels) {
        self.labels.set(labels);
        let needed = match labels {
            Labels::AsFit => return,
            Labels::Names => FOR_NAME,
            Labels::Numbers => FOR_NUMBER,
        };
        let cell = untrack(|| self.cell());
        let factor = (needed[0] / cell[0]).max(needed[1] / cell[1]);
        if factor > 1.0 {
            self.zoom_by(factor * 1.01, Some(GUTTER));
        }
    }

    /// A plot's size when the whole field is in view. Unless it is to scale, it is never higher than wide, so that
    /// names fit.
    fn fitted(self) -> [f64; 2] {
        let room = self.room();
        let lines = self.lines();
        let [width, height] = [0, 1].map(|axis| (room[axis] - GUTTER[axis] - 2.0) / lines[axis]);
        if let Some(proportion) = self.proportion.get() {
            let width = width.min(height / proportion).max(SMALLEST).min(self.largest()[0]);
            return [width, width * proportion];
        }
        [
            width.clamp(SMALLEST, 128.0),
            height.min(width).clamp(SMALLEST, LARGEST[1]),
        ]
    }

    /// A plot's size at the closest zoom.
    fn largest(self) -> [f64; 2] {
        self.proportion.get().map_or(LARGEST, |proportion| {
            let width = LARGEST[0].min(TALLEST / proportion);
            [width, width * proportion]
        })
    }

    /// A plot's width and height. Reactive.
    pub fn cell(self) -> [f64; 2] {
        let fitted = self.fitted();
        let zoom = self.zoom.get();
        let lines = self.lines();
        [0, 1].map(|axis| {
            (fitted[axis] * zoom)
                .min(self.largest()[axis])
                .min(LONGEST_SCROLL / lines[axis])
        })
    }

    /// The picture's width and height. Reactive.
    pub fn size(self) -> [f64; 2] {
        let [width, most] = self.room();
        let whole = self.fitted()[1] * self.lines()[1] + GUTTER[1] + 2.0;
        [width, whole.max(self.window.get()[1] / 2.0).min(most).ceil()]
    }

    /// The size of the whole map at this zoom. Reactive.
    pub fn extent(self) -> [f64; 2] {
        let cell = self.cell();
        let lines = self.lines();
        [0, 1].map(|axis| (GUTTER[axis] + cell[axis] * lines[axis] + 1.0).floor())
    }

    /// The zoom at which plots are as large as they get. Reactive.
    pub fn closest(self) -> f64 {
        let fitted = self.fitted();
        let largest = self.largest();
        (largest[0] / fitted[0]).max(largest[1] / fitted[1])
    }

    /// The plot at a point of the picture.
    pub fn plot_at(self, point: [f64; 2]) -> Option<usize> {
        let (cell, scroll) = untrack(|| (self.cell(), self.scroll.get()));
        let [x, y] = [0, 1].map(|axis| ((point[axis] - GUTTER[axis] + scroll[axis]) / cell[axis]) as usize);
        self.scene
            .get_untracked()
            .filter(|_| point[0] >= GUTTER[0] && point[1] >= GUTTER[1])?
            .map
            .at(x, y)
    }

    /// Scrolls to `to`, or as near as the map allows.
    pub fn scroll_to(self, to: [f64; 2]) {
        let Some(scroller) = self.scroller.get_untracked() else {
            return;
        };
        scroller.scroll_to_with_x_and_y(to[0], to[1]);
        self.scroll
            .set([scroller.scroll_left().into(), scroller.scroll_top().into()]);
    }

    /// Zooms by `factor`, keeping still the ground under `point`; or else the selected plot, or the middle.
    pub fn zoom_by(self, factor: f64, point: Option<[f64; 2]>) {
        untrack(|| {
            let before = self.cell();
            let scroll = self.scroll.get();
            self.zoom.set((self.zoom.get() * factor).min(self.closest()).max(1.0));
            let after = self.cell();
            let still = point.unwrap_or(self.size().map(|side| side / 2.0));
            self.stretch();
            self.scroll_to([0, 1].map(|axis| {
                let inside = still[axis] - GUTTER[axis];
                (scroll[axis] + inside) * after[axis] / before[axis] - inside
            }));
            if let Some(plot) = self.selected.get().filter(|_| point.is_none()) {
                self.select(plot);
            }
        });
    }

    /// Makes the scrolling box's contents as large as the map. A zoom needs that done before it scrolls. Reactive.
    pub fn stretch(self) {
        let [width, height] = self.extent();
        if let Some(contents) = self.scroller.get().and_then(|scroller| scroller.first_element_child()) {
            let style = wasm_bindgen::JsCast::unchecked_into::<web_sys::HtmlElement>(contents);
            web_sys::HtmlElement::style(&style).set_css_text(&format!("width:{width}px;height:{height}px"));
        }
    }

    /// Selects a plot, and brings it into view.
    pub fn select(self, index: usize) {
        let Some(plot) = self.plot(index) else { return };
        let (cell, size, scroll) = untrack(|| (self.cell(), self.size(), self.scroll.get()));
        self.selected.set(Some(index));
        self.hovered.set(None);
        self.scroll_to([0, 1].map(|axis| {
            let start = [plot.x, plot.y][axis] as f64 * cell[axis];
            let visible = size[axis] - GUTTER[axis] - 16.0;
            scroll[axis].max(start + cell[axis] - visible).min(start)
        }));
    }

    fn plot(self, index: usize) -> Option<MapPlot> {
        self.scene.get_untracked()?.map.plots.get(index).copied()
    }

    /// Selects a plot; and if another is held, swaps the two.
    pub fn choose(self, index: usize) {
        let held = self
            .held
            .get_untracked()
            .filter(|&held| held != index)
            .and_then(|held| self.plot(held));
        self.held.set(None);
        self.selected.set(Some(index));
        if let Some((first, second)) = held.zip(self.plot(index)) {
            let label = format!("swapping plots {} and {}", first.number, second.number);
            self.session.edit(&label, &Edit::Swap(first.place, second.place));
        }
    }
}
