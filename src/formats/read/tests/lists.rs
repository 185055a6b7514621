use super::*;
use crate::formats::choices::Repeats;
use crate::formats::delimited;
use crate::formats::findings::{LeftOut, ListFinding, RowFinding, TableCell, TableFinding};
use crate::trial::ListedEntry;

const CLEAN: &str =
    "entry,name,reps,check,seed stock,origin\n7,Blé,2,no,12.5,Lyon\n3,007,1,no,1250,\n9,NA,4,yes,80,Gent\n";

#[test]
fn every_column_of_a_list_is_read() {
    let read = list(CLEAN);
    let first = ListedEntry {
        name: "Blé".to_owned(),
        number: Some(7),
        replications: Some(2),
        check: false,
        stock: Some(12.5),
        site: None,
        other: vec!["Lyon".to_owned()],
    };
    assert_eq!(
        (&read.other_columns[..], &read.entries[0]),
        (&["origin".to_owned()][..], &first)
    );
    assert_eq!(
        read.entries.iter().map(|e| (&*e.name, e.check)).collect::<Vec<_>>(),
        [("Blé", false), ("007", false), ("NA", true)]
    );
    assert_eq!(guessed(CLEAN).warnings, []);
}

#[test]
fn a_list_is_the_same_however_it_was_saved() {
    let semicolons = CLEAN.replace(',', ";").replace("12.5", "12,5");
    let quoted: String = CLEAN
        .lines()
        .map(|line| format!("\"{}\"\n", line.replace(',', "\", \"")))
        .collect();
    let texts = [
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " ,\u{a0}"),
        CLEAN.replace(',', ",,").replace('\n', ",\n,,,\n\n"),
        CLEAN.replace(
            "entry,name,reps,check,seed stock",
            "Entry No.,Line name,REPS,Is check,Seed stock (g)",
        ),
        CLEAN
            .replace(",2,no", ",2.0,FALSE")
            .replace("yes", "1")
            .replace("1250", "1.25 kg"),
        CLEAN.replace("1250", "\"1,250\"").replace("007", "=\"007\""),
        format!("Spring trial, 2027\nName:,Wheat\n\n{CLEAN}Total,,7\n"),
        format!("sep=;\n{semicolons}"),
        semicolons.replace("1250", "1.250"),
        quoted,
    ];
    let encoded = [
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into_owned(),
    ];
    for file in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(list(&file), list(CLEAN), "{:?}", String::from_utf8_lossy(&file));
    }
}

#[test]
fn a_bare_column_keeps_every_name_as_typed() {
    let typed = [
        "007",
        "1E5",
        "NA",
        "MARCH1",
        "CLS21-0142;028",
        "Smith, J.",
        "<b>x</b>",
        "#12",
        "Line",
    ];
    assert_eq!(names(typed.join("\n")), typed);
    assert_eq!(
        names(format!("Trial 5\n\nGenotype\n{}", typed[..8].join("\n"))),
        typed[..8]
    );
    assert_eq!(
        names("CLS21-0142;028\nCLS21-0142;101\n"),
        ["CLS21-0142;028", "CLS21-0142;101"]
    );
    assert_eq!(names("NAME\nA;1\nB;2\n"), ["A;1", "B;2"]);
    for bare in [
        ["Control", "Alpha", "Beta"],
        ["Alpha", "Hybrid", "Beta"],
        ["Alpha", "Sum", "Beta"],
        ["C-1;128", "C-1;228", "C-2;101"],
    ] {
        assert_eq!(names(bare.join("\n")), bare);
    }
    assert_eq!(names("3\n1\n2\n"), ["3", "1", "2"]);
    assert_warns("Alpha\nBravo\n", "row 1 (“Alpha”) is read as data");
}

#[test]
fn names_that_look_like_formulas_come_back_from_our_csv() {
    let typed = [
        "=1+1", "+A", "-5", "@home", "'=quoted", "'plain", "a\"b", "x;y", "=\"7\"",
    ];
    assert_eq!(
        names(delimited::write(["entry"].iter().chain(&typed).map(|name| [name]))),
        typed
    );
}

#[test]
fn a_fieldhub_list_keeps_its_order_numbers_and_sites() {
    let read = list("LOCATION,ENTRY,NAME,REPS\nA,2,X;1,2\nA,1,40,1\nNA,2,X;1,1\n");
    let rows: Vec<_> = read
        .entries
        .iter()
        .map(|e| (e.site.as_deref(), e.number, &*e.name, e.replications))
        .collect();
    assert_eq!(
        rows,
        [
            (Some("A"), Some(2), "X;1", Some(2)),
            (Some("A"), Some(1), "40", Some(1)),
            (Some("NA"), Some(2), "X;1", Some(1))
        ]
    );
    assert_eq!(names("ENTRY,NAME\n1,007\n2,008\n"), ["007", "008"]);
}

#[test]
fn unknown_headers_and_r_tables_are_understood() {
    assert_eq!(names("Kenn;Bezeichnung\n1;Akteur\n2;Bussard\n"), ["Akteur", "Bussard"]);
    assert_eq!(
        names("\"name\" \"reps\"\n\"1\" \"A 1\" 2\n\"2\" \"B\" 1\n"),
        ["A 1", "B"]
    );
    assert_eq!(
        names("\"\",\"name\",\"reps\"\n\"1\",\"A\",2\n\"2\",\"B\",1\n"),
        ["A", "B"]
    );
    for file in [
        "A,2\nB,1\nC,1\n",
        "1,A,2\n2,B,1\n3,C,1\n",
        "Breeding line,No. of plots\nA,2\nB,1\nC,1\n",
    ] {
        let rows: Vec<_> = list(file)
            .entries
            .iter()
            .map(|e| format!("{}{}", e.name, e.replications.unwrap()))
            .collect();
        assert_eq!(rows, ["A2", "B1", "C1"], "{file:?}");
    }
    assert_eq!(list("name,type\nA,spring\nB,winter\n").other_columns, ["type"]);
}

#[test]
fn repeated_names_are_never_merged_without_a_choice() {
    let file = "name\nA\nB\nA\nA (2)\n";
    assert!(refusal(file).starts_with("Listed more than once: “A” (rows 2 and 4)."));
    let with = |repeats| {
        list_with(
            file,
            &Choices {
                repeats: Some(repeats),
                ..Choices::default()
            },
        )
        .entries
        .into_iter()
        .map(|e| e.name)
    };
    assert!(with(Repeats::First).eq(["A", "B", "A (2)"]));
    assert!(with(Repeats::Rename).eq(["A", "B", "A (3)", "A (2)"]));
    assert_eq!(names("name\nab 1\nAB1\n"), ["ab 1", "AB1"]);
    assert_warns("name\nab 1\nAB1\n", "“AB1” (row 3) is like “ab 1” (row 2)");
    assert_warns("name\nBlé\nBle\u{301}\n", "(row 3) is like");
}

#[test]
fn what_is_left_out_or_doubtful_is_reported_with_its_row() {
    assert_warns("name,reps\nA,1\n\n,2\nB,1\n", "with nothing under “name”: row 4.");
    assert_warns("name,reps\nA,1\nname,reps\nB,1\n", "the header again: row 3.");
    assert_warns(
        "name,reps\nA,1\nB,1\nSeed is in the cold room\n",
        "remark below the table: row 4.",
    );
    assert_warns("name\n1-Mar\nB\n", "into dates: “1-Mar” (row 2)");
    assert_warns("name,location\nA,Shelf 1\nB,Shelf 2\n", "No entry is at two sites.");
    assert_warns(
        "entry,name\n1,\n2,\n",
        "nothing under “name”, so the entries are named by “entry”",
    );
    assert_warns("entry,name\n1,A\n1,B\n", "same number: 1 (rows 2 and 3)");
    assert_warns(b"name\nBl\xe9\n", "Windows-1252: line 2 has “Blé”");
}

#[test]
fn an_ambiguous_or_broken_list_is_refused_with_the_row_and_the_cause() {
    for (file, start) in [
        (
            "name;stock\nA;1.250\nB;300\n",
            "Row 2 has “1.250” under “stock”, which may be 1.25 or 1250.",
        ),
        (
            "name,reps\nA,1\nB,two\n",
            "Row 3 has “two” under “reps”, which is not a whole number.",
        ),
        (
            "name,reps\nA,1\nB, Jr,2\n",
            "Row 3 has 3 cells, ending in “2”, but the header has 2.",
        ),
        ("name,notes\nA,\"tall\nB,short\n", "Line 2 opens a quotation mark"),
        (
            "name,notes\nA,\"tall\nB,\"short\"\nC,\"tall\"\n",
            "Line 2 opens a quotation mark",
        ),
        (
            "name,reps\n#N/A,1\n",
            "Row 2 has “#N/A” under “name”, which is a spreadsheet's error.",
        ),
        ("name,reps\nA,4000000000\n", "The limit is 200,000 plots"),
        ("name,reps\n", "The file has a header, but no rows"),
        (" \n", "The file is empty."),
        ("%PDF-1.7", "This file is a PDF document."),
    ] {
        assert!(refusal(file).starts_with(start), "{file:?}: {}", refusal(file));
    }
    assert!(refusal(b"name\nBl\xc3\xa9\nSt\xf6r\n").starts_with("Line 3 is not valid UTF-8"));
    let comma = Choices {
        decimal: Some(Decimal::Comma),
        ..Choices::default()
    };
    assert_eq!(
        list_with("name;stock\nA;1.250\n", &comma).entries[0].stock,
        Some(1250.0)
    );
    let polish = Choices {
        encoding: Some("cp1250".to_owned()),
        ..Choices::default()
    };
    assert_eq!(list_with(b"name\n\xa3an\n", &polish).entries[0].name, "Łan");
}

#[test]
fn a_file_past_a_limit_is_refused_by_name() {
    assert_eq!(
        refusal(vec![b'a'; 20_000_001]),
        "The limit is 20 MB a file, and this has 21 MB."
    );
    let rows = format!("name\n{}", "a\n".repeat(250_000));
    assert_eq!(
        refusal(rows),
        "The limit is 200,000 plots in all, and this has 250,000 plots."
    );
    let numbered = |header: &str, count| (0..count).fold(header.to_owned(), |file, row| file + &format!("\n{row},A"));
    assert_eq!(
        refusal(numbered("site,name", 101)),
        "The limit is 100 sites, and this has 101 sites."
    );
    assert_eq!(
        refusal(numbered("block,name", 1_001)),
        "The limit is 1,000 blocks a site, and this has 1,001 blocks."
    );
}

#[test]
fn a_finding_holds_the_place_what_is_there_and_what_was_expected() {
    let refusal = |file: &str| guessed(file).content.unwrap_err();
    let long_row = TableFinding::LongRow {
        row: 3,
        cells: 3,
        expected: 2,
        last_cell: "1".into(),
    };
    assert_eq!(refusal("name,reps\nA,1\nB,late,1\nC,2\n"), long_row.into());
    let cell = TableCell {
        row: 4,
        header: "reps".into(),
        text: "two".into(),
    };
    assert_eq!(
        refusal("name,reps\nA,1\n\nB,two\n"),
        RowFinding::NotWhole(ColumnRole::Reps, cell).into()
    );
    let repeated = ListFinding::Repeated {
        names: vec![("A".into(), vec![2, 4])],
        settled: None,
    };
    assert_eq!(refusal("name\nA\nB\nA\n"), repeated.into());
}

#[test]
fn a_finding_holds_every_row_though_its_sentence_names_a_few() {
    let warnings = guessed(format!("name,reps\nA,1\n{}B,1\n", ",2\n".repeat(8))).warnings;
    let nameless = TableFinding::LeftOut(LeftOut::Nameless("name".into()), (3..=10).collect());
    assert_eq!(warnings, [nameless.into()]);
    assert!(warnings[0].text().ends_with("rows 3, 4, 5, 6, 7, 8 and 2 more."));
}
