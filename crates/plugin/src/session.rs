//! A separator together with what it borrows, so that it outlives the call that opened it.

use std::sync::Arc;

use triplab_core::{Context, Instance, Options, Point, Row, Shape, Stage};

/// Gives the rows that a point violates.
pub(crate) type Separate<'a, E> = Box<dyn FnMut(&Point, Stage) -> Result<Vec<Row>, E> + Send + 'a>;

pub(crate) struct Session<E: 'static> {
    // Fields are dropped in order, so the separator goes before what it borrows.
    separate: Separate<'static, E>,
    /// Unlike a box, an `Arc` may be moved while its content is borrowed.
    _borrowed: Arc<(Instance, Options, Shape)>,
}

impl<E> Session<E> {
    pub(crate) fn open(
        instance: Instance,
        options: Options,
        shape: Shape,
        separator: impl for<'a> FnOnce(Context<'a>) -> Result<Separate<'a, E>, E>,
    ) -> Result<Self, E> {
        let borrowed = Arc::new((instance, options, shape));
        // SAFETY: the content stays where it is until the separator is dropped. `separator` works for any lifetime,
        // so it can keep the references nowhere else.
        let (instance, options, shape) = unsafe { &*Arc::as_ptr(&borrowed) };
        Ok(Self { separate: separator(Context::new(instance, options, shape))?, _borrowed: borrowed })
    }

    pub(crate) fn separate(&mut self, point: &Point, stage: Stage) -> Result<Vec<Row>, E> {
        (self.separate)(point, stage)
    }
}
