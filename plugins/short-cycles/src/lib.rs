//! A set S of two or three customers holds at most |S| − 1 arcs. Where the formulation has reload arcs they count
//! too, since a vehicle's day has no cycle either.

use std::collections::BTreeSet;

use triplab_core::{
    Changes, Context, Description, Effect, Extension, OptionSpec, OptionType, Plugin, Result, Row, Sum, Term,
};
use triplab_reach::Reach;

/// The `short-cycles` extension.
pub struct ShortCycles;

impl Plugin for ShortCycles {
    fn describe(&self) -> Description {
        let neighbours = "a triple is a customer and two of its so many nearest neighbours";
        Description::new("short-cycles", env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_DESCRIPTION"))
            .option(OptionSpec::new("neighbours", OptionType::Count, neighbours).default(4))
            .effect(Effect::Valid)
            .supports(&[
                "trip-limit",
                "max-vehicles",
                "single-trip",
                "loading-time",
                "loading-factor",
                "trip-limit-ends",
                "release-times",
            ])
            .terms(&["arc"])
    }
}

impl Extension for ShortCycles {
    fn extend(&self, context: &Context<'_>) -> Result<Changes> {
        let (instance, reach) = (context.instance, Reach::new(context.instance));
        let reloads = context.shape.terms.iter().any(|term| term == "reload");
        let linked = |i, j| reach.arc_possible(i, j) || reloads && reach.reload_possible(i, j);
        let neighbours = context.options.count("neighbours").unwrap_or(0) as usize;
        let (mut rows, mut triples) = (Vec::new(), BTreeSet::new());
        for i in instance.customers() {
            let pairs = (1..i).filter(|&j| linked(i, j) && linked(j, i));
            rows.extend(pairs.map(|j| no_cycle([j, i], reloads)));
            let mut near: Vec<usize> = instance.customers().filter(|j| *j != i).collect();
            near.sort_by_key(|&j| instance.distance[(i, j)] + instance.distance[(j, i)]);
            near.truncate(neighbours);
            for (&j, &k) in near.iter().flat_map(|j| near.iter().map(move |k| (j, k))) {
                if linked(i, j) && linked(j, k) && linked(k, i) {
                    let mut triple = [i, j, k];
                    triple.sort_unstable();
                    triples.insert(triple);
                }
            }
        }
        rows.extend(triples.into_iter().map(|triple| no_cycle(triple, reloads)));
        Ok(rows.into())
    }
}

fn no_cycle<const N: usize>(set: [usize; N], reloads: bool) -> Row {
    let pairs = set.into_iter().flat_map(|i| set.into_iter().filter(move |j| *j != i).map(move |j| (i, j)));
    let links = pairs.flat_map(|(i, j)| [Some(Term::arc(i, j)), reloads.then(|| Term::reload(i, j))]);
    Sum::of(links.flatten()).at_most(N as f64 - 1.0, Term::new("no_cycle", set))
}

triplab_plugin::export!(Extension, ShortCycles);
