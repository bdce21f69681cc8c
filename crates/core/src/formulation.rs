use crate::{Context, Error, Instance, Model, Options, Plugin, Point, Result, Separator, Solution};

/// Writes an instance as a [`Model`], and translates between the model's points and solutions.
pub trait Formulation: Plugin {
    /// Refuses at once an instance whose model would be too large. Called before any run starts.
    fn admit(&self, _instance: &Instance, _options: &Options) -> Result<()> {
        Ok(())
    }

    /// The model, with a column or a definition for every index of every term that the description offers.
    fn build(&self, instance: &Instance, options: &Options) -> Result<Model>;

    /// The separator of one run. Called only if the description says that the formulation separates or is lazy.
    fn separator<'a>(&'a self, _context: Context<'a>) -> Result<Box<dyn Separator + 'a>> {
        Err(Error::failed("it is declared to add rows as it goes, but has no separator"))
    }

    /// The solution that an integer point stands for. The checker judges it, so it need not be feasible.
    fn decode(&self, instance: &Instance, options: &Options, point: &Point) -> Result<Solution>;

    /// The columns' values for a feasible solution, or `None` if the model cannot hold it.
    fn encode(
        &self,
        _instance: &Instance,
        _options: &Options,
        _solution: &Solution,
    ) -> Result<Option<Point>> {
        Ok(None)
    }
}
