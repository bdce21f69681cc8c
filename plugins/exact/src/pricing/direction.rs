//! What a search needs to know of its direction of time.

use triplab_core::{Node, Tick};
use triplab_labelling::{Backward, Forward, Resources, Rules, Usage};

use super::Prices;

/// Numbers that grow with a label's resources, by which an index sorts it.
pub(super) type Lanes = [Tick; 7];

/// The lanes of a usage, and of three more numbers.
#[inline]
pub(super) fn lanes(usage: &Usage, more: [Tick; 3]) -> Lanes {
    [usage.time, usage.duration, usage.urgency, usage.load, more[0], more[1], more[2]]
}

pub(crate) trait Direction: Resources {
    type Opposite: Direction;
    const IS_FORWARD: bool;

    fn lanes(&self) -> Lanes;

    /// The most that a label of the other direction may have in each lane, to join this one at a customer.
    fn room(&self, rules: &Rules, customer: &Node) -> Lanes;

    fn may_join(&self, rules: &Rules, customer: &Node, other: &Self::Opposite) -> bool;

    /// The least that the span rows charge a trip that has come so far, and takes `home` or more to get back.
    fn span_price(&self, rules: &Rules, home: Tick, prices: &Prices) -> f64;
}

impl Direction for Forward {
    type Opposite = Backward;
    const IS_FORWARD: bool = true;

    #[inline]
    fn lanes(&self) -> Lanes {
        // Few instances need both of the first two, so they share a lane.
        lanes(&self.usage, [self.unhindered + self.work, self.lateness, self.start_urgency])
    }

    #[inline]
    fn room(&self, rules: &Rules, customer: &Node) -> Lanes {
        room(&self.usage, rules, customer, [customer.loading - self.lateness, -self.start_urgency, Tick::MAX])
    }

    #[inline]
    fn may_join(&self, rules: &Rules, customer: &Node, other: &Backward) -> bool {
        Forward::may_join(self, rules, customer, other)
    }

    #[inline]
    fn span_price(&self, rules: &Rules, home: Tick, prices: &Prices) -> f64 {
        prices.of_spans(&self.trip_times(rules, home))
    }
}

impl Direction for Backward {
    type Opposite = Forward;
    const IS_FORWARD: bool = false;

    #[inline]
    fn lanes(&self) -> Lanes {
        lanes(&self.usage, [self.loading, self.release, 0])
    }

    #[inline]
    fn room(&self, rules: &Rules, customer: &Node) -> Lanes {
        room(&self.usage, rules, customer, [Tick::MAX, customer.loading - self.loading, -self.release])
    }

    #[inline]
    fn may_join(&self, rules: &Rules, customer: &Node, other: &Forward) -> bool {
        other.may_join(rules, customer, self)
    }

    #[inline]
    fn span_price(&self, _: &Rules, _: Tick, _: &Prices) -> f64 {
        0.0
    }
}

#[inline]
fn room(used: &Usage, rules: &Rules, customer: &Node, more: [Tick; 3]) -> Lanes {
    let mut most = *used;
    most.time = -used.time;
    most.duration = rules.trip_limit.map_or(Tick::MAX, |limit| limit - used.duration);
    most.urgency = rules.trip_limit.map_or(Tick::MAX, |limit| limit - used.urgency);
    // Both labels count the customer at which they meet.
    most.load = rules.capacity - used.load + customer.demand;
    lanes(&most, more)
}
