//! What can be said of a run or a study beyond [`SingleRun`](crate::SingleRun), [`Overrides`] and
//! [`Selection`](crate::Selection). Callers write those three out field by field, so they never gain one.

use std::path::{Path, PathBuf};

use triplab_plugin::{Carried, Registry};
use triplab_record::SearchSettings;

use crate::Overrides;

/// Where methods run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Workers {
    /// In processes of the running program, which calls [`serve`](crate::serve) under
    /// [`WORKER_COMMAND`](crate::WORKER_COMMAND).
    #[default]
    ThisProgram,
    /// In processes of this `triplab` executable, which has to be built from the same source.
    Program(PathBuf),
    /// On threads of this process. Nothing contains a crash or a hang, and memory is not measured.
    InProcess,
}

impl Workers {
    /// The executable that runs now. The link leads to it even after a rebuild has replaced its file.
    pub const RUNNING_PROGRAM: &str = "/proc/self/exe";

    /// The plugins within reach, as [`Registry::new`] finds them.
    pub fn registry(&self, search_path: &[PathBuf], carried: &[Carried]) -> Registry {
        let registry = Registry::new(search_path, carried);
        match self {
            Self::Program(program) => registry.contained(program),
            // A program that serves only workers, as 0.1 asked of it, has no `plugins serve`.
            Self::ThisProgram | Self::InProcess => registry,
        }
    }

    pub(crate) fn program(&self) -> Option<&Path> {
        match self {
            Self::ThisProgram => Some(Path::new(Self::RUNNING_PROGRAM)),
            Self::Program(program) => Some(program),
            Self::InProcess => None,
        }
    }
}

/// The rest of a [`SingleRun`](crate::SingleRun).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunSettings {
    /// The method's settings that belong to no plugin.
    pub search: SearchSettings,
    /// Where it runs.
    pub workers: Workers,
    /// What reading the instance has taken of the time limit.
    pub seconds_spent: f64,
}

/// All that a caller can say of a study.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct StudySettings {
    /// What takes the config's place.
    pub overrides: Overrides,
    /// Where its methods run.
    pub workers: Workers,
    /// Where to look for plugins after the config's `plugin-path`.
    pub plugin_path: Vec<PathBuf>,
}
