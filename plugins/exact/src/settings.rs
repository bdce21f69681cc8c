//! The plugin's options.

use triplab_core::{Description, Error, OptionSpec, OptionType, Options, Request, Result};

use crate::column::ColumnKind;

/// Larger neighbourhoods seldom raise the bound, and each neighbour can double the labels.
const NEIGHBOURS: i64 = 12;
const MEGABYTES: i64 = 2000;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// `None` leaves the choice to the instance's numbers.
    pub columns: Option<ColumnKind>,
    pub capacity_cuts: bool,
    pub subset_rows: bool,
    pub enumeration: bool,
    pub list_size: usize,
    pub depth_first: bool,
    pub improve: bool,
    pub neighbours: usize,
    pub root_only: bool,
    /// In bytes.
    pub memory: u64,
}

impl Settings {
    pub fn declare(description: Description) -> Description {
        let flag = |name, help| OptionSpec::new(name, OptionType::Flag, help).default(true);
        let count = |name, help| OptionSpec::new(name, OptionType::Count, help);
        let columns = "what a column is: `days`, `trips`, or `auto` to choose from the instance";
        description
            .option(OptionSpec::new("columns", OptionType::Text, columns).default("auto"))
            .option(flag("cuts", "add rounded capacity cuts"))
            .option(flag("subset-rows", "add subset-row cuts, and on a list other rank-1 cuts"))
            .option(flag(
                "enumeration",
                "settle a node by listing the columns within its gap, where they are few",
            ))
            .option(count("list-size", "the most columns in such a list. Default: as many as fit in memory"))
            .option(flag("depth-first", "search a list of days with no LP first"))
            .option(flag(
                "improve",
                "run the heuristic beside the proof, and in any time that the proof leaves",
            ))
            .option(
                count("neighbours", "the size to which a node's ng-neighbourhood may grow")
                    .default(NEIGHBOURS),
            )
            .option(
                count("memory", "megabytes to stay within, if the run's own limit is not lower")
                    .default(MEGABYTES),
            )
    }

    pub fn new(request: &Request<'_>) -> Result<Self> {
        let options = request.options;
        let flag = |name| options.get(name).is_none() || options.flag(name);
        let memory = options.count("memory").unwrap_or(MEGABYTES as u64).saturating_mul(1_000_000);
        let columns = Self::columns(options)?;
        let needs_reloads = request.terms.iter().any(|term| term == "reload");
        if needs_reloads && columns == Some(ColumnKind::Trips) {
            return Err(Error::unsupported(
                "an extension names `reload`, which exact's `columns=trips` lacks",
            ));
        }
        Ok(Self {
            columns: if needs_reloads { Some(ColumnKind::Days) } else { columns },
            capacity_cuts: flag("cuts"),
            subset_rows: flag("subset-rows"),
            enumeration: flag("enumeration"),
            list_size: options.count("list-size").map_or(usize::MAX, |size| size as usize),
            depth_first: flag("depth-first"),
            improve: flag("improve") && !request.root_only && !request.as_start,
            neighbours: options.count("neighbours").unwrap_or(NEIGHBOURS as u64) as usize,
            root_only: request.root_only,
            memory: memory.min(request.budget.memory.unwrap_or(u64::MAX)),
        })
    }

    pub fn columns(options: &Options) -> Result<Option<ColumnKind>> {
        match options.text("columns") {
            None | Some("auto") => Ok(None),
            Some("days") => Ok(Some(ColumnKind::Days)),
            Some("trips") => Ok(Some(ColumnKind::Trips)),
            Some(other) => {
                Err(Error::input(format!("`columns` is `{other}`, but must be auto, days or trips")))
            }
        }
    }
}
