//! The flags of `twinplot fieldbook` that say which entries go to which sites.

use super::input::{position, read_file};
use crate::formats::read_sites;
use crate::sites::Interaction;
use crate::trial::{Coverage, Draft, TieRule};
use clap::Args;
use std::error::Error;
use std::path::PathBuf;

/// With none of them, every entry goes to every site.
#[derive(Args)]
pub struct WhoGoesWhere {
    /// A line for each site: its name, and its rows and columns or its plots.
    #[arg(long, value_name = "FILE", conflicts_with_all = ["sites", "grid"])]
    sites_file: Option<PathBuf>,
    /// Send each entry to this many sites, or to as many as it has the seed for.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), conflicts_with = "sparse")]
    sites_per_entry: Option<u32>,
    /// Fill the sites' fields, as the seed stocks allow.
    #[arg(long)]
    sparse: bool,
    /// Spread each value of this column over the sites and among the replicated entries.
    #[arg(long, value_name = "COLUMN")]
    family: Option<String>,
    /// Send an entry or a family to every site. May be repeated.
    #[arg(long, value_name = "NAME")]
    everywhere: Vec<String>,
    /// Send one to a site. May be repeated.
    #[arg(long, value_name = "NAME=SITE")]
    at: Vec<String>,
    /// Keep one from a site. May be repeated.
    #[arg(long, value_name = "NAME=SITE")]
    not_at: Vec<String>,
    /// The G×E variance that steers the sharing, in units of the error variance [default: 0.5].
    #[arg(long, value_name = "GAMMA", allow_negative_numbers = true)]
    interaction: Option<Interaction>,
}

impl WhoGoesWhere {
    /// Whether any flag asks Twinplot to choose the entries of each site.
    pub fn is_sparse(&self) -> bool {
        let has_ties = [&self.everywhere, &self.at, &self.not_at]
            .iter()
            .any(|names| !names.is_empty());
        self.sparse || self.sites_per_entry.is_some() || self.family.is_some() || has_ties
    }

    /// Puts the sites and these choices in `draft`.
    pub fn apply(&self, draft: &mut Draft) -> Result<(), Box<dyn Error>> {
        if let Some(path) = &self.sites_file {
            let list = read_sites(&read_file(path)?).map_err(|why| format!("{}: {}", path.display(), why.text()))?;
            let list = list.worded();
            eprintln!("twinplot: {}", list.describe());
            list.apply(draft)?;
        }
        if !self.is_sparse() {
            let refusal = "--interaction steers the sharing, and needs --sparse or --sites-per-entry.";
            return self.interaction.map_or(Ok(()), |_| Err(refusal.into()));
        }
        let plan = &mut draft.plan;
        plan.interaction = self.interaction.unwrap_or_default();
        plan.sharing.coverage = match self.sparse {
            true => Coverage::Fill,
            false => Coverage::Sites(self.sites_per_entry.unwrap_or(plan.sites.len() as u32)),
        };
        if let Some(header) = &self.family {
            plan.sharing.family = Some(position(
                &draft.list.other_columns,
                header,
                "--family names no other column of the list",
            )?);
        }
        for name in &self.everywhere {
            draft.tie(name, TieRule::Everywhere)?;
        }
        let sites: Vec<String> = draft.plan.sites.iter().map(|site| site.name.clone()).collect();
        for (pairs, rule) in [
            (&self.at, TieRule::At as fn(usize) -> TieRule),
            (&self.not_at, TieRule::NotAt),
        ] {
            for pair in pairs {
                let (name, site) = pair
                    .rsplit_once('=')
                    .ok_or(format!("Write a site restriction as NAME=SITE, not “{pair}”."))?;
                draft.tie(name, rule(position(&sites, site, "A site restriction names no site")?))?;
            }
        }
        Ok(())
    }
}
