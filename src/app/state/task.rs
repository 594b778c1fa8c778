//! Work that is done off the window's thread and remembered until its inputs change.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::sync::{Arc, LazyLock};

use rayon::ThreadPool;
use thread_priority::{ThreadPriority, ThreadPriorityValue};

/// Starts threads, and has the window drawn again when one ends.
#[derive(Clone)]
pub struct Workers {
    context: egui::Context,
    running: Arc<AtomicUsize>,
}

/// How soon a result is wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Lane {
    /// The plan, which follows the sliders and must queue behind nothing.
    Answer,
    /// Drawing, which must not queue behind geometry.
    Quick,
    /// What nobody has asked for, and nothing must wait behind.
    Idle,
    Slow,
}

impl Lane {
    /// The threads for its parallel work; `None` for the common ones.
    fn pool(self) -> Option<&'static ThreadPool> {
        // One core is left for the window.
        fn pool() -> Option<ThreadPool> {
            rayon::ThreadPoolBuilder::new()
                .num_threads(rayon::current_num_threads().clamp(2, 5) - 1)
                .start_handler(|_| give_way())
                .build()
                .ok()
        }
        static POOLS: LazyLock<[Option<ThreadPool>; 3]> =
            LazyLock::new(|| [pool(), pool(), pool()]);
        POOLS.get(self as usize)?.as_ref()
    }
}

/// Lowers this thread's priority, so that a frame need not wait for a core.
fn give_way() {
    /// Of 0 to 99. This is a little under the usual on Linux, macOS and Windows alike.
    const PRIORITY: u8 = 25;
    if let Ok(value) = ThreadPriorityValue::try_from(PRIORITY) {
        // Where the system refuses, the work is done all the same.
        let _ = ThreadPriority::Crossplatform(value).set_for_current();
    }
}

impl Workers {
    pub fn new(context: &egui::Context) -> Self {
        rayon::spawn_broadcast(|_| give_way());
        Self { context: context.clone(), running: Arc::default() }
    }

    pub fn spawn<T: Send + 'static>(
        &self,
        lane: Lane,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Receiver<T> {
        /// Counts the thread out even if its work fails.
        struct Running(Workers);
        impl Drop for Running {
            fn drop(&mut self) {
                self.0.context.request_repaint();
                self.0.running.fetch_sub(1, Relaxed);
            }
        }
        let (sender, receiver) = channel();
        self.running.fetch_add(1, Relaxed);
        let running = Running(self.clone());
        std::thread::spawn(move || {
            let _running = running;
            give_way();
            let result = match lane.pool() {
                Some(pool) => pool.install(work),
                None => work(),
            };
            // Nobody may be waiting any more.
            let _ = sender.send(result);
        });
        receiver
    }

    #[cfg(any(test, feature = "bench"))]
    pub fn are_idle(&self) -> bool {
        self.running.load(Relaxed) == 0
    }
}

/// The value for the latest key. One thread runs at a time, so keys that pass meanwhile are
/// skipped.
pub struct Task<K, V> {
    done: Option<(K, Option<Arc<V>>)>,
    running: Option<Running<K, V>>,
}

struct Running<K, V> {
    key: K,
    result: Receiver<Option<V>>,
    is_outdated: Arc<AtomicBool>,
}

impl<K, V> Default for Task<K, V> {
    fn default() -> Self {
        Self { done: None, running: None }
    }
}

impl<K: PartialEq + Clone + Send + 'static, V: Send + Sync + 'static> Task<K, V> {
    /// Sees to it that the key's value gets computed. The work may give up with `None` once its
    /// flag says that another key is wanted.
    pub fn want(
        &mut self,
        workers: &Workers,
        lane: Lane,
        key: K,
        work: impl FnOnce(&K, &AtomicBool) -> Option<V> + Send + 'static,
    ) -> &Self {
        if let Some(running) = self.running.take() {
            match running.result.try_recv() {
                Ok(Some(value)) => {
                    // Freeing a large scene takes longer than a frame may.
                    let old = self.done.replace((running.key, Some(Arc::new(value))));
                    rayon::spawn(move || drop(old));
                }
                Ok(None) if running.is_outdated.load(Relaxed) => {}
                // Work that failed is not tried again.
                Ok(None) | Err(TryRecvError::Disconnected) => self.done = Some((running.key, None)),
                Err(TryRecvError::Empty) => {
                    running.is_outdated.fetch_or(running.key != key, Relaxed);
                    self.running = Some(running);
                }
            }
        }
        if self.running.is_none() && self.done.as_ref().is_none_or(|done| done.0 != key) {
            let (is_outdated, its_key) = (Arc::new(AtomicBool::new(false)), key.clone());
            let flag = is_outdated.clone();
            self.running = Some(Running {
                key,
                result: workers.spawn(lane, move || work(&its_key, &flag)),
                is_outdated,
            });
        }
        self
    }

    /// The newest value, if its key is still good enough to show.
    pub fn latest_if(&self, suits: impl FnOnce(&K) -> bool) -> Option<Arc<V>> {
        self.done.as_ref().filter(|done| suits(&done.0))?.1.clone()
    }

    /// The newest value, for whichever key.
    pub fn latest(&self) -> Option<Arc<V>> {
        self.latest_if(|_| true)
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }
}

/// A shared value that equals only itself, which makes it a cheap key.
pub struct Same<T>(pub Arc<T>);

impl<T> Clone for Same<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::ops::Deref for Same<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
