//! Finds the part of the plane where curves are worth looking at.

use super::scene::{Spot, Window};

/// The room around the spots, as a share of their extent.
const ROOM: f64 = 0.25;
/// Half the side of a window about a single spot.
const HALF_SIDE: f64 = 2.0;
/// Up to this ratio of its sides a window is made square, so that circles look round.
const SQUARED_UP_TO: f64 = 4.0;
/// A side that is this much shorter than the other has no length.
const FLAT: f64 = 1e-9;

/// The least rectangle around the spots that are to be seen.
#[derive(Default)]
pub struct Focus {
    bounds: Option<Window>,
}

impl Focus {
    pub fn include(&mut self, spot: Spot) {
        let bounds = self.bounds.get_or_insert(Window {
            low: spot,
            high: spot,
        });
        bounds.low = [0, 1].map(|axis| bounds.low[axis].min(spot[axis]));
        bounds.high = [0, 1].map(|axis| bounds.high[axis].max(spot[axis]));
    }

    /// Includes the spots that are at most `reach` times its size away, or all if it has no size yet.
    pub fn widen(&mut self, spots: impl IntoIterator<Item = Spot>, reach: f64) {
        let size = self.size();
        let is_near = |spot: &Spot| size == 0.0 || self.distance(*spot) <= reach * size;
        let near: Vec<Spot> = spots.into_iter().filter(is_near).collect();
        for spot in near {
            self.include(spot);
        }
    }

    /// Includes the nearest of `spots`.
    pub fn reach_one_of(&mut self, spots: impl IntoIterator<Item = Spot>) {
        let by_distance = |a: &Spot, b: &Spot| self.distance(*a).total_cmp(&self.distance(*b));
        if let Some(nearest) = spots.into_iter().min_by(by_distance) {
            self.include(nearest);
        }
    }

    pub fn size(&self) -> f64 {
        self.bounds
            .map_or(0.0, |bounds| bounds.length(0).max(bounds.length(1)))
    }

    fn distance(&self, spot: Spot) -> f64 {
        let beyond = |bounds: Window, axis: usize| {
            (bounds.low[axis] - spot[axis]).max(spot[axis] - bounds.high[axis])
        };
        self.bounds.map_or(0.0, |bounds| {
            beyond(bounds, 0).max(beyond(bounds, 1)).max(0.0)
        })
    }

    /// With room on every side.
    pub fn window(&self) -> Window {
        let bounds = self.bounds.unwrap_or(Window {
            low: [0.0; 2],
            high: [0.0; 2],
        });
        let size = self.size();
        let ratio = bounds.length(0).min(bounds.length(1)) / size;
        let is_oblong = (FLAT..1.0 / SQUARED_UP_TO).contains(&ratio);
        let half_side = |axis: usize| {
            let length = if is_oblong { bounds.length(axis) } else { size };
            let half = if size == 0.0 {
                HALF_SIDE
            } else {
                (0.5 + ROOM) * length
            };
            // Floating point must be able to tell the parts of the window apart.
            half.max(1e-11 * bounds.middle(axis).abs())
        };
        Window {
            low: [0, 1].map(|axis| bounds.middle(axis) - half_side(axis)),
            high: [0, 1].map(|axis| bounds.middle(axis) + half_side(axis)),
        }
    }
}

/// Slides a window away from an empty side, if what is `drawn` runs out of the opposite one.
pub fn balanced(window: Window, drawn: impl Iterator<Item = Spot>) -> Window {
    const KEPT_EMPTY: f64 = 0.15;
    let mut focus = Focus::default();
    for spot in drawn {
        focus.include(window.shares(spot));
    }
    let Some(Window { low, high }) = focus.bounds else {
        return window;
    };
    let shift = [0, 1].map(|axis| match [low[axis] < 0.01, high[axis] > 0.99] {
        [false, true] => (low[axis] - KEPT_EMPTY).clamp(0.0, 0.5 - KEPT_EMPTY),
        [true, false] => (high[axis] - 1.0 + KEPT_EMPTY).clamp(KEPT_EMPTY - 0.5, 0.0),
        _ => 0.0,
    });
    Window {
        low: window.spot(shift),
        high: window.spot(shift.map(|share| share + 1.0)),
    }
}
