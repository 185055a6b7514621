//! The report: the figures, the seed, a methods paragraph and the analysis in R.

use super::markup::{self, document, escaped, paragraph};
use super::{analysis, arranged, together};
use crate::blocks::design::Kind;
use crate::field::describe_field;
use crate::trial::{Book, Figures, Order, Origin, SiteBook, Trial};
use crate::words::{TextTable, counted, efficiency, listed, span};
use std::collections::HashSet;

/// What the figures are.
pub const MEANING: &str = "Variances are of the difference between two test entries, in units of the error variance \
    σ², with fixed block effects and independent errors. An efficiency is a proved lower bound on the average \
    variance, for these replications, blocks and checks, over this design’s; a dash means that none applies.";

const PAPER: &str = "R. A. Bailey and Rahul Mukerjee, <i>Efficient partially replicated block designs with each \
    replication number one or two</i>.";

/// More sites than this are shown by their range, to keep to one page.
const MOST_SITES: usize = 12;

pub const STYLE: &str = "@page { margin: 14mm; }
body { font: 9.5pt/1.35 Helvetica, Arial, sans-serif; color: #1b2426; background: #fff; margin: 0; }
main { max-width: 182mm; margin: auto; overflow-wrap: anywhere; }
h1 { font-size: 17pt; margin: 0; }
h2 { font-size: 11pt; margin: 11pt 0 3pt; color: #0b6e6e; }
h3 { font-size: 9.5pt; margin: 8pt 0 2pt; }
h2, h3 { break-after: avoid; }
p { margin: 3pt 0; }
table { border-collapse: collapse; width: 100%; font-size: 8.5pt; font-variant-numeric: tabular-nums; }
th, td { padding: 2pt 3pt; border-bottom: 0.5pt solid #b4bcbd; text-align: right; overflow-wrap: normal; }
thead th { vertical-align: bottom; font-size: 7.5pt; }
th:first-child { min-width: 20mm; text-align: left; }
tbody th { overflow-wrap: anywhere; }
.words { text-align: left; padding-left: 8pt; }
.words:first-child { padding-left: 3pt; }
table + :is(table, p) { margin-top: 7pt; }
@media screen and (max-width: 40em) { table { display: block; overflow-x: auto; } }
tr, figure { break-inside: avoid; }
figure { margin: 7pt 0; }
figure svg { max-width: 100%; height: auto; }
pre { font-size: 7.5pt; background: #f2f4f4; padding: 5pt; margin: 3pt 0; white-space: pre-wrap; }
.note { font-size: 8.5pt; color: #4d585a; }
@media screen { body { margin: 24px 12px; } }
";

/// The report. `book_file` is the name under which the plain field book is saved.
pub fn html(book: &Book, book_file: &str) -> String {
    let figures: Vec<Figures> = book.sites.iter().map(|site| Figures::of(site.site.design())).collect();
    let several = book.sites.len() > 1;

    let mut body = format!("<h1>{}</h1>\n", escaped(book.trial.name()));
    body += &paragraph(&format!(
        "{}, {}. {}.",
        counted(book.sites.len(), "site"),
        counted(book.lines().count(), "plot"),
        histories(book)
    ));
    body += &format!(
        "<h2>Figures</h2>\n{}<p class=\"note\">{MEANING}</p>\n",
        table(book, &figures)
    );
    if several {
        body += &together::section(book.trial);
    }
    body += &format!("<h2>Methods</h2>\n{}", paragraph(&methods(book, &figures)));
    body += &format!("<p class=\"note\">{PAPER}</p>\n");
    body += &format!(
        "<h2>Analysis in R</h2>\n<pre>{}</pre>\n",
        escaped(&analysis::in_r(book_file, &figures))
    );
    body += &arranged::section(book, MOST_SITES);
    document(&format!("{}: trial report", book.trial.name()), STYLE, &body)
}

/// Each different value of `text`, with the sites that have it unless all do.
fn by_site(book: &Book, text: impl Fn(&SiteBook) -> String) -> String {
    let mut groups: Vec<(String, Vec<&str>)> = Vec::new();
    for site in &book.sites {
        let text = text(site);
        match groups.iter_mut().find(|group| group.0 == text) {
            Some(group) => group.1.push(&site.site.name),
            None => groups.push((text, vec![&site.site.name])),
        }
    }
    match &groups[..] {
        [(text, _)] => text.clone(),
        _ => listed(
            &groups
                .iter()
                .map(|(text, sites)| format!("{text} ({})", listed(sites, 4)))
                .collect::<Vec<_>>(),
            MOST_SITES,
        ),
    }
}

fn histories(book: &Book) -> String {
    by_site(book, |site| site.field.history())
}

fn table(book: &Book, figures: &[Figures]) -> String {
    let mut rows: Vec<(String, [String; 11])> = book
        .sites
        .iter()
        .zip(figures)
        .map(|(site, figures)| (site.site.name.clone(), figures.cells()))
        .collect();
    let mut note = String::new();
    if rows.len() > MOST_SITES {
        let variance = |site: usize| figures[site].mean_variance.unwrap_or(f64::INFINITY);
        let mut ranked: Vec<usize> = (0..rows.len()).collect();
        ranked.sort_by(|&a, &b| variance(a).total_cmp(&variance(b)));
        ranked.drain(MOST_SITES / 2..rows.len() - MOST_SITES / 2);
        note = format!(
            "<p class=\"note\">These are the {} sites with the lowest average variance and as many with the highest. \
             The xlsx field book has all {}.</p>\n",
            MOST_SITES / 2,
            rows.len()
        );
        rows = ranked.into_iter().map(|site| rows[site].clone()).collect();
    }
    let row = |(site, cells): (String, [String; 11])| [site].into_iter().chain(cells).collect();
    let table = TextTable {
        rows: rows.into_iter().map(row).collect(),
        ..TextTable::headed(["Site"].into_iter().chain(Figures::HEADINGS))
    };
    markup::table(&table) + &note
}

/// Says only what was done to these sites.
fn methods(book: &Book, figures: &[Figures]) -> String {
    let over = |count: fn(&Figures) -> usize| span(figures.iter().map(count));
    let (at, each) = match book.sites.len() {
        1 => (String::new(), "It"),
        sites => (format!(" at each of {sites} sites"), "Each site"),
    };
    let is_partial = figures.iter().all(|site| (1..site.entries).contains(&site.replicated));
    let partly = if is_partial { "partially replicated " } else { "" };
    let mut text = format!(
        "The trial is a {partly}block design{at}, mapped with Twinplot {} and evaluated as in Bailey and Mukerjee. \
         {each} has {} test entries, {} of them with two or more plots, in {} {} of {} plots, on a field of {}. ",
        env!("CARGO_PKG_VERSION"),
        over(|site| site.entries),
        over(|site| site.replicated),
        over(|site| site.blocks),
        if figures.iter().all(|site| site.blocks == 1) {
            "block"
        } else {
            "blocks"
        },
        span(figures.iter().flat_map(|site| [site.block_sizes.0, site.block_sizes.1])),
        by_site(book, |site| describe_field(site.site.extent().0, site.site.extent().1)),
    );
    if book.has_replicates() {
        text += &format!(
            "The blocks are grouped into {} replicates, and every search and randomisation kept each plot in its own. ",
            span(
                book.sites
                    .iter()
                    .map(|site| site.site.design().replicate_count().max(1))
            )
        );
    }
    let mut seen = HashSet::new();
    let entries = book.sites.iter().flat_map(|site| site.site.design().entries());
    let checks: Vec<&str> = entries
        .filter(|it| it.kind == Kind::Check && seen.insert(&it.name))
        .map(|it| &*it.name)
        .collect();
    if !checks.is_empty() {
        text += &format!(
            "Check plots ({}) number {}. ",
            listed(&checks, 8),
            over(|site| site.check_plots)
        );
    }
    if figures.iter().any(|site| site.fillers > 0) {
        text += &format!(
            "Filler plots, which are left out of the analysis, number {}. ",
            over(|site| site.fillers)
        );
    }
    if book.sites.iter().any(|site| site.site.guards() > 0) {
        let guards = span(book.sites.iter().map(|site| site.site.guards()));
        text += &format!(
            "Guard plots ({}), which are on the map and not in the field book, number {guards}. ",
            book.trial.guard_variety()
        );
    }
    if book.sites.iter().all(|site| site.site.origin != Origin::Unknown) {
        text += &format!(
            "Origin of the design: {}. ",
            by_site(book, |site| site
                .site
                .origin
                .to_string()
                .trim_end_matches('.')
                .to_owned())
        );
    }
    text += &draw(book.trial, figures).unwrap_or_default();
    text += &randomisation(book);
    if let [Figures { a_eff: Some(value), .. }] = figures {
        text += &format!(
            "Its A-efficiency against the bound of Bailey and Mukerjee is {}. ",
            efficiency(*value, 3)
        );
    }
    if figures.iter().any(|site| !site.connected) {
        text += "Where a design is disconnected, some entries cannot be compared under this model. ";
    }
    text.trim_end().to_owned()
}

/// How the entries' sites and second plots were drawn, if they were.
fn draw(trial: &Trial, figures: &[Figures]) -> Option<String> {
    let seed = trial.draw_seed()?;
    let sharing = &trial.plan()?.sharing;
    if sharing.is_sparse() {
        let family = sharing
            .family
            .and_then(|column| trial.list()?.other_columns.get(column));
        let family = family
            .map(|header| format!(", and to spread each value of “{header}”"))
            .unwrap_or_default();
        let ties = if sharing.ties.is_empty() {
            ""
        } else {
            " Site restrictions sent some to given sites, or kept them from given sites."
        };
        return Some(format!(
            "The entries were allocated to sites and to second plots from a random start, with randomisation number {seed}, so as to \
             even out their plots and the links between sites{family}.{ties} "
        ));
    }
    let rotated = if trial.sites().len() > 1 {
        ", and rotated over the sites"
    } else {
        ""
    };
    let has_twins = figures.iter().any(|site| site.replicated > 0);
    has_twins.then(|| {
        format!("The entries with two plots were drawn at random, with randomisation number {seed}{rotated}. ")
    })
}

fn randomisation(book: &Book) -> String {
    let at = |has: &dyn Fn(&SiteBook) -> bool, sentence: &str| {
        let sites: Vec<&str> = book
            .sites
            .iter()
            .filter(|site| has(site))
            .map(|site| &*site.site.name)
            .collect();
        match sites.len() {
            0 => String::new(),
            count if count == book.sites.len() => format!("{sentence}. "),
            _ => format!("{sentence} ({}). ", listed(&sites, 6)),
        }
    };
    let separately = if book.sites.len() > 1 {
        ", separately at each site"
    } else {
        ""
    };
    let drawn = format!(
        "Entries were assigned at random to the roles with their number of plots, blocks to the places of their size, \
         and plots within blocks{separately}"
    );
    let randomised = |site: &SiteBook| site.field.randomisation().is_some();
    let pinned = |site: &SiteBook| randomised(site) && site.site.design().plots().any(|(_, plot)| plot.pinned);
    let apart = |site: &SiteBook| {
        site.field.arranged.is_none() && site.field.randomisation().is_some_and(|how| how.twins_apart)
    };
    let mut methods: Vec<String> = Vec::new();
    for method in book.sites.iter().filter_map(arranged::method) {
        if !methods.contains(&method) {
            methods.push(method);
        }
    }
    let of_method = |method: &String| at(&|site| arranged::method(site).as_ref() == Some(method), method);
    let seeds = by_site(book, |site| {
        site.field
            .randomisation()
            .map_or("none".to_owned(), |how| how.seed.to_string())
    });
    [
        at(&randomised, &drawn),
        if book.sites.iter().any(randomised) {
            format!("The randomisation number was {seeds}. ")
        } else {
            String::new()
        },
        at(&pinned, "Pinned plots kept their blocks"),
        at(&apart, "Where possible, an entry’s plots were kept from sharing a side"),
        methods.iter().map(of_method).collect(),
        at(
            &|site| site.field.order == Order::Given,
            "The plots are in the order given, and Twinplot did not randomise them",
        ),
        at(&|site| site.field.edited, "Some plots were then changed by hand"),
    ]
    .concat()
}
