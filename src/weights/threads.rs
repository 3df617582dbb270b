//! Work on all cores, with results that do not depend on how many there are.

use std::sync::{Mutex, PoisonError};

/// How many batches each thread can expect, so that none is left alone with a long one.
const BATCHES_A_THREAD: usize = 32;

/// Maps items in order. Each thread has a state of its own.
pub(crate) fn in_parallel<T: Sync, S: Default, R: Send>(
    items: &[T],
    threads: usize,
    work: impl Fn(&T, &mut S) -> R + Sync,
) -> Vec<R> {
    let threads = threads.clamp(1, 256).min(items.len().max(1));
    let size = items.len().div_ceil(threads * BATCHES_A_THREAD).max(1);
    let mut results: Vec<Vec<R>> = items.chunks(size).map(|_| Vec::new()).collect();
    let batches = Mutex::new(items.chunks(size).zip(&mut results));
    let next = || {
        batches
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .next()
    };
    let run = || {
        let mut state = S::default();
        while let Some((batch, results)) = next() {
            results.extend(batch.iter().map(|item| work(item, &mut state)));
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..threads {
            // If the system refuses a thread, the others do its share.
            std::thread::Builder::new().spawn_scoped(scope, run).ok();
        }
        run();
    });
    results.into_iter().flatten().collect()
}
