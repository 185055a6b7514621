//! K as it is saved and sent. The page holds it as this text, and only a worker unpacks it.

use super::Kinship;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PackedKinship {
    pub names: Vec<String>,
    /// The lower triangle row by row, as little-endian 32-bit numbers in base64.
    pub cells: Arc<str>,
}

impl Kinship {
    pub fn packed(&self) -> PackedKinship {
        let lines = self.matrix.column_iter().enumerate();
        let mut bytes = Vec::with_capacity(2 * self.names.len() * (self.names.len() + 1));
        for (line, cells) in lines {
            bytes.extend(
                cells
                    .iter()
                    .take(line + 1)
                    .flat_map(|&cell| (cell as f32).to_le_bytes()),
            );
        }
        PackedKinship {
            names: self.names.clone(),
            cells: STANDARD.encode(bytes).into(),
        }
    }
}

impl PackedKinship {
    /// `None` if it is damaged.
    pub fn unpacked(&self) -> Option<Kinship> {
        let (bytes, side) = (STANDARD.decode(&*self.cells).ok()?, self.names.len());
        let (cells, _) = bytes.as_chunks::<4>();
        (2 * cells.len() as u64 == side as u64 * (side as u64 + 1)).then_some(())?;
        let cell = |a: usize, b: usize| f32::from_le_bytes(cells[a.max(b) * (a.max(b) + 1) / 2 + a.min(b)]).into();
        let matrix = DMatrix::<f64>::from_fn(side, side, cell);
        let is_sound = matrix.iter().all(|cell| cell.is_finite());
        is_sound.then(|| Kinship::of_samples(self.names.clone(), matrix))
    }
}
