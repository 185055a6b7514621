use super::*;
use crate::blocks::design::{History, Size, Subdesign};
use crate::numeric::random::Random;

fn triangle() -> Design {
    let size = Size {
        checks: 1,
        ..Size::equal(3, 3, 6)
    };
    Subdesign {
        blocks: 3,
        pairs: vec![(0, 1), (1, 2), (0, 2)],
    }
    .filled_to(&size)
    .unwrap()
}

fn names(design: &Design) -> Vec<&str> {
    design.entries().iter().map(|entry| entry.name.as_str()).collect()
}

#[test]
fn a_numbered_design_keeps_its_block_size() {
    let size_after = |edit| triangle().edited(&edit, Keep::BlockSizes).unwrap().size().unwrap();
    let size = |twice, blocks| Size {
        checks: 1,
        ..Size::equal(twice, blocks, 6)
    };
    assert_eq!(size_after(Edit::AddPlot { entry: 3, block: 2 }), size(4, 3));
    assert_eq!(size_after(Edit::RemovePlot(Place { block: 0, plot: 0 })), size(2, 3));
    assert_eq!(size_after(Edit::RemoveEntry(0)), size(2, 3));
    assert_eq!(size_after(Edit::AddBlock), size(3, 4));
    assert_eq!(size_after(Edit::RemoveBlock(1)), size(1, 2));
}

#[test]
fn real_entries_are_neither_lost_nor_made_up() {
    let before = triangle();
    let after = |edit| before.edited(&edit, Keep::Entries).unwrap();
    for (edit, sizes) in [
        (Edit::AddPlot { entry: 3, block: 2 }, vec![6, 6, 7]),
        (Edit::RemovePlot(Place { block: 0, plot: 0 }), vec![5, 6, 6]),
        (Edit::AddBlock, vec![5, 5, 5, 4]),
        (Edit::RemoveBlock(1), vec![9, 8]),
    ] {
        let design = after(edit);
        assert_eq!((names(&design), design.block_sizes()), (names(&before), sizes));
    }
}

#[test]
fn second_plots_link_blocks_that_share_nothing() {
    let apart = Subdesign {
        blocks: 4,
        pairs: vec![(0, 1)],
    }
    .filled(5)
    .unwrap();
    let linked = apart.linked_by_second_plots(Keep::BlockSizes).unwrap();
    assert_eq!((linked.groups().len(), linked.size()), (1, Some(Size::equal(3, 4, 5))));
    assert_eq!(
        names(&apart.linked_by_second_plots(Keep::Entries).unwrap()),
        names(&apart)
    );
}

#[test]
fn ten_thousand_edits_undos_and_redos_keep_the_design_valid_and_can_all_be_undone() {
    let mut random = Random::new(8);
    let mut history = History::new(triangle());
    let mut taken = 0;
    for _ in 0..10_000 {
        let design = history.current();
        let places: Vec<Place> = design.plots().map(|(place, _)| place).collect();
        let block = random.below(design.blocks().len());
        let entry = random.below(design.entries().len());
        let [first, second] = [0; 2].map(|_| places.get(random.below(places.len())).copied());
        let edit = match (random.below(12), first.zip(second)) {
            (0, _) => Err(History::undo as fn(&mut History<Design>)),
            (1, _) => Err(History::redo as fn(&mut History<Design>)),
            (2, _) => Ok(Edit::AddBlock),
            (3, _) => Ok(Edit::RemoveBlock(block)),
            (4, _) | (_, None) => Ok(Edit::Resize(design.blocks().iter().map(|_| random.below(9)).collect())),
            (5, _) => Ok(Edit::AddPlot { entry, block }),
            (6, _) => Ok(Edit::RemoveEntry(entry)),
            (7, Some((place, _))) => Ok(Edit::RemovePlot(place)),
            (8, Some((place, _))) => Ok(Edit::TogglePin(place)),
            (_, Some((first, second))) => Ok(Edit::Swap(first, second)),
        };
        match edit.map(|edit| design.edited(&edit, [Keep::BlockSizes, Keep::Entries][random.below(2)])) {
            Ok(Ok(edited)) => {
                assert_eq!(
                    Design::new(edited.entries().to_vec(), edited.blocks().to_vec()).as_ref(),
                    Ok(&edited)
                );
                assert!(
                    crate::blocks::evaluate::evaluate(&edited)
                        .mean_variance()
                        .is_none_or(|mean| mean > 0.0)
                );
                history.push("an edit", edited, 1);
                taken += 1;
            }
            Ok(Err(refusal)) => assert_eq!(refusal, DesignError::NoBlocks),
            Err(travel) => travel(&mut history),
        }
    }
    while history.behind().is_some() {
        history.undo();
    }
    assert!(taken > 7_000);
    assert_eq!(history.current(), &triangle());
}
