//! What a worker and its descendants take, read from `/proc`, which needs no privileges.

use std::sync::OnceLock;

use procfs::process::Process;
use procfs::{CpuInfo, Current};
use rustix::process::Pid;
use triplab_record::Machine;

/// One look at a process and its descendants.
#[derive(Debug, Default)]
pub(super) struct Sample {
    pub members: Vec<Pid>,
    /// Resident now, in bytes.
    pub memory: u64,
    /// The most that any one of them has had resident.
    pub peak: u64,
    /// That of descendants who have ended is included.
    pub cpu_seconds: f64,
}

/// A process may end at any moment, and then counts for nothing.
fn process(pid: &Pid) -> Option<Process> {
    Process::new(pid.as_raw_nonzero().get()).ok()
}

pub(super) fn sample(root: Pid) -> Sample {
    let mut sample = Sample { members: family(root), ..Sample::default() };
    for process in sample.members.iter().filter_map(process) {
        if let Ok(status) = process.status() {
            sample.memory += 1024 * status.vmrss.unwrap_or(0);
            sample.peak = sample.peak.max(1024 * status.vmhwm.unwrap_or(0));
        }
        if let Ok(stat) = process.stat() {
            let ticks = (stat.utime + stat.stime) as f64 + (stat.cutime + stat.cstime) as f64;
            sample.cpu_seconds += ticks / procfs::ticks_per_second() as f64;
        }
    }
    sample
}

/// `root`, then all its descendants, whatever their process group.
pub(super) fn family(root: Pid) -> Vec<Pid> {
    let mut members = vec![root];
    let mut next = 0;
    while let Some(member) = members.get(next) {
        members.extend(children(member));
        next += 1;
    }
    members
}

fn children(parent: &Pid) -> Vec<Pid> {
    let threads = process(parent).and_then(|parent| parent.tasks().ok()).into_iter().flatten().flatten();
    let children = threads.flat_map(|thread| thread.children().unwrap_or_default());
    children.filter_map(|child| Pid::from_raw(child.try_into().ok()?)).collect()
}

pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// This machine, without its name.
pub(crate) fn machine() -> Machine {
    static MACHINE: OnceLock<Machine> = OnceLock::new();
    let describe = || {
        let info = CpuInfo::current().ok();
        let field = |name| info.as_ref()?.get_field(0, name);
        let mut machine = Machine::default();
        // Arm processors state only a part number.
        let part = || field("CPU part").map(|part| format!("Arm part {part}"));
        machine.cpu = field("model name").map(String::from).or_else(part).unwrap_or("unknown".into());
        // All its cores, and not the share that a cluster's task was given.
        machine.cores = info.as_ref().map_or_else(cores, CpuInfo::num_cores);
        machine.system = format!("{} {}", std::env::consts::OS, std::env::consts::ARCH);
        machine
    };
    MACHINE.get_or_init(describe).clone()
}
