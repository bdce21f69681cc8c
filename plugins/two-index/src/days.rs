//! The rows on a whole day. Each passes a value on from customer to customer, along arcs of either kind.

use triplab_core::{DEPOT, Term};
use triplab_modelling::{Builder, Expression, Variable, constraint};

use crate::network::Network;
use crate::ranges;

/// The ordered pairs of customers of which the second may come next in a day.
fn links(net: &Network) -> impl Iterator<Item = (usize, usize)> {
    net.pairs().filter(|&(i, j)| net.has_direct(i, j) || net.has_reload(i, j))
}

/// A day starts no later than any of its loadings. From then, each customer leaves time for its next arc and the
/// shortest way home from there.
pub fn shift_limit(net: &Network, model: &mut Builder, loading_starts: &[(Expression, f64)]) {
    let (instance, reach) = (net.instance, &net.reach);
    let Some(limit) = instance.shift_limit else { return };
    let range = |i| ranges::day_start(instance, reach, limit, i);
    let variable =
        |i| model.continuous(Term::new("day_start", [i]), net.time(range(i).0), net.time(range(i).1));
    let variables: Vec<Variable> = net.customers().map(variable).collect();
    let day_start = |i: usize| variables[i - 1];

    for (i, j) in links(net) {
        let m = net.time(range(j).1 - range(i).0);
        if m > 0.0 {
            let row = constraint!(day_start(j) - day_start(i) <= m * (1 - net.x(i, j) - net.y(i, j)));
            model.row(Term::new("shift_shared", [i, j]), row);
        }
    }
    for i in net.customers() {
        let (begins, earliest) = &loading_starts[i - 1];
        let m = (net.time(range(i).0) - earliest).max(0.0);
        let row = constraint!(day_start(i) <= begins.clone() + m * net.unserved(i));
        model.row(Term::new("shift_start", [i]), row);

        let mut rest = net.step(i, DEPOT) * net.x(i, DEPOT);
        for j in net.customers() {
            let home = reach.shortest(j, DEPOT);
            rest.add_mul(net.time(instance.step(i, j) + home), net.x(i, j));
            rest.add_mul(net.time(reach.reload_step(i, j) + home), net.y(i, j));
        }
        let row = constraint!(rest + net.start(i) - day_start(i) <= net.time(limit));
        model.row(Term::new("shift_limit", [i]), row);
    }
}

/// The number of a customer's trip in its day stays along a direct arc, and grows along a reload arc.
pub fn max_trips(net: &Network, model: &mut Builder) {
    let Some(most) = net.max_trips().map(|most| most as f64) else { return };
    let variable = |i| model.continuous(Term::new("trip_number", [i]), 1.0, most);
    let variables: Vec<Variable> = net.customers().map(variable).collect();
    let number = |i: usize| variables[i - 1];

    for (i, j) in links(net) {
        let unless = (most - 1.0) * (1 - net.x(i, j) - net.y(i, j));
        let row = constraint!(number(j) - number(i) >= net.y(i, j) - unless);
        model.row(Term::new("trip_order", [i, j]), row);
    }
    for i in net.customers() {
        let reload_before: Expression = net.customers().map(|k| net.y(k, i)).sum();
        let reload_after: Expression = net.customers().map(|k| net.y(i, k)).sum();
        model.row(Term::new("trip_not_first", [i]), constraint!(number(i) >= reload_before + 1));
        model.row(Term::new("trip_not_last", [i]), constraint!(reload_after + number(i) <= most));
    }
}
