//! A layout in each of its forms, which all come to the plots that `site` makes a trial of.

pub mod blocks;
pub mod grid;
pub mod plots;
pub mod site;
