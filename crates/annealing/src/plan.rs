//! The solution being worked on. It may break rules and leave customers out, and its changes can be undone.

use triplab_core::Solution;

use crate::cost::Cost;
use crate::day::Day;
use crate::problem::Problem;

#[derive(Clone)]
pub(crate) struct Plan {
    /// One of them is empty whenever the fleet has a vehicle to spare.
    pub days: Vec<Day>,
    /// The day that serves each customer.
    pub day_of: Vec<Option<usize>>,
    /// The customers that wait for a place.
    pub absent: Vec<usize>,
    /// How many optional customers are left out: they are on no day, do not wait, and cost their prizes.
    pub left_out: usize,
    pub cost: Cost,
    pub trips: usize,
    /// The most vehicles that it may use.
    pub fleet: i64,
    /// The days changed since the last commit.
    pub touched: Vec<usize>,
    pub is_touched: Vec<bool>,
    saved_days: Vec<Day>,
    saved_absent: Vec<usize>,
    saved_totals: (Cost, usize, usize),
    /// The customers that have been called back since the last commit.
    recalled: Vec<usize>,
}

impl Plan {
    /// The plan of a solution, which need not serve everybody. The optional among the rest are left out.
    pub fn new(problem: &Problem, solution: &Solution) -> Self {
        let mut plan = Self {
            days: Vec::new(),
            day_of: vec![None; problem.instance.nodes.len()],
            absent: Vec::new(),
            left_out: 0,
            cost: Cost::default(),
            trips: 0,
            fleet: problem.fleet,
            touched: Vec::new(),
            is_touched: Vec::new(),
            saved_days: Vec::new(),
            saved_absent: Vec::new(),
            saved_totals: Default::default(),
            recalled: Vec::new(),
        };
        plan.keep_a_spare(problem);
        for (index, trips) in solution.days.iter().enumerate() {
            plan.edit(problem, index, |day| *day = Day::new(problem, trips));
            plan.claim(index);
        }
        for customer in problem.instance.customers() {
            match plan.day_of[customer] {
                Some(_) => {}
                None if problem.instance.is_optional(customer) => plan.leave_out(problem, customer),
                None => plan.absent.push(customer),
            }
        }
        plan.commit();
        plan
    }

    pub fn to_solution(&self) -> Solution {
        Solution::new(self.days.iter().map(Day::to_trips).collect())
    }

    pub fn is_solution(&self) -> bool {
        self.absent.is_empty() && self.cost.is_feasible()
    }

    pub fn can_add_vehicle(&self) -> bool {
        self.cost.vehicles < self.fleet
    }

    /// Changes a day. The caller keeps `day_of` and `absent` true.
    #[inline]
    pub fn edit(&mut self, problem: &Problem, index: usize, change: impl FnOnce(&mut Day)) {
        let day = &mut self.days[index];
        if !std::mem::replace(&mut self.is_touched[index], true) {
            self.touched.push(index);
            self.saved_days[index].copy_from(day);
        }
        let (cost, trips) = (day.cost, day.trips.len());
        change(day);
        self.cost = self.cost + day.cost - cost;
        self.trips = self.trips + day.trips.len() - trips;

        self.keep_a_spare(problem);
    }

    /// Notes that a day serves the customers on it.
    pub fn claim(&mut self, index: usize) {
        self.days[index].customers().for_each(|customer| self.day_of[customer] = Some(index));
    }

    /// Takes customers out of their days.
    pub fn remove(&mut self, problem: &Problem, customers: &[usize]) {
        let mut days = Vec::with_capacity(customers.len());
        for &customer in customers {
            days.extend(self.day_of[customer].take().filter(|day| !days.contains(day)));
        }
        self.absent.extend(customers);
        let day_of = std::mem::take(&mut self.day_of);
        for index in days {
            self.edit(problem, index, |day| day.retain(problem, |customer| day_of[customer].is_some()));
        }
        self.day_of = day_of;
    }

    /// Gives up an optional customer that is on no day, and that the caller has taken off `absent`.
    pub fn leave_out(&mut self, problem: &Problem, customer: usize) {
        self.cost.prizes += problem.prize(customer);
        self.left_out += 1;
    }

    /// Lets a customer that was left out wait for a place again.
    pub fn recall(&mut self, problem: &Problem, customer: usize) {
        self.cost.prizes -= problem.prize(customer);
        self.left_out -= 1;
        self.absent.push(customer);
        self.recalled.push(customer);
    }

    pub fn commit(&mut self) {
        self.recalled.clear();
        self.touched.drain(..).for_each(|index| self.is_touched[index] = false);
        self.saved_absent.clone_from(&self.absent);
        self.saved_totals = (self.cost, self.trips, self.left_out);
    }

    /// Returns to the last commit.
    pub fn undo(&mut self) {
        self.recalled.drain(..).for_each(|customer| self.day_of[customer] = None);
        while let Some(index) = self.touched.pop() {
            std::mem::swap(&mut self.days[index], &mut self.saved_days[index]);
            self.is_touched[index] = false;
            self.claim(index);
        }
        self.absent.clone_from(&self.saved_absent);
        self.absent.iter().for_each(|customer| self.day_of[*customer] = None);
        (self.cost, self.trips, self.left_out) = self.saved_totals;
    }

    fn keep_a_spare(&mut self, problem: &Problem) {
        if self.cost.vehicles == self.days.len() as i64 && self.can_add_vehicle() {
            self.days.push(Day::new(problem, &[]));
            self.is_touched.push(false);
            self.saved_days.push(Day::default());
        }
    }
}
