//! Draws the map on two canvases: the plots in view, and over them whatever follows the pointer.
//!
//! Only what is in view is drawn, a colour at a time, so that a field of thousands of plots scrolls smoothly.

use super::shading::Layer;
use super::viewer::{FOR_NAME, FOR_NUMBER, GUTTER, Labels, Scene, Viewer};
use crate::app::prelude::*;
use crate::field::CellUse;
use crate::trial::{MapPlot, Role};
use crate::words;
use std::ops::Range;
use std::sync::Arc;
use wasm_bindgen::JsCast;
use web_sys::{CanvasRenderingContext2d, CssStyleDeclaration, HtmlCanvasElement};

/// The most lines that are drawn from a plot to its twins.
const MOST_LINKS: usize = 3;

/// A cleared canvas, and where the map lies on it.
struct Painter {
    pen: CanvasRenderingContext2d,
    style: CssStyleDeclaration,
    scene: Arc<Scene>,
    size: [f64; 2],
    cell: [f64; 2],
    origin: [f64; 2],
}

impl Painter {
    /// Reactive.
    fn new(canvas: &HtmlCanvasElement, viewer: Viewer) -> Option<Self> {
        let scene = viewer.scene.get()?;
        let size = viewer.size();
        let cell = viewer.cell();
        let scroll = viewer.scroll.get();
        let density = window().device_pixel_ratio();
        let [width, height] = size.map(|side| (side * density).round() as u32);
        if [canvas.width(), canvas.height()] != [width, height] {
            canvas.set_width(width);
            canvas.set_height(height);
        }
        let pen: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
        pen.set_transform(density, 0.0, 0.0, density, 0.0, 0.0).ok()?;
        pen.clear_rect(0.0, 0.0, size[0], size[1]);
        let style = window().get_computed_style(canvas).ok()??;
        Some(Self {
            pen,
            style,
            scene,
            size,
            cell,
            origin: [0, 1].map(|axis| GUTTER[axis] - scroll[axis]),
        })
    }

    /// Takes up the colour in a custom property of the style sheet.
    fn colour(&self, name: &str) {
        let colour = self.style.get_property_value(name).unwrap_or_default();
        self.pen.set_fill_style_str(&colour);
        self.pen.set_stroke_style_str(&colour);
    }

    fn font(&self, weight: u32, size: f64, align: &str) {
        self.pen.set_font(&format!(
            "{weight} {size}px {}",
            self.style.get_property_value("font-family").unwrap_or_default()
        ));
        self.pen.set_text_align(align);
        self.pen.set_text_baseline("middle");
    }

    fn text(&self, text: &str, x: f64, y: f64, most_width: f64) {
        let _ = self.pen.fill_text_with_max_width(text, x, y, most_width);
    }

    /// A corner of the grid, on a whole pixel.
    fn corner(&self, at: [usize; 2]) -> [f64; 2] {
        [0, 1].map(|axis| (self.origin[axis] + at[axis] as f64 * self.cell[axis]).round())
    }

    /// A plot's left, top, width and height.
    fn frame(&self, plot: &MapPlot) -> [f64; 4] {
        let [left, top] = self.corner([plot.x, plot.y]);
        let [right, bottom] = self.corner([plot.x + 1, plot.y + 1]);
        [left, top, right - left, bottom - top]
    }

    /// The columns (axis 0) or rows (axis 1) in view.
    fn visible(&self, axis: usize) -> Range<usize> {
        let count = [self.scene.map.columns.len(), self.scene.map.rows.len()][axis];
        let line = |pixel: f64| ((pixel - self.origin[axis]) / self.cell[axis]) as usize;
        line(GUTTER[axis]).min(count)..(line(self.size[axis]) + 1).min(count)
    }

    fn grounds(&self, plots: &[&MapPlot]) {
        let gap = if self.cell[1] < 6.0 { 0.0 } else { 1.0 };
        for (role, colour) in Role::ALL.into_iter().zip(["--single", "--twin", "--check", "--filler"]) {
            self.colour(colour);
            for [left, top, width, height] in plots
                .iter()
                .filter(|plot| plot.role == role)
                .map(|plot| self.frame(plot))
            {
                self.pen.fill_rect(left, top, width - gap, height - gap);
            }
        }
    }

    /// In place of the roles' colours: green for a gain, and brown for a loss or a weakness.
    fn shades(&self, indices: &[usize], layer: &Layer) {
        let opacity = self.pen.global_alpha();
        let fill = |index: usize| {
            let [left, top, width, height] = self.frame(&self.scene.map.plots[index]);
            self.pen.fill_rect(left, top, width - 1.0, height - 1.0);
        };
        self.colour("--single");
        indices.iter().copied().for_each(fill);
        for (colour, sign) in [("--gain", -1.0), ("--loss", 1.0)] {
            self.colour(colour);
            for &index in indices {
                if let Some(strength) = layer.shade(index).map(|shade| sign * shade).filter(|&it| it > 0.0) {
                    self.pen.set_global_alpha(opacity * strength);
                    fill(index);
                }
            }
        }
        self.pen.set_global_alpha(opacity);
    }

    /// Guards, and unusable ground struck through.
    fn surroundings(&self) {
        let [columns, rows] = [0, 1].map(|axis| self.visible(axis));
        for (wanted, colour) in [(CellUse::Guard, "--guard"), (CellUse::Unusable, "--edge")] {
            self.colour(colour);
            self.pen.set_line_width(1.0);
            self.pen.begin_path();
            for &([x, y], used_as) in &self.scene.map.surroundings {
                if used_as != wanted || !columns.contains(&x) || !rows.contains(&y) {
                    continue;
                }
                let [left, top] = self.corner([x, y]);
                let [right, bottom] = self.corner([x + 1, y + 1]);
                if used_as == CellUse::Guard {
                    self.pen.fill_rect(left, top, right - left - 1.0, bottom - top - 1.0);
                } else {
                    self.pen.move_to(left, bottom);
                    self.pen.line_to(right, top);
                }
            }
            self.pen.stroke();
        }
    }

    /// A triangle in the corner of a twin, a dot in a check's and a cross in a filler's, as in the printed map.
    fn marks(&self, plots: &[&MapPlot]) {
        let pen = &self.pen;
        let size = (self.cell[1] * 0.36).min(10.0);
        self.colour("--ink");
        pen.set_line_width(1.0);
        for plot in plots.iter().filter(|plot| plot.role != Role::Single && size >= 3.0) {
            let [left, top, width, height] = self.frame(plot);
            let right = left + width - 1.0;
            let bottom = top + height - 1.0;
            pen.begin_path();
            if plot.role == Role::Check {
                let _ = pen.arc(
                    right - size * 0.6,
                    bottom - size * 0.6,
                    size * 0.35,
                    0.0,
                    std::f64::consts::TAU,
                );
            } else if plot.role == Role::Twin {
                [(0.0, 0.0), (size, 0.0), (0.0, size)]
                    .into_iter()
                    .for_each(|(x, y)| pen.line_to(right - x, bottom - y));
            } else {
                for (from, to) in [(size, 2.0), (2.0, size)] {
                    pen.move_to(right - from, bottom - size);
                    pen.line_to(right - to, bottom - 2.0);
                }
                pen.stroke();
            }
            pen.fill();
        }
    }

    /// Those of the blocks, and over them the borders between replicates.
    fn outlines(&self, plots: &[&MapPlot]) {
        let thickness = if self.cell[1] < 14.0 { 1.0 } else { 2.0 };
        self.colour("--outline");
        plots
            .iter()
            .flat_map(|plot| plot.outline())
            .for_each(|ends| self.side(ends, thickness));
        self.colour("--replicate");
        let borders = self.scene.map.between_replicates(self.scene.site.design());
        borders.into_iter().for_each(|ends| self.side(ends, thickness + 2.0));
    }

    fn side(&self, ends: [[usize; 2]; 2], thickness: f64) {
        let [from, to] = ends.map(|end| self.corner(end));
        let [left, top] = [0, 1].map(|axis| from[axis].min(to[axis]) - (thickness / 2.0).ceil());
        let [width, height] = [0, 1].map(|axis| (to[axis] - from[axis]).abs() + thickness);
        self.pen.fill_rect(left, top, width, height);
    }

    /// What is `wanted`, or as much as fits: nothing, the number, the name, or both with each block's label.
    fn labels(&self, indices: &[usize], wanted: Labels) {
        let [width, height] = self.cell;
        let map = &self.scene.map;
        let each = |draw: &dyn Fn(&MapPlot, [f64; 4])| {
            indices
                .iter()
                .for_each(|&it| draw(&map.plots[it], self.frame(&map.plots[it])))
        };
        let fits = |least: [f64; 2]| width >= least[0] && height >= least[1];
        let names = match wanted {
            Labels::AsFit => fits([50.0, 14.0]),
            Labels::Names => fits(FOR_NAME),
            Labels::Numbers => false,
        };
        let both = wanted == Labels::AsFit && fits([50.0, 30.0]);
        self.colour("--ink");
        if names {
            self.font(500, if both { 12.0 } else { 11.0 }, "center");
            let letters = (width / 5.6) as usize;
            let entries = self.scene.site.design().entries();
            let shortened = words::shortener(entries.iter().map(|entry| entry.name.as_str()), letters);
            each(&|plot, [left, top, width, height]| {
                let shown = shortened(self.scene.name(plot));
                self.text(
                    &shown,
                    left + width / 2.0,
                    top + height / 2.0 + if both { 4.0 } else { 0.0 },
                    width - 6.0,
                );
            });
        } else if wanted != Labels::Names && fits(FOR_NUMBER) {
            self.font(400, if fits([40.0, 20.0]) { 12.0 } else { 10.0 }, "center");
            each(&|plot, [left, top, width, height]| {
                self.text(
                    &plot.number.to_string(),
                    left + width / 2.0 - 1.0,
                    top + height / 2.0,
                    width - 5.0,
                )
            });
        }
        if both {
            self.font(400, 10.0, "left");
            each(&|plot, [left, top, width, _]| {
                self.text(&plot.number.to_string(), left + 4.0, top + 9.0, width * 0.5)
            });
            self.font(700, 10.0, "right");
            // A plot that is partly scrolled away would hide the label.
            let whole = |&index: &usize| {
                let [left, top, ..] = self.frame(&map.plots[index]);
                left + width / 2.0 >= GUTTER[0] && top + 1.0 >= GUTTER[1]
            };
            for plot in map
                .labelled(indices.iter().copied().filter(whole))
                .into_iter()
                .map(|index| &map.plots[index])
            {
                let [left, top, width, _] = self.frame(plot);
                let block = &self.scene.site.design().blocks()[plot.place.block];
                self.text(&block.tag(), left + width - 5.0, top + 9.0, width * 0.4);
            }
        }
    }

    fn clear_gutters(&self) {
        self.pen.clear_rect(0.0, 0.0, self.size[0], GUTTER[1] - 1.0);
        self.pen.clear_rect(0.0, 0.0, GUTTER[0] - 1.0, self.size[1]);
    }

    fn axes(&self) {
        self.clear_gutters();
        self.colour("--muted");
        self.font(400, 11.0, "center");
        for (axis, lines) in [&self.scene.map.columns, &self.scene.map.rows].into_iter().enumerate() {
            let every = [1, 2, 5, 10, 20]
                .into_iter()
                .find(|&n| f64::from(n) * self.cell[axis] >= [24.0, 14.0][axis])
                .unwrap_or(50);
            for index in self.visible(axis) {
                let along = self.origin[axis] + (index as f64 + 0.5) * self.cell[axis];
                if let Some(line) = lines[index].filter(|line| line.is_multiple_of(every) && along > GUTTER[axis]) {
                    let [x, y] = if axis == 0 {
                        [along, GUTTER[1] / 2.0]
                    } else {
                        [GUTTER[0] / 2.0, along]
                    };
                    self.text(&line.to_string(), x, y, GUTTER[0] - 4.0);
                }
            }
        }
    }

    /// A ring that stands out on any ground, and is never too small to see.
    fn ring(&self, plot: &MapPlot, colour: &str) {
        let [left, top, width, height] = self.frame(plot);
        let grown = ((9.0 - height) / 2.0).max(0.0);
        for (colour, thickness) in [("--paper", 5.0), (colour, 3.0)] {
            self.colour(colour);
            self.pen.set_line_width(thickness);
            self.pen.stroke_rect(
                left - grown - 0.5,
                top - grown - 0.5,
                width + 2.0 * grown,
                height + 2.0 * grown,
            );
        }
    }

    fn link(&self, ends: [&MapPlot; 2]) {
        self.colour("--fourth");
        self.pen.set_line_width(1.5);
        self.pen.begin_path();
        ends.map(|plot| self.frame(plot))
            .into_iter()
            .for_each(|[left, top, width, height]| self.pen.line_to(left + width / 2.0, top + height / 2.0));
        self.pen.stroke();
        ends.map(|plot| self.frame(plot))
            .into_iter()
            .for_each(|[left, top, width, height]| self.pen.clear_rect(left, top, width, height));
    }
}

/// Draws the plots in view, with those that do not match the search faded, unless a `layer` shades them. Reactive.
pub fn field(canvas: &HtmlCanvasElement, viewer: Viewer, layer: Option<&Layer>) {
    let Some(painter) = Painter::new(canvas, viewer) else {
        return;
    };
    let map = &painter.scene.map;
    let visible: Vec<usize> = map.within(painter.visible(0), painter.visible(1)).collect();
    let is_all_lit = layer.is_some() || viewer.found.read().as_ref().is_none_or(Vec::is_empty);
    let mut is_lit = vec![is_all_lit; map.plots.len()];
    viewer
        .found
        .read()
        .iter()
        .flatten()
        .for_each(|&plot| is_lit[plot] = true);
    let (lit, faded): (Vec<usize>, Vec<usize>) = visible.iter().partition(|&&plot| is_lit[plot]);
    let plots = |indices: &[usize]| indices.iter().map(|&index| &map.plots[index]).collect::<Vec<_>>();
    for (indices, opacity) in [(faded, 0.3), (lit, 1.0)] {
        painter.pen.set_global_alpha(opacity);
        match layer {
            Some(layer) => painter.shades(&indices, layer),
            None => painter.grounds(&plots(&indices)),
        }
        painter.marks(&plots(&indices));
        painter.labels(&indices, viewer.labels.get());
    }
    painter.surroundings();
    painter.outlines(&plots(&visible));
    painter.axes();
}

/// Rings the plot that is pointed at and its twins, the selected plot, and the one that is held. Reactive.
pub fn pointer(canvas: &HtmlCanvasElement, viewer: Viewer) {
    let Some(painter) = Painter::new(canvas, viewer) else {
        return;
    };
    let plots = &painter.scene.map.plots;
    if let Some(index) = viewer
        .hovered
        .get()
        .or(viewer.selected.get())
        .filter(|&index| index < plots.len())
    {
        let twins = painter.scene.map.twins(index);
        twins
            .iter()
            .filter(|_| twins.len() <= MOST_LINKS)
            .for_each(|&twin| painter.link([&plots[index], &plots[twin]]));
        twins
            .into_iter()
            .chain([index])
            .for_each(|plot| painter.ring(&plots[plot], "--fourth"));
    }
    for (plot, colour) in [(viewer.selected.get(), "--third"), (viewer.held.get(), "--danger")] {
        if let Some(plot) = plot.and_then(|plot| plots.get(plot)) {
            painter.ring(plot, colour);
        }
    }
    painter.clear_gutters();
}
