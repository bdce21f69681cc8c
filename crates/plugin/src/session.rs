//! A Rust plugin's separator, together with what it borrows, so that it outlives the call that opened it.

use std::sync::Arc;

use triplab_core::{Context, Instance, Options, Point, Result, Row, Separator, Shape, Stage};

use crate::guest::{Exported, wrong_kind};

pub(crate) struct Session {
    // Fields are dropped in order, so the separator goes before what it borrows.
    separator: Box<dyn Separator>,
    /// Unlike a box, an `Arc` may be moved while its content is borrowed.
    _borrowed: Arc<(Instance, Options, Shape)>,
}

impl Session {
    pub(crate) fn open(plugin: Exported, instance: Instance, options: Options, shape: Shape) -> Result<Self> {
        let borrowed = Arc::new((instance, options, shape));
        // SAFETY: the content stays where it is until the separator is dropped. The plugin's method works for any
        // lifetime, so it can keep the references nowhere else.
        let (instance, options, shape) = unsafe { &*Arc::as_ptr(&borrowed) };
        let context = Context::new(instance, options, shape);
        let separator = match plugin {
            Exported::Extension(plugin) => plugin.separator(context)?,
            Exported::Formulation(plugin) => plugin.separator(context)?,
            _ => return Err(wrong_kind()),
        };
        Ok(Self { separator, _borrowed: borrowed })
    }

    pub(crate) fn separate(&mut self, point: &Point, stage: Stage) -> Result<Vec<Row>> {
        self.separator.separate(point, stage)
    }
}
