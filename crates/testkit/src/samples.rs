//! Fixed instances for tests.

use triplab_core::{Choice, Instance, InstanceData, ProblemOptions, Stop};

/// Three customers on a 30 by 40 rectangle with the depot, so that every distance is 30, 40 or 50.
///
/// Each has demand 4 of a capacity of 10 and takes 10 to serve. The depot is open from 0 to 400.
///
/// | customer | position | window |
/// |---|---|---|
/// | 1 | (30, 0) | 0 to 100 |
/// | 2 | (30, 40) | 150 to 200 |
/// | 3 | (0, 40) | 0 to 350 |
pub fn tiny_data() -> InstanceData {
    let rows = [
        [0., 0., 0., 0., 400., 0.],
        [30., 0., 4., 0., 100., 10.],
        [30., 40., 4., 150., 200., 10.],
        [0., 40., 4., 0., 350., 10.],
    ];
    from_rows("tiny", 10.0, rows)
}

/// [`tiny_data`] under the default options, after a test's own `variation` of either.
pub fn tiny(variation: impl FnOnce(&mut InstanceData, &mut ProblemOptions)) -> Instance {
    let (mut data, mut options) = (tiny_data(), ProblemOptions::default());
    variation(&mut data, &mut options);
    Instance::new(&data, &options).expect("the variation is a sound instance")
}

/// One vehicle and three trips, which fit the shift limit of 280 only if the day starts at 70 and not at 0.
///
/// It is [`tiny_data`] with room for one customer on a trip. Customer 3 cannot be served before 300, so the day
/// ends at 350 at best.
pub fn late_start() -> Instance {
    tiny(|data, options| {
        data.capacity = Some(4.0);
        data.stops[3].earliest = 300.0;
        options.max_vehicles = Some(1);
        options.shift_limit = Choice::Value(280.0);
    })
}

/// Customer 2 has a prize of 0, and is served all the same: it is the only short way from customer 1 to 3.
///
/// The optimum is the trip 1, 2, 3, at a cost of 4.
pub fn optional_short_cut() -> Instance {
    tiny(|data, options| {
        let distances = [[0, 1, 50, 50], [50, 0, 1, 50], [50, 50, 0, 1], [1, 50, 50, 0]];
        data.distances = Some(distances.as_flattened().iter().copied().map(f64::from).collect());
        data.capacity = Some(12.0);
        data.stops[2].prize = Some(0.0);
        options.vehicle_cost = Some(0.0);
    })
}

/// One of the checkout's Solomon instances, such as `C101`, for tests that should not depend on a reader.
///
/// # Panics
/// Outside a checkout.
pub fn solomon(name: &str, customers: usize, trip_limit: &str) -> Instance {
    let path = format!("{}/../../instances/solomon/{name}.txt", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let numbers: Vec<f64> = text.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    let rows = numbers[2..].chunks(7).map(|row| std::array::from_fn(|column| row[column + 1]));
    let mut options = ProblemOptions::default();
    options.customers = Some(customers);
    options.trip_limit = trip_limit.parse().expect("a trip limit");
    Instance::new(&from_rows(name, numbers[1], rows), &options).expect("a sound instance")
}

fn from_rows(name: &str, capacity: f64, rows: impl IntoIterator<Item = [f64; 6]>) -> InstanceData {
    let mut data = InstanceData::default();
    (data.name, data.capacity) = (name.into(), Some(capacity));
    for [x, y, demand, earliest, latest, service] in rows {
        let mut stop = Stop::at(x, y);
        (stop.demand, stop.earliest, stop.latest, stop.service) = (demand, earliest, Some(latest), service);
        data.stops.push(stop);
    }
    data
}
