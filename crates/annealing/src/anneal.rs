//! Simulated annealing over ruin and recreate, through plans that break rules at a price.

use crate::cost::Cost;
use crate::plan::Plan;
use crate::prices::Prices;
use crate::search::Search;

/// The first and the last temperature, in mean arcs of the current plan.
const HOT: f64 = 1.0;
const COLD: f64 = 0.03;
/// Rounds after the first start up to this many times hotter.
const HOTTER: f64 = 3.0;
/// The temperature at which a fleet is squeezed.
const SQUEEZE_HEAT: f64 = 2.0;
/// Prices and the temperature are revised once in so many iterations.
const PERIOD: u64 = 32;
/// How fast prices rise with up to `SMALL` customers. Larger plans take longer to answer to a price.
const RAISE: f64 = 0.4;
const SQUEEZE_RAISE: f64 = 1.0;
const SMALL: f64 = 25.0;
const SLOWEST: f64 = 0.1;
/// The chance that a plan is finished however dear it looks halfway: a later stop can be a short cut.
const PATIENCE: f64 = 0.1;

impl Search<'_> {
    /// Anneals the plan until the round ends.
    pub fn anneal(&mut self, mut plan: Plan) {
        let (problem, begun) = (self.problem, self.pace.progress());
        let mut prices = Prices::first(problem);
        // Were a dear vehicle for sale, the search would keep trading it for broken rules and back.
        if plan.is_solution() && problem.vehicles_come_first(plan.cost) {
            (plan.fleet, prices.vehicle) = (plan.cost.vehicles, 0.0);
        }
        self.force_in(&mut plan, prices);
        let hot = if self.pace.is_first_round() { HOT } else { HOT * HOTTER.powf(self.rng.f64()) };
        while self.pace.progress() < 1.0 {
            let cooled = (self.pace.progress() - begun) / (1.0 - begun);
            self.period(&mut plan, prices, hot * (COLD / hot).powf(cooled), false);
            prices.revise(problem, plan.cost, RAISE * self.agility());
        }
    }

    /// Serves everybody with the plan's fleet, and stays hot until no rule is broken or the round is at `end`.
    pub fn squeeze(&mut self, plan: &mut Plan, end: f64) -> bool {
        let mut prices = Prices { vehicle: 0.0, ..Prices::first(self.problem) };
        self.force_in(plan, prices);
        while !plan.is_solution() && self.pace.progress() < end {
            self.period(plan, prices, SQUEEZE_HEAT, true);
            prices.revise(self.problem, plan.cost, SQUEEZE_RAISE * self.agility());
        }
        plan.is_solution()
    }

    fn agility(&self) -> f64 {
        (SMALL / self.problem.instance.customer_count() as f64).powf(1.5).clamp(SLOWEST, 1.0)
    }

    fn force_in(&mut self, plan: &mut Plan, prices: Prices) {
        while !plan.absent.is_empty() && !self.pace.is_over() {
            plan.recreate(self.problem, prices, f64::INFINITY, &mut self.rng);
            plan.commit();
        }
        self.note(plan);
    }

    /// Iterates at one temperature and one set of prices.
    fn period(&mut self, plan: &mut Plan, prices: Prices, heat: f64, until_feasible: bool) {
        let arcs = self.problem.instance.customer_count() + plan.trips;
        let temperature = heat * plan.cost.distance.max(1) as f64 / arcs as f64;
        for _ in 0..PERIOD {
            if self.pace.is_over() {
                return;
            }
            let threshold = prices.of(plan.cost) - temperature * (1.0 - self.rng.f64()).ln();
            self.propose(plan, prices, threshold);
            self.note(plan);
            self.count_iteration();
            if until_feasible && plan.is_solution() {
                return plan.commit();
            } else if plan.absent.is_empty() && prices.of(plan.cost) <= threshold {
                plan.commit();
            } else {
                plan.undo();
            }
        }
    }

    /// Changes the plan, but may leave off once it is not going to get under the `threshold`.
    fn propose(&mut self, plan: &mut Plan, prices: Prices, threshold: f64) {
        let (problem, seed) = (self.problem, self.random_customer());
        let ceiling =
            if problem.has_short_cuts || self.rng.f64() < PATIENCE { f64::INFINITY } else { threshold };
        plan.ruin(problem, seed, &mut self.rng);
        plan.recreate(problem, prices, ceiling, &mut self.rng);
        let promising = plan.absent.is_empty() && prices.of(Cost { warp: 0, ..plan.cost }) <= threshold;
        if promising && !problem.instance.single_trip {
            plan.reschedule(problem, prices, &mut self.rng);
        }
    }
}
