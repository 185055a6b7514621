//! What is read off a trial: its field book, its maps, its figures and its plots' names.

pub mod audit;
pub mod book;
pub mod figures;
pub mod map;
pub mod name_template;
pub mod overview;
pub mod own_columns;
pub mod plot_names;
