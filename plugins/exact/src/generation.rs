//! Column generation: master and pricing in turn, until no column improves the LP or its bound reaches the cutoff.

use std::rc::Rc;

use crate::closing::{Attempts, Closing, Targets};
use crate::column::{Column, ColumnKind};
use crate::cuts;
use crate::flow::Flow;
use crate::lagrangian::{LagrangianBound, LeastPrices, lagrangian};
use crate::limits::{Halt, MOVES_A_LABEL};
use crate::master::{LpSolution, Master, TOLERANCE};
use crate::node::Node;
use crate::pricing::{Completions, Effort, Onward, Pricer, Prices, Query};
use crate::run::Run;
use crate::schedule;
use crate::trust_region::TrustRegion;

/// The first radius of the box around the duals, in units. It is about how far a round of cuts moves them.
const RADIUS: f64 = 2.0;
/// The last solve has a box so many times wider, so that it does not hide what a branch would cost.
const LAST_WIDENING: f64 = 10.0;
/// Deep cuts and the first neighbours change the duals so much that they are added every so many rounds.
const TIGHTENING_INTERVAL: u64 = 15;
const DEEP_CUT: f64 = 0.25;
/// In the first so many rounds of a root, a column loses so many cycles, within neighbourhoods of so many.
const EARLY_ROUNDS: u64 = 6 * TIGHTENING_INTERVAL;
const EARLY_CYCLES: usize = 3;
const EARLY_NEIGHBOURS: usize = 8;
/// An exact pricing with fewer labels costs little more than a quick one.
const CHEAP_PRICING: usize = 4000;
/// From this round on, a root is now and then priced exactly, so that a stopped run has a bound to show. It may
/// take as much work as the rounds before it did.
const FIRST_SPARE_ROUND: u64 = 32;
/// Generation ends once the bound lacks no more than this share of the gap that the LP leaves anyway, and no more
/// than so many units.
const TAIL: f64 = 0.05;
const MAX_TAIL: f64 = 3.0;
/// Quick pricing overrates the bound, so it is believed to have come within a distance only at this share of it.
const QUICK_DISCOUNT: f64 = 0.3;
/// The two quick searches tell prices apart only in these shares of a column's worth: its fleet dual, and at least
/// so many units.
const ROUGH_GRAIN: f64 = 0.01;
const FORGETFUL_GRAIN: f64 = 0.001;
const LEAST_WORTH: f64 = 10.0;
/// The columns that a round adds. The cheapest days are much alike, but trips lie all over the map.
const DAYS_A_ROUND: usize = 20;
const TRIPS_A_ROUND: usize = 60;

/// A complete and exact pricing, and what it proves.
pub(crate) struct Certificate<F: Onward> {
    pub bound: LagrangianBound,
    pub prices: Prices,
    /// The size of the pricing.
    pub labels: usize,
    /// Pricing days leaves them. For trips, they take a search of their own.
    pub completions: Option<Completions<F>>,
}

/// A node's LP, solved.
pub(crate) struct Relaxation<F: Onward> {
    pub master: Master,
    pub lp: LpSolution,
    pub certificate: Certificate<F>,
}

/// What one round of pricing found.
struct Priced<F: Onward> {
    /// The improving columns that the master did not have.
    columns: Vec<Rc<Column>>,
    /// About the Lagrangian value, if the cheapest column found is the cheapest of all.
    estimate: f64,
    certificate: Option<Certificate<F>>,
}

impl<F: Onward> Priced<F> {
    /// Adds what a lesser effort found at the same duals.
    fn with(mut self, earlier: Self) -> Self {
        self.columns.extend(earlier.columns);
        Self { estimate: self.estimate.min(earlier.estimate), ..self }
    }
}

/// One round: a solved master, whose duals are to be priced.
struct Round<'a> {
    master: &'a mut Master,
    node: &'a mut Node,
    lp: &'a LpSolution,
    prices: Option<Prices>,
}

pub(crate) struct Generator<'a, F: Onward> {
    pub pricer: Pricer<'a, F>,
    /// The size of the last exact pricing.
    exact_labels: usize,
}

impl<'a, F: Onward> Generator<'a, F> {
    pub fn new(pricer: Pricer<'a, F>) -> Self {
        Self { pricer, exact_labels: 0 }
    }

    /// Solves a node's LP and raises its bound. `None` if the bound reaches the cutoff.
    pub fn relax(
        &mut self,
        run: &mut Run<'_>,
        node: &mut Node,
        attempts: &mut Attempts,
    ) -> Result<Option<Relaxation<F>>, Halt> {
        let mut master = self.master(run, node)?;
        let result = self.generate(run, node, &mut master, attempts);
        if matches!(result, Err(Halt::Stint)) {
            node.columns = master.columns().to_vec();
        }
        Ok(result?.map(|(lp, certificate)| Relaxation { master, lp, certificate }))
    }

    /// One long day converges slowly, and is often easy to enumerate from rough duals. So with a lone vehicle, each round
    /// may try that with the latest certificate.
    fn generate(
        &mut self,
        run: &mut Run<'_>,
        node: &mut Node,
        master: &mut Master,
        attempts: &mut Attempts,
    ) -> Result<Option<(LpSolution, Certificate<F>)>, Halt> {
        let mut region = TrustRegion::new(RADIUS * run.unit);
        let mut trimmed_at = f64::INFINITY;
        let work_before = run.lp_work + self.pricer.work;
        let is_lone = run.kind == ColumnKind::Days && node.max_vehicles == 1;
        let mut earlier = None;
        for round in 1_u64.. {
            let lp = solve(run, master, node, region.radius)?;
            if round.is_multiple_of(TIGHTENING_INTERVAL) && self.tighten_early(run, node, &lp, round) {
                master.hand_over(node)?;
                *master = self.master(run, node)?;
                region = TrustRegion::new(region.radius);
                continue;
            }
            // Trimming twice at one value could go round in circles.
            if master.is_crowded() && (lp.value - trimmed_at).abs() > TOLERANCE * run.unit {
                master.trim()?;
                trimmed_at = lp.value;
            }

            let is_due = node.depth == 0 && round >= FIRST_SPARE_ROUND && round.is_power_of_two();
            let work = run.lp_work + self.pricer.work - work_before;
            let spare_labels = is_due.then(|| run.memory.labels.min((work / MOVES_A_LABEL) as usize));
            let mut round = Round { master, node, lp: &lp, prices: None };
            let mut priced = self.price_as_needed(run, &mut round, region.value, spare_labels)?;
            if let Some(certificate) = priced.certificate.as_mut().or(earlier.as_mut()).filter(|_| is_lone) {
                Closing { run, pricer: &mut self.pricer, node, certificate }
                    .try_enumeration(attempts, Targets::Rising)?;
            }
            if node.bound >= run.cutoff() {
                break;
            }

            region.update(run, node, &lp, &priced.columns, priced.estimate);
            let has_converged = |certificate: &Certificate<F>| {
                !lp.uses_slack
                    && (priced.columns.is_empty() || lp.value - certificate.bound.value < tail(run, &lp))
            };
            if let Some(certificate) = priced.certificate.take_if(|certificate| has_converged(certificate)) {
                solve(run, master, node, LAST_WIDENING * region.radius)?;
                master.hand_over(node)?;
                node.duals = lp.duals.clone();
                return Ok(Some((lp, certificate)));
            }
            earlier = priced.certificate.filter(|_| is_lone).or(earlier);
        }
        Ok(None)
    }

    /// Guesses a node's LP value from a few rounds of quick pricing. It is no bound.
    pub fn estimate(&mut self, run: &mut Run<'_>, node: &mut Node, rounds: usize) -> Result<f64, Halt> {
        let mut master = self.master(run, node)?;
        // A branch moves the duals further than cuts do.
        let mut region = TrustRegion::new(2.0 * RADIUS * run.unit);
        let mut lp = solve(run, &mut master, node, region.radius)?;
        for _ in 1..rounds {
            let mut round = Round { master: &mut master, node, lp: &lp, prices: None };
            let priced = self.price(run, &mut round, Effort::Rough, run.memory.labels)?;
            region.update(run, node, &lp, &priced.columns, priced.estimate);
            if priced.columns.is_empty() && (!lp.uses_slack || lp.value >= run.cutoff() as f64) {
                break;
            }
            lp = solve(run, &mut master, node, region.radius)?;
        }
        master.hand_over(node)?;
        Ok(lp.value)
    }

    fn master(&self, run: &Run<'_>, node: &Node) -> Result<Master, Halt> {
        Master::new(run, node, |column| self.pricer.allows(column))
    }

    fn tighten_early(&mut self, run: &mut Run<'_>, node: &mut Node, lp: &LpSolution, round: u64) -> bool {
        let mut tightened = cuts::add_capacity_cuts(run, node, &Flow::new(run.instance, lp), DEEP_CUT);
        let has_least_fleet =
            run.kind == ColumnKind::Trips || lp.vehicles < node.min_vehicles as f64 + TOLERANCE;
        if node.depth == 0 && round <= EARLY_ROUNDS && lp.value < run.cutoff() as f64 && has_least_fleet {
            let size = run.settings.neighbours.min(EARLY_NEIGHBOURS);
            for (column, _) in &lp.columns {
                tightened |= self.pricer.forbid_cycles(column, EARLY_CYCLES, size);
            }
        }
        tightened
    }

    /// Prices roughly if that shows the duals to be worse than the `centre`'s value, and else with more effort:
    /// exactly if it is cheap, if it can end the generation, or if there are labels to spare.
    fn price_as_needed(
        &mut self,
        run: &mut Run<'_>,
        round: &mut Round<'_>,
        centre: f64,
        spare_labels: Option<usize>,
    ) -> Result<Priced<F>, Halt> {
        let lp = round.lp;
        let max_labels = run.memory.labels;
        let mut quick = self.price(run, round, Effort::Rough, max_labels)?;
        let is_unrefuted = quick.columns.is_empty() || quick.estimate > centre;
        let is_cheap = is_unrefuted && self.exact_labels < CHEAP_PRICING;
        if quick.columns.is_empty() || is_unrefuted && !is_cheap {
            quick = self.price(run, round, Effort::Forgetful, max_labels)?.with(quick);
        }

        let is_within =
            |distance: f64| quick.columns.is_empty() || lp.value - quick.estimate < QUICK_DISCOUNT * distance;
        let surplus = lp.value - (run.cutoff() - 1) as f64;
        let may_reach_cutoff = surplus > 0.0 && is_within(surplus);
        let may_converge = !lp.uses_slack && is_within(tail(run, lp));
        let is_needed = may_reach_cutoff || may_converge;
        let spare_labels = spare_labels.max(is_cheap.then_some(max_labels.min(2 * CHEAP_PRICING)));
        let Some(labels) = is_needed.then_some(max_labels).or(spare_labels) else { return Ok(quick) };
        let exact = self.price(run, round, Effort::Exact, labels)?.with(quick);
        if is_needed && exact.columns.is_empty() && exact.certificate.is_none() {
            return Err(Halt::Memory);
        }
        Ok(exact)
    }

    /// Adds the improving columns that a search finds. A complete and exact one raises the node's bound.
    fn price(
        &mut self,
        run: &mut Run<'_>,
        round: &mut Round<'_>,
        effort: Effort,
        max_labels: usize,
    ) -> Result<Priced<F>, Halt> {
        let Round { master, node, lp, prices } = round;
        let worth = (-lp.fleet_dual).max(LEAST_WORTH * run.unit);
        let max_columns = if run.kind == ColumnKind::Days { DAYS_A_ROUND } else { TRIPS_A_ROUND };
        let found = self.pricer.price(Query {
            prices: prices.get_or_insert_with(|| Prices::new(run.instance, &node.rows, &lp.duals)),
            successors: &node.successors,
            effort,
            grain: worth * if effort == Effort::Rough { ROUGH_GRAIN } else { FORGETFUL_GRAIN },
            max_labels,
            below: lp.fleet_dual - TOLERANCE * run.unit,
            max_columns,
        })?;
        run.count(if effort == Effort::Exact { "exact-labels" } else { "quick-labels" }, found.labels);
        if effort == Effort::Exact {
            self.exact_labels = if found.is_proof { found.labels } else { usize::MAX };
        }
        let columns = master.add(found.columns)?;
        let guess = LeastPrices::guess(found.least.single.min(lp.fleet_dual), lp.column_count());
        let estimate = lagrangian(run, node, &lp.duals, guess);
        let Some(prices) = prices.take_if(|_| found.is_proof) else {
            return Ok(Priced { columns, estimate, certificate: None });
        };

        run.count("exact-pricings", 1);
        let bound = LagrangianBound::new(run, node, &lp.duals, found.least);
        run.raise(node, bound.ticks());
        let certificate = Certificate { bound, prices, labels: found.labels, completions: found.completions };
        Ok(Priced { columns, estimate, certificate: Some(certificate) })
    }
}

/// Solves a master, and offers its solution if rounding makes it a real one.
fn solve(run: &mut Run<'_>, master: &mut Master, node: &Node, radius: f64) -> Result<LpSolution, Halt> {
    let lp = master.solve(run, &node.duals, radius)?;
    schedule::offer_if_easy(run, &lp.rounded(), node.max_vehicles)?;
    Ok(lp)
}

fn tail(run: &Run<'_>, lp: &LpSolution) -> f64 {
    (TAIL * (run.cutoff() as f64 - lp.value)).min(MAX_TAIL * run.unit)
}
