//! Trials for tests.

use super::*;
use crate::blocks::design::{Edit, Size};
use crate::blocks::search::{self, Rounds};
use crate::field::arrange::Rules;
use crate::field::{Corner, Ground, Numbering, Randomisation};
use crate::numeric::random::Random;

/// The trial that a possible draft makes.
pub fn built(draft: &Draft) -> Trial {
    draft.making(&draft.resolve().unwrap()).trial()
}

impl Trial {
    /// After a `change` that can be made.
    pub fn after(&self, change: Change) -> Self {
        self.apply(&change).unwrap().into_trial()
    }

    /// After an edit by hand to one site.
    pub fn after_edit(&self, site: SiteIndex, edit: Edit) -> Self {
        self.after(Change::Design(site, DesignChange::Edit(edit)))
    }

    /// With one site, or each, randomised plainly.
    pub fn shuffled(&self, only: Option<SiteIndex>, how: Randomisation) -> Self {
        let shuffle = Shuffle::Plain(how);
        self.after(Change::Randomise { only, shuffle })
    }

    /// With every site arranged by these `rules`.
    pub fn arranged(&self, rules: Rules) -> Self {
        let sites: Vec<_> = self.site_indices().map(|site| (site, rules)).collect();
        self.after(self.arrangement_of(&sites, Rounds::finish).unwrap())
    }
}

/// A site that has `design`, and no field.
pub fn site_of(design: Design) -> Site {
    Site::clone(&Trial::of_design("Test", design, Origin::Unknown)[SiteIndex::FIRST])
}

/// A sketch of five blocks of eight, randomised in a field.
pub fn mapped_sketch(seed: u32) -> Trial {
    let design = search::quick(&search::any_design(&Size::equal(9, 5, 8)).unwrap(), 1);
    let ground = Ground::for_blocks(&design.block_sizes())[0];
    Trial::sketch("Sketch", design, Origin::Unknown).after(Change::Map {
        site: SiteIndex::FIRST,
        ground,
        others: false,
        how: Some(Randomisation::usual(seed)),
    })
}

/// A set-up of 60 entries and a check, with their stocks, on L-shaped ground inside a border of guards.
pub fn on_an_l_shaped_field(seed: u32, sites: usize, spare: Spare) -> Draft {
    let mut draft = lines(61, seed);
    for (index, row) in Arc::make_mut(&mut draft.list).entries.iter_mut().enumerate() {
        row.check = index == 0;
        row.stock = Some(if row.check {
            900.0
        } else {
            (10 * (sites + index % 3)) as f64
        });
    }
    draft.plan.grams_per_plot = Some(10.0);
    draft.plan.doubling = Doubling::Drawn(10);
    let plan = &mut draft.plan.sites[0];
    (plan.room, plan.spare, plan.terrain.border) = (Room::Field(12, 13), spare, 1);
    plan.terrain.paint([Cell(1, 8), Cell(4, 13)], false);
    draft.plan.set_site_count(sites);
    draft
}

/// A set-up that shares 200 entries in ten families, some short of seed, among three fields that they fill.
pub fn filling_three_fields(seed: u32) -> Draft {
    let mut draft = lines(203, seed);
    let list = Arc::make_mut(&mut draft.list);
    list.other_columns = vec!["family".to_owned()];
    for (index, row) in list.entries.iter_mut().enumerate() {
        row.check = index < 3;
        row.stock = Some(if row.check { 9_000.0 } else { (50 * (index % 5)) as f64 });
        row.other = vec![format!("F{}", index % 10)];
    }
    let mut draft = draft.for_the_field();
    draft.plan.arranging = None;
    draft.plan.grams_per_plot = Some(50.0);
    draft.plan.set_site_count(3);
    for (plan, (rows, columns)) in draft.plan.sites.iter_mut().zip([(10, 16), (10, 12), (8, 10)]) {
        plan.room = Room::Field(rows, columns);
    }
    draft.plan.set_coverage(Coverage::Fill);
    draft
}

/// A bare list of `count` names.
pub fn lines(count: usize, seed: u32) -> Draft {
    let entries = (1..=count).map(|number| ListedEntry {
        name: format!("L{number}"),
        ..ListedEntry::default()
    });
    Draft::new(
        "Test",
        Arc::new(EntryList {
            other_columns: Vec::new(),
            entries: entries.collect(),
        }),
        seed,
    )
}

/// A draft with every choice made at random. It may be impossible.
pub fn any_draft(seed: u32) -> Draft {
    let mut random = Random::new(seed.into());
    let mut below = |bound: u32| random.below(bound as usize) as u32;
    let mut list = EntryList::clone(&lines(5 + below(90) as usize, seed).list);
    let checks = below(3) as usize;
    let listed = below(2) == 0;
    for (index, row) in list.entries.iter_mut().enumerate() {
        row.check = index < checks;
        row.replications = listed.then(|| [1, 1, 1, 1, 2, 2, 3][below(7) as usize]);
        row.stock = Some(f64::from(below(100)));
    }
    if below(4) == 0 {
        let at = |site: &'static str| {
            list.entries.iter().map(move |row| ListedEntry {
                site: Some(site.to_owned()),
                ..row.clone()
            })
        };
        list.entries = at("East").chain(at("West").step_by(2)).collect();
    }
    let mut draft = Draft::new("Test", Arc::new(list), seed);
    if draft.list.sites().is_empty() {
        draft.plan.set_site_count(1 + below(4) as usize);
    }
    let plan = &mut draft.plan;
    plan.doubling = [plan.doubling, Doubling::Drawn(below(40)), Doubling::Stock][below(3) as usize];
    plan.grams_per_plot = (below(2) == 0).then_some(15.0);
    plan.checks_per_block = below(3) > 0;
    plan.randomisation.twins_apart = below(2) == 0;
    for site in &mut plan.sites {
        let rooms = [
            Room::Any,
            Room::Field(below(16), below(20)),
            Room::BlockSize(below(25)),
            Room::Blocks(below(14)),
        ];
        site.room = rooms[below(4) as usize];
        site.spare = Spare::ALL[below(5) as usize];
    }
    draft
}

/// A random draft, mended by taking remedies at random, and its trial under a random numbering.
pub fn any_trial(seed: u32) -> (Draft, Trial) {
    let mut draft = any_draft(seed);
    let mut random = Random::stream(seed.into(), 1);
    for _ in 0..40 {
        match draft.resolve() {
            Ok(resolved) if draft.plan.sites[0].pick.is_none() => {
                for (plan, site) in draft.plan.sites.iter_mut().zip(resolved.sites) {
                    plan.pick = Some(site.layouts[random.below(site.layouts.len())]);
                }
            }
            Ok(_) => break,
            Err(mut problem) => {
                // `sharing_tests` has the trials whose entries are shared out.
                problem.remedies.retain(|remedy| !matches!(remedy, Remedy::Coverage(_)));
                problem.remedies[random.below(problem.remedies.len())].apply(&mut draft);
            }
        }
    }
    let corner = [
        Corner::TopLeft,
        Corner::TopRight,
        Corner::BottomLeft,
        Corner::BottomRight,
    ][random.below(4)];
    let [by_column, serpentine, by_block] = [(); 3].map(|()| random.below(2) == 0);
    let numbering = Numbering {
        corner,
        by_column,
        serpentine,
        by_block,
        first: 1 + random.below(2000) as u32,
    };
    let trial = built(&draft).with_sites(None, |_, site| site.renumber(numbering));
    (draft, trial)
}

/// Two sites with a check and fillers, and names that spreadsheets, markup and databases stumble on.
pub fn awkward_trial() -> Trial {
    let names = [
        "=1+1",
        "007",
        "<b>x</b>",
        "1E5",
        "NA",
        "MARCH1",
        "CLS21-0142;028",
        "a,\"b\"",
        "-3",
        "@x",
        "Filler",
        "c\u{1}",
    ];
    let row = |(index, name): (usize, &str)| ListedEntry {
        name: name.to_owned(),
        number: Some(90 - index as u32),
        check: name == "<b>x</b>",
        other: vec![format!("id {index}"), "r".to_owned()],
        ..ListedEntry::default()
    };
    let other_columns = ["ID", "Rep", "seed (g)"].map(str::to_owned).to_vec();
    let list = EntryList {
        other_columns,
        entries: names.into_iter().enumerate().map(row).collect(),
    };
    let mut draft = Draft::new("Blé <i>27</i>", Arc::new(list), 5);
    let site = |name: &str| SitePlan {
        name: name.to_owned(),
        room: Room::Field(3, 6),
        spare: Spare::Fillers,
        ..SitePlan::default()
    };
    draft.plan.sites = vec![site("North/1"), site("north 1")];
    built(&draft)
}
