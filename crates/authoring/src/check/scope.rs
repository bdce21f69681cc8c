//! The problem options that a method declares, and instances that use those which came after triplab 0.1.
//!
//! Most plugins refuse the newer options, so instances with them come on top, and are cut to what is declared.

use triplab_core::{FEATURES, Instance, Kind as PluginKind, LimitEnd, known_features};
use triplab_method::Method;
use triplab_testkit::generate::{self, Kind};

/// A draw has any one newer option four times in seven, so these all but surely bring one that is declared.
const DRAWS: u64 = 8;

type Lift = fn(&mut Instance);

/// How each problem option is taken from an instance.
const LIFTS: [(&str, Lift); 10] = [
    ("trip-limit", |it| it.trip_limit = None),
    ("trip-limit-ends", |it| it.trip_limit_ends = LimitEnd::Return),
    ("max-vehicles", |it| it.max_vehicles = None),
    ("single-trip", |it| it.single_trip = false),
    ("loading-time", |it| it.loading_time = 0),
    ("loading-factor", |it| it.nodes.iter_mut().for_each(|node| node.loading = 0)),
    ("release-times", |it| it.nodes.iter_mut().for_each(|node| node.release = 0)),
    ("shift-limit", |it| it.shift_limit = None),
    ("max-trips", |it| it.max_trips = None),
    ("prize", |it| it.nodes.iter_mut().for_each(|node| node.prize = None)),
];

/// The problem options that all the plugins of a method declare.
pub(super) struct Scope(Vec<&'static str>);

impl Scope {
    pub fn of(method: &Method) -> Self {
        let parts = method.parts();
        let is_declared = |feature: &&str| {
            let mut concerned = parts.iter().filter(|part| part.kind != PluginKind::Backend);
            concerned.all(|part| part.description.supports.iter().any(|own| own == feature))
        };
        Self(known_features().filter(is_declared).collect())
    }

    #[cfg(test)]
    pub fn everything() -> Self {
        Self(known_features().collect())
    }

    pub fn has_newer_options(&self) -> bool {
        self.0.iter().copied().any(is_newer)
    }

    /// An instance that uses a newer option, and nothing out of scope. Some kinds rule the declared ones out.
    pub fn draw(&self, kind: Kind, customers: usize, seed: u64) -> Option<Instance> {
        let within = |mut instance: Instance| {
            let undeclared = LIFTS.iter().filter(|(name, _)| !self.0.contains(name));
            undeclared.for_each(|(_, lift)| lift(&mut instance));
            instance
        };
        let mut draws =
            (0..DRAWS).map(|draw| within(generate::extended(kind, customers, seed * DRAWS + draw)));
        draws.find(|instance| instance.features().into_iter().any(is_newer))
    }
}

pub(super) fn is_newer(feature: &str) -> bool {
    !FEATURES.contains(&feature)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_newer_option_is_drawn_alone_for_a_plugin_that_declares_no_other() {
        for feature in known_features().filter(|feature| is_newer(feature)) {
            let scope = Scope(vec![feature]);
            let drawn: Vec<_> = Kind::ALL.iter().filter_map(|kind| scope.draw(*kind, 4, 1)).collect();
            assert!(drawn.len() > 12, "{feature}");
            assert!(drawn.iter().all(|instance| instance.features() == [feature]), "{feature}");
        }
    }
}
