//! One set of markers, written in every format; and matrices and pedigrees as programs write them.

use super::*;
use crate::formats::findings::ReadFinding;
use crate::kinship::{Kinship, MarkerRules};
use crate::numeric::random::Random;
use nalgebra::DMatrix;
use std::io::Write;

const LINES: usize = 9;
/// More than one batch.
const MARKERS: usize = 1_100;

/// A dosage for each marker and line, or 9 for none.
struct Genotypes {
    dosages: Vec<Vec<usize>>,
    ploidy: usize,
}

fn names() -> Vec<String> {
    (0..LINES).map(|line| format!("L{line}")).collect()
}

impl Genotypes {
    fn any(ploidy: usize, step: usize) -> Self {
        let mut random = Random::new(1);
        // The first two lines differ, so every marker varies.
        let mut call = |line: usize| match line {
            0 | 1 => line * ploidy,
            _ if line > 3 && random.below(10) == 0 => 9,
            _ => step * random.below(ploidy / step + 1),
        };
        Self {
            dosages: (0..MARKERS).map(|_| (0..LINES).map(&mut call).collect()).collect(),
            ploidy,
        }
    }

    /// Straight from the formula.
    fn kinship(&self) -> DMatrix<f64> {
        let (mut products, mut spread) = (DMatrix::zeros(LINES, LINES), 0.0);
        for marker in &self.dosages {
            let calls: Vec<f64> = marker.iter().filter(|&&it| it != 9).map(|&it| it as f64).collect();
            let mean = calls.iter().sum::<f64>() / calls.len() as f64;
            let centred = |line: usize| {
                if marker[line] == 9 {
                    0.0
                } else {
                    marker[line] as f64 - mean
                }
            };
            products += DMatrix::from_fn(LINES, LINES, |a, b| centred(a) * centred(b));
            spread += mean * (1.0 - mean / self.ploidy as f64);
        }
        products / spread
    }

    /// The last of `calls` is for a missing one.
    fn call<'a>(&self, marker: usize, line: usize, calls: &[&'a str]) -> &'a str {
        calls[self.dosages[marker][line].min(calls.len() - 1)]
    }

    /// A marker a row. Each row of it has the cells of `start`, and then one of the `calls` for each line.
    fn by_marker(&self, top: &str, ending: &str, rows: &[(&str, &[&str])], separator: &str) -> String {
        let mut text = format!("{top},{}{ending}\n", names().join(&format!("{ending},")));
        for marker in 0..MARKERS {
            for (start, calls) in rows {
                let calls: Vec<&str> = (0..LINES).map(|line| self.call(marker, line, calls)).collect();
                text += &format!("m{marker}{start},{}\n", calls.join(","));
            }
        }
        text.replace(',', separator)
    }

    /// A line a row, which begins with `start`, with its name for the @.
    fn by_line(&self, top: &str, start: &str, calls: &[&str], separator: &str) -> String {
        let markers: Vec<String> = (0..MARKERS).map(|marker| format!("m{marker}")).collect();
        let mut text = format!("{top}{}\n", markers.join(","));
        for (line, name) in names().iter().enumerate() {
            let calls: Vec<&str> = (0..MARKERS).map(|marker| self.call(marker, line, calls)).collect();
            text += &format!("{},{}\n", start.replace('@', name), calls.join(","));
        }
        text.replace(',', separator)
    }

    #[track_caller]
    fn assert_read_from(&self, file: impl AsRef<[u8]>) {
        let start = String::from_utf8_lossy(&file.as_ref()[..60]).into_owned();
        let kinship = markers(file).unwrap_or_else(|error| panic!("{start}: {}", error.text()));
        assert_eq!(kinship.names(), names(), "{start}");
        assert!((kinship.matrix() - self.kinship()).amax() < 1e-10, "{start}");
    }
}

fn markers(file: impl AsRef<[u8]>) -> Result<Kinship, ReadFinding> {
    read_markers(file.as_ref(), MarkerRules::default(), &[], &mut Vec::new())
}

const VCF: &str = "##fileformat=VCFv4.2\n#CHROM,POS,ID,REF,ALT,QUAL,FILTER,INFO,FORMAT";

#[test]
fn one_set_of_markers_gives_one_kinship_in_every_format() {
    let all = Genotypes::any(2, 1);
    let plain: &[&str] = &["0", "1", "2", "NA"];
    let hapmap = "rs#,alleles,chrom,pos,strand,assembly#,center,protLSID,assayLSID,panelLSID,QCcode";
    let of_hapmap = ",A/G,1,5,+,NA,NA,NA,NA,NA,NA";
    let stars = format!("*,*,*{}\nAlleleID,SNP,CallRate", ",plate".repeat(LINES));
    let vcf = all.by_marker(
        VCF,
        ":C05:5:250",
        &[(",5,.,A,G,.,PASS,.,GT:DS", &["0/0:0.1", "./.:1", "1|2:2", "./.:."])],
        "\t",
    );
    for file in [
        all.by_marker("marker,chrom,position", "", &[(",1,500", plain)], ","),
        all.by_marker("", "", &[("", &["-1", "0", "1", "-9"])], ";"),
        all.by_marker("Marker", "|3812", &[("", &["2", "1.0", "0", ""])], "\t"),
        all.by_line("id,", "@", plain, ","),
        all.by_line("line,", "@", plain, ",") + "Total" + &",9".repeat(MARKERS),
        all.by_line("", "\"@\"", &["-1", "0", "1", "NA"], " "),
        all.by_line("FID,IID,PAT,MAT,SEX,PHENOTYPE,", "1,@,0,0,0,-9", plain, " "),
        all.by_line("# fjFile = GENOTYPE\n,", "@", &["A", "A/G", "G", "-"], "\t"),
        all.by_line("SampleName.LabID,", "@.A076", &["T:T", "C:T", "C:C", "Uncallable"], ","),
        all.by_marker(hapmap, "", &[(of_hapmap, &["AA", "GA", "GG", "NN"])], "\t"),
        all.by_marker(hapmap, "", &[(of_hapmap, &["A", "R", "G", "N"])], "\t"),
        all.by_marker(&stars, "", &[(",9:A>G,0.9", &["0", "2", "1", "-"])], ","),
        all.by_marker(
            &stars,
            "",
            &[(",,0.9", &["1", "1", "0", "-"]), (",9:A>G,0.9", &["0", "1", "1", "-"])],
            ",",
        ),
        all.by_marker("*,*", "", &[(",1", plain)], ",").replacen(
            '\n',
            &format!("\nMarkerID,Chrom{}\n", ",255".repeat(LINES)),
            1,
        ),
        vcf.replace('\n', "\r\n"),
    ] {
        all.assert_read_from(file);
    }
    // bgzip writes many members, one after another.
    let member = |part: &[u8]| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(part).unwrap();
        encoder.finish().unwrap()
    };
    let gzipped: Vec<u8> = vcf.as_bytes().chunks(5_000).flat_map(member).collect();
    all.assert_read_from(&gzipped);
    assert!(markers(&gzipped[..gzipped.len() - 40]).is_err());
}

#[test]
fn tetraploids_and_inbreds_are_told_by_their_calls() {
    let four = Genotypes::any(4, 1);
    four.assert_read_from(four.by_marker("marker", "", &[("", &["0", "1", "2", "3", "4", "NA"])], ","));
    four.assert_read_from(four.by_line("clone,", "@", &["AAAA", "AAAB", "AABB", "ABBB", "BBBB", "NC"], ","));
    let calls = ["0/0/0/0", "0/0/0/1", "0/1/0/1", "0/1/1/1", "1/1/1/1", "./././."];
    four.assert_read_from(four.by_marker(VCF, "", &[(",5,.,A,G,.,PASS,.,GT", &calls)], "\t"));
    let inbred = Genotypes::any(2, 2);
    inbred.assert_read_from(inbred.by_line("line,", "@", &["0", "", "1", "NA"], ","));
}

#[test]
fn a_flaw_in_a_marker_file_is_named() {
    let refusal = |file: &str| markers(file).unwrap_err().text();
    assert!(refusal("marker,A,B\r\n\nm1,0,2\r\nm2,1,good\r\n").starts_with("Row 4 has “good” under “B”"));
    assert!(refusal("marker,A,B\nm1,0,2\nm2,1,150\n").contains("150"));
    assert!(refusal("marker,A,B\nm1,0,2\nm2,1,0\nm3,1,0,5,1\n").starts_with("Row 4 has 5 cells"));
    assert!(refusal("marker,A,B\nm1,2,2\n").contains("1 that does not vary"));
}

#[test]
fn a_matrix_has_names_on_one_side_or_on_both() {
    let read = |file: &str| read_matrix(file.as_bytes(), &mut Vec::new());
    let plain = read(",7,B,C\n7,2,1,0\nB,1,2,0.5\nC,0,0.5,1\n").unwrap();
    assert_eq!(plain.among(&["C", "B"]).as_slice(), [1.0, 0.5, 0.5, 2.0]);
    for file in [
        "3\n7\t2\t1\t0\nB\t1\t2\t0.5\nC\t0\t0.5\t1\n",
        "X7 B C\n7 2 1 0\nB 1 2 0.5\nC 0 0.5 1\n",
        "line;C;7;B\n7;0;2;1\nB;0,5;1;2\nC;1;0;0,5\n",
    ] {
        assert_eq!(read(file).unwrap(), plain, "{file}");
    }
    assert!(
        read(",A,B\nA,1,0.5\nB,0,1\n")
            .unwrap_err()
            .text()
            .contains("“B” and “A”")
    );
    assert!(
        read(",A,B\nA,0,0.5\nB,0.5,0\n")
            .unwrap_err()
            .text()
            .contains("distances")
    );
    assert!(read(",A,B\nA,1,1.2\nB,1.2,1\n").unwrap().matrix()[0] > 1.2);
}

#[test]
fn a_pedigree_has_parents_or_strings() {
    let mut warnings = Vec::new();
    read_pedigree(&b"line,mother,father\nX,Ash,B\nY,ASH.,B\n"[..], &mut warnings).unwrap();
    assert!(warnings[0].text().ends_with("“Ash” with “ASH.”."));
    for file in [
        "id,parent1,parent2\nX,A,B/1\nY,A,NA\n",
        "Female parent;Male parent;Entry;Line\nA;B/1;1;X\nA;;2;Y\n",
        "X\tA\tB\nY\tA\t0\n",
        "Crosses of 2026\nname,pedigree\nX,A/B\nY,A/NA\n",
    ] {
        let kinship = read_pedigree(file.as_bytes(), &mut Vec::new())
            .unwrap()
            .kinship(false)
            .unwrap();
        assert_eq!(kinship.among(&["X", "Y"]).as_slice(), [1.0, 0.25, 0.25, 1.0], "{file}");
    }
}
