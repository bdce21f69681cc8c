//! The tree: nodes are taken in order of their bounds, and each is settled or split.

use triplab_core::{Instance, Tick};

use crate::branching;
use crate::ceiling::Ceiling;
use crate::closing::{Attempts, Closing, Targets};
use crate::column::{ColumnKind, stops_of};
use crate::cuts::{self, MIN_VIOLATION, Memory};
use crate::flow::Flow;
use crate::generation::{Generator, Relaxation};
use crate::limits::Halt;
use crate::master::Duals;
use crate::node::Node;
use crate::pricing::{MAX_SUBSET_ROWS, Onward, Pricer};
use crate::queue::Queue;
use crate::quick_bound::{QuickBound, max_vehicles};
use crate::run::Run;
use crate::unserved::Unserved;

/// Neighbourhoods grow, and subset rows are added, only while an exact pricing takes fewer labels. Trips are priced
/// exactly less often than days, so they can afford more.
const EASY_DAY_PRICING: usize = 30_000;
const EASY_TRIP_PRICING: usize = 200_000;
/// A round forbids so many cycles of each column in use.
const CYCLES_A_COLUMN: usize = 2;
/// Longer columns meet so many subset rows that few labels dominate.
const SHORT_COLUMN: f64 = 15.0;
/// A round stalls if it closes less than this share of the node's gap.
const STALL: f64 = 0.05;
/// The root's subset rows serve the whole tree, so they go on until a round closes less than this.
const ROOT_STALL: f64 = 0.02;
/// The extensions' rows get so many rounds in a row that stall, since a degenerate LP often takes a few to move.
const STALLED_ROUNDS: usize = 3;
/// The first guess at a customer's dual is the mean of so many of its shortest arcs.
const GUESSED_ARCS: usize = 3;

/// What became of a node.
enum Fate {
    Settled,
    /// On the number of vehicles, or of unserved customers.
    SplitOnNumber([Node; 2]),
    Split([Node; 2]),
    /// Only the root was asked for.
    LeftOpen,
}

/// How a node's rounds of cuts are going.
struct Rounds {
    best_value: f64,
    /// The share of the gap that the last round closed.
    gain: f64,
    stalled: usize,
    /// Subset rows slow the pricing, so they begin only when the other cuts have had their say.
    uses_subset_rows: bool,
}

impl Rounds {
    fn note(&mut self, run: &Run<'_>, value: f64) {
        self.gain = (value - self.best_value) / run.gap(value, run.cutoff());
        self.stalled = if self.gain > STALL { 0 } else { self.stalled + 1 };
        self.best_value = self.best_value.max(value);
    }
}

/// What a search over one kind of column keeps from one stint to the next.
pub(crate) struct Tree<'a, F: Onward> {
    kind: ColumnKind,
    generator: Generator<'a, F>,
    attempts: Attempts,
    is_planted: bool,
    open: Queue<Node>,
    /// The least bound that a root had when it came to be branched on, or when the search stopped.
    pub least_root: Tick,
    /// Subset rows have once made the pricing too large for the memory.
    subset_rows_failed: bool,
    lp_work: u64,
}

impl<'a, F: Onward> Tree<'a, F> {
    pub fn new(run: &Run<'a>, kind: ColumnKind) -> Self {
        let instance = run.instance;
        // Where vehicles are free and plenty, each trip may as well have its own.
        let are_plenty = instance.vehicle_cost == 0 && max_vehicles(instance) == instance.customer_count();
        let reloads = !instance.single_trip && !are_plenty;
        Self {
            kind,
            generator: Generator::new(Pricer::new(
                instance,
                run.clock,
                kind,
                reloads,
                run.settings.neighbours,
            )),
            attempts: Attempts::default(),
            is_planted: false,
            open: Queue::new(),
            least_root: Tick::MAX,
            subset_rows_failed: false,
            lp_work: 0,
        }
    }

    /// Its bound between two stints.
    pub fn bound(&self) -> Tick {
        if self.is_planted { self.open.least_bound() } else { 0 }
    }

    /// After a stint, the smallest fleet that it has not ruled out.
    pub fn fewest_vehicles(&self) -> usize {
        self.open.iter().map(|node| node.min_vehicles).min().unwrap_or(0)
    }

    pub fn root_bound(&self) -> Tick {
        let roots = self.open.iter().filter(|node| node.depth == 0);
        let bounds = roots.map(|node| node.bound_at_branching.unwrap_or(node.bound));
        if self.is_planted { bounds.fold(self.least_root, Tick::min) } else { 0 }
    }
}

/// A tree at work.
pub(crate) struct Search<'r, 'a, F: Onward> {
    run: &'r mut Run<'a>,
    tree: &'r mut Tree<'a, F>,
}

impl<'r, 'a, F: Onward> Search<'r, 'a, F> {
    pub fn new(run: &'r mut Run<'a>, tree: &'r mut Tree<'a, F>) -> Self {
        Self { run, tree }
    }

    /// Searches until the bound meets the cutoff. It can go on after the end of a stint.
    pub fn advance(mut self, quick: &QuickBound) -> Result<(), Halt> {
        self.run.kind = self.tree.kind;
        self.run.lp_work = self.tree.lp_work;
        if !std::mem::replace(&mut self.tree.is_planted, true) {
            self.plant(quick);
        }
        let result = self.take_nodes(quick);
        self.tree.lp_work = self.run.lp_work;
        result
    }

    fn take_nodes(&mut self, quick: &QuickBound) -> Result<(), Halt> {
        let ceiling = Ceiling::new(self.run.instance);
        let mut left_open = Tick::MAX;
        while let Some(mut node) = self.tree.open.pop() {
            self.narrow_unserved(&mut node);
            self.narrow_fleet(&mut node, quick);
            self.run.bound_elsewhere = self.tree.open.least_bound().min(left_open);
            self.run.ceiling = ceiling.of(node.max_vehicles);
            self.run.raise(&mut node, 0);
            if node.bound >= self.run.cutoff() {
                continue;
            }
            if self.run.ceiling < self.run.progress.cutoff() {
                self.run.count("ceilings", 1);
            }
            self.run.nodes += 1;
            let fate = self.explore(&mut node);
            if matches!(fate, Err(Halt::Stint)) {
                // It counts when it is taken up again.
                self.run.nodes -= 1;
                self.tree.open.push(node.bound, node);
                return Err(Halt::Stint);
            }
            if node.depth == 0 && !matches!(fate, Ok(Fate::SplitOnNumber(_))) {
                self.tree.least_root =
                    self.tree.least_root.min(node.bound_at_branching.unwrap_or(node.bound));
            }
            match fate? {
                Fate::Settled => {}
                Fate::LeftOpen => left_open = left_open.min(node.bound),
                Fate::SplitOnNumber(children) | Fate::Split(children) => {
                    children.into_iter().for_each(|child| self.tree.open.push(child.bound, child));
                }
            }
            if self.tree.open.len() > self.run.memory.open_nodes {
                return Err(Halt::Memory);
            }
        }
        self.run.progress.raise(left_open);
        Ok(())
    }

    /// Opens the roots: with fewer vehicles than the start, and with at least as many. An LP that may choose
    /// saves a fraction of a vehicle at any distance, which is slow to price and proves little. The same goes for
    /// unserved customers, where serving comes first.
    fn plant(&mut self, quick: &QuickBound) {
        let instance = self.run.instance;
        let pricer = &self.tree.generator.pricer;
        let start = self.run.progress.solution().unwrap_or_default();
        let walks: Vec<_> = match self.run.kind {
            ColumnKind::Days => start.days.iter().map(|day| stops_of(day)).collect(),
            ColumnKind::Trips => start.trips().map(|trip| stops_of(std::slice::from_ref(trip))).collect(),
        };
        let root = Node {
            min_vehicles: quick.vehicles,
            max_vehicles: max_vehicles(instance),
            unserved: Unserved::any(instance),
            rows: Vec::new(),
            successors: pricer.successors(),
            bound: 0,
            depth: 0,
            bound_at_branching: None,
            columns: walks.iter().map(|stops| pricer.column(stops)).collect(),
            warm_start: None,
            duals: first_duals(instance),
        };
        let split =
            if instance.vehicle_cost > 0 { start.days.len().max(quick.vehicles) } else { quick.vehicles };
        let mut roots = vec![root.clone()];
        let left_out = instance.customer_count() - start.trips().map(Vec::len).sum::<usize>();
        if self.run.serving_comes_first && !start.days.is_empty() && left_out > 0 {
            roots =
                vec![root.with_unserved(left_out, root.unserved.max), root.with_unserved(0, left_out - 1)];
        }
        for (min, max) in [(root.min_vehicles, split - 1), (split, root.max_vehicles)] {
            let bound = quick.cost(instance, min);
            for root in roots.iter().filter(|_| min <= max) {
                self.tree.open.push(bound, Node { bound, ..root.with_fleet(min, max) });
            }
        }
    }

    /// Leaves a node the unserved customers that the cutoff can pay for.
    fn narrow_unserved(&self, node: &mut Node) {
        let instance = self.run.instance;
        let budget = self.run.progress.cutoff() - 1 - instance.vehicle_cost * node.min_vehicles as Tick;
        match node.unserved.within(instance, budget) {
            Some(unserved) => node.unserved = unserved,
            None => node.bound = node.bound.max(self.run.progress.cutoff()),
        }
    }

    /// Leaves a node the fleets that are not ruled out, and that the cutoff can pay for. Trips are scheduled on one fleet,
    /// so of several at different costs, all but the least go to another node.
    fn narrow_fleet(&mut self, node: &mut Node, quick: &QuickBound) {
        let instance = self.run.instance;
        node.min_vehicles = node.min_vehicles.max(quick.vehicles);
        node.bound = node.bound.max(quick.cost(instance, node.min_vehicles));
        if node.min_vehicles > node.max_vehicles {
            node.bound = node.bound.max(self.run.progress.cutoff());
        }
        let Some(affordable) =
            (self.run.progress.cutoff() - 1 - quick.routing).checked_div(instance.vehicle_cost)
        else {
            return;
        };
        node.max_vehicles = node.max_vehicles.min(affordable.max(0) as usize);
        if self.run.kind == ColumnKind::Trips && node.min_vehicles < node.max_vehicles {
            let mut larger = node.with_fleet(node.min_vehicles + 1, node.max_vehicles);
            larger.bound = larger.bound.max(quick.cost(instance, larger.min_vehicles));
            self.tree.open.push(larger.bound, larger);
            node.max_vehicles = node.min_vehicles;
        }
    }

    fn explore(&mut self, node: &mut Node) -> Result<Fate, Halt> {
        let uses_subset_rows = node.subset_row_count() > 0;
        let mut rounds = Rounds { best_value: f64::NEG_INFINITY, gain: 0.0, stalled: 0, uses_subset_rows };
        loop {
            let Some(mut relaxation) = self.relax(node)? else { return Ok(Fate::Settled) };
            self.log(node, &relaxation);
            if relaxation
                .lp
                .columns
                .iter()
                .any(|(column, _)| self.tree.generator.pricer.forbid_overtime(column))
            {
                self.run.count("shift-pricings", 1);
                continue;
            }
            rounds.note(self.run, relaxation.lp.value);
            node.drop_idle_cuts();
            let is_extended =
                cuts::add_extension_rows(self.run, node, &relaxation.lp)? && rounds.stalled <= STALLED_ROUNDS;
            if let Some(children) = branching::split_fleet(self.run.instance, node, &relaxation.lp) {
                if is_extended {
                    continue;
                }
                self.run.count("fleet-branches", 1);
                return Ok(Fate::SplitOnNumber(children));
            }
            if let Some(children) = branching::split_unserved(self.run, node, &relaxation.lp) {
                self.run.count("unserved-branches", 1);
                return Ok(Fate::SplitOnNumber(children));
            }

            // A list of trips takes LPs to search, so lower targets wait until the cuts are done.
            let targets = if self.run.kind == ColumnKind::Days { Targets::Rising } else { Targets::Last };
            let (mut closing, attempts) = self.closing(node, &mut relaxation);
            closing.remove_arcs()?;
            closing.try_enumeration(attempts, targets)?;
            if node.bound >= self.run.cutoff() {
                return Ok(Fate::Settled);
            }
            let flow = Flow::new(self.run.instance, &relaxation.lp);
            let has_list_branched = self.run.settings.root_only && node.bound_at_branching.is_some();
            if !has_list_branched && (self.tighten(node, &relaxation, &flow, &mut rounds) || is_extended) {
                continue;
            }
            return self.split(node, &mut relaxation, &flow);
        }
    }

    fn relax(&mut self, node: &mut Node) -> Result<Option<Relaxation<F>>, Halt> {
        loop {
            let result = self.tree.generator.relax(self.run, node, &mut self.tree.attempts);
            if !matches!(result, Err(Halt::Memory)) || node.subset_row_count() == 0 {
                return result;
            }
            node.retain_rows(|row, _| row.as_subset_row().is_none());
            self.tree.subset_rows_failed = true;
        }
    }

    fn closing<'b>(
        &'b mut self,
        node: &'b mut Node,
        relaxation: &'b mut Relaxation<F>,
    ) -> (Closing<'b, 'a, 'a, F>, &'b mut Attempts) {
        let certificate = &mut relaxation.certificate;
        (
            Closing { run: self.run, pricer: &mut self.tree.generator.pricer, node, certificate },
            &mut self.tree.attempts,
        )
    }

    /// Cuts the fractional solution off by rows or by larger neighbourhoods, if that still pays. Says whether it did.
    fn tighten(
        &mut self,
        node: &mut Node,
        relaxation: &Relaxation<F>,
        flow: &Flow,
        rounds: &mut Rounds,
    ) -> bool {
        let Relaxation { lp, certificate, .. } = relaxation;
        let run = &mut *self.run;
        let stall = if rounds.uses_subset_rows && node.depth == 0 { ROOT_STALL } else { STALL };
        let has_stalled = rounds.gain <= stall;
        let is_easy = certificate.labels
            < if run.kind == ColumnKind::Days { EASY_DAY_PRICING } else { EASY_TRIP_PRICING };
        let is_short = run.instance.customer_count() as f64 <= SHORT_COLUMN * lp.column_count();
        let may_use_subset_rows =
            is_easy && is_short && run.settings.subset_rows && !self.tree.subset_rows_failed;
        if has_stalled && (rounds.uses_subset_rows || !may_use_subset_rows) {
            return false;
        }

        let mut tightened =
            cuts::add_capacity_cuts(run, node, flow, MIN_VIOLATION) | cuts::add_fleet_rows(run, node, lp);
        for (column, _) in lp.columns.iter().filter(|_| is_easy) {
            tightened |=
                self.tree.generator.pricer.forbid_cycles(column, CYCLES_A_COLUMN, run.settings.neighbours);
        }
        rounds.uses_subset_rows |= may_use_subset_rows && (has_stalled || !tightened);
        if rounds.uses_subset_rows && may_use_subset_rows {
            tightened |= cuts::add_subset_rows(run, node, lp, Memory::Limited, MAX_SUBSET_ROWS);
        }
        tightened
    }

    /// Branches on a node whose cuts are done, unless enumeration settles it after all.
    fn split(&mut self, node: &mut Node, relaxation: &mut Relaxation<F>, flow: &Flow) -> Result<Fate, Halt> {
        if self.run.kind == ColumnKind::Trips && node.depth == 0 {
            self.closing(node, relaxation).0.try_enumeration(&mut Attempts::default(), Targets::Rising)?;
            if node.bound >= self.run.cutoff() {
                return Ok(Fate::Settled);
            }
        }
        node.bound_at_branching.get_or_insert(node.bound);
        if self.run.settings.root_only {
            return Ok(Fate::LeftOpen);
        }
        if let Some(children) = branching::branch(self.run, &mut self.tree.generator, node, relaxation, flow)?
        {
            self.run.count("branches", 1);
            return Ok(Fate::Split(children));
        }
        // The LP is whole. Either only its tolerances keep the bound from the cutoff, or the fleet cannot make its trips.
        self.closing(node, relaxation).0.force_enumeration()?;
        Ok(Fate::Settled)
    }

    fn log(&self, node: &Node, Relaxation { lp, certificate, .. }: &Relaxation<F>) {
        let show = |cost| self.run.instance.cost_scale.show(cost);
        self.run.log(&format!(
            "node {} (depth {}, {} open): {} of {}, {:.2} vehicles, {:.2} unserved, {} rows, {} labels",
            self.run.nodes,
            node.depth,
            self.tree.open.len(),
            show(certificate.bound.ticks()),
            show(self.run.cutoff()),
            lp.vehicles,
            lp.unserved,
            node.rows.len(),
            certificate.labels,
        ));
    }
}

fn first_duals(instance: &Instance) -> Duals {
    let guess = |i: usize| {
        let others = (0..instance.nodes.len()).filter(|&j| j != i);
        let mut arcs: Vec<Tick> = others.map(|j| instance.distance[(j, i)]).collect();
        arcs.sort_unstable();
        arcs.truncate(GUESSED_ARCS);
        arcs.iter().sum::<Tick>() as f64 / arcs.len() as f64
    };
    Duals { customers: instance.customers().map(guess).collect(), rows: Vec::new() }
}
