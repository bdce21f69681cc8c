//! A plugin that is ready to call, and where it came from.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use triplab_core::{Description, Error, Implementation, Result};

use super::library;
use super::proxy::{Proxy, Unreported, subject};
use crate::Carried;
use crate::abi::{Lent, Table};

/// Where a plugin came from. Another process gets the same plugin from [`Registry::open`](super::Registry::open).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Origin {
    /// A shared library, by its absolute path.
    File(PathBuf),
    /// The program itself, which carries a plugin of this name.
    Carried(String),
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(file) => file.display().fmt(f),
            Self::Carried(_) => f.pad("built in"),
        }
    }
}

/// A plugin that is ready to call. A panic or a malformed answer in any call comes back as an error.
#[derive(Clone)]
pub struct Loaded {
    /// The plugin, behind its trait.
    pub implementation: Implementation,
    /// What it says about itself.
    pub description: Description,
    /// Where it came from.
    pub origin: Origin,
    code_hash: Arc<OnceLock<Result<String>>>,
    unreported: Unreported,
}

impl Loaded {
    fn new(table: Table, file: Option<&Path>, code_hash: Option<&str>) -> Result<Self> {
        let kind = table.kind().map_err(|error| error.about(subject(file)))?;
        let unreported = Unreported::default();
        let (implementation, description) = Proxy::open(Arc::new(table), kind, file, unreported.clone())?;
        let origin = file.map_or(Origin::Carried(description.name.clone()), |file| Origin::File(file.into()));
        let code_hash = Arc::new(code_hash.map(|hash| OnceLock::from(Ok(hash.into()))).unwrap_or_default());
        Ok(Self { implementation, description, origin, code_hash, unreported })
    }

    pub(super) fn from_file(file: &Path) -> Result<Self> {
        Self::new(library::table(file)?, Some(file), None)
    }

    pub(super) fn from_carried(carried: &Carried) -> Result<Self> {
        Self::new(Lent::of(carried.table).read().expect("a reference is not null"), None, carried.code)
    }

    /// The first fault in [`recognises`](triplab_core::InstanceSource::recognises), which can only say no.
    pub fn unreported_fault(&self) -> Option<&Error> {
        self.unreported.get()
    }

    /// A hash that changes when the plugin's code does: of a library, the SHA-256 of its file, in hexadecimal.
    pub fn code_hash(&self) -> Result<String> {
        static PROGRAM: OnceLock<Result<String>> = OnceLock::new();
        let program = || {
            let cause = |cause| Error::failed(format!("cannot find the running program: {cause}"));
            hash_file(&std::env::current_exe().map_err(cause)?)
        };
        let hash = self.code_hash.get_or_init(|| match &self.origin {
            Origin::File(file) => hash_file(file),
            Origin::Carried(_) => PROGRAM.get_or_init(program).clone(),
        });
        hash.clone()
    }
}

impl fmt::Debug for Loaded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.description.name, self.origin)
    }
}

fn hash_file(file: &Path) -> Result<String> {
    let bytes =
        std::fs::read(file).map_err(|cause| Error::failed(cause.to_string()).about(file.display()))?;
    Ok(Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect())
}
