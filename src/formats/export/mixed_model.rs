//! The mixed model that matches a field model, for the report: in ASReml-R, and in the free R package nlme.

use crate::field::{FIXED, FieldModel, Term};

/// nlme's spatial correlations are positive. A weaker one than this is given as this.
const WEAKEST: f64 = 0.01;

fn factor_name(factor: Term) -> &'static str {
    match factor {
        Term::Rows => "row",
        Term::Columns => "column",
        Term::BlockRows => "block_row",
        Term::BlockColumns => "block_column",
        _ => "block",
    }
}

/// The code, which follows the report's code that reads `book`. A site with one block has no term for blocks.
pub fn in_r(model: &FieldModel, has_blocks: bool) -> String {
    let factors = |is_fixed: bool| -> Vec<&str> {
        let is_used =
            |&it: &Term| model[it] > 0.0 && (model[it] == FIXED) == is_fixed && (has_blocks || it != Term::Blocks);
        Term::FACTORS.into_iter().filter(is_used).map(factor_name).collect()
    };
    let fixed = [factors(true), vec!["entry"]].concat().join(" + ");
    let random = factors(false);
    [
        "frame <- function(site) transform(site, r = as.integer(row), c = as.integer(column), field = 1, entry = \
         factor(entry),\n  row = factor(row), column = factor(column), block = factor(block), block_row = \
         factor(paste(block, row)),\n  block_column = factor(paste(block, column)))"
            .to_owned(),
        "# With the free package nlme: spatial <- lapply(split(book, book$site), with_nlme)".to_owned(),
        with_nlme(model, &fixed, &random),
        "# With ASReml-R 4: spatial <- lapply(split(book, book$site), with_asreml)".to_owned(),
        with_asreml(model, &fixed, random),
    ]
    .join("\n")
}

/// How nlme is to seek the maximum. With several random factors optim stops far from it, so nlminb does, and only warns
/// if it is unsure. An effect for each entry may well make more effects than plots.
pub(super) fn nlme_control(factors: usize) -> &'static str {
    match factors {
        0 => "nlme::glsControl(opt = \"optim\")",
        1 => "nlme::lmeControl(opt = \"optim\", allow.n.lt.q = TRUE)",
        _ => "nlme::lmeControl(returnObject = TRUE, allow.n.lt.q = TRUE)",
    }
}

fn with_nlme(model: &FieldModel, fixed: &str, random: &[&str]) -> String {
    let mut arguments = format!("yield ~ {fixed}, data = frame(site)");
    let blocks: Vec<String> = random
        .iter()
        .map(|factor| format!("nlme::pdIdent(~ 0 + {factor})"))
        .collect();
    match &blocks[..] {
        [] => {}
        [only] => arguments += &format!(",\n  random = list(field = {only})"),
        _ => {
            arguments += &format!(
                ",\n  random = list(field = nlme::pdBlocked(list({})))",
                blocks.join(", ")
            )
        }
    }
    let mut note = "";
    if model[Term::Spatial] > 0.0 {
        // AR1 × AR1 is an exponential decay with the city-block distance, once each axis is scaled by its correlation.
        let [down, across] = [Term::RhoRow, Term::RhoColumn].map(|term| -model[term].max(WEAKEST).ln());
        let nugget = model[Term::Nugget] / (model[Term::Nugget] + model[Term::Spatial]);
        let start = if nugget > 0.0 {
            format!("c(1, {:.3}), nugget = TRUE", nugget.clamp(0.01, 0.99))
        } else {
            "1".to_owned()
        };
        arguments += &format!(
            ",\n  correlation = nlme::corExp({start}, metric = \"manhattan\", form = ~ I({down:.4} * r) + \
             I({across:.4} * c) | field)"
        );
        note = "# It takes the correlations as positive, and keeps the ratio of their logarithms as designed.\n";
    }
    let function = if random.is_empty() { "gls" } else { "lme" };
    let control = nlme_control(random.len());
    format!("{note}with_nlme <- function(site) nlme::{function}({arguments},\n  control = {control})")
}

fn with_asreml(model: &FieldModel, fixed: &str, mut random: Vec<&str>) -> String {
    let has_trend = model[Term::Spatial] > 0.0;
    if has_trend && model[Term::Nugget] > 0.0 {
        random.push("units");
    }
    let random = if random.is_empty() {
        String::new()
    } else {
        format!(", random = ~ {}", random.join(" + "))
    };
    let residual = if has_trend { "ar1(C):ar1(R)" } else { "idv(units)" };
    format!(
        "with_asreml <- function(site) {{\n  plots <- frame(site)\n  \
         grid <- merge(expand.grid(r = min(plots$r):max(plots$r), c = min(plots$c):max(plots$c)), plots, all.x = \
         TRUE)\n  \
         grid <- transform(grid[order(grid$c, grid$r), ], R = factor(r), C = factor(c))\n  \
         asreml::asreml(yield ~ {fixed}{random}, residual = ~ {residual}, data = grid,\n    \
         na.action = asreml::na.method(x = \"include\"))\n}}"
    )
}
