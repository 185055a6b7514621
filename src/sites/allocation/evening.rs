//! Evens out the links between sites, and the families, by exchanges that keep every count of plots.
//!
//! The cost is a sum of squared distances from the even value, of: the entries that two sites share; the information
//! that those carry, which is the two sites' cell of D when sites are taken as blocks; and a family's entries and
//! twins at a site. Exchanges are drawn at random, and kept unless they raise it.

use super::{Allocation, Demand};
use crate::numeric::random::Random;
use crate::numeric::symmetric::cell;
use crate::sites::Interaction;

/// The exchanges to try for each entry at each site. Few are still a gain by the end.
const TRIES_A_PLACE: usize = 40;
/// A small trial is cheap, and its last uneven pairs are the hardest to mend.
const FEWEST_TRIES: usize = 30_000;
/// The most tallies that may be counted, since a set-up is worked out again after each change to it.
const MOST_WORK: usize = 12_000_000;
/// A rise in the cost that is only rounding.
const LEVEL: f64 = 1e-6;

/// A line's sites, with its plots at each.
type Places = Vec<(usize, u8)>;

/// Counts, each held as its distance from the even value.
struct Tallies {
    sites: usize,
    /// The worth of no plot at a site, of one and of two.
    worths: [f64; 3],
    /// Makes the information of the average shared entry 1.
    scale: f64,
    /// For each pair of sites, the entries in common and their information.
    pairs: Vec<[f64; 2]>,
    /// For each family at each site, its entries and its twins; and after the sites, the same over all.
    families: Vec<[f64; 2]>,
    work: usize,
}

/// Adds to a tally, and returns the change in its square.
fn add(tally: &mut [f64; 2], amounts: [f64; 2]) -> f64 {
    let change = amounts[0] * (2.0 * tally[0] + amounts[0]) + amounts[1] * (2.0 * tally[1] + amounts[1]);
    *tally = [tally[0] + amounts[0], tally[1] + amounts[1]];
    change
}

impl Tallies {
    fn of(demand: &Demand, places: &[Places], interaction: Interaction) -> Self {
        let sites = demand.sites.len();
        let families = demand
            .lines
            .iter()
            .filter_map(|line| line.family)
            .max()
            .map_or(0, |last| last + 1);
        let mut tallies = Self {
            sites,
            worths: [0, 1, 2].map(|plots| interaction.worth(plots)),
            scale: 1.0,
            pairs: vec![[0.0; 2]; cell(sites, 0)],
            families: vec![[0.0; 2]; families * (sites + 1)],
            work: 0,
        };
        let mut at_sites = vec![[0.0; 2]; sites + 1];
        let mut shares = vec![0.0; families];
        for (line, places) in demand.lines.iter().zip(places) {
            tallies.count_links(places, 1.0);
            tallies.count_family(line.family, places, 1.0);
            for &(site, plots) in places {
                for at in [site, sites] {
                    add(&mut at_sites[at], [1.0, f64::from(plots - 1)]);
                }
            }
            if let Some(family) = line.family {
                shares[family] += 1.0 / demand.lines.len() as f64;
            }
        }

        // Two sites should share in proportion to the product of their entries.
        let pairs = || (0..sites).flat_map(|second| (0..second).map(move |first| (first, second)));
        let weight = |(first, second): (usize, usize)| at_sites[first][0] * at_sites[second][0];
        let [shared, information] = [0, 1].map(|part| tallies.pairs.iter().map(|pair| pair[part]).sum::<f64>());
        if shared > 0.0 {
            tallies.scale = shared / information;
            let unit = shared / pairs().map(weight).sum::<f64>();
            for pair in pairs() {
                let tally = &mut tallies.pairs[cell(pair.0, pair.1)];
                *tally = [tally[0], tally[1] * tallies.scale].map(|count| count - unit * weight(pair));
            }
        }
        for (share, row) in shares.iter().zip(tallies.families.chunks_mut(sites + 1)) {
            for (tally, all) in row.iter_mut().zip(&at_sites) {
                add(tally, all.map(|count| -share * count));
            }
        }
        tallies.work = 0;
        tallies
    }

    /// Counts a line's links in, or out if `sign` is −1. Returns the change in the cost.
    fn count_links(&mut self, places: &Places, sign: f64) -> f64 {
        let worths = self.worths;
        let worth = |plots: u8| worths[usize::from(plots)];
        let unit = sign * self.scale / places.iter().map(|place| worth(place.1)).sum::<f64>();
        let mut change = 0.0;
        for (rank, &(site, plots)) in places.iter().enumerate() {
            for &(other, its) in &places[..rank] {
                change += add(
                    &mut self.pairs[cell(site, other)],
                    [sign, unit * worth(plots) * worth(its)],
                );
            }
        }
        self.work += 1 + cell(places.len(), 0);
        change
    }

    /// The same for its part in its family.
    fn count_family(&mut self, family: Option<usize>, places: &Places, sign: f64) -> f64 {
        let Some(family) = family else { return 0.0 };
        let row = &mut self.families[family * (self.sites + 1)..];
        let mut change = 0.0;
        for &(site, plots) in places {
            let amounts = [sign, sign * f64::from(plots - 1)];
            change += add(&mut row[site], amounts) + add(&mut row[self.sites], amounts);
        }
        self.work += places.len();
        change
    }
}

/// A change to two lines, which undoes itself when it is made again.
#[derive(Clone, Copy)]
enum Exchange {
    /// Each exchanges its plots at these two sites.
    Sites([usize; 2]),
    /// Each takes all the other's plots. Only the families change.
    Whole,
}

struct Evening<'a> {
    demand: &'a Demand,
    allocation: &'a mut Allocation,
    places: Vec<Places>,
    tallies: Tallies,
}

impl Evening<'_> {
    /// An exchange between these lines that keeps the counts, the seed and the ties, if the one drawn does.
    fn draw(&self, lines: [usize; 2], random: &mut Random) -> Option<Exchange> {
        let [first, second] = lines.map(|line| &self.demand.lines[line]);
        if first.family != second.family && random.below(4) == 0 {
            return (self.can_take(lines[0], lines[1]) && self.can_take(lines[1], lines[0])).then_some(Exchange::Whole);
        }
        let sites = lines.map(|line| self.places[line][random.below(self.places[line].len())].0);
        let [ours, theirs] = lines.map(|line| sites.map(|site| self.allocation.of_line(line)[site]));
        let keeps_counts = ours[0] != ours[1] && ours == [theirs[1], theirs[0]];
        (keeps_counts && first.can_exchange(sites, ours) && second.can_exchange(sites, theirs))
            .then_some(Exchange::Sites(sites))
    }

    /// Whether `line` could have the plots that `other` has.
    fn can_take(&self, line: usize, other: usize) -> bool {
        let wanted = &self.demand.lines[line];
        let places = &self.places[other];
        places.len() <= wanted.most_sites
            && places.iter().map(|place| usize::from(place.1)).sum::<usize>() <= wanted.seed
            && places.iter().all(|&(site, plots)| wanted.allows(site, plots))
            && wanted
                .required
                .iter()
                .all(|&site| self.allocation.of_line(other)[site] > 0)
    }

    /// Makes the exchange in the places and the tallies, and returns the change in the cost.
    fn make(&mut self, exchange: Exchange, lines: [usize; 2]) -> f64 {
        let mut change = self.count(exchange, lines, -1.0);
        match exchange {
            Exchange::Whole => self.places.swap(lines[0], lines[1]),
            Exchange::Sites([first, second]) => {
                for line in lines {
                    for (site, _) in self.places[line]
                        .iter_mut()
                        .filter(|place| [first, second].contains(&place.0))
                    {
                        *site = first + second - *site;
                    }
                }
            }
        }
        change += self.count(exchange, lines, 1.0);
        change
    }

    fn count(&mut self, exchange: Exchange, lines: [usize; 2], sign: f64) -> f64 {
        let mut change = 0.0;
        for line in lines {
            change += self
                .tallies
                .count_family(self.demand.lines[line].family, &self.places[line], sign);
            if let Exchange::Sites(_) = exchange {
                change += self.tallies.count_links(&self.places[line], sign);
            }
        }
        change
    }

    /// Writes a line's places into the allocation.
    fn keep(&mut self, line: usize) {
        let row = self.allocation.of_line_mut(line);
        row.fill(0);
        self.places[line].iter().for_each(|&(site, plots)| row[site] = plots);
    }
}

pub fn even_out(demand: &Demand, allocation: &mut Allocation, interaction: Interaction, random: &mut Random) {
    let places_of = |line| {
        allocation
            .of_line(line)
            .iter()
            .copied()
            .enumerate()
            .filter(|place| place.1 > 0)
            .collect()
    };
    let places: Vec<Places> = (0..demand.lines.len()).map(places_of).collect();
    // A line is drawn as often as it has sites.
    let owners: Vec<usize> = places
        .iter()
        .enumerate()
        .flat_map(|(line, at)| vec![line; at.len()])
        .collect();
    if owners.is_empty() {
        return;
    }
    let tallies = Tallies::of(demand, &places, interaction);
    let mut evening = Evening {
        demand,
        allocation,
        places,
        tallies,
    };
    for _ in 0..(TRIES_A_PLACE * owners.len()).max(FEWEST_TRIES) {
        if evening.tallies.work > MOST_WORK {
            break;
        }
        evening.tallies.work += 1;
        let lines = [(); 2].map(|()| owners[random.below(owners.len())]);
        let Some(exchange) = evening.draw(lines, random) else {
            continue;
        };
        if evening.make(exchange, lines) > LEVEL {
            evening.make(exchange, lines);
        } else {
            lines.into_iter().for_each(|line| evening.keep(line));
        }
    }
}
