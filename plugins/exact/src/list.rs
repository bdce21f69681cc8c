//! Finds the best solution made of enumerated columns, by branch-and-cut.
//!
//! Pricing is a look through the list, so every solve of the master gives a Lagrangian bound, and strikes off the
//! columns whose price no longer fits the gap. Cuts cost pricing nothing here, so they can be many and strong.

use std::rc::Rc;

use triplab_core::Tick;

use crate::branching;
use crate::column::{Column, ColumnKind};
use crate::cuts::{self, MIN_VIOLATION, Memory};
use crate::flow::Flow;
use crate::lagrangian::{LagrangianBound, LeastPrices};
use crate::limits::{Allowance, Halt};
use crate::master::{LpSolution, Master, TOLERANCE};
use crate::node::Node;
use crate::pricing::{Listed, Pool, Prices};
use crate::queue::Queue;
use crate::row::{Left, Row, SubsetRow};
use crate::run::Run;
use crate::schedule::{self, Scheduling};
use crate::set::Set;

/// The columns that enter the master at a time. A look through a long list costs more than the pivots for them.
const ENTERING: usize = 150;
/// The LP's time grows with about the square of its rows, so a node has no more cuts than this a customer.
const ROWS_A_CUSTOMER: usize = 3;
/// A round has room for a cut for so many customers.
const CUSTOMERS_A_CUT: usize = 2;
/// A node is split once a round of cuts closes less than this share of its gap. A round costs far less than a
/// split, and the root's cuts serve all nodes.
const ROOT_STALL: f64 = 0.005;
const STALL: f64 = 0.03;
/// A box that binds is widened by this factor, until it is so many units wide that the LP has no digits left.
const WIDENING: f64 = 4.0;
const WIDEST: f64 = 1e15;
/// So many columns are priced in the time of a label's move.
const PRICED_A_MOVE: usize = 2;

/// A node, and the columns that it may still use.
struct ListNode {
    node: Node,
    list: Rc<Vec<Rc<Column>>>,
}

/// What became of a node.
enum Fate {
    Settled,
    Split(Box<[Node; 2]>),
    GivenUp,
}

/// Offers ever better solutions from the pool of a `parent` node, and raises its bound up to just past the target.
/// Says whether it got through, so that none better meets the target.
pub(crate) fn search(
    run: &mut Run<'_>,
    parent: &mut Node,
    pool: Pool,
    target: Tick,
    allowance: &mut Allowance<'_>,
) -> Result<bool, Halt> {
    run.count("list-searches", 1);
    let root = root(run, parent, pool);
    let mut search = Search { run, parent, target, allowance, open: Queue::new() };
    search.open.push(root.node.bound, root);
    search.run()
}

/// The parent with no branching rows, which the solutions that the enumeration has kept need not meet.
fn root(run: &Run<'_>, parent: &Node, mut pool: Pool) -> ListNode {
    let mut node = parent.clone();
    node.retain_rows(|row, _| row.is_cut);
    let everywhere: Set = (0..run.instance.nodes.len()).collect();
    for row in &mut node.rows {
        if let Left::SubsetRow(cut) = row.left {
            *row = Rc::new(Row::subset_row(SubsetRow { memory: everywhere, ..cut }));
        }
    }
    pool.columns.sort_unstable_by(|a, b| a.price.total_cmp(&b.price));
    let column = |listed: &Listed| Rc::new(pool.column(run.instance, listed));
    let list: Vec<_> = pool.columns.iter().map(column).collect();
    node.columns = list.iter().take(parent.columns.len()).cloned().collect();
    node.warm_start = None;
    ListNode { node, list: Rc::new(list) }
}

struct Search<'a, 'b, 'c> {
    run: &'a mut Run<'b>,
    parent: &'a mut Node,
    target: Tick,
    allowance: &'a mut Allowance<'c>,
    open: Queue<ListNode>,
}

impl Search<'_, '_, '_> {
    /// A node whose bound reaches this is settled.
    fn goal(&self) -> Tick {
        (self.target + 1).min(self.run.cutoff())
    }

    fn run(&mut self) -> Result<bool, Halt> {
        while let Some(mut current) = self.open.pop() {
            if current.node.bound >= self.goal() {
                break;
            }
            if current.node.depth > self.parent.depth {
                self.run.nodes += 1;
            }
            match self.explore(&mut current)? {
                Fate::Settled => {}
                Fate::GivenUp => return Ok(false),
                Fate::Split(children) => {
                    self.run.count("list-branches", 1);
                    for node in *children {
                        self.open.push(node.bound, ListNode { node, list: current.list.clone() });
                    }
                }
            }
            let list_bytes =
                self.open.iter().map(|open| size_of_val(&open.list[..]) / Rc::strong_count(&open.list));
            if self.open.len() > self.run.memory.open_nodes
                || list_bytes.sum::<usize>() > self.run.memory.tree_bytes
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn explore(&mut self, current: &mut ListNode) -> Result<Fate, Halt> {
        let stall = if current.node.depth == self.parent.depth { ROOT_STALL } else { STALL };
        let mut last_value = f64::NEG_INFINITY;
        loop {
            let Some((mut master, lp)) = self.relax(current)? else {
                return Ok(if current.node.bound >= self.goal() { Fate::Settled } else { Fate::GivenUp });
            };
            self.log(current, &lp);
            let node = &mut current.node;
            let flow = Flow::new(self.run.instance, &lp);
            let has_moved = lp.value - last_value > stall * self.run.gap(lp.value, self.goal());
            last_value = lp.value;
            node.drop_idle_cuts();
            let is_extended = cuts::add_extension_rows(self.run, node, &lp)?;
            if has_moved && self.add_cuts(node, &lp, &flow) | is_extended {
                continue;
            }

            if !branching::is_whole(&flow) {
                self.parent.bound_at_branching.get_or_insert(self.parent.bound);
                if self.run.settings.root_only {
                    return Ok(Fate::GivenUp);
                }
                let work_before = self.run.lp_work;
                let goal = self.goal();
                let best = branching::probe(self.run, &mut master, &lp, &flow, goal)?.into_iter().next();
                self.allowance.spend(self.run.lp_work - work_before, 0)?;
                return Ok(
                    best.map_or(Fate::GivenUp, |rows| Fate::Split(Box::new(rows.map(|row| node.child(row)))))
                );
            }
            if !self.cut_off_whole(node, &lp)? {
                return Ok(Fate::GivenUp);
            }
        }
    }

    fn add_cuts(&mut self, node: &mut Node, lp: &LpSolution, flow: &Flow) -> bool {
        let customers = self.run.instance.customer_count();
        let most = ROWS_A_CUSTOMER * customers;
        let before = node.rows.len();
        cuts::add_capacity_cuts(self.run, node, flow, MIN_VIOLATION);
        cuts::add_fleet_rows(self.run, node, lp);
        cuts::add_subset_rows(self.run, node, lp, Memory::Full, most);
        // Rank-1 cuts are denser, so they only fill up a round.
        let room = most.min(before + customers.div_ceil(CUSTOMERS_A_CUT)).saturating_sub(node.rows.len());
        cuts::add_rank_one_rows(self.run, node, lp, room);
        node.rows.len() > before
    }

    /// Offers a whole solution of the LP if it is a real one, and in any case adds a row against it. Says whether it could.
    fn cut_off_whole(&mut self, node: &mut Node, lp: &LpSolution) -> Result<bool, Halt> {
        let columns = lp.rounded();
        if !schedule::is_partition(self.run.instance, &columns) {
            return Ok(false);
        }
        let row = match schedule::offer(self.run, &columns, node.max_vehicles, self.allowance)? {
            Scheduling::Found(_) if node.bound >= self.goal() => return Ok(true),
            // Only the LP's tolerances keep the bound from the cutoff.
            Scheduling::Found(_) => Row::exclusion(columns),
            Scheduling::Impossible if self.run.kind == ColumnKind::Trips => {
                self.run.count("conflicts", 1);
                Row::conflict(schedule::conflict(self.run, columns, node.max_vehicles)?)
            }
            Scheduling::Impossible | Scheduling::GivenUp => return Ok(false),
        };
        // A conflict is likely to come up in other nodes too.
        for open in self.open.iter_mut().filter(|_| matches!(row.left, Left::Conflict(_))) {
            open.node.add_rows([row.clone()]);
        }
        Ok(node.add_rows([row]) > 0)
    }

    /// Solves a node's LP. `None` if its bound reaches the goal, or if it has to be given up.
    fn relax(&mut self, current: &mut ListNode) -> Result<Option<(Master, LpSolution)>, Halt> {
        let ListNode { node, list } = current;
        let mut master = Master::new(self.run, node, |_| true)?;
        // No dual has to move further than the gap to close it.
        let mut radius = self.run.gap(node.bound as f64, self.goal());
        while node.bound < self.goal() && radius < WIDEST * self.run.unit {
            let work_before = self.run.lp_work;
            let lp = master.solve(self.run, &node.duals, radius)?;
            schedule::offer_if_easy(self.run, &lp.rounded(), node.max_vehicles)?;
            let prices = Prices::new(self.run.instance, &node.rows, &lp.duals);
            let (max_price, entering) = self.price(node, list, &lp, &prices);
            let work = self.run.lp_work - work_before + (list.len() / PRICED_A_MOVE) as u64;
            if node.bound >= self.goal() || !self.allowance.spend(work, 0)? {
                break;
            }
            if !master.add(entering)?.is_empty() {
                continue;
            }
            node.duals = lp.duals.clone();
            if lp.uses_slack {
                radius *= WIDENING;
                continue;
            }
            master.hand_over(node)?;
            node.columns.retain(|column| prices.of(column) <= max_price);
            return Ok(Some((master, lp)));
        }
        Ok(None)
    }

    /// Raises a node's bound, and strikes off the columns that it can no longer use. Returns the highest price that
    /// fits the gap, and the columns that improve the LP most.
    fn price(
        &mut self,
        node: &mut Node,
        list: &mut Rc<Vec<Rc<Column>>>,
        lp: &LpSolution,
        prices: &Prices,
    ) -> (f64, Vec<Rc<Column>>) {
        let allowed = list.iter().filter(|column| column.keeps_to(&node.successors));
        let mut priced: Vec<(f64, &Rc<Column>)> = allowed.map(|column| (prices.of(column), column)).collect();
        let mut by_customer = vec![0.0_f64; self.run.instance.nodes.len()];
        for (price, column) in priced.iter().filter(|(price, _)| *price < 0.0) {
            let least = &mut by_customer[column.last_customer()];
            *least = least.min(*price);
        }
        let bound =
            LagrangianBound::new(self.run, node, &lp.duals, LeastPrices::new(by_customer.into_iter()));
        node.bound = node.bound.max(bound.ticks());
        let least_bound = node.bound.min(self.open.least_bound()).min(self.target + 1);
        self.run.raise(self.parent, least_bound);

        let max_price = bound.max_price(self.goal() - 1);
        priced.retain(|(price, _)| *price <= max_price);
        let shorter =
            (priced.len() < list.len()).then(|| priced.iter().map(|(_, column)| Rc::clone(column)).collect());
        priced.retain(|(price, _)| *price < lp.fleet_dual - TOLERANCE * self.run.unit);
        if priced.len() > ENTERING {
            priced.select_nth_unstable_by(ENTERING, |a, b| a.0.total_cmp(&b.0));
        }
        let entering = priced.into_iter().take(ENTERING).map(|(_, column)| column.clone()).collect();
        if let Some(shorter) = shorter {
            *list = Rc::new(shorter);
        }
        (max_price, entering)
    }

    fn log(&self, ListNode { node, list }: &ListNode, lp: &LpSolution) {
        let show = |cost| self.run.instance.cost_scale.show(cost);
        self.run.log(&format!(
            "list (depth {}, {} open): {} of {}, {} rows, {} columns",
            node.depth,
            self.open.len(),
            show(lp.value as Tick),
            show(self.goal()),
            node.rows.len(),
            list.len(),
        ));
    }
}
