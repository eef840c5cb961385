//! Mapping a stream of jobs on a pool of threads, with the results in order.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::sync_channel;

use std::sync::{Mutex, PoisonError};

use super::jobs::{Jobs, Task};
use crate::error::Result;

const MOST_THREADS: usize = 256;
/// How many jobs for each thread may be under way or waiting for their turn.
const AHEAD: usize = 3;

/// Gives `take` what `work` makes of each of `jobs`. No job waits for a later one to be read, so a pipe is answered as
/// it is written. `stopped` is set at the end, which frees a reader that is waiting for more.
pub(super) fn map_in_order<R: Send>(
    threads: usize,
    stopped: &AtomicBool,
    jobs: Jobs,
    work: impl Fn(Vec<Task>) -> R + Sync,
    mut take: impl FnMut(R) -> Result<()>,
) -> Result<()> {
    // Only the numbers of the jobs pass between threads, so that code is compiled once and not for each type of result.
    let results = Mutex::new(Vec::new());
    let results = || results.lock().unwrap_or_else(PoisonError::into_inner);
    let keep = |number: usize, job: Vec<Task>| {
        let result = work(job);
        results().push((number, result));
    };
    run_in_order(threads, stopped, jobs, &keep, &mut |number| {
        let result = results().extract_if(.., |kept| kept.0 == number).next();
        take(result.expect("a job that is done has a result").1)
    })
}

/// Gives `work` each of `jobs` with its number, and `take` those numbers in order, as their work is done.
fn run_in_order(
    threads: usize,
    stopped: &AtomicBool,
    jobs: Jobs,
    work: &(dyn Fn(usize, Vec<Task>) + Sync),
    take: &mut dyn FnMut(usize) -> Result<()>,
) -> Result<()> {
    let mut jobs = jobs.enumerate();
    let work = |(number, job)| {
        work(number, job);
        number
    };
    let pool = (threads != 1).then(|| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.min(MOST_THREADS))
            .build()
    });
    // Where no thread can start, as in WebAssembly, this one does it all.
    let Some(Ok(pool)) = pool else {
        return jobs.try_for_each(|job| take(work(job)));
    };
    // Each job has a channel for its result, and those channels queue up in order.
    let (queue, queued) = sync_channel(AHEAD * pool.current_num_threads());
    let (pool, work) = (&pool, &work);
    let deal = move || {
        pool.in_place_scope_fifo(|scope| {
            for job in jobs {
                let (sender, result) = sync_channel(1);
                scope.spawn_fifo(move |_| _ = sender.send(work(job)));
                if queue.send(result).is_err() {
                    break;
                }
            }
        })
    };
    std::thread::scope(|scope| {
        scope.spawn(deal);
        let _stop = SetOnDrop(stopped);
        // A job that panics sends nothing, and the scope then passes its panic on.
        queued
            .into_iter()
            .map_while(|result| result.recv().ok())
            .try_for_each(take)
    })
}

struct SetOnDrop<'f>(&'f AtomicBool);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}
