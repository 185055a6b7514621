//! Arranging a trial's sites for the field: the search from a random start, and what it finds.

use super::{Change, ChangeError};
use crate::blocks::design::Design;
use crate::field::arrange::{Arranging, Rules};
use crate::limits::LimitError;
use crate::numeric::random::Random;
use crate::trial::{Arrangement, SiteIndex, Trial};

/// Apart from the streams that randomise the sites and draw the twins.
const FIRST_STREAM: u64 = 2 << 32;

impl Trial {
    /// The rules by which one site, or each, was arranged.
    pub fn arranged_sites(&self, only: Option<SiteIndex>) -> Vec<(SiteIndex, Rules)> {
        let sites = self.site_indices().filter(|&site| only.is_none_or(|only| only == site));
        sites
            .filter_map(|site| Some((site, self[site].field()?.arranged?.rules)))
            .collect()
    }

    /// The search for a `site`, on its own stream of the `seed`. `None` without a field.
    pub fn arranging(&self, site: SiteIndex, rules: Rules, seed: u32) -> Option<Result<Arranging, LimitError>> {
        let seed = Random::stream(seed.into(), FIRST_STREAM + self[site].id.index() as u64).bits();
        Some(Arranging::new(self[site].layout()?, rules, seed))
    }

    /// With the `design` that such a search found.
    pub(super) fn with_arrangement(
        &self,
        site: SiteIndex,
        design: &Design,
        arrangement: Arrangement,
    ) -> Result<Self, ChangeError> {
        let own = self[site].design();
        if !design.has_same_entries(own) || design.block_sizes() != own.block_sizes() {
            return Err(ChangeError::Overtaken);
        }
        Ok(self.with_sites(Some(site), |_, site| site.take_arrangement(design, arrangement)))
    }

    /// The change that arranges these `sites`, which have just been randomised. `finish` runs a search to its end.
    pub fn arrangement_of(
        &self,
        sites: &[(SiteIndex, Rules)],
        finish: impl Fn(&mut Arranging),
    ) -> Result<Change, LimitError> {
        let mut changes = Vec::new();
        for &(site, rules) in sites {
            let Some(mut arranging) = self.arranging(site, rules, self.seed).transpose()? else {
                continue;
            };
            finish(&mut arranging);
            let arrangement = Arrangement { rules, stopped: false };
            changes.extend(
                arranging
                    .design()
                    .map(|design| Change::Arrange(site, design, arrangement)),
            );
        }
        Ok(Change::Several(changes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::{Edit, Kind, Place};
    use crate::field::{Cell, CellUse, Randomisation, Terrain};
    use crate::formats::saved;
    use crate::trial::examples::{built, lines};
    use crate::trial::{Figures, Map, Remedy, Room, Shuffle, Spare};

    const SITE: SiteIndex = SiteIndex::FIRST;

    fn arranged(trial: &Trial, seed: u32) -> Trial {
        trial
            .randomised(None, Shuffle::RoundPins(seed))
            .arranged(Rules::default())
    }

    #[test]
    fn a_seed_gives_one_arrangement_with_the_same_block_figures_and_the_pins_in_place() {
        let trial = built(&lines(60, 3));
        let first = arranged(&trial, 3);
        assert_eq!(first, trial.arranged(Rules::default()));
        assert_eq!(arranged(&arranged(&first, 8), 3), first);
        assert_eq!(Figures::of(first[SITE].design()), Figures::of(trial[SITE].design()));
        assert_eq!(
            first[SITE].field().unwrap().history(),
            "Randomised with number 3 and arranged for the field"
        );

        let places = [0, 3].map(|plot| Place { block: 1, plot });
        let pinned = places.iter().fold(first, |trial, &place| {
            trial.edited(SITE, &Edit::TogglePin(place)).unwrap()
        });
        for seed in 0..8 {
            let again = arranged(&pinned, seed);
            assert_eq!(
                places.map(|it| again[SITE].design().plot(it)),
                places.map(|it| pinned[SITE].design().plot(it))
            );
        }
    }

    #[test]
    fn each_site_is_randomised_again_in_its_own_way() {
        let mut draft = lines(20, 1);
        draft.plan.set_site_count(3);
        let mut trial = built(&draft);
        let rules = |twin_distance| Rules {
            twin_distance,
            ..Rules::default()
        };
        let wanted = [(SITE, rules(2)), (SiteIndex::new(2), rules(3))];
        for (site, rules) in wanted {
            trial = trial
                .with_arrangement(site, trial[site].design(), Arrangement { rules, stopped: false })
                .unwrap();
        }
        let again = trial.randomised(None, Shuffle::AsBefore(Randomisation::usual(5)));
        assert_eq!(trial.arranged_sites(None), wanted);
        assert!(
            again
                .sites()
                .iter()
                .all(|site| site.field().unwrap().randomisation().unwrap().seed == 5)
        );
    }

    #[test]
    fn an_l_shaped_field_with_a_border_is_filled_and_saved_whole() {
        let mut draft = lines(40, 1).for_the_field();
        let mut terrain = Terrain::default();
        terrain.border = 1;
        terrain.paint([Cell(1, 7), Cell(4, 12)], false);
        draft.plan.filler = Some("L1".to_owned());
        let plan = &mut draft.plan.sites[0];
        plan.room = Room::Field(9, 12);
        plan.spare = Spare::Fillers;
        plan.terrain = terrain.clone();
        let error = draft.resolve().unwrap_err();
        assert!(
            error
                .to_string()
                .contains("has 46 plots besides its guards and its unusable ground"),
            "{error}"
        );
        error.remedies[0].apply(&mut draft);

        let trial = arranged(&built(&draft), 1);
        let (rows, columns) = trial[SITE].extent();
        let map = Map::of(&trial[SITE]);
        let mut uses = vec![None; (rows * columns) as usize];
        let plots = map.plots.iter().map(|plot| ([plot.x, plot.y], CellUse::Plot));
        for ([x, y], used_as) in plots.chain(map.surroundings.iter().copied()) {
            uses[y * columns as usize + x] = Some(used_as);
        }
        assert_eq!(
            uses.into_iter().collect::<Option<Vec<_>>>(),
            Some(terrain.uses(rows, columns))
        );
        let filler = trial[SITE]
            .design()
            .entries()
            .iter()
            .find(|entry| entry.kind == Kind::Filler);
        assert_eq!((filler.unwrap().name.as_str(), trial.guard_variety()), ("L1", "L1"));
        assert_eq!(saved::read(&saved::write(&trial)), Ok(trial));
    }

    #[test]
    fn a_site_that_is_too_large_to_arrange_is_offered_plain_randomisation() {
        assert!(lines(10_000, 1).for_the_field().resolve().is_ok());
        let mut draft = lines(10_100, 1).for_the_field();
        assert_eq!(draft.resolve().unwrap_err().remedies, [Remedy::OnlyRandomise]);
        Remedy::OnlyRandomise.apply(&mut draft);
        assert!(draft.resolve().is_ok());
    }
}
