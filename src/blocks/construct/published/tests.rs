use super::super::network::Network;
use super::super::{catalogue, guideline};
use super::*;
use crate::blocks::design::Subdesign;
use crate::blocks::evaluate::{Criterion, Evaluation, evaluate, reference::assert_close};

/// (u, b) and [`fingerprint`] of 62 of the paper's designs, from listings that were made without this code.
#[rustfmt::skip]
const FINGERPRINTS: [(usize, usize, i64); 62] = [
    (12, 4, 522849), (13, 6, 221476), (17, 6, 395282), (8, 4, 118524), (36, 12, 234633), (20, 6, 850182),
    (20, 8, 411331), (4, 4, 88400), (5, 4, 175270), (6, 4, 262140), (7, 4, 190332), (8, 4, 118524),
    (9, 4, 820470), (10, 4, 205427), (11, 4, 364138), (12, 4, 522849), (4, 5, 488304), (5, 5, 81240),
    (6, 5, 499140), (7, 5, 586010), (8, 5, 996240), (9, 5, 474697), (10, 5, 953137), (11, 5, 190576),
    (5, 6, 15604), (6, 6, 107076), (7, 6, 407210), (8, 6, 145561), (9, 6, 54932), (10, 6, 533372),
    (6, 7, 725742), (7, 7, 122794), (8, 7, 382808), (9, 7, 874780), (7, 8, 174331), (8, 8, 140624),
    (14, 4, 400277), (16, 4, 304907), (20, 4, 755519), (15, 5, 370935), (25, 5, 753170), (12, 6, 293284),
    (18, 6, 553993), (21, 6, 729093), (24, 6, 792434), (16, 8, 698563), (18, 9, 101648), (15, 10, 955687),
    (91, 14, 398007), (190, 20, 704116), (105, 21, 27218), (100, 20, 860499), (100, 25, 714277), (40, 16, 745232),
    (91, 21, 319881), (190, 48, 226867), (105, 30, 151054), (435, 30, 616648), (83, 27, 823613), (8, 9, 428432),
    (12, 8, 279242), (30, 5, 434378),
];

/// tr L + tr L² + … + tr L⁸ modulo a prime, which no relabelling changes.
fn fingerprint(subdesign: &Subdesign) -> i64 {
    const PRIME: i64 = 999_983;
    let mut sum = 0;
    for start in 0..subdesign.blocks {
        let mut vector: Vec<i64> = (0..subdesign.blocks).map(|block| i64::from(block == start)).collect();
        for _ in 0..8 {
            let mut next = vec![0; vector.len()];
            for &(a, b) in &subdesign.pairs {
                next[a] += vector[a] - vector[b];
                next[b] += vector[b] - vector[a];
            }
            vector = next.iter().map(|value| value % PRIME).collect();
            sum += vector[start];
        }
    }
    sum.rem_euclid(PRIME)
}

fn at(subdesign: &Subdesign, block_size: usize) -> Evaluation {
    evaluate(&subdesign.filled(block_size).unwrap())
}

#[test]
fn the_constructions_give_the_papers_designs() {
    let built = all().iter().map(|design| design.build().subdesign).collect::<Vec<_>>();
    let found: Vec<_> = built
        .iter()
        .map(|d| (d.pairs.len(), d.blocks, fingerprint(d)))
        .collect();
    for expected in FINGERPRINTS.iter() {
        assert!(found.contains(expected), "{expected:?}");
    }
}

#[test]
fn every_printed_figure_is_reproduced_but_for_the_known_differences() {
    let mut compared = 0;
    let mut differences = Vec::new();
    for design in all().into_iter().filter(|design| design.larger_blocks == 0) {
        let subdesign = design.build().subdesign;
        let printed = &design.printed;
        let paper = |k| at(&subdesign, k).efficiencies.paper.unwrap();
        let figures = paper(design.block_size);
        let mut compare = |what: &str, printed: f64, computed: f64| {
            compared += 1;
            // The paper rounds to three decimals, or four, and in Table 3 sometimes cuts off.
            let last_place = if printed.to_string().len() > 5 { 1e-4 } else { 1e-3 };
            let cut_off = design.part == PaperPart::Table3 || printed == 0.999;
            let above = if printed == 1.0 {
                1e-11
            } else if cut_off {
                last_place
            } else {
                last_place / 2.0
            };
            if computed > printed + above || computed < printed - above.min(last_place / 2.0) {
                differences.push(format!("{}: {what} is {computed:.4}, not {printed}", design.name()));
            }
        };
        for &(k, a_eff) in printed.a_eff.iter() {
            compare("A_eff", a_eff, paper(k).a_eff);
        }
        if let Some(mv_eff) = printed.mv_eff_20 {
            compare(
                "MV_eff",
                mv_eff,
                paper(printed.k_star.unwrap_or(design.block_size)).mv_eff.unwrap(),
            );
        }
        if let Some(mv_eff) = printed.mv_eff_21 {
            let mv_min = catalogue::entry(subdesign.pairs.len(), subdesign.blocks)
                .unwrap()
                .mv_min;
            compare(
                "MV_eff",
                mv_eff,
                (2.0 + mv_min) / at(&subdesign, figures.k_plus).criteria.unwrap().mv.variance,
            );
        }
        if let Some(k) = printed.k_star {
            compare("k*", k as f64, figures.k_star as f64);
        }
        let computed = std::iter::once(Some(figures.k0)).chain(figures.thresholds.map(|k| k.as_printed()));
        for (printed, computed) in printed.thresholds.into_iter().flatten().zip(computed) {
            compare("a threshold", printed.unwrap_or(X) as f64, computed.unwrap_or(X) as f64);
        }
    }
    assert_eq!(
        differences,
        [
            "Catalogue (11, 4): MV_eff is 0.9545, not 0.954",
            "Catalogue (9, 5): MV_eff is 0.9565, not 0.956",
            "Section 9.1 (b*): MV_eff is 0.9318, not 0.933",
            "Appendix 1(C), second: a threshold is 5.0000, not 6"
        ]
    );
    assert_eq!(compared, 311);
}

#[test]
fn the_five_designs_of_appendix_2b_have_mv_optimal_duals() {
    for label in ["R6", "R10", "R16", "C6", "R18"] {
        let recipe = clatworthy(label);
        let largest = Network::new(recipe.subdesign(), 0).distances().fold(0.0, f64::max);
        assert_close(
            largest,
            catalogue::entry(recipe.twice(), recipe.blocks()).unwrap().mv_min,
        );
    }
}

#[test]
fn the_guideline_is_never_worse_than_the_papers_design() {
    for design in all() {
        let subdesign = design.build().subdesign;
        let shown = design.size();
        let k0 = subdesign.smallest_block_size();
        let block_sizes = (k0..=k0 + 20).chain([120]);
        for size in block_sizes
            .map(|k| Size::equal(shown.twice, shown.blocks(), k))
            .chain([shown.clone()])
        {
            let a = |subdesign: &Subdesign| evaluate(&subdesign.filled_to(&size).unwrap()).criteria.unwrap().a();
            let ours = guideline::best(&size, Criterion::A).unwrap();
            assert!(
                a(&ours.subdesign) <= a(&subdesign) * (1.0 + 1e-10),
                "{}: {}",
                size.describe(),
                ours.how
            );
        }
    }
}

#[test]
fn the_tables_show_a_printed_figure_only_where_it_differs() {
    let tables = tables::compute();
    let mut shown = Vec::new();
    for table in &tables {
        for row in &table.rows {
            assert_eq!(row.cells.len(), table.columns.len());
            let differing = row
                .cells
                .iter()
                .flatten()
                .filter_map(|f| Some((&f.computed, f.printed.as_ref()?)));
            shown.extend(differing.map(|(computed, printed)| format!("{}: {computed} for {printed}", row.card.name)));
        }
    }
    assert_eq!(
        tables.iter().map(|table| table.rows.len()).collect::<Vec<_>>(),
        [29, 12, 7, 12, 11, 6, 4, 29]
    );
    assert_eq!(
        shown,
        [
            "Table 3(g): 0.957 for 0.956",
            "Example 2(b): 0.83 for 0.84",
            "Section 9.1 (b*): 0.932 for 0.933",
            "Section 9.1, d*: – for 0.965",
            "Section 9.1, d*: – for 0.956",
            "Section 9.2: 0.92 for 0.94",
            "Appendix 1(C), second: 5 for 6",
            "Catalogue (11, 4): 0.955 for 0.954",
            "Catalogue (9, 5): 0.957 for 0.956",
        ]
    );
    assert!(tables[0].rows.iter().all(|row| row.card.is_a_optimal()));
}
