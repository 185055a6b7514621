//! One site, and what can be done to its field.

use super::{Field, Ground, Numbering, Order, Randomisation, apart, randomise};
use crate::design::Design;
use serde::{Deserialize, Serialize};

/// One place where the trial is grown.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Site {
    /// What the user calls it.
    pub name: String,
    /// Which entries are in which block.
    pub design: Design,
    /// How the design was made, in words.
    #[serde(default)]
    pub origin: String,
    /// Where the plots lie, once that is settled.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub field: Option<Field>,
}

impl Site {
    /// Puts the blocks on `ground`, each with its plots in their present order. Does nothing if they do not fit.
    pub fn lay_out(&mut self, ground: Ground) {
        let Some(cells) = ground.cells(&self.design.block_sizes()) else { return };
        let earlier = self.field.as_ref();
        let numbering = earlier.and_then(|field| field.numbering).unwrap_or_default();
        let order = earlier.map_or(Order::Unrandomised, |field| field.order);
        let edited = earlier.is_some_and(|field| field.edited);
        self.field = Some(Field { edited, ..Field::numbered(cells, numbering, order) });
        self.label_blocks();
    }

    /// Randomises the site, which is the trial's `index`th. Does nothing if it has no field.
    pub fn randomise(&mut self, index: usize, how: Randomisation) {
        let Some(field) = &mut self.field else { return };
        let earlier = field.randomisation().map(|earlier| earlier.seed);
        self.design = randomise::randomised(&self.design, &field.cells, index, earlier, how);
        (field.order, field.edited) = (Order::Randomised(how), false);
        self.label_blocks();
    }

    /// Takes the user's word that the plots are in the order wanted, as in a layout that was randomised elsewhere.
    pub fn keep_order(&mut self) {
        if let Some(field) = self.field.as_mut().filter(|field| field.order == Order::Unrandomised) {
            field.order = Order::Given;
        }
    }

    /// Numbers the plots anew. No entry moves.
    pub fn renumber(&mut self, numbering: Numbering) {
        if let Some(field) = &mut self.field {
            (field.numbers, field.numbering) = (numbering.numbers(&field.cells), Some(numbering));
        }
        self.label_blocks();
    }

    /// Under numbering by block, makes plot 101 lie in block 1, and so on. Labels that are the user's own are kept.
    fn label_blocks(&mut self) {
        let by_block = |field: &&Field| field.order != Order::Given && field.numbering.is_some_and(|it| it.by_block);
        let Some(field) = self.field.as_ref().filter(by_block) else { return };
        let mut blocks = self.design.blocks().to_vec();
        let mut walked: Vec<usize> = (0..blocks.len()).collect();
        if blocks.iter().all(|block| block.name.parse().is_ok_and(|label| (1..=walked.len()).contains(&label))) {
            walked.sort_by_key(|&block| field.numbers[block].first().copied().unwrap_or(u32::MAX));
            walked.into_iter().zip(1_usize..).for_each(|(block, label)| blocks[block].name = label.to_string());
            self.design = self.design.with_blocks(blocks).expect("the labels differ");
        }
    }

    /// Its field, if that is ready to be planted.
    pub fn ready_field(&self) -> Option<&Field> {
        self.field.as_ref().filter(|field| field.order != Order::Unrandomised)
    }

    /// The number of test entries and checks with two plots that share a side.
    pub fn twins_side_by_side(&self) -> usize {
        let count =
            |field: &Field| apart::side_by_side(self.design.blocks(), &field.cells, &randomise::repeated(&self.design));
        self.field.as_ref().map_or(0, count)
    }
}
