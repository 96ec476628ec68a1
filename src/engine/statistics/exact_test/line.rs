//! The tables along one move, and drawing one of them. The hypergeometric and binomial laws are cases of this.

use fastrand::Rng;
use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

/// Up to this many tables are weighed one by one.
const SHORT: i64 = 16;
/// Up to this many balls are drawn from an urn one by one.
const FEW_BALLS: i64 = 48;

/// ln n! − (n ln n − n), which is small, and so keeps its digits.
pub fn stirling_rest(n: i64) -> f64 {
    let x = n as f64;
    match n {
        0 => 0.0,
        1..20 => ((1..=n).product::<i64>() as f64).ln() - x * x.ln() + x,
        _ => {
            let y = 1.0 / (x * x);
            let series = 1.0 / 12.0 - y * (1.0 / 360.0 - y * (1.0 / 1260.0 - y / 1680.0));
            (TAU * x).ln() / 2.0 + series / x
        }
    }
}

fn log_factorial(n: i64) -> f64 {
    fn computed(n: i64) -> f64 {
        n as f64 * ((n.max(1) as f64).ln() - 1.0) + stirling_rest(n)
    }
    static SMALL: LazyLock<Vec<f64>> = LazyLock::new(|| (0..1 << 13).map(computed).collect());
    SMALL
        .get(n as usize)
        .copied()
        .unwrap_or_else(|| computed(n))
}

/// The first number of the range at which a test holds that then goes on holding; its end, if there is no other.
pub fn first_where<E>(
    range: RangeInclusive<i64>,
    holds: impl Fn(i64) -> Result<bool, E>,
) -> Result<i64, E> {
    let (mut low, mut high) = range.into_inner();
    while low < high {
        let middle = low + (high - low) / 2;
        if holds(middle)? {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    Ok(low)
}

/// A cell that holds `count` + t·`slope` at the position t.
#[derive(Clone, Copy)]
pub struct Varying {
    pub count: i64,
    pub slope: i64,
}

impl Varying {
    fn at(&self, t: i64) -> i64 {
        self.count + t * self.slope
    }
}

/// The position t has the weight `odds`^t / ∏ count!, which is log-concave. Some slope is positive, some negative, and
/// none zero.
pub struct Line<'a> {
    pub cells: &'a [Varying],
    pub odds: f64,
}

/// A geometric bound on the weights from a position outwards, relative to the mode's.
#[derive(Default)]
struct Tail {
    log_first: f64,
    log_ratio: f64,
    mass: f64,
}

impl Line<'_> {
    /// The positions at which no count is negative.
    #[inline]
    pub fn range(&self) -> RangeInclusive<i64> {
        let mut low = i64::MIN;
        let mut high = i64::MAX;
        for cell in self.cells {
            match cell.slope {
                1 => low = low.max(-cell.count),
                -1 => high = high.min(cell.count),
                2.. => low = low.max(-cell.count.div_euclid(cell.slope)),
                _ => high = high.min(cell.count.div_euclid(-cell.slope)),
            }
        }
        low..=high
    }

    /// The weight of t + 1 over that of t.
    #[inline]
    fn ratio(&self, t: i64) -> f64 {
        let mut ratio = self.odds;
        for cell in self.cells {
            let count = cell.at(t);
            for i in 0..cell.slope {
                ratio /= (count + i + 1) as f64;
            }
            for i in 0..-cell.slope {
                ratio *= (count - i) as f64;
            }
        }
        ratio
    }

    /// A position of the greatest weight.
    pub fn mode(&self) -> i64 {
        let Ok(mode) =
            first_where::<std::convert::Infallible>(self.range(), |t| Ok(self.ratio(t) <= 1.0));
        mode
    }

    /// A position, with a probability proportional to its weight.
    #[inline]
    pub fn draw(&self, rng: &mut Rng) -> i64 {
        let (low, high) = self.range().into_inner();
        if high - low >= SHORT {
            return self.draw_by_rejection(rng);
        }
        // Each position replaces the choice with its share of the weight so far, which cannot overflow.
        let mut chosen = low;
        let mut share = 1.0;
        for t in low..high {
            let relative = share * self.ratio(t);
            share = relative / (1.0 + relative);
            if rng.f64() < share {
                chosen = t + 1;
            }
        }
        chosen
    }

    /// The bound is flat for about a standard deviation around the mode. Beyond that the logarithm of the weight, being
    /// concave, stays below its chord from the mode.
    fn draw_by_rejection(&self, rng: &mut Rng) -> i64 {
        let range = self.range();
        let mode = self.mode();
        let log_odds = self.odds.ln();
        let cost = |t: i64| {
            self.cells
                .iter()
                .map(|cell| log_factorial(cell.at(t)))
                .sum::<f64>()
        };
        let least_cost = cost(mode);
        let log_weight = |t: i64| least_cost - cost(t) + (t - mode) as f64 * log_odds;
        let curvature =
            |cell: &Varying| (cell.slope * cell.slope) as f64 / (cell.at(mode) + 1) as f64;
        let deviation = self.cells.iter().map(curvature).sum::<f64>().sqrt().recip();
        let width = (deviation as i64 + 1).max(2);
        let tail = |start: i64| {
            if !range.contains(&start) {
                return Tail::default();
            }
            let log_first = log_weight(start);
            let log_ratio = log_first / width as f64;
            let mass = log_first.exp() / -log_ratio.exp_m1();
            Tail {
                log_first,
                log_ratio,
                mass,
            }
        };
        let left = tail(mode - width);
        let right = tail(mode + width);
        let flat = (2 * width - 1) as f64;
        loop {
            let place = rng.f64() * (flat + left.mass + right.mass);
            let (t, log_bound) = if place < flat {
                (mode - width + 1 + place as i64, 0.0)
            } else {
                let (tail, side) = if place < flat + left.mass {
                    (&left, -1)
                } else {
                    (&right, 1)
                };
                let beyond = ((1.0 - rng.f64()).ln() / tail.log_ratio) as i32;
                let log_bound = tail.log_first + f64::from(beyond) * tail.log_ratio;
                (mode + side * (width + i64::from(beyond)), log_bound)
            };
            if range.contains(&t) && rng.f64() < (log_weight(t) - log_bound).exp() {
                return t;
            }
        }
    }
}

/// How many of `drawn` balls are marked, if they come without replacement from `marked` and `unmarked` ones.
pub fn hypergeometric(marked: i64, unmarked: i64, drawn: i64, rng: &mut Rng) -> i64 {
    let total = marked + unmarked;
    if 2 * drawn > total {
        return marked - hypergeometric(marked, unmarked, total - drawn, rng);
    }
    if 2 * marked > total {
        return drawn - hypergeometric(unmarked, marked, drawn, rng);
    }
    // The law is the same with the roles of the marked and the drawn balls exchanged.
    if marked.min(drawn) <= FEW_BALLS {
        let mut hits = 0;
        for taken in 0..marked.min(drawn) {
            hits += i64::from(rng.i64(0..total - taken) < marked.max(drawn) - hits);
        }
        return hits;
    }
    let cells = [(0, 1), (marked, -1), (drawn, -1), (unmarked - drawn, 1)];
    let cells = cells.map(|(count, slope)| Varying { count, slope });
    Line {
        cells: &cells,
        odds: 1.0,
    }
    .draw(rng)
}

/// The number of successes in `trials` with the given odds.
pub fn successes(trials: i64, odds: f64, rng: &mut Rng) -> i64 {
    let cells = [(0, 1), (trials, -1)].map(|(count, slope)| Varying { count, slope });
    Line {
        cells: &cells,
        odds,
    }
    .draw(rng)
}
