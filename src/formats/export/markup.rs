//! Users' text in SVG and HTML.

use crate::words::TextTable;

/// `text` with nothing that a parser would take for markup, or refuse.
pub fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            '\n' => safe.push(character),
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => safe.push(' '),
            _ => safe.push(character),
        }
    }
    safe
}

pub fn paragraph(text: &str) -> String {
    format!("<p>{}</p>\n", escaped(text))
}

/// A heading of this `level`, from 1.
pub fn heading(level: u8, text: &str) -> String {
    format!("<h{level}>{}</h{level}>\n", escaped(text))
}

/// Nothing, if it has no rows. A column that is mostly words is set to the left.
pub fn table(table: &TextTable) -> String {
    let classes: Vec<&str> = (0..table.headings.len())
        .map(|column| {
            if table.is_of_words(column) {
                " class=\"words\""
            } else {
                ""
            }
        })
        .collect();
    let heading = |(text, class): (&String, &&str)| format!("<th scope=\"col\"{class}>{}</th>", escaped(text));
    let row = |cells: &Vec<String>| {
        let cell = |(text, class): (&String, &&str)| format!("<td{class}>{}</td>", escaped(text));
        let rest: String = cells.iter().zip(&classes).skip(1).map(cell).collect();
        format!("<tr><th scope=\"row\">{}</th>{rest}</tr>\n", escaped(&cells[0]))
    };
    match table.rows.is_empty() {
        true => String::new(),
        false => format!(
            "<table>\n<thead><tr>{}</tr></thead>\n<tbody>\n{}</tbody>\n</table>\n",
            String::from_iter(table.headings.iter().zip(&classes).map(heading)),
            String::from_iter(table.rows.iter().map(row))
        ),
    }
}

/// A page that needs no other file.
pub fn document(title: &str, style: &str, body: &str) -> String {
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<main>\n{body}</main>\n</body>\n</html>\n",
        escaped(title)
    )
}
