//! Every parser, fed seeded damage: it must refuse with a message, or give something valid.

use super::workbooks::{ODS, XLS, repacked, workbook};
use super::*;
use crate::formats::{braces, link, stored};
use crate::numeric::random::Random;

const LAYOUT: &str = "site,rep,block,row,col,plot,entry,entry_number,type,family\nN,1,1,1,1,1,A,1,test,f\n\
    N,1,1,1,2,2,Blé,2,check,\"g, h\"\nN,2,1,2,1,3,A,1,test,f\nN,2,1,2,2,4,Blé,2,check,\"g, \
    h\"\nS,1,1,1,1,1,A,1,test,f\n";
const TEXTS: [&str; 6] = [
    LAYOUT,
    "Trial\n\nENTRY;NAME;REPS;Stock (kg);Check\n1;A;2;1,5;x\n2;B;1;1.200;\n3;B ;1;2 g;0\nTotal;;4\n",
    "Plot\tBlock 1\tBlock 2\n1\tA\tD\n2\tB\tA\n3\tC\tFiller\n",
    "\"name\" \"reps\"\n\"1\" \"A 1\" 2\n\"2\" \"B\" 1\n",
    "{1, 2}, {1, 3},\n{2, 3}",
    "A\nB\n",
];
const PIECES: [&str; 22] = [
    "\"",
    ",",
    ";",
    "\t",
    "\n",
    "\r",
    " ",
    "{",
    "}",
    "[",
    "]",
    "\0",
    "é",
    "\u{feff}",
    "0",
    "-1",
    "1e308",
    "4294967295",
    "18446744073709551615",
    "null",
    "block",
    "'=",
];

fn mangled(bytes: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..=random.below(3) {
        let start = random.below(bytes.len() + 1);
        let span = start..bytes.len().min(start + random.below(12));
        let piece = PIECES[random.below(PIECES.len())].bytes();
        let digit = (start..bytes.len()).find(|&at| bytes[at].is_ascii_digit());
        match (random.below(8), digit) {
            (0, _) => bytes.truncate(start),
            (1, _) => drop(bytes.drain(span)),
            (2, _) => drop(bytes.splice(start..start, bytes[span].to_vec())),
            (3, _) => bytes.insert(start, random.bits() as u8),
            // A changed number keeps the syntax whole, and so reaches the checks behind it.
            (4 | 5, Some(at)) => bytes[at] = b'0' + random.below(10) as u8,
            (6, Some(at)) => drop(bytes.splice(at..=at, piece)),
            _ => drop(bytes.splice(start..start, piece)),
        }
    }
    bytes
}

/// Whether the file was accepted. What is accepted must be valid, and must survive being saved.
fn is_accepted(bytes: &[u8], choices: &Choices, wanted: Wanted) -> bool {
    let content = read(bytes, choices, wanted).content;
    let shown = String::from_utf8_lossy(bytes);
    match &content {
        Ok(FileContent::Layout(trial) | FileContent::Saved(trial)) => {
            assert_eq!(saved::read(&saved::write(trial)).as_ref(), Ok(trial), "{shown:?}");
            for site in trial.sites().iter() {
                let _ = crate::blocks::evaluate::evaluate(site.design());
            }
        }
        Ok(FileContent::List(list)) => {
            let is_whole =
                |e: &crate::trial::ListedEntry| !e.name.is_empty() && e.other.len() == list.other_columns.len();
            assert!(
                !list.entries.is_empty() && list.entries.iter().all(is_whole),
                "{shown:?}"
            );
        }
        Err(note) => assert!(note.text().ends_with('.'), "{note:?} for {shown:?}"),
    }
    content.is_ok()
}

/// Runs `attempt` many times. Both outcomes must occur, or the damage tests nothing.
#[track_caller]
fn try_often(times: u64, mut attempt: impl FnMut(&mut Random) -> bool) {
    let accepted = (0..times).filter(|&seed| attempt(&mut Random::new(seed))).count() as u64;
    assert!(0 < accepted && accepted < times, "{accepted} of {times} were accepted");
}

#[test]
fn mangled_text_files() {
    let forms = [
        FileForm::List,
        FileForm::Plots,
        FileForm::GridRows,
        FileForm::GridColumns,
        FileForm::Blocks,
        FileForm::Dual,
    ];
    try_often(6_000, |random| {
        let text = TEXTS[random.below(TEXTS.len())];
        let bytes = if random.below(10) == 0 {
            utf16(text, u16::to_le_bytes)
        } else {
            text.into()
        };
        let choices = Choices {
            form: forms.get(random.below(20)).copied(),
            header_row: Some(random.below(30) as u32).filter(|&row| row < 7),
            ..Choices::default()
        };
        let wanted = [Wanted::Anything, Wanted::Layout, Wanted::List][random.below(3)];
        is_accepted(&mangled(&bytes, random), &choices, wanted)
    });
}

#[test]
fn mangled_workbooks() {
    let file = workbook(&[("Notes", "Sown in May"), ("Plots", "block,entry\n#1,A\n#1,B\n#2,A")]);
    try_often(400, |random| {
        let part = [
            "sheet2.xml",
            "sharedStrings.xml",
            "workbook.xml",
            "styles.xml",
            "archive",
        ][random.below(5)];
        let file = match part {
            "archive" => mangled(&file, random),
            _ => repacked(&file, |name, bytes| {
                if name.ends_with(part) {
                    mangled(&bytes, random)
                } else {
                    bytes
                }
            }),
        };
        is_accepted(&file, &Choices::default(), Wanted::Anything)
    });
}

#[test]
fn mangled_workbooks_of_other_kinds() {
    let is_read = |file: &[u8]| is_accepted(file, &Choices::default(), Wanted::Anything);
    try_often(300, |random| {
        is_read(&repacked(ODS, |name, bytes| {
            if name == "content.xml" {
                mangled(&bytes, random)
            } else {
                bytes
            }
        }))
    });
    // An xls file has its parts at fixed places, so bytes are changed and none is moved.
    try_often(3_000, |random| {
        let mut file = XLS.to_vec();
        for _ in 0..=random.below(8) {
            let at = random.below(file.len());
            file[at] = [0, 0xff, random.below(256) as u8][random.below(3)];
        }
        is_read(&file)
    });
}

#[test]
fn mangled_number_formats() {
    let codes = [
        "\"TP-\"000",
        "#,##0.00;[Red]-#,##0.00;\"-\"",
        "0.00E+00",
        "# ??/??",
        "[<100]0%;0,,",
        "_($* #,##0_)",
        "[h]:mm",
    ];
    try_often(300, |random| {
        let code = String::from_utf8_lossy(&mangled(codes[random.below(codes.len())].as_bytes(), random)).into_owned();
        let format = rust_xlsxwriter::Format::new().set_num_format(code);
        let mut book = rust_xlsxwriter::Workbook::new();
        let values = [0.0, 7.0, -1.25, 1e-9, 123_456_789_012.5, 9e14];
        book.add_worksheet()
            .write(0, 0, "name")
            .unwrap()
            .write_column_with_format(1, 0, values, &format)
            .unwrap();
        is_accepted(&book.save_to_buffer().unwrap(), &Choices::default(), Wanted::Anything)
    });
}

#[test]
fn mangled_blocks() {
    try_often(4_000, |random| {
        let text = mangled(TEXTS[4].as_bytes(), random);
        let dual = random.below(2) == 0;
        let Ok(subdesign) = braces::read(&String::from_utf8_lossy(&text), dual) else {
            return false;
        };
        assert_eq!(braces::read(&braces::write(&subdesign, dual), dual), Ok(subdesign));
        true
    });
}

#[test]
fn mangled_saved_trials() {
    let file = saved::write(&saved::read(saved::tests::VERSION_1).unwrap());
    try_often(4_000, |random| {
        is_accepted(&mangled(file.as_bytes(), random), &Choices::default(), Wanted::Anything)
    });
}

#[test]
fn mangled_storage() {
    let (card, body) = (stored::Card::default(), crate::formats::saved::write(&layout(LAYOUT)));
    let value = stored::StoredWork { card, body }.value();
    try_often(2_000, |random| {
        let value = String::from_utf8_lossy(&mangled(value.as_bytes(), random)).into_owned();
        stored::card(&value).is_some()
            & stored::read(&value)
                .map(|trial| assert_eq!(trial.check(), Ok(())))
                .is_ok()
    });
}

#[test]
fn a_mangled_link_opens_the_same_trial_or_none() {
    let trial = layout(LAYOUT);
    let whole = link::write(&trial).unwrap();
    try_often(4_000, |random| {
        let opened = link::read(&String::from_utf8_lossy(&mangled(whole.as_bytes(), random)));
        opened.map(|opened| assert_eq!(opened, trial)).is_ok()
    });
}
