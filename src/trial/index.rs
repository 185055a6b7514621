//! A type for each kind of thing that is counted or has an identity, so that the compiler catches a mix-up.

use serde::{Deserialize, Serialize};

macro_rules! index_types {
    ($($(#[$attribute:meta])* $name:ident;)*) => {$(
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The one with this number, from 0.
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// Its number, from 0.
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

index_types! {
    /// An entry of the trial, whatever it is called, and whether or not it still has a plot.
    EntryId;
    /// One of a site's blocks.
    BlockIndex;
    /// A site of the trial, whatever it is called and wherever it stands among the others. It is saved.
    SiteId;
    /// A site's place among the trial's sites.
    #[derive(Serialize, Deserialize)]
    SiteIndex;
    /// A plot of a site, for as long as it exists, whatever is sown in it and wherever it is numbered. It is saved, and
    /// never given to another plot of the site.
    PlotId;
    /// A trait of the trial, whatever it is called.
    TraitId;
}

impl SiteIndex {
    /// Every trial has it.
    pub const FIRST: Self = Self::new(0);
}
