//! Helpers for work on several threads.

use std::cmp::Reverse;
use std::convert::Infallible;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

/// Locks a mutex even if a thread has panicked while holding it. A bug then loses one part and not the batch,
/// and our locks guard only values that are whole at every moment.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Works on some items in parallel, and returns the results in the order of the items. The largest are begun first, so
/// that no thread is left with a long one when the others have finished.
pub fn map_largest_first<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    size: impl Fn(&T) -> usize,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let Ok(results) = try_map_largest_first(items, size, |item| Ok::<R, Infallible>(work(item)));
    results
}

/// The same for work that may fail or be cancelled. No further item is begun after an error.
pub fn try_map_largest_first<T: Send, R: Send, E: Send>(
    items: impl IntoIterator<Item = T>,
    size: impl Fn(&T) -> usize,
    work: impl Fn(T) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    let mut items: Vec<_> = items.into_iter().enumerate().collect();
    items.sort_by_cached_key(|(_, item)| Reverse(size(item)));
    let results = items.into_iter().par_bridge().map(|(index, item)| Ok((index, work(item)?)));
    let mut results: Vec<_> = results.collect::<Result<_, E>>()?;
    results.sort_by_key(|&(index, _)| index);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_item_is_begun_first_and_the_results_keep_their_order() {
        let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        let begun = Mutex::new(Vec::new());
        let work = |item: usize| {
            locked(&begun).push(item);
            10 * item
        };
        let results = one_thread.install(|| map_largest_first([2, 9, 1, 5], |&item| item, work));
        assert_eq!(results, [20, 90, 10, 50]);
        assert_eq!(*locked(&begun), [9, 5, 2, 1]);
    }

    #[test]
    fn no_item_is_begun_after_an_error() {
        let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        let begun = Mutex::new(Vec::new());
        let work = |item: usize| {
            locked(&begun).push(item);
            if item == 5 { Err(item) } else { Ok(()) }
        };
        let result = one_thread.install(|| try_map_largest_first([2, 9, 1, 5], |&item| item, work));
        assert_eq!(result, Err(5));
        assert_eq!(*locked(&begun), [9, 5]);
    }
}
