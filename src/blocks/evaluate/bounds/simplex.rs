//! Nelder and Mead's search for a high point of a function of a few variables.

/// The best point after `steps`, from the simplex of `start` and its moves by each of `sides`.
pub fn highest<const N: usize>(
    height: impl Fn([f64; N]) -> f64,
    start: [f64; N],
    sides: [f64; N],
    steps: usize,
) -> [f64; N] {
    let corner = |point: [f64; N]| (point, height(point));
    let moved = |axis: usize| std::array::from_fn(|i| start[i] + if i == axis { sides[i] } else { 0.0 });
    let between =
        |from: [f64; N], to: [f64; N], share: f64| corner(std::array::from_fn(|i| from[i] + share * (to[i] - from[i])));
    let mut corners: Vec<([f64; N], f64)> = (0..=N).map(|axis| corner(moved(axis))).collect();
    rank(&mut corners);
    for _ in 0..steps {
        let best = corners[0];
        let worst = corners[N];
        let centre = std::array::from_fn(|i| corners[..N].iter().map(|it| it.0[i]).sum::<f64>() / N as f64);
        let reflected = between(centre, worst.0, -1.0);
        if reflected.1 > best.1 {
            corners[N] = Some(between(centre, worst.0, -2.0))
                .filter(|it| it.1 > reflected.1)
                .unwrap_or(reflected);
        } else if reflected.1 > corners[N - 1].1 {
            corners[N] = reflected;
        } else if let Some(contracted) = Some(between(centre, worst.0, 0.5)).filter(|it| it.1 > worst.1) {
            corners[N] = contracted;
        } else {
            corners[1..].iter_mut().for_each(|it| *it = between(best.0, it.0, 0.5));
        }
        rank(&mut corners);
    }
    corners[0].0
}

/// Puts the highest first. A library's sort would add more to the page's download than this whole search.
fn rank<Point>(corners: &mut [(Point, f64)]) {
    for next in 1..corners.len() {
        let place = corners[..next].partition_point(|corner| corner.1 >= corners[next].1);
        corners[place..=next].rotate_right(1);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_climbs_a_slanted_ridge_to_its_peak() {
        let height = |[x, y]: [f64; 2]| -(x + y - 5.0).powi(2) - 10.0 * (x - y + 1.0).abs();
        let [x, y] = super::highest(height, [0.0, 0.0], [0.5, 0.5], 120);
        assert!((x - 2.0).abs() < 1e-3 && (y - 3.0).abs() < 1e-3, "{x}, {y}");
    }
}
