//! The expected relationships are worked out by hand, from the chances that two lines share an allele by descent.

use super::*;

fn between(kinship: &Kinship, first: &str, second: &str) -> f64 {
    if first == second {
        kinship.among(&[first])[0]
    } else {
        kinship.among(&[first, second])[(0, 1)]
    }
}

fn of_strings(lines: &[(&str, &str)]) -> Result<Kinship, PedigreeError> {
    let mut pedigree = Pedigree::default();
    lines
        .iter()
        .try_for_each(|(name, string)| pedigree.add_string(name, string))?;
    pedigree.kinship(true)
}

fn of_parents(lines: &[[&str; 3]]) -> Result<Kinship, PedigreeError> {
    let mut pedigree = Pedigree::default();
    lines
        .iter()
        .try_for_each(|&[name, mother, father]| pedigree.add(name, [mother, father]))?;
    pedigree.kinship(false)
}

#[test]
fn a_pedigree_in_any_order_gives_sibs_selfs_and_inbreeding() {
    let lines = [
        ["X", "C", "D"],
        ["S", "C", "C"],
        ["C", "A", "B"],
        ["D", "B", "A"],
        ["H", "A", "0"],
        ["A", "NA", ""],
    ];
    let kinship = of_parents(&lines).unwrap();
    for (first, second, expected) in [
        ("C", "D", 0.5),
        ("C", "H", 0.25),
        ("X", "X", 1.25),
        ("S", "S", 1.5),
        ("X", "C", 0.75),
        ("A", "B", 0.0),
    ] {
        assert_eq!(between(&kinship, first, second), expected, "{first} and {second}");
    }
}

#[test]
fn a_loop_and_two_parentages_are_named() {
    let names = ["A", "B", "C"].map(str::to_owned).to_vec();
    assert_eq!(
        of_parents(&[["A", "B", "0"], ["B", "C", "D"], ["C", "A", "0"]]),
        Err(PedigreeError::Loop(names))
    );
    assert_eq!(
        of_parents(&[["A", "B", "C"], ["A", "B", "D"]]),
        Err(PedigreeError::TwoParentages("A".to_owned()))
    );
    assert_eq!(
        of_strings(&[("A", "A/B//C")]),
        Err(PedigreeError::Loop(vec!["A".to_owned()]))
    );
}

#[test]
fn a_string_gives_each_parent_its_share() {
    for (string, share_of_a) in [
        ("A/B", 0.5),
        ("A x B", 0.5),
        ("A/B//C", 0.25),
        ("C//A/B", 0.25),
        ("(A×B)×C", 0.25),
        ("(B/A)/C", 0.25),
        ("A/3/B//C/D", 0.5),
        ("D///B//C/A", 0.125),
        ("A/B/2/C/D", 0.25),
        ("A*2/B", 0.75),
        ("B/3*A", 0.875),
        ("A/2*B", 0.25),
        ("B/C//2*A", 0.75),
        ("A/NA", 0.5),
        ("NA/NA", 0.0),
        ("A", 1.0),
        ("A/1204//C", 0.25),
    ] {
        let kinship = of_strings(&[("L", string), ("A", "A")]).unwrap();
        // An inbred line has 2 with itself.
        assert_eq!(between(&kinship, "L", "A"), 2.0 * share_of_a, "{string}");
    }
    let sisters = of_strings(&[("L1", "A/B"), ("L2", "B/A"), ("M", "L1/C")]).unwrap();
    assert_eq!(
        [
            between(&sisters, "L1", "L2"),
            between(&sisters, "M", "L2"),
            between(&sisters, "M", "M")
        ],
        [1.0, 0.5, 2.0]
    );
}

#[test]
fn markers_give_vanradens_matrix_and_say_what_was_left_out() {
    let rules = MarkerRules {
        least_frequency: 0.2,
        ..MarkerRules::default()
    };
    let mut sum = MarkerSum::new(["A", "B", "C", "D"].map(str::to_owned).to_vec(), rules).unwrap();
    let none = f64::NAN;
    for marker in [
        [0.0, 2.0, 1.0, none],
        [2.0, 0.0, none, none],
        [1.0, 1.0, 1.0, none],
        [0.0, 0.0, 1.0, none],
        [2.0, none, none, none],
    ] {
        sum.add(marker).unwrap();
    }
    let (kinship, counts) = sum.finish().unwrap();
    // Both markers that are kept have p = ½, so the divisor is 1.
    assert_eq!(
        kinship.matrix().as_slice(),
        [2.0, -2.0, 0.0, -2.0, 2.0, 0.0, 0.0, 0.0, 0.0]
    );
    assert_eq!(
        [counts.kept, counts.invariant, counts.rare, counts.often_missing],
        [2, 1, 1, 1]
    );
    assert_eq!(counts.uncalled, ["D"]);
}

#[test]
fn a_line_with_no_markers_takes_after_its_parents_markers() {
    let pedigree = of_parents(&[["C", "A", "B"], ["D", "0", "0"]]).unwrap();
    let names = ["A", "B", "D"].map(str::to_owned).to_vec();
    let observed = DMatrix::from_row_slice(3, 3, &[1.0, -0.3, 0.3, -0.3, 1.0, 0.0, 0.3, 0.0, 1.0]);
    let joined = Kinship::of_samples(names, observed).joined_to(&pedigree).unwrap();
    // The parents' mean has the variance (1 + 1 − 0.6)/4, and Mendelian sampling adds ½.
    for (first, second, expected) in [("A", "D", 0.3), ("C", "D", 0.15), ("C", "A", 0.35), ("C", "C", 0.85)] {
        assert!(
            (between(&joined, first, second) - expected).abs() < 1e-5,
            "{first} and {second}"
        );
    }
}

#[test]
fn a_near_name_is_only_offered_and_a_line_without_kinship_is_unrelated() {
    let lines = ["KW-007", "KW-008", "Otto", "Bobtail", "KW-009"].map(|name| (name.to_owned(), "F".to_owned()));
    let kinship = Kinship::of_families(&lines).unwrap();
    let matching = Matching::of(
        &Vec::from_iter(lines.iter().map(|line| line.0.as_str())),
        &["Otto", "kw 7", "Bobtial", "KW-010"],
    );
    let near: Vec<Option<&str>> = matching.unmatched.iter().map(|it| it.1.as_deref()).collect();
    assert_eq!(
        (matching.matched, near),
        (1, vec![Some("KW-007"), Some("Bobtail"), None])
    );
    assert_eq!(kinship.among(&["Otto", "kw 7"]), DMatrix::identity(2, 2));
    let mended = kinship.renamed(&[("KW-007".to_owned(), "kw 7".to_owned())]);
    assert_eq!(between(&mended, "Otto", "kw 7"), 1.0);
}

fn pairs(pairs: &[(&str, &str)]) -> Vec<(String, String)> {
    pairs
        .iter()
        .map(|&(first, second)| (first.to_owned(), second.to_owned()))
        .collect()
}

#[test]
fn a_packed_matrix_comes_back_and_a_damaged_one_does_not() {
    let kinship = of_parents(&[["C", "A", "B"], ["D", "C", "A"]]).unwrap();
    let packed = kinship.packed();
    assert_eq!(packed.unpacked(), Some(kinship));
    let cells = packed.cells[8..].into();
    assert_eq!(PackedKinship { cells, ..packed }.unpacked(), None);
}

#[test]
fn a_renamed_entry_keeps_its_line_unless_the_file_has_its_new_name() {
    let kinship = Kinship::of_families(&pairs(&[("A", "F"), ("B", "F"), ("C", "G")])).unwrap();
    let sources = KinshipSources {
        observed: Some(KinshipFile {
            name: String::new(),
            notes: Vec::new(),
            contents: kinship.packed().into(),
        }),
        ..KinshipSources::default()
    };
    let renamed = sources.with_entry_renamed("A", "Alder");
    assert_eq!(renamed.same, pairs(&[("A", "Alder")]));
    assert_eq!(renamed.with_entry_renamed("Alder", "Ash").same, pairs(&[("A", "Ash")]));
    for name in ["A", "C"] {
        assert_eq!(renamed.with_entry_renamed("Alder", name), sources);
    }
}

#[test]
fn the_components_are_those_of_the_whole_decomposition() {
    let lines: Vec<(String, String)> = (1..=12_usize)
        .flat_map(|family| (0..family).map(move |line| (format!("{family}-{line}"), family.to_string())))
        .collect();
    let kinship = Kinship::of_families(&lines).unwrap();
    let count = lines.len();
    let centring = DMatrix::identity(count, count).add_scalar(-1.0 / count as f64);
    let centred: DMatrix<f64> = &centring * kinship.matrix() * &centring;
    let mut values: Vec<f64> = centred.symmetric_eigenvalues().iter().copied().collect();
    values.sort_by(|a, b| b.total_cmp(a));
    let found = kinship
        .components(&[kinship.names(), &["Stranger".to_owned()]].concat())
        .unwrap();
    assert_eq!(found.lines.len(), count);
    for (at, value) in values[..2].iter().enumerate() {
        let squares: f64 = found.lines.iter().map(|line| line.1[at] * line.1[at]).sum();
        assert!((squares - value).abs() < 1e-6 && (found.shares[at] - value / centred.trace()).abs() < 1e-8);
    }
}
