//! The rows on times and loads. x is a direct arc, y a reload arc, and [a, b] a tightened window.

use triplab_core::{DEPOT, Instance, LimitEnd, Model, Term, Tick};
use triplab_modelling::{Builder, Expression, Variable, constraint};

use crate::days;
use crate::network::Network;

pub fn model(instance: &Instance) -> Model {
    let mut builder = Builder::default();
    let net = Network::new(instance, &mut builder);
    service_order(&net, &mut builder);
    windows(&net, &mut builder);
    loads(&net, &mut builder);
    departures(&net, &mut builder);
    let loading_starts = loading_starts(&net, &mut builder);
    reloads(&net, &mut builder, &loading_starts);
    trip_limit(&net, &mut builder);
    idle_cycles(&net, &mut builder);
    days::shift_limit(&net, &mut builder, &loading_starts);
    days::max_trips(&net, &mut builder);
    let mut model = builder.minimise(net.cost());
    if instance.nodes.iter().map(|node| node.demand).sum::<Tick>() <= instance.capacity {
        model.shape.dispensable.push("load".into());
    }
    // Without these, `service_order` and `windows` say all there is to say about time.
    if !instance
        .features()
        .iter()
        .any(|used| ["trip-limit", "loading-factor", "release-times", "shift-limit"].contains(used))
    {
        model.shape.dispensable.push("departure".into());
    }
    model
}

/// start(j) − start(i) is at least the time of the arc that joins them, and else at least a[j] − b[i].
fn service_order(net: &Network, model: &mut Builder) {
    for (i, j) in net.pairs() {
        let apart = net.reach.earliest(j) - net.reach.latest(i);
        let direct = if net.has_direct(i, j) { (net.instance.step(i, j) - apart).max(0) } else { 0 };
        let reload = if net.has_reload(i, j) { (net.reach.reload_step(i, j) - apart).max(0) } else { 0 };
        if direct + reload > 0 {
            let least = net.time(direct) * net.x(i, j) + net.time(reload) * net.y(i, j) + net.time(apart);
            model.row(Term::new("order", [i, j]), constraint!(net.start(j) - net.start(i) >= least));
        }
    }
}

/// A window narrows by what the arc into the customer, and the arc out of it, leave of it.
fn windows(net: &Network, model: &mut Builder) {
    let (instance, reach) = (net.instance, &net.reach);
    for i in net.customers() {
        let later = |arrival: Tick| net.time((arrival - reach.earliest(i)).max(0));
        let sooner = |leave: Tick| net.time((reach.latest(i) - leave).max(0));
        let first = reach.ready(i) + instance.step(DEPOT, i);
        let mut delay = later(first) * net.x(DEPOT, i);
        let last = instance.nodes[DEPOT].latest - instance.step(i, DEPOT);
        let mut advance = sooner(last) * net.x(i, DEPOT);
        for k in net.customers() {
            delay.add_mul(later(reach.earliest(k) + instance.step(k, i)), net.x(k, i));
            delay.add_mul(later(first.max(reach.earliest(k) + reach.reload_step(k, i))), net.y(k, i));
            advance.add_mul(sooner(reach.latest(k) - instance.step(i, k)), net.x(i, k));
            advance.add_mul(sooner(reach.latest(k) - reach.reload_step(i, k)), net.y(i, k));
        }
        let (a, b) = net.window(i);
        model.row(Term::new("opening", [i]), constraint!(net.start(i) >= delay + a));
        model.row(Term::new("closing", [i]), constraint!(net.start(i) + advance <= b));
    }
}

/// The load falls by each customer's demand, to nothing after the last.
fn loads(net: &Network, model: &mut Builder) {
    let (q, d) = (net.capacity(), |i| net.demand(i));
    for (i, j) in net.pairs().filter(|&(i, j)| net.has_direct(i, j) || net.has_direct(j, i)) {
        let driven = q * net.x(i, j) + (q - d(i) - d(j)) * net.x(j, i);
        model.row(
            Term::new("load_order", [i, j]),
            constraint!(driven + net.load(j) - net.load(i) <= q - d(i)),
        );
    }
    for i in net.customers() {
        let next: Expression = net.customers().map(|j| d(j) * net.x(i, j)).sum();
        model.row(Term::new("load_next", [i]), constraint!(net.load(i) >= next + d(i)));
        model
            .row(Term::new("load_last", [i]), constraint!(net.load(i) <= q - (q - d(i)) * net.arc(i, DEPOT)));
    }
}

/// The customers of a trip share its departure, and none is served before the vehicle can be there.
fn departures(net: &Network, model: &mut Builder) {
    for (i, j) in net.pairs().filter(|&(i, j)| net.has_direct(i, j) || net.has_direct(j, i)) {
        let m = net.departures(j).1 - net.departures(i).0;
        if m > 0.0 {
            let row = constraint!(net.departure(j) - net.departure(i) <= m * (1 - net.x(i, j) - net.x(j, i)));
            model.row(Term::new("departure_shared", [i, j]), row);
        }
    }
    for j in net.customers() {
        let lead = |i| net.time(net.reach.shortest(DEPOT, i) + net.instance.step(i, j)) * net.arc(i, j);
        let lead: Expression = net.nodes().map(lead).sum();
        model.row(Term::new("departure_lead", [j]), constraint!(net.start(j) - net.departure(j) >= lead));
    }
}

/// A trip departs once its vehicle is back, its goods are released and all of them are loaded.
fn reloads(net: &Network, model: &mut Builder, loading_starts: &[(Expression, f64)]) {
    for (i, j) in net.pairs().filter(|&(i, j)| net.has_reload(i, j)) {
        let (begins, earliest) = &loading_starts[j - 1];
        let m = net.window(i).1 + net.step(i, DEPOT) - earliest;
        if m > 0.0 {
            let row =
                constraint!(begins.clone() >= net.start(i) + net.step(i, DEPOT) - m * (1 - net.y(i, j)));
            model.row(Term::new("departure_reload", [i, j]), row);
        }
    }
}

/// For each customer that begins a trip, when loading for that trip starts, and a lower bound on it.
fn loading_starts(net: &Network, model: &mut Builder) -> Vec<(Expression, f64)> {
    let (instance, nodes) = (net.instance, &net.instance.nodes);
    let fixed = net.time(instance.loading_time);
    let total = net.time(nodes.iter().map(|node| node.loading).sum());
    if total == 0.0 {
        return net.customers().map(|j| (net.departure(j) - fixed, net.departures(j).0 - fixed)).collect();
    }
    // Loading for customer i and the rest of its trip can begin as late as begin(i). It is no later than the
    // next customer's, less its own share; and every one of them is after the trip's last release.
    let released = |i: usize| net.time(nodes[i].release.max(nodes[DEPOT].earliest));
    let closing = net.customers().map(|i| net.departures(i).1).fold(0.0, f64::max);
    let mut variables = |name: &str| -> Vec<Variable> {
        net.customers().map(|i| model.continuous(Term::new(name, [i]), released(i), closing)).collect()
    };
    let (begin, goods) = (variables("loading_start"), variables("released"));
    for i in net.customers() {
        let own = fixed + net.time(nodes[i].loading);
        model.row(Term::new("loading_own", [i]), constraint!(begin[i - 1] <= net.departure(i) - own));
        model.row(Term::new("loading_goods", [i]), constraint!(begin[i - 1] >= goods[i - 1]));
    }
    for (i, j) in net.pairs().filter(|&(i, j)| net.has_direct(i, j)) {
        let (share, unless) = (net.time(nodes[i].loading), 1 - net.x(i, j));
        let m = closing - released(j) + share;
        let row = constraint!(begin[i - 1] <= begin[j - 1] - share + m * unless.clone());
        model.row(Term::new("loading_rest", [i, j]), row);
        let row = constraint!(goods[i - 1] >= goods[j - 1] - (closing - released(i)) * unless);
        model.row(Term::new("release_rest", [i, j]), row);
    }
    net.customers().map(|j| (begin[j - 1].into(), released(j))).collect()
}

/// From its trip's departure, each customer leaves time for its next arc and the shortest way on from there.
fn trip_limit(net: &Network, model: &mut Builder) {
    let Some(limit) = net.instance.trip_limit else { return };
    for i in net.customers() {
        let rest = |j| match net.instance.trip_limit_ends {
            LimitEnd::Return => net.instance.step(i, j) + net.reach.shortest(j, DEPOT),
            _ if j == DEPOT => 0,
            _ => net.instance.step(i, j),
        };
        let rest: Expression = net.nodes().map(|j| net.time(rest(j)) * net.arc(i, j)).sum();
        model.row(
            Term::new("limit", [i]),
            constraint!(rest + net.start(i) - net.departure(i) <= net.time(limit)),
        );
    }
}

/// Time rules out every cycle but one of arcs that take none, so a rank has to grow along those.
fn idle_cycles(net: &Network, model: &mut Builder) {
    let n = net.customers().len() as f64;
    let mut ranks = vec![None; net.nodes().len()];
    for (i, j) in net.pairs() {
        let direct = net.has_direct(i, j) && net.instance.step(i, j) == 0;
        if direct || net.has_reload(i, j) && net.reach.reload_step(i, j) == 0 {
            let [from, to] = [i, j].map(|k| {
                *ranks[k].get_or_insert_with(|| model.continuous(Term::new("rank", [k]), 0.0, n - 1.0))
            });
            let row = constraint!(to >= from + 1 - n * (1 - net.x(i, j) - net.y(i, j)));
            model.row(Term::new("idle_cycle", [i, j]), row);
        }
    }
}
