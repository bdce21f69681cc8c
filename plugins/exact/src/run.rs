//! What every part of a proof works with: the instance, the limits, and the best results so far.

use std::collections::BTreeMap;

use triplab_core::{Instance, LogLevel, Monitor, Request, Tick};

use crate::column::ColumnKind;
use crate::extensions::Extensions;
use crate::improvement::Turns;
use crate::limits::{Clock, Halt, MemoryLimits};
use crate::node::Node;
use crate::progress::Progress;
use crate::settings::Settings;

/// The LP's unit of cost is the median arc over this, which is about 1 in Solomon's instances.
const UNITS_AN_ARC: f64 = 30.0;

pub(crate) struct Run<'a> {
    pub instance: &'a Instance,
    pub settings: Settings,
    /// That of the tree at work.
    pub kind: ColumnKind,
    pub clock: &'a Clock<'a>,
    pub memory: MemoryLimits,
    pub extensions: Extensions<'a>,
    pub progress: Progress<'a>,
    /// A small cost, in ticks. Gaps and tolerances are measured in it.
    pub unit: f64,
    pub longest_arc: f64,
    /// Every prize is worth more than any trip to one customer.
    pub serving_comes_first: bool,
    /// The effort of that tree's LPs so far, in moves of a label.
    pub lp_work: u64,
    pub nodes: u64,
    pub statistics: BTreeMap<String, f64>,
    /// The least bound of the nodes other than the one being explored.
    pub bound_elsewhere: Tick,
    /// Every solution with the fleet of the node being explored costs less than this.
    pub ceiling: Tick,
    turns: Turns<'a>,
    monitor: &'a dyn Monitor,
}

impl<'a> Run<'a> {
    pub fn new(
        request: &Request<'a>,
        settings: Settings,
        progress: Progress<'a>,
        turns: Turns<'a>,
        clock: &'a Clock<'a>,
        monitor: &'a dyn Monitor,
    ) -> Self {
        let instance = request.instance;
        let mut distances = instance.distance.cells().to_vec();
        distances.sort_unstable();
        let longest_arc = distances[distances.len() - 1];
        let least_prize = instance.nodes.iter().filter_map(|node| node.prize).min();
        let serving_comes_first = least_prize.is_some_and(|prize| prize > 2 * longest_arc);
        Self {
            instance,
            settings,
            kind: ColumnKind::Days,
            clock,
            memory: MemoryLimits::new(settings.memory),
            extensions: Extensions::new(request, monitor),
            progress,
            unit: (distances[distances.len() / 2] as f64 / UNITS_AN_ARC).max(1.0),
            longest_arc: longest_arc as f64,
            serving_comes_first,
            lp_work: 0,
            nodes: 0,
            statistics: BTreeMap::new(),
            bound_elsewhere: 0,
            ceiling: Tick::MAX,
            turns,
            monitor,
        }
    }

    /// The node being explored is settled once its bound reaches this.
    pub fn cutoff(&self) -> Tick {
        self.progress.cutoff().min(self.ceiling)
    }

    /// What a value lacks of a `goal`, as far as that is worth measuring progress against: an arc at most.
    pub fn gap(&self, value: f64, goal: Tick) -> f64 {
        (goal as f64 - value).clamp(1.0, UNITS_AN_ARC * self.unit)
    }

    /// Raises the bound of the node being explored, and with it that of the whole search.
    pub fn raise(&mut self, node: &mut Node, bound: Tick) {
        node.bound = node.bound.max(bound);
        if node.bound >= self.ceiling {
            // It has no solution at all.
            node.bound = node.bound.max(self.progress.cutoff());
        }
        self.progress.raise(node.bound.min(self.bound_elsewhere));
    }

    /// Gives the heuristic its turn if one is due, and takes in what it has found.
    pub fn hear_heuristic(&mut self) -> Result<(), Halt> {
        self.turns.take_if_due(self.progress.gap());
        Ok(self.progress.catch_up()?)
    }

    pub fn count(&mut self, what: &str, more: usize) {
        *self.statistics.entry(what.into()).or_default() += more as f64;
    }

    pub fn log(&self, line: &str) {
        self.monitor.log(LogLevel::Debug, line);
    }
}
