//! Quadratic inequalities, and the intervals of a parameter on which they hold.

/// The polynomial `square × v² + linear × v + constant`.
#[derive(Clone, Copy, Debug)]
pub struct Quadratic {
    pub square: f64,
    pub linear: f64,
    pub constant: f64,
}

impl Quadratic {
    /// Returns the root at which the quadratic rises through zero. If there is no root, returns the
    /// vertex: a cutter that fits a gap only at its widest point sits there.
    pub fn rising_root(self) -> Option<f64> {
        let root = match self.roots() {
            Some((_, high)) if self.square.is_sign_positive() => high,
            Some((low, _)) => low,
            None => -self.linear / (2.0 * self.square),
        };
        root.is_finite().then_some(root)
    }

    /// Whether it is negative between two parameters from −1 to 1, if that is the same all the way, by more than any
    /// rounding error. This settles most cases without a square root.
    #[inline(always)]
    fn is_negative_throughout(self, from: f64, to: f64) -> Option<bool> {
        let Self { square, linear, constant } = self;
        let [first, last] = [from, to].map(|v| (square * v + linear) * v + constant);
        let margin = 16.0 * f64::EPSILON * (square.abs() + linear.abs() + constant.abs());
        let has_vertex = (2.0 * square * from + linear) * (2.0 * square * to + linear) < 0.0;
        // How far the vertex may lie below the chord.
        let sag = if has_vertex { square * (to - from) * (to - from) / 4.0 } else { 0.0 };
        if first.min(last) - sag.max(0.0) > margin {
            Some(false)
        } else {
            (first.max(last) - sag.min(0.0) < -margin).then_some(true)
        }
    }

    /// Returns both roots, the lesser first. One is infinite if the quadratic is linear.
    #[inline]
    fn roots(self) -> Option<(f64, f64)> {
        let discriminant = self.linear * self.linear - 4.0 * self.square * self.constant;
        if discriminant <= 0.0 {
            return None;
        }
        // This form never subtracts two numbers that are nearly equal.
        let q = -(self.linear + discriminant.sqrt().copysign(self.linear)) / 2.0;
        let (a, b) = (q / self.square, self.constant / q);
        Some((a.min(b), a.max(b)))
    }
}

/// The most intervals that [`Intervals`] holds. It starts with one, each inequality adds at most
/// one, and an obstacle has four inequalities.
const CAPACITY: usize = 5;

/// A few disjoint intervals of a parameter, in ascending order.
#[derive(Clone, Copy)]
pub struct Intervals {
    items: [(f64, f64); CAPACITY],
    count: usize,
}

impl Intervals {
    pub fn new(from: f64, to: f64) -> Self {
        Self { items: [(from, to); CAPACITY], count: 1 }
    }

    fn as_slice(&self) -> &[(f64, f64)] {
        &self.items[..self.count]
    }

    /// Keeps the parts on which the quadratic is negative, and returns whether there are any.
    #[inline(always)]
    pub fn keep_negative(&mut self, quadratic: Quadratic) -> bool {
        match quadratic.is_negative_throughout(self.items[0].0, self.items[self.count - 1].1) {
            Some(true) => {}
            Some(false) => self.count = 0,
            None => self.keep_between_roots(quadratic),
        }
        self.count > 0
    }

    fn keep_between_roots(&mut self, quadratic: Quadratic) {
        let Some((low, high)) = quadratic.roots() else {
            if quadratic.constant >= 0.0 && quadratic.square >= 0.0 {
                self.count = 0;
            }
            return;
        };
        let before = *self;
        self.count = 0;
        for &(from, to) in before.as_slice() {
            if quadratic.square.is_sign_positive() {
                self.push(from.max(low), to.min(high));
            } else {
                self.push(from, to.min(low));
                self.push(from.max(high), to);
            }
        }
    }

    /// Appends an interval, unless it is empty.
    #[inline]
    fn push(&mut self, from: f64, to: f64) {
        if from < to {
            self.items[self.count] = (from, to);
            self.count += 1;
        }
    }
}

/// Subtracts some intervals from a sorted list of disjoint ones.
pub fn remove_all(intervals: &mut Vec<(f64, f64)>, removed: &Intervals) {
    for &(low, high) in removed.as_slice() {
        remove(intervals, low, high);
    }
}

fn remove(intervals: &mut Vec<(f64, f64)>, low: f64, high: f64) {
    if let Some(i) = intervals.iter().position(|&(from, to)| from < low && high < to) {
        intervals.insert(i + 1, (high, intervals[i].1));
        intervals[i].1 = low;
        return;
    }
    intervals.retain_mut(|(from, to)| {
        if *from < low {
            *to = to.min(low);
        } else {
            *from = from.max(high);
        }
        from < to
    });
}
