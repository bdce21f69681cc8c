//! Time-window segments (Vidal, Crainic, Gendreau and Prins 2013): any run of stops in four numbers.
//!
//! A vehicle that is late for a stop is put back to the window's closing, and the time so gained is the
//! *warp*. A run is on time exactly when its warp is 0. Joining two runs takes constant time, and needs no
//! triangle inequality.

use triplab_core::Tick;

/// Later than any time, with room left for sums.
const NEVER: Tick = Tick::MAX / 4;

/// A run of stops. Begun between `earliest` and `latest`, it has its least duration and its least warp.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Segment {
    pub earliest: Tick,
    pub latest: Tick,
    /// How far the clock advances: the duration less the warp.
    pub advance: Tick,
    pub warp: Tick,
}

impl Segment {
    /// Work that starts within a window.
    pub fn window(earliest: Tick, latest: Tick, duration: Tick) -> Self {
        Self { earliest, latest, advance: duration, warp: 0 }
    }

    /// Work that has no deadline.
    pub fn not_before(earliest: Tick, duration: Tick) -> Self {
        Self::window(earliest, NEVER, duration)
    }

    /// This run, a drive of `travel`, and the `next` run.
    #[inline]
    pub fn then(self, travel: Tick, next: Self) -> Self {
        let reach = self.advance + travel;
        let wait = (next.earliest - reach - self.latest).max(0);
        let warp = (self.earliest + reach - next.latest).max(0);
        Self {
            earliest: (next.earliest - reach).max(self.earliest) - wait,
            latest: (next.latest - reach).min(self.latest) + warp,
            advance: reach + next.advance + wait - warp,
            warp: self.warp + next.warp + warp,
        }
    }

    /// The least time that the run takes, waiting included.
    #[inline]
    pub fn duration(self) -> Tick {
        self.advance + self.warp
    }
}

/// A vehicle at the depot: the time, and the warp that it took to be there.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Moment {
    pub time: Tick,
    pub warp: Tick,
}

impl Moment {
    /// The moment after a run that starts no earlier than this one.
    #[inline]
    pub fn after(self, run: Segment) -> Self {
        Self {
            time: self.time.min(run.latest).max(run.earliest) + run.advance,
            warp: self.warp + run.warp + (self.time - run.latest).max(0),
        }
    }
}
