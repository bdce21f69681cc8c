//! The plugin's options.

use triplab_core::{Description, OptionSpec, OptionType, Request};

const NEIGHBOURS: i64 = 12;
const MEGABYTES: i64 = 2000;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub cuts: bool,
    pub enumeration: bool,
    pub improve: bool,
    pub neighbours: usize,
    pub root_only: bool,
    /// In bytes.
    pub memory: u64,
}

impl Settings {
    pub fn declare(description: Description) -> Description {
        let flag = |name, help| OptionSpec::new(name, OptionType::Flag, help).default(true);
        let count =
            |name, default: i64, help| OptionSpec::new(name, OptionType::Count, help).default(default);
        description
            .option(flag("cuts", "add rounded capacity cuts"))
            .option(flag(
                "enumeration",
                "settle a node by listing the days within its gap, where they are few",
            ))
            .option(flag(
                "improve",
                "run the heuristic beside the proof, and in any time that the proof leaves",
            ))
            .option(count("neighbours", NEIGHBOURS, "the size to which a node's ng-neighbourhood may grow"))
            .option(count(
                "memory",
                MEGABYTES,
                "megabytes to stay within, if the run's own limit is not lower",
            ))
    }

    pub fn new(request: &Request<'_>) -> Self {
        let options = request.options;
        let flag = |name| options.get(name).is_none() || options.flag(name);
        let memory = options.count("memory").unwrap_or(MEGABYTES as u64).saturating_mul(1_000_000);
        Self {
            cuts: flag("cuts"),
            enumeration: flag("enumeration"),
            improve: flag("improve") && !request.root_only && !request.as_start,
            neighbours: options.count("neighbours").unwrap_or(NEIGHBOURS as u64) as usize,
            root_only: request.root_only,
            memory: memory.min(request.budget.memory.unwrap_or(u64::MAX)),
        }
    }
}
