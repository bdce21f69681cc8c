//! The matrices of distances and travel times, in millionths of a unit.

use serde::{Deserialize, Serialize};

use crate::resolve::{amount, blame};
use crate::ticks::micros;
use crate::{Error, InstanceData, MAX_MAGNITUDE, Matrix, Result, Rounding, Scale, Stop, Tick};

/// Which way a number goes when it lies between two ticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Round {
    /// To the lower.
    Down,
    /// To the nearer, half up.
    Nearest,
    /// To the higher.
    Up,
}

/// How a file rounds its distances. It need not be one of the named [`Rounding`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Precision {
    /// The decimals that are kept, at most 6.
    pub decimals: u32,
    /// Which way the rest goes.
    pub round: Round,
}

impl Precision {
    /// Rounds to so many `decimals`.
    pub fn new(decimals: u32, round: Round) -> Self {
        Self { decimals, round }
    }

    /// The rounding that does the same, if there is one.
    pub(crate) fn name(self) -> Option<Rounding> {
        Rounding::ALL.iter().copied().find(|rounding| Self::from(*rounding) == self)
    }

    /// The way to a whole millionth from which [`Self::apply`] gives the right result. Rounding to the nearest
    /// twice would take 0.4999996 to 1.
    fn first_round(self) -> Round {
        match self.round {
            Round::Nearest if Scale::with_decimals(self.decimals).step() > 1 => Round::Down,
            round => round,
        }
    }

    fn apply(self, matrix: &mut Matrix) {
        let scale = Scale::with_decimals(self.decimals);
        let step = scale.step();
        let offset = match self.round {
            Round::Down => 0,
            Round::Nearest => step / 2,
            Round::Up => step - 1,
        };
        if step > 1 {
            matrix.cells_mut().iter_mut().for_each(|cell| *cell = scale.whole_ticks(*cell + offset) * step);
        }
    }
}

impl From<Rounding> for Precision {
    fn from(rounding: Rounding) -> Self {
        match rounding {
            Rounding::Trunc1 => Self::new(1, Round::Down),
            Rounding::Trunc2 => Self::new(2, Round::Down),
            Rounding::Nearest => Self::new(0, Round::Nearest),
            Rounding::Exact => Self::new(6, Round::Nearest),
        }
    }
}

/// The distances between the kept `stops`. With no `precision`, a matrix is taken as given.
pub(crate) fn distances(data: &InstanceData, stops: &[Stop], precision: Option<Precision>) -> Result<Matrix> {
    let precision = precision.unwrap_or(Precision::new(6, Round::Up));
    let round = precision.first_round();
    let mut distance = match &data.distances {
        Some(cells) => matrix("the distance", cells, data.stops.len(), stops.len(), round)?,
        None => euclidean(stops, round)?,
    };
    precision.apply(&mut distance);
    Ok(distance)
}

/// The top left `kept` rows and columns of a file's matrix of `size`, with a diagonal of 0.
pub(crate) fn matrix(what: &str, cells: &[f64], size: usize, kept: usize, round: Round) -> Result<Matrix> {
    if cells.len() != size * size {
        return Err(Error::input(format!("a matrix has {} cells, but there are {size} stops", cells.len())));
    }
    let mut fault = None;
    let matrix = Matrix::from_fn(kept, |i, j| {
        if i == j || fault.is_some() {
            return 0;
        }
        amount(what, cells[i * size + j], round).unwrap_or_else(|error| {
            fault = Some(error.about(format!("from stop {i} to stop {j}")));
            0
        })
    });
    fault.map_or(Ok(matrix), Err)
}

/// The root is an integer one, so 5 is never 4.9.
fn euclidean(stops: &[Stop], round: Round) -> Result<Matrix> {
    let point = |(index, stop): (usize, &Stop)| match stop.position {
        Some(position) if position.iter().all(|x| x.abs() <= MAX_MAGNITUDE) => {
            Ok(position.map(|x| micros(x, Round::Nearest)))
        }
        Some(_) => Err(blame(index, stop, Error::input(format!("a coordinate is beyond {MAX_MAGNITUDE:e}")))),
        None => Err(blame(index, stop, Error::input("it has no position, and there is no distance matrix"))),
    };
    let points = stops.iter().enumerate().map(point).collect::<Result<Vec<_>>>()?;
    Ok(Matrix::from_fn(points.len(), |i, j| {
        hypotenuse(points[i][0] - points[j][0], points[i][1] - points[j][1], round)
    }))
}

fn hypotenuse(dx: Tick, dy: Tick, round: Round) -> Tick {
    let squared = |side: Tick| i128::from(side) * i128::from(side);
    let square = squared(dx) + squared(dy);
    // The float's root is many times quicker than the integer's, and nearly always the same.
    let mut root = (dx as f64 * dx as f64 + dy as f64 * dy as f64).sqrt() as Tick;
    if squared(root) > square || squared(root + 1) <= square {
        root = square.isqrt() as Tick;
    }
    let excess = square - squared(root);
    match round {
        Round::Down => root,
        Round::Nearest => root + Tick::from(excess > i128::from(root)),
        Round::Up => root + Tick::from(excess > 0),
    }
}
