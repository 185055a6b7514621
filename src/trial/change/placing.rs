//! Putting a trial's sites on the ground.

use super::{ChangeError, Shuffle};
use crate::field::{BlockShape, Ground, Randomisation, Terrain, area};
use crate::trial::{BlockLayout, Field, Room, SiteIndex, Trial};

impl Trial {
    /// With one site randomised, or each on its own.
    pub(in crate::trial) fn randomised(&self, only: Option<SiteIndex>, shuffle: Shuffle) -> Self {
        let (Shuffle::Plain(Randomisation { seed, .. })
        | Shuffle::AsBefore(Randomisation { seed, .. })
        | Shuffle::RoundPins(seed)) = shuffle;
        let trial = self.with_sites(only, |_, site| {
            match (shuffle, site.field().and_then(|field| field.arranged)) {
                (Shuffle::Plain(how), _) | (Shuffle::AsBefore(how), None) => site.randomise(how),
                (Shuffle::RoundPins(_), _) | (Shuffle::AsBefore(_), Some(_)) => site.randomise_round_pins(seed),
            }
        });
        Self { seed, ..trial }
    }

    /// The rows, columns and terrain of a `site` that has guards or unusable ground. They outlast its plots' positions.
    pub fn terrain_of(&self, site: SiteIndex) -> Option<([u32; 2], &Terrain)> {
        let plan = self.plan()?.sites.get(site.index())?;
        match plan.room {
            Room::Field(rows, columns) if !plan.terrain.is_plain() => Some(([rows, columns], &plan.terrain)),
            _ => None,
        }
    }

    /// The ways for a `site`'s blocks to lie in a `field` of so many rows and columns, or in any; the usual one first.
    pub fn grounds_for(&self, site: SiteIndex, field: Option<[u32; 2]>) -> Vec<Ground> {
        let sizes = self[site].design().block_sizes();
        let grounds = match (self.terrain_of(site), field) {
            (Some((own, terrain)), field) => {
                let [rows, columns] = field.unwrap_or(own);
                let winding = [BlockShape::Rows, BlockShape::Columns].map(|shape| Ground { rows, columns, shape });
                let fits = |&ground: &Ground| area(rows, columns).is_ok() && terrain.lay(ground, &sizes).is_some();
                winding.into_iter().filter(fits).collect()
            }
            (None, Some([rows, columns])) => Ground::within(rows, columns, &sizes),
            (None, None) => Ground::for_blocks(&sizes),
        };
        Ground::gapless_first(grounds, &sizes)
    }

    /// Lays a `site` out on `ground`, round its terrain.
    fn lay_out(&mut self, site: SiteIndex, ground: Ground) -> Result<(), ChangeError> {
        let terrain = self.terrain_of(site).map(|it| it.1.clone()).unwrap_or_default();
        terrain
            .lay(ground, &self[site].design().block_sizes())
            .ok_or(ChangeError::NoRoom)?;
        self.site_mut(site).lay_out_on(ground, &terrain);
        Ok(())
    }

    /// With `site` laid out on `ground`, and randomised as `how` says or else left in its order.
    ///
    /// With `others`, the same is done to every site that has no field, in a field of its own size if need be. One
    /// whose blocks do not fit its terrain stays as it is.
    pub(in crate::trial) fn placed(
        &self,
        site: SiteIndex,
        ground: Ground,
        others: bool,
        how: Option<Randomisation>,
    ) -> Result<Self, ChangeError> {
        let mut trial = self.clone();
        for index in self
            .site_indices()
            .filter(|&index| index == site || (others && self[index].field().is_none()))
        {
            let blocks = self[index].design().blocks().len() as u32;
            let layout = |ground| BlockLayout { blocks, ground };
            let needs = |site: SiteIndex| (self[site].design().block_sizes(), self.terrain_of(site));
            let own = match needs(index) == needs(site) {
                true => Some(layout(ground)),
                false => layout(ground).nearest(self.grounds_for(index, None).into_iter().map(layout)),
            };
            let Some(own) = own else { continue };
            trial.lay_out(index, own.ground)?;
            match how {
                Some(how) => trial.site_mut(index).randomise(how),
                None => trial.site_mut(index).keep_order(),
            }
        }
        trial.seed = how.map_or(self.seed, |how| how.seed);
        Ok(trial)
    }

    /// With `site` on other `ground`. Twins are parted again for their new neighbours, unless that would undo a swap.
    pub(in crate::trial) fn reshaped(&self, site: SiteIndex, ground: Ground) -> Result<Self, ChangeError> {
        let mut trial = self.clone();
        trial.lay_out(site, ground)?;
        if let Some(how) = trial[site]
            .field()
            .filter(|field| !field.edited)
            .and_then(Field::randomisation)
        {
            trial.site_mut(site).randomise(how);
        }
        Ok(trial)
    }

    /// A site that keeps the whole field book from being made: `preferred`, if that is one.
    pub fn unready_site(&self, preferred: SiteIndex) -> Option<SiteIndex> {
        std::iter::once(preferred)
            .chain(self.site_indices())
            .find(|&site| self[site].ready_field().is_none())
    }
}
