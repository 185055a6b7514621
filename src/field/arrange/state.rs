//! A layout with what it takes to score every swap of one plot at once, and to follow a swap.
//!
//! The sum of the variances is A = tr(KW), with W = v·diag(ω) − ωωᵀ. Swapping the plots at two spots, with d the
//! difference of their unit vectors, adds UMUᵀ to Σ, where U is Σ times d above and d below. So a swap's effect on A
//! needs only the two spots' cells of Σ and of H = Σ diag(ω) Σ. `docs/field-model.md` has the derivation.

use crate::blocks::design::Kind;
use crate::field::conditioned::{Conditioned, Product};
use crate::field::covariance::{Covariance, Pair};
use crate::field::layout::Grid;
use crate::field::{FieldModel, Layout};

/// A fixed factor is taken for a random one with this many times a plot's variance, which steers as well.
const AS_GOOD_AS_FIXED: f64 = 100.0;

/// The model that swaps are scored under.
pub fn steering(model: &FieldModel) -> FieldModel {
    model.with_fixed_factors_as(AS_GOOD_AS_FIXED * model.plot_variance())
}

/// A spot's own three cells of Σ or of H: above on the left, above on the right, and below on the right.
#[derive(Clone, Copy, Default)]
struct SpotCells {
    upper: f64,
    cross: f64,
    lower: f64,
}

impl SpotCells {
    /// From the two columns of `spot`.
    fn of(columns: &Product, spot: usize) -> Self {
        Self {
            upper: columns.top[spot][0],
            cross: columns.top[spot][1],
            lower: columns.bottom[spot][1],
        }
    }
}

/// All that is kept for one spot.
#[derive(Clone, Copy, Default)]
struct Own {
    sigma: SpotCells,
    h: SpotCells,
    /// Its values in Σω, above and below.
    weighted: Pair,
}

/// A layout under a model.
pub struct ArrangingState {
    field: Conditioned,
    own: Vec<Own>,
    /// ω: 1/r at the plots of a test entry, and 0 elsewhere.
    weights: Vec<f64>,
    /// The number of test entries, v.
    pub tests: f64,
    /// A.
    pub value: f64,
    /// The spot that is being visited, and its two columns of Σ and of H.
    visited: usize,
    sigma: Product,
    h: Product,
    /// Room for a swap's U and Σ diag(ω) U, and for a vector to multiply.
    change: Product,
    spread: Product,
    vector: Vec<Pair>,
}

fn dot(first: Pair, second: Pair) -> f64 {
    first[0] * second[0] + first[1] * second[1]
}

fn times(matrix: [Pair; 2], vector: Pair) -> Pair {
    [dot(matrix[0], vector), dot(matrix[1], vector)]
}

impl ArrangingState {
    /// Cost: a visit to each plot of a replicated entry, and to every other single.
    pub fn new(layout: &Layout, grid: &Grid, model: &FieldModel) -> Self {
        let field = Conditioned::new(grid, Covariance::new(grid, &steering(model)));
        let mut weights = vec![0.0; grid.len()];
        let mut tests = 0.0;
        for (spots, _) in grid
            .spots_of
            .iter()
            .zip(layout.design.entries())
            .filter(|it| it.1.kind == Kind::Test)
        {
            tests += 1.0;
            for &spot in spots {
                weights[spot] = 1.0 / spots.len() as f64;
            }
        }
        let room = field.product();
        let mut state = Self {
            own: vec![Own::default(); grid.len()],
            vector: room.top.clone(),
            sigma: room.clone(),
            h: room.clone(),
            change: room.clone(),
            spread: room,
            field,
            weights,
            tests,
            value: 0.0,
            visited: 0,
        };
        state.fill_own(grid);
        state
    }

    fn fill_own(&mut self, grid: &Grid) {
        for &spot in grid.spots_of.iter().filter(|spots| spots.len() > 1).flatten() {
            self.visit(spot);
            self.own[spot].sigma = SpotCells::of(&self.sigma, spot);
            self.own[spot].h = SpotCells::of(&self.h, spot);
        }
        // A single's second column is zero, so two share a visit.
        let singles: Vec<usize> = grid
            .spots_of
            .iter()
            .filter(|spots| spots.len() == 1)
            .map(|spots| spots[0])
            .collect();
        for two in singles.chunks(2) {
            self.vector.fill([0.0; 2]);
            for (lane, &spot) in two.iter().enumerate() {
                self.vector[spot][lane] = 1.0;
            }
            self.find_columns(&[]);
            for (lane, &spot) in two.iter().enumerate() {
                self.own[spot].sigma.upper = self.sigma.top[spot][lane];
                self.own[spot].h.upper = self.h.top[spot][lane];
            }
        }
        for (value, &weight) in self.vector.iter_mut().zip(&self.weights) {
            *value = [weight, 0.0];
        }
        self.field.multiply(&self.vector, &[], &mut self.spread);
        for (spot, own) in self.own.iter_mut().enumerate() {
            own.weighted = [self.spread.top[spot][0], self.spread.bottom[spot][0]];
            self.value += self.weights[spot] * (self.tests * own.sigma.upper - own.weighted[0]);
        }
    }

    /// Makes ready to score the swaps of the plot at `spot`. Cost: two products with Σ.
    pub fn visit(&mut self, spot: usize) {
        self.visited = spot;
        self.vector.fill([0.0; 2]);
        self.vector[spot][0] = 1.0;
        self.find_columns(&[(spot, [0.0, 1.0])]);
    }

    fn find_columns(&mut self, bottom: &[(usize, Pair)]) {
        self.field.multiply(&self.vector, bottom, &mut self.sigma);
        weigh(&self.sigma.top, &self.weights, &mut self.vector);
        self.field.multiply(&self.vector, &[], &mut self.h);
    }

    /// The change in A if the visited plot were swapped with the one at `other`, which has another entry.
    #[inline(always)]
    pub fn score(&self, other: usize) -> f64 {
        let here = &self.own[self.visited];
        let there = &self.own[other];
        let shift = self.weights[other] - self.weights[self.visited];
        let sigma_top = self.sigma.top[other];
        let sigma_bottom = self.sigma.bottom[other];
        let h_top = self.h.top[other];
        let h_bottom = self.h.bottom[other];

        // U's columns are k = Kd and a = VPd. These are their values at the two spots.
        let k_here = here.sigma.upper - sigma_top[0];
        let k_there = sigma_top[0] - there.sigma.upper;
        let a_here = here.sigma.cross - sigma_bottom[0];
        let a_there = sigma_top[1] - there.sigma.cross;
        let kappa = k_here - k_there;
        let beta = a_here - a_there - 1.0;
        let sigma = 2.0 * sigma_bottom[1] - here.sigma.lower - there.sigma.lower;

        // Their sums and their products under the weights after the swap.
        let k_before = here.weighted[0] - there.weighted[0];
        let k = k_before + shift * kappa;
        let a = here.weighted[1] - there.weighted[1] + shift * (beta + 1.0);
        let kk = here.h.upper + there.h.upper - 2.0 * h_top[0] + shift * (k_here * k_here - k_there * k_there);
        let aa = here.h.lower + there.h.lower - 2.0 * h_bottom[1] + shift * (a_here * a_here - a_there * a_there);
        let ak = here.h.cross + there.h.cross - h_top[1] - h_bottom[0] + shift * (a_here * k_here - a_there * k_there);

        let v = self.tests;
        let of_weights = shift * (v * (here.sigma.upper - there.sigma.upper) - k_before - k);
        let of_sigma = kappa * (v * aa - a * a) - sigma * (v * kk - k * k) - 2.0 * beta * (v * ak - a * k);
        of_weights + of_sigma / (kappa * sigma + beta * beta)
    }

    /// Swaps the visited plot with the one at `other`, which ends the visit. Cost: two products, and O(n + m²).
    pub fn take(&mut self, other: usize) {
        let spot = self.visited;
        let shift = self.weights[other] - self.weights[spot];
        self.value += self.score(other);
        self.weights.swap(spot, other);

        self.vector.fill([0.0; 2]);
        self.vector[spot][0] = 1.0;
        self.vector[other][0] = -1.0;
        self.field.multiply(
            &self.vector,
            &[(spot, [0.0, 1.0]), (other, [0.0, -1.0])],
            &mut self.change,
        );
        weigh(&self.change.top, &self.weights, &mut self.vector);
        self.field.multiply(&self.vector, &[], &mut self.spread);

        // M comes from the product, not from the cells that are kept: their rounding errors would feed back, and grow.
        let kappa = self.change.top[spot][0] - self.change.top[other][0];
        let beta = self.change.top[spot][1] - self.change.top[other][1] - 1.0;
        let sigma = self.change.bottom[other][1] - self.change.bottom[spot][1];
        let scale = 1.0 / (kappa * sigma + beta * beta);
        let middle = [[-sigma * scale, -beta * scale], [-beta * scale, kappa * scale]];
        self.field.exchange([spot, other], &self.change, middle);

        self.exchange_lower_halves(other);
        self.update_own(middle, shift);
    }

    /// The lower half of Σ belongs to the entries' plots, and moves with them. The upper half belongs to the ground.
    fn exchange_lower_halves(&mut self, other: usize) {
        let spot = self.visited;
        let here = self.own[spot];
        let there = self.own[other];
        let moved = |stays: SpotCells, cross: f64, comes: SpotCells| SpotCells {
            upper: stays.upper,
            cross,
            lower: comes.lower,
        };
        self.own[spot] = Own {
            sigma: moved(here.sigma, self.sigma.bottom[other][0], there.sigma),
            h: moved(here.h, self.h.bottom[other][0], there.h),
            weighted: [here.weighted[0], there.weighted[1]],
        };
        self.own[other] = Own {
            sigma: moved(there.sigma, self.sigma.top[other][1], here.sigma),
            h: moved(there.h, self.h.top[other][1], here.h),
            weighted: [there.weighted[0], here.weighted[1]],
        };
        for product in [&mut self.sigma, &mut self.change, &mut self.spread] {
            product.bottom.swap(spot, other);
        }
    }

    /// Adds UMUᵀ to Σ's cells, and what follows from that and from the `shift` of weight to H's and to Σω.
    fn update_own(&mut self, middle: [Pair; 2], shift: f64) {
        // Uᵀω, and Uᵀ diag(ω) U. The vector still holds diag(ω) U.
        let mut sums = [0.0; 2];
        let mut products = [[0.0; 2]; 2];
        for (&weighted, &change) in self.vector.iter().zip(&self.change.top) {
            for lane in 0..2 {
                sums[lane] += weighted[lane];
                products[lane][0] += weighted[lane] * change[0];
                products[lane][1] += weighted[lane] * change[1];
            }
        }
        // One half's values of U, of MU, of Y with ΔH = YMUᵀ + UMYᵀ, and of the two spots' first columns of Σ.
        let half = |change: Pair, spread: Pair, column: f64| {
            let turned = times(middle, change);
            let second_order = times(products, turned);
            let spread = [spread[0] + 0.5 * second_order[0], spread[1] + 0.5 * second_order[1]];
            Half {
                change,
                turned,
                spread,
                here: column,
                there: column - change[0],
            }
        };
        let of_sigma = |a: &Half, b: &Half| dot(a.change, b.turned);
        let of_h = |a: &Half, b: &Half| {
            shift * (a.here * b.here - a.there * b.there) + dot(a.spread, b.turned) + dot(a.turned, b.spread)
        };
        let of_weighted = |a: &Half| shift * a.change[0] + dot(a.turned, sums);
        for (spot, own) in self.own.iter_mut().enumerate() {
            let top = half(self.change.top[spot], self.spread.top[spot], self.sigma.top[spot][0]);
            own.sigma.upper += of_sigma(&top, &top);
            own.h.upper += of_h(&top, &top);
            own.weighted[0] += of_weighted(&top);
            // Only the plots of replicated entries have a lower half.
            if own.sigma.lower != 0.0 {
                let bottom = half(
                    self.change.bottom[spot],
                    self.spread.bottom[spot],
                    self.sigma.bottom[spot][0],
                );
                own.sigma.cross += of_sigma(&top, &bottom);
                own.sigma.lower += of_sigma(&bottom, &bottom);
                own.h.cross += of_h(&top, &bottom);
                own.h.lower += of_h(&bottom, &bottom);
                own.weighted[1] += of_weighted(&bottom);
            }
        }
    }
}

/// See [`ArrangingState::update_own`].
struct Half {
    change: Pair,
    turned: Pair,
    spread: Pair,
    here: f64,
    there: f64,
}

fn weigh(vector: &[Pair], weights: &[f64], weighted: &mut [Pair]) {
    for ((out, value), weight) in weighted.iter_mut().zip(vector).zip(weights) {
        *out = [weight * value[0], weight * value[1]];
    }
}
