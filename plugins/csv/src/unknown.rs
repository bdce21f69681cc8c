//! Whether the columns that were taken for nothing can be passed over safely, by their names and their content.

use chrono::Weekday;
use triplab_core::Result;
use triplab_text::{DecimalMark, is_number, quote};

use crate::columns::Columns;
use crate::names::{Role, spelled, words};
use crate::table::Record;
use crate::time::{Time, is_date, is_several_windows, window_ends};

/// Numbers under a name with one of these in it are no part of the problem.
const HARMLESS: &str = "zip post phone mobile house floor price index unnamed";
/// A date or a time under such a name says nothing of when to deliver, unless the name also has a [`PLANNED`].
const UNPLANNED: &str = "order placed creat book invoic purchas paid payment receiv enter regist sign since";
const PLANNED: &str = "deliver dispatch ship due request promis plan schedul visit window slot ready";
/// Nor does one under such a name, whatever else it has.
const BYGONE: &str = "last previous updat modif birth expir bestbefore";
/// What sets a second column of a kind apart from the first, beside a digit.
const SECOND: &str = "second 2nd third 3rd alt alternative alternate other b pm afternoon";
const LOADS: &str = "demand weight volume pallets kg lbs tonnes m3 m³ cbm cube litres liters ldm";

/// A part of a name, and the rule that such a column states.
const RULES: &[(&str, &str)] = &[
    ("pickup backhaul", "pickups"),
    (
        "returns returned returnable returnqty returnquantity returnweight empties tocollect",
        "returns, like all pickups,",
    ),
    ("prize", "optional customers"),
];
/// The same for a rule that is stated in words.
const WORDED_RULES: &str = "skill allowedvehicle requiredvehicle vehiclerequired";

/// Refuses the first column that states a rule which would be dropped, then all that may be a missing column.
pub(crate) fn check(header: &Record, rows: &[Record], unknown: &[usize], columns: &Columns) -> Result<()> {
    let unknown: Vec<_> = unknown.iter().map(|index| Column::new(header, rows, *index)).collect();
    if let Some((column, rule)) = unknown.iter().find_map(|column| Some((column, column.rule(columns)?))) {
        let name = quote(column.name);
        return Err(
            header.error(format!("{rule} are not supported; to pass over {name}, name it in csv.ignore"))
        );
    }
    let doubtful: Vec<_> = unknown.iter().filter(|column| column.may_matter(columns)).collect();
    let Some(first) = doubtful.first() else { return Ok(()) };
    let number = first.index + 1;
    if first.letters.is_empty() {
        return Err(header.error(format!("column {number} has no name, and its values may matter; name it")));
    }
    let mut taken = columns.clone();
    let mut guesses = Vec::new();
    for column in &doubtful {
        if let Some(role) = column.guess(&taken).filter(|role| !taken.contains_key(role)) {
            taken.insert(role, column.index);
            // The option is a list with commas, and punctuation in a name does not matter.
            let name = column.name.replace(|c: char| c.is_control() || ",\"`$\\!".contains(c), " ");
            guesses.push(format!("{}={name}", role.name()));
        }
    }
    let example = if guesses.is_empty() { String::new() } else { format!("=\"{}\"", guesses.join(",")) };
    Err(header.error(format!(
        "column {number} is named {}, which is unknown, and its values may matter; say what it holds with \
         csv.columns{example}, or name it in csv.ignore",
        quote(first.name)
    )))
}

struct Column<'a> {
    index: usize,
    name: &'a str,
    /// The name's letters and digits, in lower case.
    letters: String,
    /// The cells that say something.
    cells: Vec<&'a str>,
}

impl<'a> Column<'a> {
    fn new(header: &'a Record, rows: &'a [Record], index: usize) -> Self {
        let name = header.cells[index].as_str();
        let is_blank = |cell: &str| {
            ["", "-", "n/a", "na", "nan", "none", "null", "[]"]
                .iter()
                .any(|blank| cell.eq_ignore_ascii_case(blank))
                || DecimalMark::Point.number("", cell) == Ok(0.0)
        };
        let cells = rows.iter().filter_map(|row| row.cells.get(index)).map(String::as_str);
        Self {
            index,
            name,
            letters: words(name).concat(),
            cells: cells.filter(|cell| !is_blank(cell)).collect(),
        }
    }

    /// Whether the name holds one of `parts`.
    fn says(&self, parts: &str) -> bool {
        parts.split(' ').any(|part| self.letters.contains(part))
    }

    /// Whether one of `list` is a whole word of the name.
    fn has_word(&self, list: &str) -> bool {
        words(self.name).iter().any(|word| list.split(' ').any(|known| known == word))
    }

    fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        2 * self.cells.iter().filter(|cell| test(cell)).count() > self.cells.len()
    }

    fn is_numeric(&self) -> bool {
        self.mostly(|cell| is_amount(cell) || (!is_pair(cell) && is_range(cell)))
    }

    fn holds_windows(&self) -> bool {
        self.mostly(|cell| is_range(cell) || window_ends(cell).is_some_and(|[from, _]| is_clock(from)))
    }

    fn is_unplanned(&self) -> bool {
        self.says(BYGONE) || (self.says(UNPLANNED) && !self.says(PLANNED))
    }

    /// The rule that the column states, in the plural, if it is one that an instance cannot hold.
    fn rule(&self, columns: &Columns) -> Option<&'static str> {
        if self.cells.is_empty() {
            return None;
        }
        let is_yes = |cell: &&str| ["true", "yes", "y", "x"].contains(&cell.to_lowercase().as_str());
        let is_set = self.is_numeric() || self.cells.iter().any(is_yes);
        let named = RULES.iter().find(|(parts, _)| self.says(parts)).map(|(_, rule)| *rule);
        let named = named
            .or(["return", "collect", "collection"].contains(&self.letters.as_str()).then_some(RULES[1].1));
        let repeated = self.repeated_role();
        let has_window =
            [Role::Window, Role::Earliest, Role::Latest].iter().any(|role| columns.contains_key(role));
        let is_second = has_window || self.says("2 3") || self.has_word(SECOND);
        let is_window = matches!(repeated, Some(Role::Earliest | Role::Latest | Role::Window));
        let is_timed = self.is_numeric() || self.holds_windows() || self.mostly(is_clock);
        let is_load = (repeated == Some(Role::Demand) || self.has_word(LOADS)) && !self.says(HARMLESS);
        if named.is_some() && is_set {
            named
        } else if self.says(WORDED_RULES) {
            Some("customers tied to vehicles")
        } else if (is_window && is_second && is_timed)
            || self.mostly(is_several_windows) && !self.says(HARMLESS) && self.says("window slot hours time")
        {
            Some("second windows")
        } else if is_load && self.is_numeric() && columns.contains_key(&Role::Demand) {
            Some("second loads")
        } else {
            self.holds_several_days().then_some("orders for several days")
        }
    }

    /// The role that the name has without its count, as `tw2_start` and `second window` have.
    fn repeated_role(&self) -> Option<Role> {
        let mut words = words(self.name);
        words.retain(|word| !SECOND.split(' ').any(|second| second == word));
        spelled(&words.join(" ").replace(|c: char| c.is_ascii_digit(), ""))
    }

    fn holds_several_days(&self) -> bool {
        let day = |cell: &'a str| Time::on_clock(cell).map_or(cell, |time| time.date);
        let is_day = |cell: &str| is_date(cell) || cell.parse::<Weekday>().is_ok();
        let is_named = ["date", "day", "deliverydate", "deliveryday"].contains(&self.letters.as_str());
        // A date may also be a spreadsheet's count of days, or have no year.
        let sounds_dated = self.has_word("date day weekday") || self.letters.ends_with("date");
        let is_dated = is_named
            || self.mostly(is_day)
            || (sounds_dated && self.mostly(|cell| cell.contains(|c: char| c.is_ascii_digit())));
        is_dated && !self.is_unplanned() && self.cells.iter().any(|cell| day(cell) != day(self.cells[0]))
    }

    /// Times always may. Numbers may if they can be a column that is missing, under another name.
    fn may_matter(&self, columns: &Columns) -> bool {
        let has = |role| columns.contains_key(&role);
        let has_window = has(Role::Window) || (has(Role::Earliest) && has(Role::Latest));
        let is_complete = has_window && has(Role::Demand) && has(Role::Service);
        let is_row_label = self.index == 0 && self.name.is_empty();
        let is_harmless = is_row_label || self.says(HARMLESS);
        let sounds_timed = self.says("releas avail window earliest latest deadline cutoff");
        let is_stamp = |cell: &str| Time::on_clock(cell).is_some_and(|time| !time.date.is_empty());
        // A date at midnight is how many programs write a date.
        let is_midnight =
            |cell: &str| is_stamp(cell) && Time::on_clock(cell).is_some_and(|time| time.seconds == 0.0);
        let is_past = self.says(BYGONE) || self.says("placed creat ordered orderdate");
        if self.is_unplanned() && (is_past || self.mostly(is_stamp)) && !self.is_numeric()
            || self.mostly(is_midnight)
        {
            return false;
        }
        let starts_on_clock =
            |cell: &str| is_clock(cell) || window_ends(cell).is_some_and(|[from, _]| is_clock(from));
        let is_worded_time = |cell: &str| {
            let is_part_of_day =
                |word: &String| ["am", "pm", "morning", "afternoon", "evening"].contains(&word.as_str());
            cell.split(' ').any(starts_on_clock) || words(cell).iter().any(is_part_of_day)
        };
        let is_position = self.says("coord loc pos geo point lat gps");
        self.mostly(starts_on_clock)
            || self.mostly(|cell| is_several_windows(cell) && cell.contains(':'))
            || (sounds_timed || self.says("time slot hours")) && self.mostly(is_worded_time)
            || self.mostly(|cell| is_pair(cell) && is_range(cell)) && !is_position
            || self.is_numeric() && !is_harmless && (sounds_timed || !is_complete)
    }

    /// What the column most likely holds, for a hint.
    fn guess(&self, columns: &Columns) -> Option<Role> {
        let is_missing = |role: &Role| !columns.contains_key(role);
        let by_name = [
            (Role::Window, self.holds_windows()),
            (Role::Latitude, self.says("latitud") || self.has_word("lat")),
            (Role::Longitude, self.says("longitud") || self.has_word("lon lng long")),
            (Role::X, self.has_word("x")),
            (Role::Y, self.has_word("y")),
            (Role::Latest, self.says("notafter nolater")),
            (Role::Earliest, self.says("notbefore")),
            (Role::Release, self.says("releas avail")),
            (Role::Earliest, self.says("start open earl ready begin") || self.has_word("from after")),
            (
                Role::Latest,
                self.says("clos until late deadline cutoff") || self.has_word("end to due by before"),
            ),
            (Role::Service, self.says("servic duration unload dwell") || self.has_word("min mins minutes")),
            (Role::Capacity, self.says("capacity")),
            (Role::Id, self.has_word("id no nr number ref code")),
        ];
        let by_content: &[Role] = match self.mostly(is_clock) {
            true if is_missing(&Role::Window) => &[Role::Earliest, Role::Latest],
            false if self.is_numeric() => &[Role::Demand],
            _ => &[],
        };
        let named = by_name.into_iter().find_map(|(role, fits)| fits.then_some(role));
        named.or_else(|| by_content.iter().copied().find(is_missing))
    }
}

fn is_clock(cell: &str) -> bool {
    Time::on_clock(cell).is_some()
}

/// A number, perhaps with its unit.
fn is_amount(cell: &str) -> bool {
    is_number(cell.trim_end_matches(char::is_alphabetic).trim())
}

fn is_pair(cell: &str) -> bool {
    cell.starts_with(['(', '['])
}

/// Two numbers that may be a window.
fn is_range(cell: &str) -> bool {
    let number = |end| DecimalMark::Point.number("", end).ok();
    window_ends(cell.trim_end_matches(char::is_alphabetic)).is_some_and(|[from, to]| {
        number(from).zip(number(to)).is_some_and(|(from, to)| !is_pair(cell) || (0.0..=to).contains(&from))
    })
}
