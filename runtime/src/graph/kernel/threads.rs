//! Scoped threads.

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

/// Works off many small jobs. Each worker has a thread, if there are several, and takes the next job when it is free.
pub(super) fn work_off<W: Send, J: Send>(
    workers: &mut [W],
    jobs: impl Iterator<Item = J> + Send,
    work: impl Fn(&mut W, J) + Sync,
) {
    if let [alone] = workers {
        for job in jobs {
            work(alone, job);
        }
        return;
    }
    let jobs = Mutex::new(jobs);
    let take_job = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
    in_parallel(workers, true, |worker| {
        while let Some(job) = take_job() {
            work(worker, job);
        }
    });
}
