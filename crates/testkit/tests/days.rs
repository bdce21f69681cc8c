//! The checker on shift limits, limits on trips and prizes.

use triplab_core::{
    Choice, DEPOT, Instance, ProblemOptions, Rule, Solution, Tick, Trip, check, schedule_day,
};
use triplab_testkit::samples::{late_start, optional_short_cut, tiny, tiny_data};
use triplab_testkit::{exhaustive, generate};

fn three_trips() -> Solution {
    Solution::new(vec![vec![vec![1], vec![2], vec![3]]])
}

#[test]
fn a_day_starts_as_late_as_its_shift_needs() {
    let mut instance = late_start();
    let day = check(&instance, &three_trips()).unwrap().days.remove(0);
    assert_eq!((day[0].loading_start, day[2].finish), (70, 350));

    instance.shift_limit = Some(279);
    let violation = check(&instance, &three_trips()).unwrap_err();
    assert_eq!(violation.rule, Rule::ShiftLimit);
    assert!(violation.detail.contains("lasts 280 at best, from 70 to 350"), "{violation}");
}

/// The shortest day, by trying every tick as its start and every tick as each trip's departure.
fn shortest_day(instance: &Instance, trips: &[Trip]) -> Option<Tick> {
    let depot = instance.nodes[DEPOT];
    let duration = |start: Tick| {
        let end = trips.iter().try_fold(start, |back, trip| {
            (back..=depot.latest).find_map(|loading_start| finish(instance, trip, loading_start))
        });
        end.map(|end| end - start)
    };
    (depot.earliest..=depot.latest).map_while(duration).min()
}

/// When a trip is back whose loading starts at this very time.
fn finish(instance: &Instance, trip: &Trip, loading_start: Tick) -> Option<Tick> {
    let nodes = || trip.iter().map(|customer| instance.nodes[*customer]);
    if nodes().any(|node| node.release > loading_start) {
        return None;
    }
    let departure = loading_start + instance.loading_time + nodes().map(|node| node.loading).sum::<Tick>();
    let mut previous = DEPOT;
    let mut time = departure;
    for &customer in trip {
        time = instance.nodes[customer].earliest.max(time + instance.step(previous, customer));
        if time > instance.nodes[customer].latest {
            return None;
        }
        previous = customer;
    }
    let back = time + instance.step(previous, DEPOT);
    let end = if instance.features().contains(&"trip-limit-ends") { time } else { back };
    let keeps_limit = instance.trip_limit.is_none_or(|limit| end - departure <= limit);
    (keeps_limit && back <= instance.nodes[DEPOT].latest).then_some(back)
}

#[test]
fn a_day_fits_exactly_the_shift_that_trying_every_start_finds() {
    let mut days = 0;
    // Finer ticks would make the trials too many.
    for mut instance in generate::instances(3..=4).take(340).filter(|it| it.time_scale.decimals() == 0) {
        let mut longest = Vec::new();
        exhaustive::for_each_solution(&instance, |_, solution| {
            longest.extend(solution.days.iter().filter(|day| day.len() > 1).cloned());
        });
        for trips in longest.iter().step_by(1 + longest.len() / 6) {
            let shortest = shortest_day(&instance, trips).unwrap();
            instance.shift_limit = Some(shortest);
            let day = schedule_day(&instance, trips).unwrap();
            assert_eq!(day[day.len() - 1].finish - day[0].loading_start, shortest, "{}", instance.name);
            for (trip, times) in trips.iter().zip(&day) {
                assert_eq!(
                    finish(&instance, trip, times.loading_start),
                    Some(times.finish),
                    "{}",
                    instance.name
                );
            }
            assert!(day.windows(2).all(|pair| pair[0].finish <= pair[1].loading_start), "{}", instance.name);
            instance.shift_limit = Some(shortest - 1);
            assert_eq!(
                schedule_day(&instance, trips).unwrap_err().rule,
                Rule::ShiftLimit,
                "{}",
                instance.name
            );
            days += 1;
        }
    }
    assert!(days > 200, "{days} days");
}

#[test]
fn a_day_has_at_most_so_many_trips() {
    let with = |most| tiny(|_, options| options.max_trips = Choice::Value(most));
    assert!(check(&with(3), &three_trips()).is_ok());
    assert_eq!(check(&with(2), &three_trips()).unwrap_err().rule, Rule::MaxTrips);
    assert_eq!(with(1), tiny(|_, options| options.single_trip = true));
}

#[test]
fn the_unserved_cost_their_prizes() {
    let with = |prize| {
        tiny(|data, options| {
            data.stops[2].prize = Some(7.25);
            options.prize = prize;
        })
    };
    let without_2 = Solution::new(vec![vec![vec![1, 3]]]);
    let instance = with(Choice::OfFile);
    let schedule = check(&instance, &without_2).unwrap();
    assert_eq!(instance.cost_scale.units(schedule.objective), 1127.25);
    assert_eq!(schedule.unserved, [2]);
    assert_eq!(check(&instance, &Solution::default()).unwrap_err().rule, Rule::ServedOnce);

    let instance = with(Choice::Value(10.0));
    assert_eq!(instance.cost_scale.units(check(&instance, &Solution::default()).unwrap().objective), 27.25);
    assert_eq!(with(Choice::None), tiny(|_, _| {}));
}

#[test]
fn options_override_the_file_and_none_sets_it_aside() {
    let mut data = tiny_data();
    data.shift_limit = Some(300.0);
    data.max_trips = Some(2);
    let mut options = ProblemOptions::default();
    assert_eq!(Instance::new(&data, &options).unwrap().features(), ["shift-limit", "max-trips"]);
    options.shift_limit = Choice::Value(200.0);
    options.max_trips = Choice::None;
    let instance = Instance::new(&data, &options).unwrap();
    assert_eq!((instance.shift_limit, instance.max_trips), (Some(200), None));
}

#[test]
fn the_search_takes_a_short_cut_that_has_no_prize() {
    let optimum = exhaustive::optimum(&optional_short_cut());
    assert_eq!(optimum, Some((4, Solution::new(vec![vec![vec![1, 2, 3]]]))));
}

#[test]
fn the_search_agrees_with_the_checker_and_each_option_moves_some_optima() {
    let set_aside: [fn(&mut Instance); 3] = [
        |instance| instance.shift_limit = None,
        |instance| instance.max_trips = None,
        |instance| instance.nodes.iter_mut().for_each(|node| node.prize = None),
    ];
    let mut moved = [0; 3];
    for instance in generate::extended_instances(4..=5).take(510) {
        let optimum = exhaustive::optimum(&instance);
        if let Some((cost, solution)) = &optimum {
            assert_eq!(check(&instance, solution).unwrap().objective, *cost, "{}", instance.name);
        }
        for (change, count) in set_aside.iter().zip(&mut moved) {
            let mut other = instance.clone();
            change(&mut other);
            let cost = |optimum: &Option<(Tick, Solution)>| optimum.as_ref().map(|(cost, _)| *cost);
            *count += usize::from(cost(&exhaustive::optimum(&other)) != cost(&optimum));
        }
    }
    assert!(moved.iter().all(|count| *count >= 20), "{moved:?}");
}
