//! An instance as the host lends it: JSON, which carries any field that the core gains, and plain numbers for C.

use triplab_core::{Instance, LimitEnd, Matrix, Node, Result, Tick};

use crate::abi::{self, Array};
use crate::wire;

pub(super) struct FlatInstance<'a> {
    instance: &'a Instance,
    json: Vec<u8>,
    /// Each field of the nodes, as an array.
    fields: [Vec<Tick>; 7],
}

impl<'a> FlatInstance<'a> {
    pub(super) fn new(instance: &'a Instance) -> Result<Self> {
        let mut rest = instance.clone();
        (rest.distance, rest.travel) = (Matrix::default(), Matrix::default());
        let fields: [fn(&Node) -> Tick; 7] = [
            |node| node.demand,
            |node| node.service,
            |node| node.earliest,
            |node| node.latest,
            |node| node.release,
            |node| node.loading,
            |node| node.prize.unwrap_or(-1),
        ];
        let fields = fields.map(|field| instance.nodes.iter().map(field).collect());
        Ok(Self { instance, json: wire::to_json(&rest)?, fields })
    }

    pub(super) fn view(&self) -> abi::Instance<'_> {
        let instance = self.instance;
        let [demand, service, earliest, latest, release, loading, prize] =
            self.fields.each_ref().map(|field| Array::of(field));
        let count = |limit: Option<usize>| limit.map_or(-1, |limit| limit.try_into().unwrap_or(i64::MAX));
        abi::Instance {
            size: size_of::<abi::Instance<'_>>(),
            json: Array::of(&self.json),
            node_count: instance.nodes.len(),
            distance: Array::of(instance.distance.cells()),
            travel: Array::of(instance.travel.cells()),
            demand,
            service,
            earliest,
            latest,
            release,
            loading,
            capacity: instance.capacity,
            vehicle_cost: instance.vehicle_cost,
            max_vehicles: count(instance.max_vehicles),
            trip_limit: instance.trip_limit.unwrap_or(-1),
            loading_time: instance.loading_time,
            single_trip: instance.single_trip.into(),
            limit_ends_at_last_service: (instance.trip_limit_ends == LimitEnd::LastService).into(),
            cost_ticks: instance.cost_scale.per_unit(),
            time_ticks: instance.time_scale.per_unit(),
            load_ticks: instance.load_scale.per_unit(),
            shift_limit: instance.shift_limit.unwrap_or(-1),
            max_trips: count(instance.max_trips),
            prize,
        }
    }
}
