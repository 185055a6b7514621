use super::*;
use crate::blocks::evaluate::reference::assert_close;

/// Designs whose criteria are this close are tied.
const TIE: f64 = 1e-9;

fn lines(blocks: usize) -> String {
    let levels = Multigraphs {
        blocks,
        most: usize::MAX,
        connected: true,
    }
    .levels();
    let line = |(twice, graphs): (usize, Vec<super::super::canonical::Graph>)| {
        let scored = graphs.iter().map(|graph| {
            let network = Network::new(graph.subdesign(blocks), 0);
            (
                network.distances().sum(),
                network.distances().fold(0.0, f64::max),
                network.subdesign,
            )
        });
        let scored: Vec<(f64, f64, Subdesign)> = scored.collect();
        let mv_min = scored.iter().map(|design| design.1).fold(f64::INFINITY, f64::min);
        let best_within = |largest: f64| {
            let allowed = scored.iter().filter(|design| design.1 <= largest);
            let best = allowed
                .reduce(|best, next| if next.0 < best.0 - TIE { next } else { best })
                .unwrap();
            best.2
                .pairs
                .iter()
                .map(|(a, b)| format!("{a:x}{b:x}"))
                .collect::<String>()
        };
        let d_cat = best_within(f64::INFINITY);
        let d_mv = best_within(mv_min + TIE);
        format!("{blocks} {twice} {} {mv_min:.14} {d_cat} {d_mv}\n", graphs.len())
    };
    (blocks - 1..=REACH[blocks]).zip(levels).map(line).collect()
}

#[test]
fn the_shipped_table_is_what_the_enumeration_finds() {
    let table: String = (2..=MOST_BLOCKS).map(lines).collect();
    if std::env::var_os("TWINPLOT_UPDATE").is_some() {
        std::fs::write("src/construct/catalogue/catalogue.txt", &table).unwrap();
    }
    assert!(
        table == TABLE,
        "the table is out of date; this test saves it when TWINPLOT_UPDATE=1"
    );
}

#[test]
fn the_counts_and_mv_min_agree_with_an_enumeration_by_nauty() {
    // For b = 4 to 8, from u = max(4, b − 1) to u = 16 − b.
    let expected: [&[(usize, f64)]; 5] = [
        &[
            (5, 2.0),
            (11, 12.0 / 7.0),
            (22, 1.0),
            (37, 1.0),
            (61, 5.0 / 6.0),
            (95, 19.0 / 24.0),
            (141, 2.0 / 3.0),
            (203, 58.0 / 93.0),
            (288, 0.5),
        ],
        &[
            (3, 4.0),
            (11, 2.4),
            (34, 2.0),
            (85, 1.75),
            (193, 4.0 / 3.0),
            (396, 82.0 / 69.0),
            (771, 0.8),
            (1411, 0.8),
        ],
        &[
            (6, 4.0),
            (29, 3.0),
            (110, 2.375),
            (348, 2.0),
            (969, 4.0 / 3.0),
            (2445, 4.0 / 3.0),
        ],
        &[(11, 4.0), (70, 24.0 / 7.0), (339, 20.0 / 7.0), (1318, 16.0 / 7.0)],
        &[(23, 4.0), (185, 4.0)],
    ];
    for (blocks, row) in (4_usize..).zip(expected) {
        for (twice, &(classes, mv_min)) in ((blocks - 1).max(4)..).zip(row) {
            let found = entry(twice, blocks).unwrap();
            assert_eq!(found.classes, classes, "({twice}, {blocks})");
            assert_close(found.mv_min, mv_min);
            assert_close(
                Network::new(found.mv_optimal, 0).distances().fold(0.0, f64::max),
                mv_min,
            );
        }
    }
}

#[test]
fn d_cat_minimises_what_sections_5_and_8_say() {
    let sizes = (4..=8_usize).flat_map(|blocks| ((blocks - 1).max(4)..=16 - blocks).map(move |twice| (twice, blocks)));
    assert_eq!(sizes.clone().count(), 29);
    for (twice, blocks) in sizes {
        let network = Network::new(entry(twice, blocks).unwrap().d_cat, 0);
        let k0 = network.subdesign.smallest_block_size();
        for k in [k0, 5, 10, 15, 20].into_iter().filter(|&k| k >= k0) {
            let criteria = [Criterion::A, Criterion::A1, Criterion::A2];
            let optima = proofs(&Size::equal(twice, blocks, k), criteria).unwrap();
            for (criterion, proof) in criteria.into_iter().zip(optima).take(if k < 10 { 1 } else { 3 }) {
                let value = network.value(&vec![k; blocks], criterion);
                assert!(
                    value <= proof.optimum * (1.0 + TIE),
                    "{criterion:?} ({twice}, {blocks}, {k}): {value}, {proof:?}"
                );
            }
        }
    }
}

#[test]
fn a_proof_with_unequal_blocks_or_checks_finds_the_least_of_every_labelled_design() {
    use super::super::all_pairs;
    use crate::blocks::evaluate::evaluate;
    for (twice, block_sizes, checks) in [(4, vec![2, 5, 3, 3], 0), (3, vec![6, 3, 3, 2], 1), (2, vec![5; 4], 2)] {
        let size = Size {
            twice,
            block_sizes,
            checks,
        };
        let mut lists = vec![Vec::new()];
        for _ in 0..twice {
            lists = lists
                .iter()
                .flat_map(|list| all_pairs(4).map(move |pair| [&list[..], &[pair]].concat()))
                .collect();
        }
        let designs = lists
            .into_iter()
            .map(|pairs| Subdesign { blocks: 4, pairs }.filled_to(&size).unwrap());
        let all: Vec<_> = designs
            .filter(|d| d.block_sizes() == size.block_sizes)
            .filter_map(|d| evaluate(&d).criteria)
            .collect();
        for criterion in [Criterion::A, Criterion::Mv, Criterion::A1, Criterion::A2] {
            let least = all
                .iter()
                .map(|criteria| criteria.value(criterion))
                .fold(f64::INFINITY, f64::min);
            assert_close(proof(&size, criterion).unwrap().optimum, least);
        }
    }
}

#[test]
fn there_is_no_proof_past_the_reach_or_of_an_impossible_size() {
    for size in [
        Size::equal(83, 27, 42),
        Size::equal(16, 6, 10),
        Size::equal(2, 6, 10),
        Size::equal(2, 1, 10),
    ] {
        assert_eq!(proof(&size, Criterion::A), None);
    }
    assert_eq!(
        proof(&Size::equal(8, 9, 20), Criterion::A).unwrap().class,
        "all designs of this size"
    );
}
