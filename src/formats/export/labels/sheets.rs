//! The common sheets of labels. Lengths are in millimetres.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum LabelSheet {
    /// 63.5 × 38.1 mm, as Avery L7160.
    #[default]
    #[cfg_attr(feature = "cli", value(name = "a4-21"))]
    A4Of21,
    /// 99.1 × 38.1 mm, as Avery L7163.
    #[cfg_attr(feature = "cli", value(name = "a4-14"))]
    A4Of14,
    /// 38.1 × 21.2 mm, as Avery L7651.
    #[cfg_attr(feature = "cli", value(name = "a4-65"))]
    A4Of65,
    /// 2⅝ × 1 in, as Avery 5160.
    #[cfg_attr(feature = "cli", value(name = "letter-30"))]
    LetterOf30,
    /// 4 × 2 in, as Avery 5163.
    #[cfg_attr(feature = "cli", value(name = "letter-10"))]
    LetterOf10,
}

/// What labels are printed on, and how.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct LabelPaper {
    pub sheet: LabelSheet,
    /// How many labels at the start of the first sheet have been peeled off.
    pub used: usize,
    /// Whether packets follow their plots, and not their entries.
    pub is_in_drilling_order: bool,
}

/// Where a sheet's labels lie. They are centred on the page, with gaps between the columns and none between the rows.
pub struct LabelGrid {
    /// Its width and its height.
    pub page: [f64; 2],
    pub label: [f64; 2],
    columns: usize,
    rows: usize,
    /// From a label's left edge to that of the next.
    pitch: f64,
}

impl LabelSheet {
    pub const ALL: [Self; 5] = [
        Self::A4Of21,
        Self::A4Of14,
        Self::A4Of65,
        Self::LetterOf30,
        Self::LetterOf10,
    ];
    /// That of each of [`Self::ALL`].
    pub const TITLES: [&str; 5] = [
        "A4, 21 of 63.5 × 38.1 mm (L7160)",
        "A4, 14 of 99.1 × 38.1 mm (L7163)",
        "A4, 65 of 38.1 × 21.2 mm (L7651)",
        "Letter, 30 of 2⅝ × 1 in (5160)",
        "Letter, 10 of 4 × 2 in (5163)",
    ];

    pub fn title(self) -> &'static str {
        Self::TITLES[self as usize]
    }

    pub fn grid(self) -> LabelGrid {
        const A4: [f64; 2] = [210.0, 297.0];
        const LETTER: [f64; 2] = [215.9, 279.4];
        let (page, label, columns, rows, pitch) = match self {
            Self::A4Of21 => (A4, [63.5, 38.1], 3, 7, 66.04),
            Self::A4Of14 => (A4, [99.1, 38.1], 2, 7, 101.6),
            Self::A4Of65 => (A4, [38.1, 21.2], 5, 13, 40.64),
            Self::LetterOf30 => (LETTER, [66.675, 25.4], 3, 10, 69.85),
            Self::LetterOf10 => (LETTER, [101.6, 50.8], 2, 5, 106.3625),
        };
        LabelGrid {
            page,
            label,
            columns,
            rows,
            pitch,
        }
    }
}

impl LabelGrid {
    pub fn count(&self) -> usize {
        self.columns * self.rows
    }

    /// The top left of the label at a `place`, counted along the rows.
    pub fn corner(&self, place: usize) -> [f64; 2] {
        let [width, height] = self.label;
        let left = (self.page[0] - width - (self.columns - 1) as f64 * self.pitch) / 2.0;
        let top = (self.page[1] - self.rows as f64 * height) / 2.0;
        [
            left + (place % self.columns) as f64 * self.pitch,
            top + (place / self.columns) as f64 * height,
        ]
    }
}
