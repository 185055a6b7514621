//! Putting a trial's sites on the ground.

use super::{BlockLayout, Field, SiteIndex, Trial};
use crate::field::{Ground, Randomisation};

impl Trial {
    /// With one site randomised, or each on its own.
    pub fn randomised(&self, only: Option<SiteIndex>, how: Randomisation) -> Self {
        Self {
            seed: how.seed,
            ..self.with_sites(only, |index, site| site.randomise(index, how))
        }
    }

    /// With `site` laid out on `ground`, and randomised as `how` says or else left in its order.
    ///
    /// With `others`, the same is done to every site that has no field, in a field of its own size if need be.
    pub fn placed(&self, site: SiteIndex, ground: Ground, others: bool, how: Option<Randomisation>) -> Self {
        let mut trial = self.clone();
        for index in self
            .site_indices()
            .filter(|&index| index == site || (others && self[index].field().is_none()))
        {
            let sizes = self[index].design().block_sizes();
            let layout = |ground| BlockLayout {
                blocks: sizes.len() as u32,
                ground,
            };
            let own = layout(ground).nearest(Ground::for_blocks(&sizes).into_iter().map(layout));
            let is_alike = sizes == self[site].design().block_sizes();
            let placed = trial.site_mut(index);
            placed.lay_out(own.filter(|_| !is_alike).map_or(ground, |own| own.ground));
            match how {
                Some(how) => placed.randomise(index, how),
                None => placed.keep_order(),
            }
        }
        Self {
            seed: how.map_or(self.seed, |how| how.seed),
            ..trial
        }
    }

    /// With `site` on other `ground`. Twins are parted again for their new neighbours, unless that would undo a swap.
    pub fn reshaped(&self, site: SiteIndex, ground: Ground) -> Self {
        self.with_sites(Some(site), |index, site| {
            site.lay_out(ground);
            if let Some(how) = site
                .field()
                .filter(|field| !field.edited)
                .and_then(Field::randomisation)
            {
                site.randomise(index, how);
            }
        })
    }

    /// A site that keeps the whole field book from being made: `preferred`, if that is one.
    pub fn unready_site(&self, preferred: SiteIndex) -> Option<SiteIndex> {
        std::iter::once(preferred)
            .chain(self.site_indices())
            .find(|&site| self[site].ready_field().is_none())
    }
}
