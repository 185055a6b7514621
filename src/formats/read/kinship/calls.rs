//! One line's call at one marker, as a dosage. A missing one is NaN.

/// How a file writes its calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Numbers or letters, as each cell shows.
    Plain,
    /// Letters, where 0 is a heterozygous deletion.
    HapMap,
    Vcf,
    /// 0 and 1 are the homozygotes, and 2 the heterozygote.
    DartOneRow,
    /// A row for each allele, with 1 where a line has it.
    DartTwoRows,
}

const MISSING: [&str; 21] = [
    "",
    "na",
    "n/a",
    "nan",
    "n",
    "nn",
    "-",
    "--",
    ".",
    "?",
    "-9",
    "-99",
    "nc",
    "uncallable",
    "unused",
    "missing",
    "ntc",
    "bad",
    "empty",
    "fail",
    "failed",
];

/// The letters that stand for a heterozygote.
const IUPAC: [(&str, &str); 6] = [
    ("R", "AG"),
    ("Y", "CT"),
    ("S", "CG"),
    ("W", "AT"),
    ("K", "GT"),
    ("M", "AC"),
];

/// The reader of one marker's calls. Its dosages count the alleles that are not the first that it meets.
#[derive(Clone, Default)]
pub struct MarkerCalls {
    reference: Option<u8>,
    /// The most alleles in one call, if the calls are of alleles.
    pub alleles: Option<u8>,
}

pub fn number(cell: &str) -> Option<f64> {
    match cell.as_bytes() {
        &[digit @ b'0'..=b'9'] => Some(f64::from(digit - b'0')),
        _ => cell
            .parse()
            .or_else(|_| cell.replace(',', ".").replace('−', "-").parse())
            .ok()
            .filter(|it: &f64| it.is_finite()),
    }
}

impl MarkerCalls {
    /// `None` if the `cell` is no call.
    pub fn plain(&mut self, cell: &str, notation: Notation) -> Option<f64> {
        let is_digit = matches!(cell.as_bytes(), [b'0'..=b'9']);
        if !is_digit && MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word)) {
            return Some(f64::NAN);
        }
        match (notation, cell) {
            (Notation::HapMap, "0") | (_, "H" | "h") | (Notation::DartOneRow, "2") => Some(1.0),
            (Notation::DartOneRow, "1") => Some(2.0),
            _ => number(cell)
                .map(|it| if it == -9.0 { f64::NAN } else { it })
                .or_else(|| self.of_alleles(cell)),
        }
    }

    /// `A`, `R`, `AG`, `A/G`, `A:G`, `0|1` or `AAAB`.
    fn of_alleles(&mut self, cell: &str) -> Option<f64> {
        let cell = IUPAC
            .iter()
            .find(|code| code.0.eq_ignore_ascii_case(cell))
            .map_or(cell, |code| code.1);
        let alleles = || {
            cell.bytes()
                .filter(|byte| !b"/|:".contains(byte))
                .map(|byte| byte.to_ascii_uppercase())
        };
        let count = alleles().count();
        if !(1..=12).contains(&count)
            || !alleles().all(|it| b"ACGTBXYDI+-N.?".contains(&it) || count < cell.len() && it.is_ascii_digit())
        {
            return None;
        } else if alleles().any(|it| b"N.?".contains(&it)) || alleles().all(|it| it == b'-') {
            return Some(f64::NAN);
        }
        let reference = *self.reference.get_or_insert(alleles().next()?);
        Some(self.dosage(alleles().filter(|&it| it != reference).count(), count))
    }

    /// A single allele stands for a homozygote.
    fn dosage(&mut self, others: usize, alleles: usize) -> f64 {
        self.alleles = self.alleles.max(Some(alleles.max(2) as u8));
        (others * if alleles == 1 { 2 } else { 1 }) as f64
    }

    /// From the genotype, or else from the dosage. `places` says which of the cell's parts each is.
    pub fn of_vcf(&mut self, cell: &str, places: [Option<usize>; 2]) -> Option<f64> {
        let [genotype, dosage] = places.map(|place| cell.split(':').nth(place?).filter(|it| !it.is_empty()));
        match (genotype.filter(|it| !it.contains('.')), dosage.filter(|&it| it != ".")) {
            (Some(genotype), _) => {
                let count =
                    |(others, all), allele: &str| Some((others + usize::from(allele.parse::<u8>().ok()? > 0), all + 1));
                let (others, all) = genotype.split(['/', '|']).try_fold((0, 0), count)?;
                Some(self.dosage(others, all))
            }
            (None, Some(dosages)) => dosages.split(',').map(number).sum(),
            (None, None) => Some(f64::NAN),
        }
    }
}

/// From whether a line has the reference allele, and whether it has the other.
pub fn of_dart_pair(cells: [&str; 2]) -> Option<f64> {
    match cells {
        ["1", "0"] => Some(0.0),
        ["1", "1"] => Some(1.0),
        ["0", "1"] => Some(2.0),
        _ => cells
            .iter()
            .all(|cell| matches!(*cell, "0" | "1" | "-" | ""))
            .then_some(f64::NAN),
    }
}
