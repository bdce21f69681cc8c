//! Each method of the five traits gives through the table what it gives when called directly.

mod common;

use std::path::Path;
use std::sync::Mutex;

use common::assert_error;
use triplab_core::{
    Algorithm, Backend, Budget, Changes, Column, Context, Description, Error, Extension, Formulation,
    Implementation, Instance, InstanceData, InstanceSource, LogLevel, MipMonitor, MipOutcome, MipRequest,
    Model, ModelRow, Monitor, Options, Outcome, Plugin, Point, Request, Result, Row, Separator, Shape,
    Silent, Solution, SourceFile, Stage, Sum, Term, Tick,
};
use triplab_plugin::{Registry, carried};
use triplab_testkit::{generate, samples};

/// A plugin of every kind whose answers depend on all that it is given. The option `fault` makes it misbehave.
struct Echo;

macro_rules! loaded {
    ($kind:ident) => {
        match Registry::isolated(&[], &[carried!($kind, Echo)]).get("echo").unwrap().implementation {
            Implementation::$kind(plugin) => plugin,
            _ => panic!("it is of another kind"),
        }
    };
}

fn fault(name: &str) -> Options {
    Options::default().with("fault", name)
}

fn solution() -> Solution {
    Solution::new(vec![vec![vec![2], vec![3]], vec![vec![1]]])
}

fn point() -> Point {
    [(Term::arc(1, 2), 0.1 + 0.2), (Term::trips(), 3.0)].into_iter().collect()
}

impl Plugin for Echo {
    fn describe(&self) -> Description {
        Description::new("echo", "1.0", "Says \"it\" back").terms(&["arc"]).separates()
    }

    fn validate(&self, options: &Options) -> Result<()> {
        Err(Error::input(format!("{options:?}")).at_line(7))
    }
}

impl InstanceSource for Echo {
    fn recognises(&self, file: SourceFile<'_>) -> bool {
        assert!(!file.text.is_empty(), "an empty file");
        file.path.ends_with(file.text)
    }

    fn read(&self, file: SourceFile<'_>, options: &Options) -> Result<InstanceData> {
        let mut data = samples::tiny_data();
        (data.name, data.times) = (format!("{file:?}"), Some(vec![0.1, f64::INFINITY]));
        if options.get("fault").is_some() {
            (data.stops[1].latest, data.stops[1].line) = (Some(f64::NAN), Some(4));
        }
        Ok(data)
    }
}

impl Formulation for Echo {
    fn admit(&self, instance: &Instance, _: &Options) -> Result<()> {
        Err(Error::unsupported(format!("{instance:?}")))
    }

    fn build(&self, instance: &Instance, options: &Options) -> Result<Model> {
        let mut model = Model::default();
        model.add_column(Column::integer(Term::new("x", [1, 2, 3]), 0.0, 1.0).costing(0.1));
        model.add_column(Column::continuous(Term::start(1), f64::NEG_INFINITY, f64::INFINITY));
        let last = if options.get("fault").is_some() { 2 } else { 1 };
        model.add_row(Term::new("link", []), 1.0, f64::INFINITY, [(0, -2.5), (last, 1.0)]);
        model.define(Term::trips(), [(0, 1.0)]);
        model.shape.sizes.insert("slots".into(), instance.customer_count());
        Ok(model)
    }

    fn separator<'a>(&'a self, context: Context<'a>) -> Result<Box<dyn Separator + 'a>> {
        let slots = context.shape.sizes["slots"];
        let mut calls = 0;
        Ok(Box::new(move |point: &Point, stage: Stage| {
            calls += 1;
            assert!(stage.depth < 9, "too deep");
            let name = Term::new("seen", [calls, stage.depth, stage.node as usize]);
            let sum = Sum::default().plus(point.get(Term::arc(1, 2)), Term::load(slots));
            Ok(vec![sum.between(f64::from(stage.whole), context.instance.capacity as f64, name)])
        }))
    }

    fn decode(&self, _: &Instance, _: &Options, given: &Point) -> Result<Solution> {
        Ok(if *given == point() { solution() } else { Solution::default() })
    }

    fn encode(&self, _: &Instance, _: &Options, given: &Solution) -> Result<Option<Point>> {
        Ok((*given == solution()).then(Point::default))
    }
}

impl Extension for Echo {
    fn extend(&self, context: &Context<'_>) -> Result<Changes> {
        let mut changes = Changes::from(self.separate(context, &point())?);
        changes.columns.push(Column::integer(Term::new("own", [context.shape.sizes["slots"]]), -1.0, 4.0));
        changes.priorities = vec![(Term::trips(), i32::MAX), (Term::arc(1, 2), -3)];
        Ok(changes)
    }

    fn separator<'a>(&'a self, context: Context<'a>) -> Result<Box<dyn Separator + 'a>> {
        Formulation::separator(self, context)
    }

    fn separate(&self, _: &Context<'_>, point: &Point) -> Result<Vec<Row>> {
        let sum = Sum::of([Term::trips()]).plus(point.get(Term::arc(1, 2)), Term::load(2));
        Ok(vec![
            sum.at_most(2.0, Term::new("cut", [1])),
            Sum::default().at_least(0.0, Term::new("empty", [])),
        ])
    }

    fn arrange(&self, context: &Context<'_>, mut start: Solution) -> Result<Solution> {
        start.days.reverse();
        start.days[0][0].extend(context.options.get("fault").map(|_| 9));
        Ok(start)
    }

    fn complete(&self, _: &Context<'_>, start: &Solution, point: &Point) -> Result<Point> {
        Ok(point.iter().chain([(Term::vehicles(), start.days.len() as f64)]).collect())
    }
}

impl Backend for Echo {
    fn solve(&self, request: &MipRequest<'_>, monitor: &dyn MipMonitor) -> Result<MipOutcome> {
        let mut outcome = MipOutcome::default();
        outcome.values = request.start.map(Vec::from);
        match request.options.text("fault") {
            Some("short") => outcome.values = Some(vec![1.0]),
            Some("incumbent") => monitor.incumbent(&[1.0, f64::NAN]),
            Some(_) => monitor.bound(f64::NAN),
            None => monitor.incumbent(&[1.0, 3.5]),
        }
        monitor.objective(0.1);
        monitor.bound(-0.5);
        monitor.log(LogLevel::Warning, "größer");
        let rows = monitor.separate(&[0.5, 0.1], Stage::whole(2, u64::MAX));
        outcome.solver = format!("{request:?} {rows:?} {}", monitor.should_stop());
        Ok(outcome)
    }
}

impl Algorithm for Echo {
    fn solve(&self, request: &Request<'_>, monitor: &dyn Monitor) -> Result<Outcome> {
        std::thread::scope(|scope| drop(scope.spawn(|| monitor.incumbent(&solution()))));
        monitor.bound(Tick::MAX - 1);
        let rows = monitor.separate(&point(), Stage::fractional(3, 7));
        monitor.log(LogLevel::Debug, &format!("{request:?} {rows:?} {}", monitor.should_stop()));
        let mut outcome = Outcome::default();
        (outcome.solution, outcome.bound) = (request.start.cloned(), Some(5));
        outcome.statistics.extend(request.options.get("fault").map(|_| ("rate".into(), f64::NAN)));
        Ok(outcome)
    }
}

#[derive(Default)]
struct Diary(Mutex<Vec<String>>);

impl Diary {
    fn note(&self, what: impl std::fmt::Debug) {
        self.0.lock().unwrap().push(format!("{what:?}"));
    }

    fn of<T>(call: impl FnOnce(&Self) -> T) -> (T, Vec<String>) {
        let diary = Self::default();
        (call(&diary), diary.0.into_inner().unwrap())
    }
}

impl Monitor for Diary {
    fn log(&self, level: LogLevel, message: &str) {
        self.note((level, message));
    }
    fn incumbent(&self, solution: &Solution) {
        self.note(solution);
    }
    fn separate(&self, given: &Point, stage: Stage) -> Vec<Row> {
        self.note((*given == point(), stage));
        vec![Sum::of([Term::trips()]).plus(0.1, Term::arc(0, 1)).at_least(2.0, Term::new("cut", [4]))]
    }
    fn bound(&self, bound: Tick) {
        self.note(bound);
    }
    fn should_stop(&self) -> bool {
        true
    }
}

impl MipMonitor for Diary {
    fn log(&self, level: LogLevel, message: &str) {
        self.note((level, message));
    }
    fn incumbent(&self, values: &[f64]) {
        self.note(values);
    }
    fn separate(&self, values: &[f64], stage: Stage) -> Vec<ModelRow> {
        self.note((values, stage));
        let cut = ModelRow::new(Term::new("cut", [4]), f64::NEG_INFINITY, 0.3, [(1, 0.1), (0, -2.0)]);
        vec![cut, ModelRow::new(Term::new("never", []), 1.0, f64::INFINITY, [])]
    }
    fn objective(&self, objective: f64) {
        self.note(("objective", objective));
    }
    fn bound(&self, bound: f64) {
        self.note(bound);
    }
    fn should_stop(&self) -> bool {
        true
    }
}

fn budget() -> Budget {
    let mut budget = Budget::seconds(0.3);
    (budget.seed, budget.threads, budget.memory) = (u64::MAX, 3, Some(1 << 40));
    budget
}

#[test]
fn a_source() {
    let (plugin, options) = (loaded!(Source), Options::default().with("a", 1).with("b", 1.0).with("c", "1"));
    assert_eq!((plugin.describe(), plugin.validate(&options)), (Echo.describe(), Echo.validate(&options)));
    let file = |text| SourceFile::new(Path::new("a/ü"), text);
    assert!(plugin.recognises(file("ü")) && !plugin.recognises(file("u")) && !plugin.recognises(file("")));
    assert_eq!(plugin.read(file("a\0b"), &options), Echo.read(file("a\0b"), &options));
    assert_error(plugin.read(file(""), &fault("")), &["line 4: the latest time is NaN"]);
}

#[test]
fn a_formulation() {
    let (plugin, options) = (loaded!(Formulation), &Options::default());
    for instance in generate::instances(3..=4).take(34) {
        assert_eq!(plugin.admit(&instance, options), Formulation::admit(&Echo, &instance, options));
    }
    let instance = &samples::tiny(|_, _| {});
    assert_eq!(plugin.build(instance, options), Echo.build(instance, options));
    assert_eq!(plugin.decode(instance, options, &point()), Ok(solution()));
    assert_eq!(plugin.encode(instance, options, &solution()), Ok(Some(Point::default())));
    assert_eq!(plugin.encode(instance, options, &Solution::default()), Ok(None));
    assert_error(plugin.build(instance, &fault("")), &["echo", "link uses column 2, but the model has 2"]);
}

#[test]
fn an_extension() {
    let (plugin, instance, options) = (loaded!(Extension), samples::tiny(|_, _| {}), Options::default());
    let shape = Echo.build(&instance, &options).unwrap().shape;
    let context = &Context::new(&instance, &options, &shape);
    assert_eq!(plugin.extend(context), Echo.extend(context));
    assert_eq!(plugin.separate(context, &point()), Echo.separate(context, &point()));
    assert_eq!(plugin.arrange(context, solution()), Echo.arrange(context, solution()));
    assert_eq!(
        plugin.complete(context, &solution(), &point()),
        Echo.complete(context, &solution(), &point())
    );
    assert_error(plugin.arrange(&Context::new(&instance, &fault(""), &shape), solution()), &["visits 9"]);
    assert_error(
        plugin.extend(&Context::new(&instance, &options, &Shape::default())),
        &["echo: it panicked"],
    );
}

#[test]
fn each_session_keeps_its_own_state_and_is_told_the_stage() {
    let instance = samples::tiny(|_, _| {});
    let options = Options::default();
    let shape = Echo.build(&instance, &options).unwrap().shape;
    let context = Context::new(&instance, &options, &shape);
    let extension = loaded!(Extension);
    let formulation = loaded!(Formulation);
    let mut direct = Extension::separator(&Echo, context).unwrap();
    let mut sessions =
        [extension.separator(context), extension.separator(context), formulation.separator(context)]
            .map(Result::unwrap);
    for stage in [Stage::default(), Stage::fractional(2, 5), Stage::whole(1, 6)] {
        let expected = direct.separate(&point(), stage);
        sessions.iter_mut().for_each(|session| assert_eq!(session.separate(&point(), stage), expected));
    }
    assert_error(sessions[0].separate(&point(), Stage::whole(9, 0)), &["echo: it panicked: too deep"]);
    assert_error(extension.separator(Context::new(&instance, &options, &Shape::default())), &["it panicked"]);
}

#[test]
fn a_backend() {
    let (plugin, options) = (loaded!(Backend), Options::default());
    let model = Echo.build(&samples::tiny(|_, _| {}), &options).unwrap();
    for (start, relax) in [(None, true), (Some([0.0, 1.5].as_slice()), false)] {
        let mut request = MipRequest::new(&model, &options, budget());
        (request.start, request.relax) = (start, relax);
        request.cuts = relax;
        request.lazy = !relax;
        request.priorities = relax.then_some(&[7, -1]);
        let direct = Diary::of(|diary| Backend::solve(&Echo, &request, diary));
        assert_eq!(Diary::of(|diary| plugin.solve(&request, diary)), direct);
    }
    let faults =
        [("short", "1 values for 2 columns"), ("incumbent", "NaN for column 1"), ("bound", "NaN as a bound")];
    for (name, cause) in faults {
        assert_error(plugin.solve(&MipRequest::new(&model, &fault(name), budget()), &Silent), &[cause]);
    }
}

#[test]
fn an_algorithm() {
    let (plugin, instance, options) = (loaded!(Algorithm), samples::tiny(|_, _| {}), Options::default());
    let terms = ["arc".to_string(), "trips".to_string()];
    for (start, as_start) in [(None, true), (Some(&solution()), false)] {
        let mut request = Request::new(&instance, &options, budget());
        (request.start, request.as_start) = (start, as_start);
        request.terms = &terms;
        request.root_only = !as_start;
        let direct = Diary::of(|diary| Algorithm::solve(&Echo, &request, diary));
        assert_eq!(Diary::of(|diary| plugin.solve(&request, diary)), direct);
    }
    let outcome = plugin.solve(&Request::new(&instance, &fault(""), budget()), &Silent).unwrap();
    assert_eq!((outcome.bound, outcome.statistics.len()), (Some(5), 0));
}
