//! A drawing made of simple shapes, with its axes and its key.

/// An axis has at most so many steps between ticks.
const MOST_STEPS: f64 = 8.0;

/// A number that is longer than this is written with an exponent, if that is shorter.
const LONGEST_PLAIN: usize = 8;

/// A position, with y upwards.
pub type Spot = [f64; 2];

/// The part of the plane that is shown.
#[derive(Clone, Copy)]
pub struct Window {
    pub low: Spot,
    pub high: Spot,
}

impl Window {
    pub fn length(&self, axis: usize) -> f64 {
        self.high[axis] - self.low[axis]
    }

    pub fn middle(&self, axis: usize) -> f64 {
        self.low[axis] + self.length(axis) / 2.0
    }

    /// Whether it is neither empty nor beyond floating point.
    pub fn is_sound(&self) -> bool {
        (0..2).all(|axis| self.length(axis) > 0.0 && self.length(axis).is_normal())
    }

    pub fn contains(&self, spot: Spot) -> bool {
        let shares = self.shares(spot);
        shares.iter().all(|share| (0.0..=1.0).contains(share))
    }

    /// How far across and how far up a spot is, from 0 to 1.
    pub fn shares(&self, spot: Spot) -> [f64; 2] {
        [0, 1].map(|axis| (spot[axis] - self.low[axis]) / self.length(axis))
    }

    /// The inverse of [`shares`](Self::shares).
    pub fn spot(&self, shares: [f64; 2]) -> Spot {
        [0, 1].map(|axis| self.low[axis] + shares[axis] * self.length(axis))
    }
}

/// What a shape stands for, which decides its look.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Faint lines, which a terminal leaves out.
    Grid,
    /// Construction lines.
    Guide,
    Axis,
    /// One of several curves.
    Main(usize),
    Highlight,
}

/// How a face is filled.
#[derive(Clone, Copy, Default)]
pub struct Fill {
    /// From 0 for a face in the light to 2.
    pub shade: usize,
    /// From 0 to 1, where it is white.
    pub fading: f64,
}

pub enum Shape {
    Line([Spot; 2], Role),
    /// With its head at the second spot.
    Arrow([Spot; 2], Role),
    Dot(Spot, Role),
    Face(Vec<Spot>, Fill),
    /// A formula, centred on its spot.
    Label(Spot, String),
    /// The same in smaller type.
    SmallLabel(Spot, String),
    /// The same on a plate that hides what is beneath.
    Plate(Spot, String, Role),
}

/// The sample that starts a line of the key.
#[derive(Clone, Copy)]
pub enum Symbol {
    /// The curve at this position, among several or alone.
    Curve {
        position: usize,
        is_numbered: bool,
    },
    Dot(Role),
    Cell,
    Corner,
    Arrow,
}

pub struct KeyLine {
    pub symbol: Option<Symbol>,
    pub text: String,
}

/// A numbered edge of the frame.
pub struct Axis {
    pub name: String,
    pub ticks: Vec<Tick>,
}

pub struct Tick {
    pub value: f64,
    pub text: String,
}

impl Axis {
    /// With round values from `low` to `high`, which are at least `finest` apart.
    pub fn new(name: &str, [low, high]: [f64; 2], finest: f64) -> Self {
        let least = ((high - low) / MOST_STEPS).max(finest);
        let unit = 10f64.powf(least.log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|factor| factor * unit);
        let step = steps.into_iter().find(|&step| step >= least);
        let step = step.unwrap_or(10.0 * unit);
        let values = (0..=MOST_STEPS as u32).map(|i| ((low / step).ceil() + f64::from(i)) * step);
        let tick = |value: f64| Tick {
            value,
            text: rounded(value, step),
        };
        Axis {
            name: name.into(),
            ticks: values.filter(|&value| value <= high).map(tick).collect(),
        }
    }
}

/// The shortest decimal that has the digits of `value` down to the first of `resolution`.
pub fn rounded(value: f64, resolution: f64) -> String {
    if value.abs() < resolution / 2.0 {
        return "0".into();
    }
    let digits = value.abs().log10().floor() - resolution.log10().floor();
    let digits = digits.clamp(0.0, 15.0) as usize;
    let short: f64 = format!("{value:.digits$e}").parse().unwrap_or(value);
    let plain = format!("{short}");
    let scientific = format!("{short:e}");
    if plain.len() > LONGEST_PLAIN.max(scientific.len()) {
        scientific
    } else {
        plain
    }
}

pub struct Scene {
    pub window: Window,
    /// The width over the height.
    pub aspect: f64,
    /// Across and up, if the scene has a frame.
    pub axes: Option<[Axis; 2]>,
    pub shapes: Vec<Shape>,
    pub key: Vec<KeyLine>,
    /// For a terminal, where characters show it better than dots.
    pub as_text: Option<Vec<String>>,
}

impl Scene {
    /// Empty and square.
    pub fn new(window: Window) -> Self {
        debug_assert!(window.is_sound());
        Scene {
            window,
            aspect: 1.0,
            axes: None,
            shapes: Vec::new(),
            key: Vec::new(),
            as_text: None,
        }
    }

    /// With a frame, whose ticks are at least `finest` apart.
    pub fn framed(window: Window, names: [&str; 2], finest: [f64; 2]) -> Self {
        let axis = |i: usize| Axis::new(names[i], [window.low[i], window.high[i]], finest[i]);
        Scene {
            axes: Some([axis(0), axis(1)]),
            ..Scene::new(window)
        }
    }

    /// Adds a line to the key that says what a symbol means.
    pub fn explain(&mut self, symbol: Symbol, text: String) {
        let symbol = Some(symbol);
        self.key.push(KeyLine { symbol, text });
    }

    /// Adds a line without a symbol to the key.
    pub fn say(&mut self, text: String) {
        self.key.push(KeyLine { symbol: None, text });
    }
}

#[test]
fn ticks_are_round_and_differ() {
    let texts = |ends, finest| {
        let ticks = Axis::new("x", ends, finest).ticks.into_iter();
        itertools::join(ticks.map(|tick| tick.text), " ")
    };
    assert_eq!(texts([-0.31, 0.35], 0.0), "-0.3 -0.2 -0.1 0 0.1 0.2 0.3");
    assert_eq!(texts([-0.2, 2.2], 1.0), "0 1 2");
    assert_eq!(texts([999999.5, 1000001.5], 1.0), "1000000 1000001");
    assert_eq!(texts([0.0, 2.5e20], 1e20), "0 1e20 2e20");
}
