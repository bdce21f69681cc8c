use std::fmt;

use crate::{Column, Instance, Options, Plugin, Point, Result, Separator, Shape, Solution, Stage, Term};

/// Changes a model through named [`Term`]s, so that one inequality serves every formulation that has them.
pub trait Extension: Plugin {
    /// Refuses an instance that the options do not suit. Called before any run starts.
    fn admit(&self, _instance: &Instance, _options: &Options) -> Result<()> {
        Ok(())
    }

    /// What to add before solving. The host has dropped the families of rows that the description replaces.
    fn extend(&self, _context: &Context<'_>) -> Result<Changes> {
        Ok(Changes::default())
    }

    /// Rows that a point violates. Called only if the description says that it separates or is lazy.
    fn separate(&self, _context: &Context<'_>, _point: &Point) -> Result<Vec<Row>> {
        Ok(Vec::new())
    }

    /// The separator of one run. Write your own to keep state, or to know the [`Stage`] of each point.
    fn separator<'a>(&'a self, context: Context<'a>) -> Result<Box<dyn Separator + 'a>> {
        Ok(Box::new(move |point: &Point, _: Stage| self.separate(&context, point)))
    }

    /// An equally good start that this extension does not cut off, such as one with its vehicles in order.
    fn arrange(&self, _context: &Context<'_>, start: Solution) -> Result<Solution> {
        Ok(start)
    }

    /// The values of this extension's own variables in the start, whose other terms `point` gives.
    fn complete(&self, _context: &Context<'_>, _start: &Solution, _point: &Point) -> Result<Point> {
        Ok(Point::default())
    }
}

/// What an extension works from.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Context<'a> {
    /// The problem, in ticks. Rows are in its own units: convert with its scales.
    pub instance: &'a Instance,
    /// The extension's options.
    pub options: &'a Options,
    /// What the formulation says about the model.
    pub shape: &'a Shape,
}

impl<'a> Context<'a> {
    /// The context of one call.
    pub fn new(instance: &'a Instance, options: &'a Options, shape: &'a Shape) -> Self {
        Self { instance, options, shape }
    }
}

/// What an extension adds to a model.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Changes {
    /// New variables, at no cost, which this extension's rows may use by name.
    pub columns: Vec<Column>,
    /// New rows. One that bounds a single column, or holds a sum of columns at 0, tightens their bounds instead.
    pub rows: Vec<Row>,
    /// The solver branches first on the integer columns of the terms with the highest numbers. The default is 0.
    pub priorities: Vec<(Term, i32)>,
}

impl From<Vec<Row>> for Changes {
    fn from(rows: Vec<Row>) -> Self {
        Self { rows, ..Self::default() }
    }
}

/// A linear expression over terms, from which to make a [`Row`].
///
/// ```
/// use triplab_core::{Sum, Term};
///
/// let row = Sum::of([Term::arc(1, 2), Term::arc(2, 1)]).at_most(1.0, Term::new("two_cycle", [1, 2]));
/// assert_eq!(row.to_string(), "two_cycle(1,2): arc(1,2) + arc(2,1) <= 1");
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sum(Vec<(Term, f64)>);

impl Sum {
    /// The sum of these terms, each once.
    pub fn of(terms: impl IntoIterator<Item = Term>) -> Self {
        terms.into_iter().map(|term| (term, 1.0)).collect()
    }

    /// This sum plus `coefficient · term`.
    pub fn plus(mut self, coefficient: f64, term: Term) -> Self {
        self.0.push((term, coefficient));
        self
    }

    /// The row `self ≤ upper`.
    pub fn at_most(self, upper: f64, name: Term) -> Row {
        self.between(f64::NEG_INFINITY, upper, name)
    }

    /// The row `self ≥ lower`.
    pub fn at_least(self, lower: f64, name: Term) -> Row {
        self.between(lower, f64::INFINITY, name)
    }

    /// The row `lower ≤ self ≤ upper`.
    pub fn between(self, lower: f64, upper: f64, name: Term) -> Row {
        Row { name, terms: self.0, lower, upper }
    }
}

impl FromIterator<(Term, f64)> for Sum {
    fn from_iter<I: IntoIterator<Item = (Term, f64)>>(terms: I) -> Self {
        Self(terms.into_iter().collect())
    }
}

impl Extend<(Term, f64)> for Sum {
    fn extend<I: IntoIterator<Item = (Term, f64)>>(&mut self, terms: I) {
        self.0.extend(terms);
    }
}

/// `lower ≤ Σ coefficient · term ≤ upper`, in the instance's units. Make one from a [`Sum`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// Its name, for exported files and counter-examples.
    pub name: Term,
    /// Its terms, each with its coefficient.
    pub terms: Vec<(Term, f64)>,
    /// The left side, or minus infinity.
    pub lower: f64,
    /// The right side, or infinity.
    pub upper: f64,
}

impl Row {
    /// The sum at a point.
    pub fn activity(&self, point: &Point) -> f64 {
        self.terms.iter().map(|(term, coefficient)| coefficient * point.get(*term)).sum()
    }

    /// By how much a point misses the row: 0 or less if it holds.
    pub fn violation(&self, point: &Point) -> f64 {
        let activity = self.activity(point);
        (self.lower - activity).max(activity - self.upper)
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:", self.name)?;
        if self.lower.is_finite() && self.upper.is_finite() && self.lower != self.upper {
            write!(f, " {} <=", self.lower)?;
        }
        for (index, (term, coefficient)) in self.terms.iter().enumerate() {
            let sign = if *coefficient < 0.0 { " -" } else { ["", " +"][usize::from(index > 0)] };
            match coefficient.abs() {
                1.0 => write!(f, "{sign} {term}")?,
                size => write!(f, "{sign} {size} {term}")?,
            }
        }
        if self.terms.is_empty() {
            write!(f, " 0")?;
        }
        match self.upper {
            upper if upper == self.lower => write!(f, " = {upper}"),
            upper if upper.is_finite() => write!(f, " <= {upper}"),
            _ => write!(f, " >= {}", self.lower),
        }
    }
}
