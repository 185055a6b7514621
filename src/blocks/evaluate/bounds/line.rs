//! Searches along one variable whose answers are safe however early they stop.

/// A line that lies nowhere above some function.
#[derive(Clone, Copy)]
pub struct Tangent {
    /// Where it was drawn.
    pub place: f64,
    /// Its height there.
    pub value: f64,
    /// Its slope.
    pub slope: f64,
}

impl Tangent {
    fn at(self, place: f64) -> f64 {
        self.value + self.slope * (place - self.place)
    }
}

/// A value that a function does not go below from `low` to `high`, where it may have a pole. If it is convex, the value
/// is within `tolerance` of its minimum.
///
/// A falling tangent bounds it to the left of any place, and a rising one to the right. The next is drawn where they
/// cross.
pub fn floor(tangent: impl Fn(f64) -> Tangent, (low, high): (f64, f64), guess: f64, tolerance: f64) -> f64 {
    const MOST_STEPS: usize = 40;
    let mut falling = tangent(low);
    if falling.slope >= 0.0 {
        return falling.value;
    }
    let mut rising = None;
    let mut floor = falling.at(high);
    let mut next = if low < guess && guess < high {
        guess
    } else {
        (low + high) / 2.0
    };
    for _ in 0..MOST_STEPS {
        let drawn = tangent(next);
        if drawn.slope < 0.0 {
            falling = drawn;
        } else {
            rising = Some(drawn);
        }
        if let Some(rising) = rising {
            let crossing = rising.place + (falling.at(rising.place) - rising.value) / (rising.slope - falling.slope);
            next = crossing.clamp(low, high);
            floor = floor.max(falling.at(next).min(rising.at(next)));
        } else {
            next = high - (high - next) / 8.0;
            floor = floor.max(falling.at(high));
        }
        if drawn.value - floor <= tolerance {
            break;
        }
    }
    floor
}

/// The highest point that a golden-section search of `steps` meets from `low` to `high`, or `guess` if that is higher.
pub fn highest(height: impl Fn(f64) -> f64, (low, high): (f64, f64), guess: f64, steps: usize) -> (f64, f64) {
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let point = |place: f64| (place, height(place));
    // The best point lies between these two, and nearer to the first.
    let mut near = low;
    let mut far = high;
    let mut best = point(low + GOLDEN * (high - low));
    for _ in 0..steps {
        let tried = point(best.0 + GOLDEN * (far - best.0));
        if tried.1 > best.1 {
            near = best.0;
            best = tried;
        } else {
            far = near;
            near = tried.0;
        }
    }
    Some(point(guess)).filter(|guessed| guessed.1 >= best.1).unwrap_or(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_floor_is_under_the_minimum_at_any_tolerance_and_within_it() {
        // 1/(4 − s) − price · s has a pole at 4. Its least value on [1, 4) is at 4 − 1/√price, or else at 1.
        for price in [0.01_f64, 0.2, 1.0, 30.0] {
            let value = |s: f64| 1.0 / (4.0 - s) - price * s;
            let tangent = |s: f64| Tangent {
                place: s,
                value: value(s),
                slope: (4.0 - s).powi(-2) - price,
            };
            let least = value((4.0 - 1.0 / price.sqrt()).max(1.0));
            for tolerance in [100.0, 1e-2, 1e-9] {
                let found = floor(tangent, (1.0, 4.0), 1.5, tolerance);
                assert!(
                    found <= least + 1e-13 && found >= least - tolerance,
                    "{price}, {tolerance}: {found}"
                );
            }
        }
    }

    #[test]
    fn the_search_closes_in_on_a_peak_anywhere() {
        for peak in [0.0, 0.3, 1.7, 2.0] {
            assert!((highest(|place| -(place - peak).abs(), (0.0, 2.0), 1.0, 30).0 - peak).abs() < 1e-5);
        }
    }
}
