//! Subset-row cuts on three customers, found by trying all triples.

use triplab_core::Instance;

use super::MIN_VIOLATION;
use crate::master::LpSolution;
use crate::row::SubsetRow;
use crate::set::Set;

/// A round adds a cut for so many customers, and puts none in more than so many, which spreads the cuts over the map.
const CUSTOMERS_A_CUT: usize = 2;
const CUTS_A_CUSTOMER: usize = 3;

/// Where a walk remembers its visits to a cut's customers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Memory {
    /// Only where the LP's columns need it, so that more labels dominate.
    Limited,
    Full,
}

/// Up to `most` of the most violated cuts.
pub(super) fn separate(instance: &Instance, lp: &LpSolution, memory: Memory, most: usize) -> Vec<SubsetRow> {
    let most = most.min(instance.customer_count().div_ceil(CUSTOMERS_A_CUT));
    let everywhere: Set = (0..instance.nodes.len()).collect();
    let mut cuts_of = vec![0; instance.nodes.len()];
    let mut cuts = Vec::new();
    for customers in violated_triples(instance, lp) {
        if cuts.len() < most && customers.iter().all(|customer| cuts_of[customer] < CUTS_A_CUSTOMER) {
            customers.iter().for_each(|customer| cuts_of[customer] += 1);
            let memory = if memory == Memory::Full { everywhere } else { least_memory(lp, customers) };
            cuts.push(SubsetRow { customers, memory });
        }
    }
    cuts
}

/// The triples of which columns with shares of more than 1 in all serve two, the most violated first.
fn violated_triples(instance: &Instance, lp: &LpSolution) -> Vec<Set> {
    let size = instance.nodes.len();
    let together = lp.together(instance);
    let mut serving = vec![Vec::new(); size];
    for (column, share) in &lp.columns {
        let customers: Set = column.customers().collect();
        customers.iter().for_each(|i| serving[i].push((customers, *share)));
    }
    let mut violated = Vec::new();
    for i in 1..size {
        for j in i + 1..size {
            for k in j + 1..size {
                let pairs = together[i][j] + together[i][k] + together[j][k];
                if pairs <= 1.0 + MIN_VIOLATION {
                    continue;
                }
                // A column that serves all three is in each pair, and counts once.
                let with_all =
                    serving[i].iter().filter(|(served, _)| served.contains(j) && served.contains(k));
                let activity = pairs - 2.0 * with_all.map(|(_, share)| share).sum::<f64>();
                if activity > 1.0 + MIN_VIOLATION {
                    // Of equally violated cuts, one on close customers needs less memory and lasts longer.
                    let perimeter =
                        instance.distance[(i, j)] + instance.distance[(j, k)] + instance.distance[(k, i)];
                    let rank = (-(activity / MIN_VIOLATION).round() as i64, perimeter);
                    violated.push((rank, Set::from_iter([i, j, k])));
                }
            }
        }
    }
    violated.sort_by_key(|(rank, _)| *rank);
    violated.into_iter().map(|(_, customers)| customers).collect()
}

/// The customers, and the stops that the LP's columns make between the two visits of a pair.
fn least_memory(lp: &LpSolution, customers: Set) -> Set {
    let mut memory = customers;
    for (column, _) in &lp.columns {
        let mut since_first: Option<Set> = None;
        for stop in column.stops() {
            since_first = match since_first {
                Some(between) if customers.contains(stop) => {
                    memory = memory | between;
                    None
                }
                Some(between) => Some(between.with(stop)),
                None => customers.contains(stop).then_some(Set::EMPTY),
            };
        }
    }
    memory
}
