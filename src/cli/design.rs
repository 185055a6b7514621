//! `twinplot design`: a design of a given size.

use super::Outcome;
use crate::blocks::construct::guideline;
use crate::blocks::design::{Design, Size, SizeError};
use crate::blocks::evaluate::{Criterion, evaluate};
use crate::blocks::search::{self, Effort, Search, Settings};
use crate::formats::layout;
use crate::limits::Limit;
use crate::words::{self, counted};
use clap::{Args, ValueEnum};
use std::num::NonZeroUsize;

/// Finds a design, and prints it as block,entry,type.
#[derive(Args)]
pub struct DesignArguments {
    /// Entries with two plots.
    #[arg(short = 'u', long, value_name = "U")]
    twice: usize,
    /// Blocks. It may be left out when -k is a list.
    #[arg(short, long, value_name = "B")]
    blocks: Option<usize>,
    /// All the plots of a block, checks included; or a list with a size for each block.
    #[arg(short = 'k', long, value_name = "K[,K…]", value_delimiter = ',', required = true)]
    block_size: Vec<usize>,
    /// Checks, each with one plot in every block.
    #[arg(long, value_name = "C", default_value_t = 0)]
    checks: usize,
    /// What to minimise.
    #[arg(long, value_enum, default_value = "a", ignore_case = true)]
    criterion: Criterion,
    /// How to find the design.
    #[arg(long, value_enum, default_value = "best", ignore_case = true)]
    method: DesignMethod,
    /// How hard to search.
    #[arg(long, value_enum, default_value = "standard", ignore_case = true)]
    effort: Effort,
    /// Threads to search with. The design does not depend on it [default: one a core].
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// The search's randomisation number.
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

#[derive(Clone, Copy, ValueEnum)]
enum DesignMethod {
    /// Search, starting from the paper's constructions among others
    Best,
    /// The best design of the paper's guideline
    Paper,
}

pub fn run(arguments: DesignArguments) -> Outcome {
    let DesignArguments {
        twice,
        checks,
        criterion,
        effort,
        seed,
        ..
    } = arguments;
    let block_sizes = match (arguments.blocks, &arguments.block_size[..]) {
        (Some(blocks), &[block_size]) => Limit::Blocks.check(blocks as u64).map(|()| vec![block_size; blocks])?,
        (None, [_]) => Err("Give the number of blocks with -b, or a size for each block with -k.")?,
        (Some(blocks), sizes) if blocks != sizes.len() => Err(format!(
            "-b asks for {}, but -k lists {}.",
            counted(blocks, "block"),
            counted(sizes.len(), "size")
        ))?,
        (_, sizes) => sizes.to_vec(),
    };
    let size = Size {
        twice,
        block_sizes,
        checks,
    };
    let start = search::any_design(&size).map_err(|why| refusal(&size, &why))?;
    let (design, origin) = match arguments.method {
        DesignMethod::Paper => {
            let none = "None of the paper's constructions comes near this size. Leave out --method paper to search.";
            let built = guideline::best(&size, criterion).ok_or(none)?;
            (built.subdesign.filled_to(&size)?, built.how)
        }
        DesignMethod::Best => {
            let settings = Settings {
                criterion,
                effort,
                seed,
            };
            let mut search = Search::new(&start, settings);
            super::threads::finish(&mut search, arguments.threads);
            (search.design(), settings.origin(&start).to_string())
        }
    };
    eprintln!("{origin} {}", summary(&design, criterion));
    Ok(layout::write(&design, None).into_bytes())
}

fn refusal(size: &Size, why: &SizeError) -> String {
    let flags = |size: Size| {
        let checks = if size.checks > 0 {
            format!(" --checks {}", size.checks)
        } else {
            String::new()
        };
        format!(
            "\n  -u {} -b {} -k {}{checks}",
            size.twice,
            size.blocks(),
            size.block_sizes[0]
        )
    };
    format!(
        "{why} The nearest sizes that work:{}",
        size.nearest().into_iter().map(flags).collect::<String>()
    )
}

fn summary(design: &Design, criterion: Criterion) -> String {
    let evaluation = evaluate(design);
    let variance = evaluation
        .mean_variance()
        .map(|variance| format!("Average variance {variance:.4}"));
    let efficiency = evaluation.efficiencies.best(criterion).map(|efficiency| {
        format!(
            "; {}-efficiency {} by the tightest bound",
            criterion.symbol(),
            words::efficiency(efficiency, 3)
        )
    });
    format!("{}{}.", variance.unwrap_or_default(), efficiency.unwrap_or_default())
}
