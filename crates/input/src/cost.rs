use triplab_core::{DEPOT, Instance, InstanceData, ProblemOptions, Rounding, Solution};

/// Published costs are often whole numbers of a fraction of the unit.
const UNITS: [(f64, &str); 5] = [
    (1.0, ""),
    (10.0, "in tenths (a factor of 10)"),
    (100.0, "in hundredths (a factor of 100)"),
    (1000.0, "in thousandths (a factor of 1000)"),
    (0.1, "divided by a factor of 10"),
];

/// `None` if the `stated` cost is the solution's under `options`. Otherwise a sentence with both costs, which
/// says whether another rounding, a power of ten or leaving out the vehicle cost explains the difference.
///
/// It is also `None` if the solution has no cost, since it holds a customer that the instance lacks.
pub fn explain_cost(
    data: &InstanceData,
    options: &ProblemOptions,
    solution: &Solution,
    stated: f64,
) -> Option<String> {
    let instance = Instance::new(data, options).ok()?;
    let (distance, vehicles) = costs(&instance, solution)?;
    if is_written_as(distance + vehicles, stated, 2) {
        return None;
    }
    let under = |rounding: &Rounding| {
        let mut options = options.clone();
        options.rounding = Some(*rounding);
        let (distance, _) = costs(&Instance::new(data, &options).ok()?, solution)?;
        explanation(distance, vehicles, stated, &format!("with rounding `{rounding}`"))
    };
    let mut others = Rounding::ALL.iter().filter(|rounding| Some(**rounding) != instance.rounding);
    let reason = explanation(distance, vehicles, stated, "").or_else(|| others.find_map(under));
    let reason = reason.unwrap_or_else(|| "no other rounding or factor of ten explains it".into());
    let decimals = instance.cost_scale.decimals() as usize;
    Some(format!(
        "the file states a cost of {stated}, but it is {:.decimals$} here; {reason}",
        distance + vehicles
    ))
}

/// Whether the `stated` cost is the solution's, with or without its vehicles.
pub(crate) fn agrees(instance: &Instance, solution: &Solution, stated: f64) -> bool {
    costs(instance, solution).is_some_and(|(distance, vehicles)| {
        is_written_as(distance + vehicles, stated, 2) || is_written_as(distance, stated, 2)
    })
}

/// The distance and the cost of the vehicles, in the instance's units.
fn costs(instance: &Instance, solution: &Solution) -> Option<(f64, f64)> {
    let mut distance = 0_i64;
    for trip in solution.trips() {
        let mut previous = DEPOT;
        for &stop in trip.iter().chain(&[DEPOT]) {
            distance = distance.checked_add(*instance.distance.row(previous).get(stop)?)?;
            previous = stop;
        }
    }
    let scale = instance.cost_scale;
    Some((scale.units(distance), scale.units(instance.vehicle_cost) * solution.days.len() as f64))
}

fn explanation(distance: f64, vehicles: f64, stated: f64, rounding: &str) -> Option<String> {
    let totals = [(distance + vehicles, "cost"), (distance, "distance alone (vehicle cost 0)")];
    totals.into_iter().find_map(|(total, what)| {
        let (_, unit) = UNITS.iter().find(|(factor, _)| is_written_as(total * factor, stated, 1))?;
        let mut ways: Vec<_> = [rounding, unit].into_iter().filter(|way| !way.is_empty()).collect();
        if ways.is_empty() && what == "cost" {
            ways.push("to one decimal");
        }
        Some(format!("the stated figure is the {what} {}", ways.join(", ")).trim_end().to_string())
    })
}

/// Whether `value` rounds to `stated`, at the decimals that `stated` shows but no fewer than `least`.
fn is_written_as(value: f64, stated: f64, least: usize) -> bool {
    let shown = stated.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len());
    // Each arc is rounded to six decimals, so the last two of a sum are noise.
    (value - stated).abs() <= 0.500_001 * 0.1_f64.powi(shown.clamp(least, 4) as i32)
}
