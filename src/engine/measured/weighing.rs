//! The weights with which least squares approaches the fit whose farthest point is nearest
//! [Lawson 1961].

/// In one round, the emphasis on a point grows by at most this factor.
pub const MOST_GROWTH: f64 = 10.0;
/// The slopes and the emphases of two points count as differing by at most this factor.
const RANGE: f64 = 1e4;

/// A value over its slope is a distance, and the emphasis is on the square of that.
pub struct Weighing {
    slopes: Vec<f64>,
    /// The largest is 1.
    emphases: Vec<f64>,
}

pub fn largest(numbers: &[f64]) -> f64 {
    numbers.iter().copied().fold(0.0, f64::max)
}

fn normalise(numbers: &mut [f64]) {
    let most = largest(numbers);
    numbers
        .iter_mut()
        .for_each(|number| *number = (*number / most).max(1.0 / RANGE));
}

impl Weighing {
    pub fn new(mut slopes: Vec<f64>) -> Self {
        normalise(&mut slopes);
        Weighing {
            emphases: vec![1.0; slopes.len()],
            slopes,
        }
    }

    pub fn weights(&self) -> Vec<f64> {
        let pairs = self.emphases.iter().zip(&self.slopes);
        pairs
            .map(|(emphasis, slope)| emphasis.sqrt() / slope)
            .collect()
    }

    /// With these slopes, no fit brings the farthest point nearer than the weighted mean of the
    /// distances in the weighted fit.
    pub fn least_possible(&self, distances: &[f64]) -> f64 {
        let pairs = self.emphases.iter().zip(distances);
        let squares: f64 = pairs
            .map(|(emphasis, distance)| emphasis * distance * distance)
            .sum();
        (squares / self.emphases.iter().sum::<f64>()).sqrt()
    }

    pub fn update(&mut self, distances: &[f64], slopes: &[f64]) {
        for (emphasis, distance) in self.emphases.iter_mut().zip(distances) {
            *emphasis *= distance.min(MOST_GROWTH);
        }
        // Going only half the way keeps the slopes from swinging.
        for (own, new) in self.slopes.iter_mut().zip(slopes) {
            *own = (*own * new).sqrt();
        }
        normalise(&mut self.emphases);
        normalise(&mut self.slopes);
    }
}
