//! `triplab export`: a method's model as a file for any solver.

use std::path::PathBuf;

use clap::Args;
use triplab_export::Format;

use crate::failure::{Failure, Result};
use crate::method::MethodFlags;
use crate::output;
use crate::problem::{self, Input};
use crate::table::{counted, labelled};

#[derive(Args)]
pub(crate) struct Export {
    /// The file to write: model.lp or model.mps
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    method: MethodFlags,
}

impl Export {
    pub(crate) fn execute(self) -> Result {
        let unknown = || Failure::input(format!("{}: the name must end in .lp or .mps", self.out.display()));
        let format = Format::of(&self.out).ok_or_else(unknown)?;
        output::check_destination(&self.out, &self.input.file)?;
        let problem = self.input.load(Default::default())?;
        let (_, method) = self.method.resolve("paper", &problem)?;
        let model = method.model(&problem.instance)?;
        output::save(&self.out, &triplab_export::write(&model, format))?;

        let size =
            format!("{}, {}", counted(model.rows().len(), "row"), counted(model.columns.len(), "column"));
        let mut lines = vec![
            ("instance", problem::describe(&problem.instance, &problem.options)),
            ("model", format!("{size}, in {}", self.out.display())),
        ];
        for about in method.parts().into_iter().map(|part| &part.description) {
            let name = &about.name;
            if about.lazy {
                let lack = "so a solution of the file need not be one of the problem";
                lines.push(("note", format!("the lazy rows of {name} are not in the file, {lack}")));
            } else if about.separates {
                lines.push((
                    "note",
                    format!("the cuts that {name} separates during a run are not in the file"),
                ));
            }
        }
        if let Some(why) = &model.shape.restriction {
            lines.push(("note", format!("{why}, so the model's bound says nothing about the problem")));
        }
        output::print(labelled(&lines))
    }
}
