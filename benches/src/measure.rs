//! Timing, and the table of ratios.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Short work is repeated until a sample takes this long.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(60);
/// How many rounds a row gets while it has taken less than this long.
const ROUNDS: [(Duration, usize); 3] = [(Duration::from_secs(3), 15), (Duration::from_secs(20), 3), (Duration::MAX, 2)];
const TIME_FOR_A_CLOSE_ROW: Duration = Duration::from_secs(5);

/// The seconds that one run of `work` takes.
pub fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let (start, mut runs) = (Instant::now(), 0.0);
    while start.elapsed() < SHORTEST_SAMPLE {
        black_box(work());
        runs += 1.0;
    }
    start.elapsed().as_secs_f64() / runs
}

/// The seconds that a single run takes.
pub fn once<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64()
}

/// The most memory that this process has held.
pub fn peak_kilobytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("peak memory is read as Linux gives it");
    status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok()).unwrap()
}

pub struct Table {
    misses: usize,
}

impl Table {
    pub fn start() -> Self {
        println!("| Work | Ours | Peer | Peer's | Ratio | Spread | Floor |\n|---|--:|---|--:|--:|--:|--:|");
        Self { misses: 0 }
    }

    /// Prints one row. `round` gives our seconds, then the peer's. Times and the ratio are medians.
    /// `floor` is what the peer's time, divided by ours, must reach.
    pub fn row(&mut self, work: &str, peer: &str, floor: Option<f64>, mut round: impl FnMut() -> (f64, f64)) {
        let (start, mut rounds) = (Instant::now(), Vec::new());
        while rounds.len() < ROUNDS.iter().find(|round| start.elapsed() < round.0).map_or(1, |round| round.1) {
            rounds.push(round());
        }
        self.print(work, peer, floor, &rounds);
    }

    /// A row whose floor lies within the noise of a few rounds. It gets many, and each side goes first in half of them.
    /// A side gives its seconds.
    pub fn close_row(&mut self, work: &str, peer: &str, floor: f64, least_rounds: usize, sides: [&dyn Fn() -> f64; 2]) {
        let [ours, theirs] = sides;
        let start = Instant::now();
        let mut rounds = Vec::new();
        while start.elapsed() < TIME_FOR_A_CLOSE_ROW || rounds.len() < least_rounds {
            rounds.push((ours(), theirs()));
            let their_time = theirs();
            rounds.push((ours(), their_time));
        }
        self.print(work, peer, Some(floor), &rounds);
    }

    /// As [`row`](Self::row), for rounds that were run already.
    pub fn print(&mut self, work: &str, peer: &str, floor: Option<f64>, rounds: &[(f64, f64)]) {
        let sorted = |measure: fn(&(f64, f64)) -> f64| {
            let mut values: Vec<f64> = rounds.iter().map(measure).collect();
            values.sort_by(f64::total_cmp);
            (values[0], values[(values.len() - 1) / 2].midpoint(values[values.len() / 2]), values[values.len() - 1])
        };
        let (ours, theirs) = (time(sorted(|round| round.0).1), time(sorted(|round| round.1).1));
        let (least, ratio, most) = sorted(|round| round.1 / round.0);
        let verdict = match floor {
            Some(floor) if ratio >= floor => format!("{floor}×"),
            Some(floor) => {
                self.misses += 1;
                format!("{floor}× MISSED")
            }
            None => String::new(),
        };
        let [least, ratio, most] = [least, ratio, most].map(three_digits);
        println!("| {work} | {ours} | {peer} | {theirs} | {ratio}× | {least}–{most} | {verdict} |");
    }

    /// A ratio that must stay under a ceiling, as a cell of a table.
    pub fn at_most(&mut self, ratio: f64, ceiling: f64) -> String {
        self.misses += usize::from(ratio > ceiling);
        format!("{}×{}", three_digits(ratio), if ratio > ceiling { " MISSED" } else { "" })
    }

    /// A cell of a table, marked if what it shows falls short.
    #[cfg(feature = "lua")]
    pub fn require(&mut self, cell: String, holds: bool) -> String {
        self.misses += usize::from(!holds);
        if holds { cell } else { cell + " MISSED" }
    }

    pub fn all_floors_hold(&self) -> bool {
        self.misses == 0
    }
}

pub fn three_digits(number: f64) -> String {
    format!("{number:.*}", (2.0 - number.log10().floor()).clamp(0.0, 6.0) as usize)
}

pub fn time(seconds: f64) -> String {
    if seconds < 1.0 { format!("{} ms", three_digits(seconds * 1e3)) } else { format!("{} s", three_digits(seconds)) }
}
