//! The tree: nodes are taken in order of their bounds, and each is settled or split.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;

use triplab_core::{Instance, LogLevel, Monitor, Stage, Tick};

use crate::branching;
use crate::closing::Attempts;
use crate::column::Column;
use crate::extensions::Extensions;
use crate::flow::Flow;
use crate::generation::Relaxation;
use crate::improvement::Turns;
use crate::limits::{Allowance, Clock, Halt, Room};
use crate::master::Duals;
use crate::node::Node;
use crate::pricing::{Direction, Neighbourhoods, Network};
use crate::progress::Progress;
use crate::quick_bound::{QuickBound, max_vehicles};
use crate::settings::Settings;

/// Neighbourhoods grow only while an exact pricing takes fewer labels.
const EASY_PRICING: usize = 30_000;
/// A node is split once a round of cuts and neighbours closes less than this share of its gap.
const STALL: f64 = 0.05;
/// The extensions' rows get so many rounds in a row that stall, since a degenerate LP often takes a few to move.
const STALLED_ROUNDS: usize = 3;
const MIN_VIOLATION: f64 = 0.05;

pub(crate) struct Search<'a> {
    pub instance: &'a Instance,
    pub clock: &'a Clock<'a>,
    pub progress: Progress<'a>,
    pub room: Room,
    pub forward: Network,
    pub backward: Network,
    pub neighbourhoods: Neighbourhoods,
    /// A small cost, in ticks: a thirtieth of the median arc.
    pub unit: f64,
    /// The effort of pricing and LPs so far, in moves of a label.
    pub work: u64,
    /// The size of the last exact pricing.
    pub exact_labels: usize,
    pub attempts: Attempts,
    pub statistics: BTreeMap<String, f64>,
    pub nodes: u64,
    /// The least bound of a root at the time of its branching.
    least_branched: Tick,
    /// The bound of the node being explored, if it is a root.
    current_root: Option<Tick>,
    extensions: Extensions<'a>,
    pub turns: Turns<'a>,
    pub settings: Settings,
    monitor: &'a dyn Monitor,
    /// By bound, then the newest first.
    open: BTreeMap<(Tick, Reverse<u64>), Node>,
    created: u64,
}

impl<'a> Search<'a> {
    pub fn new(
        progress: Progress<'a>,
        settings: Settings,
        extensions: Extensions<'a>,
        turns: Turns<'a>,
        clock: &'a Clock<'a>,
        monitor: &'a dyn Monitor,
    ) -> Self {
        let instance = progress.instance;
        // Where vehicles are free and plenty, each trip may as well have its own.
        let plenty = instance.vehicle_cost == 0 && max_vehicles(instance) == instance.customer_count();
        let reloads = !instance.single_trip && !plenty;
        let mut distances = instance.distance.cells().to_vec();
        distances.sort_unstable();
        Self {
            instance,
            clock,
            progress,
            room: Room::new(settings.memory),
            forward: Network::new(instance, Direction::Forward, reloads),
            backward: Network::new(instance, Direction::Backward, reloads),
            neighbourhoods: Neighbourhoods::nearest(instance, settings.neighbours.min(4)),
            unit: (distances[distances.len() / 2] as f64 / 30.0).max(1.0),
            work: 0,
            exact_labels: 0,
            attempts: Attempts::default(),
            statistics: BTreeMap::new(),
            nodes: 0,
            least_branched: Tick::MAX,
            current_root: None,
            extensions,
            turns,
            monitor,
            settings,
            open: BTreeMap::new(),
            created: 0,
        }
    }

    /// Searches until the bound meets the cutoff.
    pub fn run(&mut self, quick: &QuickBound) -> Result<(), Halt> {
        self.plant(quick);
        while let Some((_, mut node)) = self.open.pop_first() {
            let affordable =
                (self.progress.cutoff() - 1 - quick.distance).checked_div(self.instance.vehicle_cost);
            node.max_vehicles =
                node.max_vehicles.min(affordable.map_or(usize::MAX, |count| count.max(0) as usize));
            node.bound = node.bound.max(quick.cost(self.instance, node.min_vehicles));
            self.raise(&mut node, 0);
            if node.bound < self.progress.cutoff() {
                self.nodes += 1;
                self.explore(&mut node)?.into_iter().flatten().for_each(|child| self.push(child));
            }
            if self.open.len() > self.room.open_nodes {
                return Err(Halt::Memory);
            }
        }
        self.current_root = None;
        self.progress.raise(self.unexplored());
        Ok(())
    }

    /// The bound that the roots give with no branching.
    pub fn root_bound(&self) -> Tick {
        let open = self.open.values().filter(|node| node.depth == 0).map(|node| node.bound);
        open.chain(self.current_root).fold(self.least_branched.min(self.progress.cutoff()), Tick::min)
    }

    /// The bound of the roots whose branches are left out.
    fn unexplored(&self) -> Tick {
        if self.settings.root_only { self.least_branched } else { Tick::MAX }
    }

    pub fn count(&mut self, what: &str, more: usize) {
        *self.statistics.entry(what.into()).or_default() += more as f64;
    }

    /// Raises the bound of the node being explored, and with it that of the whole search.
    pub fn raise(&mut self, node: &mut Node, bound: Tick) {
        node.bound = node.bound.max(bound);
        let others = self.open.first_key_value().map_or(Tick::MAX, |((bound, _), _)| *bound);
        self.current_root = (node.depth == 0).then_some(node.bound);
        self.progress.raise(node.bound.min(others).min(self.unexplored()));
    }

    fn push(&mut self, node: Node) {
        self.created += 1;
        self.open.insert((node.bound, Reverse(self.created)), node);
    }

    /// Opens the roots: with fewer vehicles than the start, and with at least as many. An LP that may choose
    /// saves a fraction of a vehicle at any distance, which is slow to price and proves little.
    fn plant(&mut self, quick: &QuickBound) {
        let start = self.progress.solution().unwrap_or_default().days;
        let root = Node {
            min_vehicles: quick.vehicles,
            max_vehicles: max_vehicles(self.instance),
            rows: Vec::new(),
            successors: self.forward.successors(),
            bound: 0,
            depth: 0,
            columns: start.iter().map(|day| Rc::new(Column::of_day(day))).collect(),
            duals: first_duals(self.instance),
        };
        let split =
            if self.instance.vehicle_cost > 0 { start.len().max(quick.vehicles) } else { quick.vehicles };
        for (min, max) in [(root.min_vehicles, split - 1), (split, root.max_vehicles)] {
            if min <= max {
                self.push(Node { bound: quick.cost(self.instance, min), ..root.with_fleet(min, max) });
            }
        }
    }

    /// Settles a node, or splits it.
    fn explore(&mut self, node: &mut Node) -> Result<Option<[Node; 2]>, Halt> {
        let mut last_value = f64::NEG_INFINITY;
        let mut stalled = 0;
        loop {
            let Some(mut relaxation) = self.relax(node)? else { return Ok(None) };
            self.log(node, &relaxation);
            let value = relaxation.mix.value;
            let gap = (self.progress.cutoff() as f64 - value).min(30.0 * self.unit);
            stalled = if value - last_value > STALL * gap.max(1.0) { 0 } else { stalled + 1 };
            last_value = value;
            node.drop_idle_cuts();
            let extended = self.add_extension_rows(node, &relaxation)? && stalled <= STALLED_ROUNDS;
            if let Some(children) = branching::split_fleet(self.instance, node, &relaxation.mix) {
                if extended {
                    continue;
                }
                self.count("fleet-branches", 1);
                return Ok(Some(children));
            }
            let flow = Flow::new(self.instance, &relaxation.mix);
            self.remove_arcs(node, &relaxation.certificate)?;
            self.try_enumeration(node, &relaxation.certificate)?;
            if node.bound >= self.progress.cutoff() {
                return Ok(None);
            }
            let tightened = stalled == 0 && self.tighten(node, &relaxation, &flow);
            if tightened || extended {
                continue;
            }
            if node.depth == 0 {
                self.least_branched = self.least_branched.min(node.bound);
            }
            if self.settings.root_only {
                return Ok(None);
            }
            if let Some(children) = self.branch(node, &mut relaxation, &flow)? {
                self.count("branches", 1);
                return Ok(Some(children));
            }
            // The LP is whole, and only its tolerances keep the bound from the cutoff.
            let mut allowance = Allowance::new(self.clock, u64::MAX, self.room.labels);
            let failure = self.enumerate_within(node, &relaxation.certificate, &mut allowance)?;
            return failure.map_or(Ok(None), |_| Err(Halt::Memory));
        }
    }

    /// Adds the extensions' rows that the fractional solution violates, and says whether there was one.
    fn add_extension_rows(&mut self, node: &mut Node, relaxation: &Relaxation<'_>) -> Result<bool, Halt> {
        let before = node.rows.len();
        for row in self.extensions.separate(&relaxation.mix, Stage::fractional(node.depth, self.nodes))? {
            if !node.rows.contains(&row) {
                node.add_row(row);
                self.count("extension-rows", 1);
            }
        }
        Ok(node.rows.len() > before)
    }

    /// Cuts the fractional solution off by rows or by larger neighbourhoods, and says whether it could.
    fn tighten(&mut self, node: &mut Node, relaxation: &Relaxation<'_>, flow: &Flow) -> bool {
        let mut tightened = self.add_cuts(node, flow, MIN_VIOLATION);
        if relaxation.certificate.labels.count() < EASY_PRICING {
            for (day, _) in &relaxation.mix.days {
                tightened |= self.neighbourhoods.forbid_cycles(day, 2, self.settings.neighbours);
            }
        }
        tightened
    }

    fn log(&self, node: &Node, relaxation: &Relaxation<'_>) {
        let show = |cost| self.instance.cost_scale.show(cost);
        let (bound, cutoff) = (show(relaxation.certificate.bound()), show(self.progress.cutoff()));
        let (depth, open, vehicles) = (node.depth, self.open.len(), relaxation.mix.vehicles);
        let (rows, labels) = (node.rows.len(), relaxation.certificate.labels.count());
        let line = format!(
            "node {} (depth {depth}, {open} open): {bound} of {cutoff}, {vehicles:.2} vehicles, {rows} rows, {labels} labels",
            self.nodes
        );
        self.monitor.log(LogLevel::Debug, &line);
    }
}

/// Guesses that serving a customer costs the mean of its few shortest arcs.
fn first_duals(instance: &Instance) -> Duals {
    let guess = |i: usize| {
        let others = (0..instance.nodes.len()).filter(|&j| j != i);
        let mut arcs: Vec<Tick> = others.map(|j| instance.distance[(j, i)]).collect();
        arcs.sort_unstable();
        arcs.truncate(3);
        arcs.iter().sum::<Tick>() as f64 / arcs.len() as f64
    };
    Duals { customers: instance.customers().map(guess).collect(), rows: Vec::new() }
}
