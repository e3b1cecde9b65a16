//! Scoped threads for a few large jobs.

use std::sync::{Mutex, PoisonError};
use std::thread;

/// Works on each job, with a thread for each if that is worth it and the system grants them.
pub(in crate::graph) fn in_parallel<T: Send>(jobs: &mut [T], is_worth_it: bool, work: impl Fn(&mut T) + Sync) {
    if !is_worth_it || jobs.len() < 2 {
        for job in jobs {
            work(job);
        }
        return;
    }
    let helpers = jobs.len() - 1;
    let jobs = Mutex::new(jobs.iter_mut());
    // The lock is held only while a job is taken.
    let take_job = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
    let run = || {
        while let Some(job) = take_job() {
            work(job);
        }
    };
    thread::scope(|scope| {
        for _ in 0..helpers {
            // If a thread is refused, the others do its job.
            _ = thread::Builder::new().spawn_scoped(scope, run);
        }
        run();
    });
}
