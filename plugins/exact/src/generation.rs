//! Column generation: master and pricing in turn, until no day improves the LP or its bound reaches the cutoff.

use std::rc::Rc;

use triplab_core::{Solution, check};

use crate::column::Column;
use crate::flow::Flow;
use crate::lagrangian::{Certificate, lagrangian};
use crate::limits::Halt;
use crate::master::{Master, Mix, TOLERANCE};
use crate::node::Node;
use crate::pricing::{Effort, End, Graph, Labelling, Prices};
use crate::search::Search;
use crate::trust_region::TrustRegion;

/// The first radius of the box around the duals, in units of the LP.
const RADIUS: f64 = 2.0;
/// Deep cuts and the first neighbours change the duals so much that they are added every so many rounds.
const TIGHTENING_INTERVAL: u64 = 15;
const DEEP_CUT: f64 = 0.25;
const EARLY_NEIGHBOURS: usize = 8;
/// An exact pricing with fewer labels costs little more than a quick one.
const CHEAP_PRICING: usize = 4000;
/// Generation ends once the bound lacks no more than this share of the gap that the LP leaves anyway.
const TAIL: f64 = 0.05;

/// A node's LP, solved.
pub(crate) struct Relaxation<'a> {
    pub master: Master<'a>,
    pub mix: Mix,
    pub certificate: Certificate,
}

/// What one round of pricing found.
struct Priced {
    /// The improving days that the master did not have.
    days: Vec<Rc<Column>>,
    /// The Lagrangian value if the cheapest day found is the cheapest of all.
    estimate: f64,
    certificate: Option<Certificate>,
}

impl Priced {
    /// Adds what a lesser effort found at the same duals.
    fn with(mut self, earlier: Self) -> Self {
        self.days.extend(earlier.days);
        Self { estimate: self.estimate.min(earlier.estimate), ..self }
    }
}

impl<'a> Search<'a> {
    /// Solves a node's LP and raises its bound. `None` if the bound reaches the cutoff.
    pub fn relax(&mut self, node: &mut Node) -> Result<Option<Relaxation<'a>>, Halt> {
        let (mut master, room) = (self.master(node)?, 50 + 4 * self.instance.customer_count());
        let (mut region, mut trimmed_at, work) =
            (TrustRegion::new(RADIUS * self.unit), f64::INFINITY, self.work);
        for round in 1_u64.. {
            let mix = self.solve_master(&mut master, node, region.radius)?;
            if round.is_multiple_of(TIGHTENING_INTERVAL) && self.tighten_early(node, &mix, round) {
                node.columns = master.columns().to_vec();
                (master, region) = (self.master(node)?, TrustRegion::new(region.radius));
                continue;
            }
            if master.columns().len() > 2 * room && (mix.value - trimmed_at).abs() > TOLERANCE * self.unit {
                master.trim(room)?;
                trimmed_at = mix.value;
            }
            // Now and then a root is priced exactly if that is cheap, so that a stopped run has a bound to show.
            let due = node.depth == 0 && round >= 32 && round.is_power_of_two();
            let spare_labels = due.then(|| self.room.labels.min(((self.work - work) / 15) as usize));
            let priced = self.price_as_needed(&mut master, node, &mix, region.value, spare_labels)?;
            if let Some(certificate) = priced.certificate.as_ref().filter(|_| node.max_vehicles == 1) {
                // One long day converges slowly, and is often easy to enumerate from rough duals.
                self.try_enumeration(node, certificate)?;
            }
            let cutoff = self.progress.cutoff();
            if node.bound >= cutoff {
                break;
            }
            region.update(self.instance, node, &mix, (&priced.days, priced.estimate), cutoff);
            let settled =
                !mix.boxed_in && (priced.days.is_empty() || mix.value - priced.estimate < self.tail(&mix));
            if let Some(certificate) = priced.certificate.filter(|_| settled) {
                self.solve_master(&mut master, node, 10.0 * region.radius)?;
                master.trim(room)?;
                (node.columns, node.duals) = (master.columns().to_vec(), mix.duals.clone());
                return Ok(Some(Relaxation { master, mix, certificate }));
            }
        }
        Ok(None)
    }

    /// Guesses a node's LP value from a few rounds of quick pricing. It is no bound.
    pub fn estimate(&mut self, node: &mut Node, rounds: usize) -> Result<f64, Halt> {
        let (mut master, mut region) = (self.master(node)?, TrustRegion::new(2.0 * RADIUS * self.unit));
        let mut value = 0.0;
        for _ in 0..rounds {
            let mix = self.solve_master(&mut master, node, region.radius)?;
            let priced = self.price(&mut master, node, &mix, Effort::Rough, self.room.labels)?;
            let cutoff = self.progress.cutoff();
            region.update(self.instance, node, &mix, (&priced.days, priced.estimate), cutoff);
            value = mix.value;
            if priced.days.is_empty() && (!mix.boxed_in || value >= cutoff as f64) {
                break;
            }
        }
        node.columns = master.columns().to_vec();
        Ok(value)
    }

    fn master(&self, node: &Node) -> Result<Master<'a>, Halt> {
        let mut master = Master::new(self.instance, node, self.unit)?;
        let allowed = node
            .columns
            .iter()
            .filter(|day| day.keeps_to(&node.successors) && self.neighbourhoods.allow(day));
        master.add(allowed.cloned())?;
        Ok(master)
    }

    fn solve_master(&mut self, master: &mut Master<'_>, node: &Node, radius: f64) -> Result<Mix, Halt> {
        self.turns.take_if_due(self.progress.gap());
        self.progress.catch_up()?;
        master.set_box(&node.duals, radius)?;
        let before = master.work;
        let mix = master.solve(self.clock)?;
        self.work += master.work - before;
        self.count("master-solves", 1);
        let whole = mix.days.iter().filter(|(_, share)| *share > 0.5);
        let rounded = Solution::new(whole.map(|(day, _)| day.day()).collect());
        if check(self.instance, &rounded).is_ok() {
            self.progress.offer(&rounded)?;
        }
        Ok(mix)
    }

    fn tighten_early(&mut self, node: &mut Node, mix: &Mix, round: u64) -> bool {
        let mut tightened = self.add_cuts(node, &Flow::new(self.instance, mix), DEEP_CUT);
        let near_solution =
            mix.value < self.progress.cutoff() as f64 && mix.vehicles < node.min_vehicles as f64 + TOLERANCE;
        if node.depth == 0 && round <= 6 * TIGHTENING_INTERVAL && near_solution {
            let size = self.settings.neighbours.min(EARLY_NEIGHBOURS);
            for (day, _) in &mix.days {
                tightened |= self.neighbourhoods.forbid_cycles(day, 3, size);
            }
        }
        tightened
    }

    fn tail(&self, mix: &Mix) -> f64 {
        (TAIL * (self.progress.cutoff() as f64 - mix.value)).min(3.0 * self.unit)
    }

    /// Prices roughly if that shows the duals to be worse than the `centre`'s value, and else with more effort:
    /// exactly if it is cheap, if it can end the generation, or if there are labels to spare.
    fn price_as_needed(
        &mut self,
        master: &mut Master<'_>,
        node: &mut Node,
        mix: &Mix,
        centre: f64,
        spare_labels: Option<usize>,
    ) -> Result<Priced, Halt> {
        let mut quick = self.price(master, node, mix, Effort::Rough, self.room.labels)?;
        let unrefuted = quick.days.is_empty() || quick.estimate > centre;
        let cheap = unrefuted && self.exact_labels < CHEAP_PRICING;
        if quick.days.is_empty() || unrefuted && !cheap {
            quick = self.price(master, node, mix, Effort::Forgetful, self.room.labels)?.with(quick);
        }
        let spare_labels = spare_labels.max(cheap.then_some(self.room.labels.min(2 * CHEAP_PRICING)));
        // Quick pricing overrates the bound, so it has to promise a good deal more than the cutoff.
        let surplus = mix.value - (self.progress.cutoff() - 1) as f64;
        let promising =
            surplus > 0.0 && (quick.days.is_empty() || mix.value - quick.estimate < 0.3 * surplus);
        let converged = quick.days.is_empty() || mix.value - quick.estimate < 0.3 * self.tail(mix);
        let needed = promising || converged && !mix.boxed_in;
        let Some(max_labels) = needed.then_some(self.room.labels).or(spare_labels) else { return Ok(quick) };
        let exact = self.price(master, node, mix, Effort::Exact, max_labels)?.with(quick);
        if needed && exact.days.is_empty() && exact.certificate.is_none() {
            Err(Halt::Memory)
        } else {
            Ok(exact)
        }
    }

    /// Adds the improving days that a search finds. A complete and exact one raises the node's bound.
    fn price(
        &mut self,
        master: &mut Master<'_>,
        node: &mut Node,
        mix: &Mix,
        effort: Effort,
        max_labels: usize,
    ) -> Result<Priced, Halt> {
        let prices = Prices::new(self.instance, &node.rows, &mix.duals);
        let graph = Graph::new(self.instance, &self.backward, &prices, &node.successors);
        let grain = -mix.fleet_dual / if effort == Effort::Rough { 100.0 } else { 1000.0 };
        let (labels, days, complete) = loop {
            let (network, neighbourhoods) = (&self.backward, &self.neighbourhoods);
            let labelling =
                Labelling { network, graph: &graph, neighbourhoods, effort, grain, max_labels, bound: None };
            let (labels, end) = labelling.run(self.clock)?;
            let days = labelling.days_below(&labels, mix.fleet_dual - TOLERANCE * self.unit);
            self.work += labels.work;
            self.count(if effort == Effort::Exact { "exact-labels" } else { "quick-labels" }, labels.count());
            match end {
                End::Circling(walk) => _ = self.neighbourhoods.forbid_cycles(&walk, 3, usize::MAX),
                _ => break (labels, days, matches!(end, End::Complete)),
            }
        };
        let days = master.add(days.into_iter().take(20).map(Rc::new))?;

        let estimate = lagrangian(self.instance, node, &mix.duals, labels.least_cost().min(mix.fleet_dual));
        if effort == Effort::Exact {
            self.exact_labels = if complete { labels.count() } else { usize::MAX };
        }
        if effort != Effort::Exact || !complete {
            return Ok(Priced { days, estimate, certificate: None });
        }
        self.count("exact-pricings", 1);
        let certificate = Certificate::new(self.instance, node, &mix.duals, prices, labels);
        self.raise(node, certificate.bound());
        Ok(Priced { days, estimate, certificate: Some(certificate) })
    }
}
