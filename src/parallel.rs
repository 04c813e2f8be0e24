//! Runs batches on several threads and hands the results on in their original order.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use anyhow::Result;

pub fn all_cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Locks without regard to poison: a worker's panic is raised again when its thread is joined.
pub fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Calls `work` on every job and `finish` on every result, one at a time and in the jobs' order.
///
/// At most two results a thread wait for their turn, so memory stays bounded. The first error in
/// job order ends the run, whatever the number of threads.
pub fn in_order<J: Send, R: Send>(
    threads: usize,
    jobs: impl Iterator<Item = Result<J>> + Send,
    work: impl Fn(J) -> Result<R> + Sync,
    finish: impl FnMut(R) -> Result<()> + Send,
) -> Result<()> {
    let jobs = Mutex::new(jobs.fuse().enumerate());
    let finish = Mutex::new(finish);
    let queue = Queue {
        state: Mutex::new(State { next: 0, ready: BTreeMap::new(), end: None }),
        moved: Condvar::new(),
    };
    let worker = || {
        let _guard = StopOnPanic(&queue);
        loop {
            let Some((index, job)) = lock(&jobs).next() else { return };
            if !queue.wait_for_room(index, 2 * threads) {
                return;
            }
            queue.deliver(index, job.and_then(&work), |result| lock(&finish)(result));
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..threads {
            scope.spawn(worker);
        }
        worker();
    });
    lock(&queue.state).end.take().map_or(Ok(()), Err)
}

struct Queue<R> {
    state: Mutex<State<R>>,
    moved: Condvar,
}

struct State<R> {
    next: usize,
    ready: BTreeMap<usize, Result<R>>,
    end: Option<anyhow::Error>,
}

impl<R> Queue<R> {
    fn wait_for_room(&self, index: usize, window: usize) -> bool {
        let waiting = |state: &mut State<R>| state.end.is_none() && index > state.next + window;
        let state = self.moved.wait_while(lock(&self.state), waiting);
        state.unwrap_or_else(PoisonError::into_inner).end.is_none()
    }

    /// Whoever holds the result that is due finishes it, and any that are ready behind it.
    fn deliver(&self, index: usize, result: Result<R>, mut finish: impl FnMut(R) -> Result<()>) {
        let mut state = lock(&self.state);
        state.ready.insert(index, result);
        while state.end.is_none() {
            let next = state.next;
            let Some(due) = state.ready.remove(&next) else { break };
            drop(state);
            let outcome = due.and_then(&mut finish);
            state = lock(&self.state);
            state.next += 1;
            state.end = state.end.take().or(outcome.err());
            self.moved.notify_all();
        }
    }
}

/// Keeps the other workers from waiting for ever on a result that will not come.
struct StopOnPanic<'a, R>(&'a Queue<R>);

impl<R> Drop for StopOnPanic<'_, R> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(&self.0.state).end = Some(anyhow::anyhow!("a worker thread panicked"));
            self.0.moved.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order() {
        for threads in [1, 2, 7] {
            let mut seen = Vec::new();
            let keep = |n| {
                seen.push(n);
                Ok(())
            };
            in_order(threads, (0..500).map(Ok), |n| Ok(n * 2), keep).unwrap();
            assert_eq!(seen, (0..500).map(|n| n * 2).collect::<Vec<_>>());
        }
    }

    #[test]
    fn the_earliest_error_ends_an_endless_run() {
        let work = |n: u64| if n >= 40 { anyhow::bail!("job {n}") } else { Ok(n) };
        let error = in_order(4, (0..).map(Ok), work, |_| Ok(())).unwrap_err();
        assert_eq!(error.to_string(), "job 40");
    }
}
