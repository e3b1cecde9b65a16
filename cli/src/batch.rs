//! Many inputs on many threads, with their answers in input order.
//!
//! Workers answer, and the calling thread prints. That one also watches the workers: it gives the error of an input
//! that is overdue without waiting for it, and has the last words if memory runs out.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};
use std::thread;
use std::time::{Duration, Instant};

use clap::Args;
use semigram::{Cancellation, Error, Limits};
use serde_json::json;

use crate::failure::{BAD_INPUT, Failure, describe, say};
use crate::progress::Progress;
use crate::resources::deadline::{self, Allowance};
use crate::resources::memory;

/// The system's allocator reserves this much address space for each thread, or a little less.
const BYTES_PER_THREAD: u64 = 128 << 20;
/// Answers wait behind a slow input, or for a slow reader. Past this share of the budget, no new input is begun.
const UNPRINTED_SHARE: u64 = 16;
/// How long a worker sleeps before it looks at that again.
const PAUSE: Duration = Duration::from_millis(2);

#[derive(Args)]
pub struct Batch {
    /// Print one JSON object a line, for programs
    #[arg(long)]
    pub json: bool,

    /// How many inputs to work on at once [default: one a core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

/// Why an input has no answer.
pub enum Fault {
    /// It is said after the input's title.
    Error(Error),
    /// It names its own place.
    Said(String),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// Inputs, and what to do with each.
pub struct Job<'a, T> {
    pub inputs: &'a [T],
    pub allowance: Allowance,
    /// What an error calls an input.
    pub title: &'a (dyn Fn(&T) -> String + Sync),
    /// The lines to print for an input, found under these limits.
    pub answer: &'a (dyn Fn(&T, Limits) -> Result<String, Fault> + Sync),
    /// Whether the command has more inputs after these.
    pub has_more: bool,
}

/// An input's number, and its lines or its error.
type Answered = (usize, Result<String, String>);

/// What the threads of one job share.
struct Crew<'a, T> {
    job: &'a Job<'a, T>,
    taken: AtomicUsize,
    /// For each worker.
    running: Vec<Mutex<Option<Task>>>,
    /// The bytes of the answers that were found, and are neither printed nor dropped.
    unprinted: AtomicU64,
    /// Whether nothing more will be printed.
    is_over: AtomicBool,
    /// Workers share it, but one that needs all the memory has it alone.
    memory: RwLock<()>,
}

/// The input that a worker has.
struct Task {
    at: usize,
    began: Instant,
    cancellation: Cancellation,
}

/// The input of a worker that panics is never printed, so the others must not wait for that.
struct StopOnPanic<'a, T>(&'a Crew<'a, T>);

impl<T> Drop for StopOnPanic<'_, T> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.is_over.store(true, Ordering::Relaxed);
        }
    }
}

fn lock(task: &Mutex<Option<Task>>) -> MutexGuard<'_, Option<Task>> {
    task.lock().unwrap_or_else(PoisonError::into_inner)
}

fn bytes_of(answer: &Result<String, String>) -> u64 {
    answer.as_ref().map_or(0, |lines| lines.capacity() as u64)
}

impl Batch {
    /// Writes the answer of each input. An input that fails loses none of the others: its cause goes to stderr,
    /// and under `--json` it keeps its line, as `{"error": …}`.
    pub fn run<T: Sync>(&self, job: &Job<'_, T>, out: &mut dyn Write) -> Result<(), Failure> {
        let running = (0..thread_count(self.threads).min(job.inputs.len())).map(|_| Mutex::new(None)).collect();
        let crew = &Crew {
            job,
            taken: AtomicUsize::new(0),
            running,
            unprinted: AtomicU64::new(0),
            is_over: AtomicBool::new(false),
            memory: RwLock::new(()),
        };
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::sync_channel(1024);
            for worker in 0..crew.running.len() {
                let sender = sender.clone();
                match thread::Builder::new().spawn_scoped(scope, move || crew.work(worker, &sender)) {
                    Err(error) if worker == 0 => return Err(error.into()),
                    Err(_) => break,
                    Ok(_) => {}
                }
            }
            drop(sender);
            let outcome = self.print(crew, receiver, out);
            // The scope would wait for the workers that were given up on.
            if memory::has_run_out() || (!job.has_more && crew.overdue().next().is_some()) {
                std::process::exit(BAD_INPUT.into());
            }
            crew.stop();
            outcome
        })
    }

    fn print<T>(
        &self,
        crew: &Crew<'_, T>,
        answers: mpsc::Receiver<Answered>,
        out: &mut dyn Write,
    ) -> Result<(), Failure> {
        let count = crew.job.inputs.len();
        let progress = Progress::new(count as u64);
        let mut early = BTreeMap::new();
        let mut next = 0;
        let mut outcome = Ok(());
        while next < count {
            let has_run_out = memory::has_run_out();
            let first = match answers.recv_timeout(deadline::TICK) {
                Ok(first) => Some(first),
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => break,
            };
            // A late answer does not take back an error that was given for it.
            for (at, answer) in first.into_iter().chain(answers.try_iter().take(1024)).chain(crew.overdue()) {
                if at < next || early.contains_key(&at) {
                    crew.release(&answer);
                } else {
                    early.insert(at, answer);
                }
            }
            progress.show((next + early.len()) as u64);
            if !early.contains_key(&next) && !has_run_out {
                continue;
            }
            progress.suspend(|| {
                let starved = |at| (has_run_out && at < count).then(|| Err(crew.error(at, memory::exceeded())));
                while let Some(answer) = early.remove(&next).or_else(|| starved(next)) {
                    next += 1;
                    match &answer {
                        Ok(text) => out.write_all(text.as_bytes())?,
                        Err(cause) => {
                            outcome = Err(Failure::Reported);
                            self.print_error(cause, out)?;
                        }
                    }
                    crew.release(&answer);
                }
                out.flush()
            })?;
        }
        outcome
    }

    fn print_error(&self, cause: &str, out: &mut dyn Write) -> io::Result<()> {
        for line in cause.lines() {
            say("error", line);
        }
        if self.json { writeln!(out, "{}", json!({ "error": cause })) } else { Ok(()) }
    }
}

impl<T> Crew<'_, T> {
    /// Answers inputs until there are none, or no one listens.
    fn work(&self, worker: usize, answers: &mpsc::SyncSender<Answered>) {
        memory::become_worker();
        let _guard = StopOnPanic(self);
        while !self.is_over() {
            // The input that is to be printed next has been taken already, so this wait ends.
            if self.unprinted.load(Ordering::Relaxed) > memory::budget() / UNPRINTED_SHARE {
                thread::sleep(PAUSE);
                continue;
            }
            let at = self.taken.fetch_add(1, Ordering::Relaxed);
            if at >= self.job.inputs.len() {
                return;
            }
            let shared = self.memory.read().unwrap_or_else(PoisonError::into_inner);
            let mut answer = self.attempt(worker, at);
            drop(shared);
            // Whether an input gets its answer must not depend on what ran beside it.
            if answer.is_none() && self.running.len() > 1 {
                let _alone = self.memory.write().unwrap_or_else(PoisonError::into_inner);
                answer = self.attempt(worker, at);
            }
            let too_large =
                || Err(self.error(at, format_args!("{}; one of several inputs may take half", memory::exceeded())));
            let answer = answer.unwrap_or_else(too_large);
            self.unprinted.fetch_add(bytes_of(&answer), Ordering::Relaxed);
            if answers.send((at, answer)).is_err() {
                return;
            }
        }
    }

    /// An answer has been printed, or dropped.
    fn release(&self, answer: &Result<String, String>) {
        self.unprinted.fetch_sub(bytes_of(answer), Ordering::Relaxed);
    }

    fn is_over(&self) -> bool {
        self.is_over.load(Ordering::Relaxed)
    }

    /// Cancels what the workers have. Each looks at the flag after it has filed its task, so none is missed.
    fn stop(&self) {
        self.is_over.store(true, Ordering::Relaxed);
        for running in &self.running {
            if let Some(task) = &*lock(running) {
                task.cancellation.cancel();
            }
        }
    }

    /// `None` if it was stopped: for its memory, or since no one listens.
    fn attempt(&self, worker: usize, at: usize) -> Option<Result<String, String>> {
        let Job { inputs, allowance, answer, has_more, .. } = self.job;
        let cancellation = Cancellation::new();
        *lock(&self.running[worker]) = Some(Task { at, began: Instant::now(), cancellation: cancellation.clone() });
        if self.is_over() {
            cancellation.cancel();
        }
        let outcome = if inputs.len() == 1 && !has_more {
            answer(&inputs[at], allowance.starting_now())
        } else {
            memory::within_half(&cancellation, || {
                answer(&inputs[at], allowance.starting_now().cancelled_by(&cancellation))
            })
        };
        *lock(&self.running[worker]) = None;
        match outcome {
            Ok(lines) => Some(Ok(lines)),
            Err(_) if cancellation.is_cancelled() => None,
            Err(Fault::Error(error)) => Some(Err(self.error(at, describe(&error)))),
            Err(Fault::Said(cause)) => Some(Err(cause)),
        }
    }

    /// The errors of the inputs that are still being worked on, well past their deadline.
    fn overdue(&self) -> impl Iterator<Item = Answered> {
        self.running.iter().filter_map(|running| {
            let timeout = self.job.allowance.timeout?;
            let &Task { at, began, .. } = lock(running).as_ref()?;
            deadline::is_overdue(began, timeout).then(|| (at, Err(self.error(at, deadline::exceeded(timeout)))))
        })
    }

    fn error(&self, at: usize, cause: impl std::fmt::Display) -> String {
        format!("{}: {cause}", (self.job.title)(&self.job.inputs[at]))
    }
}

/// The number that was asked for, or one a core, as far as the memory goes.
pub fn thread_count(asked: Option<NonZeroUsize>) -> usize {
    let affordable = usize::try_from(memory::budget() / BYTES_PER_THREAD).unwrap_or(usize::MAX).max(1);
    asked
        .map_or_else(|| thread::available_parallelism().map_or(1, NonZeroUsize::get).min(affordable), NonZeroUsize::get)
}
