//! Quadratic inequalities, and the stretches of a parameter on which they hold.

/// `square × v² + linear × v + constant`.
#[derive(Clone, Copy, Debug)]
pub struct Quadratic {
    pub square: f64,
    pub linear: f64,
    pub constant: f64,
}

impl Quadratic {
    /// Where it rises through zero. If it has no root, where it comes nearest to one: a cutter that
    /// fits a gap only at its widest point stands there.
    pub fn rising_root(self) -> Option<f64> {
        let root = match self.roots() {
            Some((low, high)) => {
                if self.square.is_sign_positive() {
                    high
                } else {
                    low
                }
            }
            None => -self.linear / (2.0 * self.square),
        };
        root.is_finite().then_some(root)
    }

    /// Both roots, the lesser first. One is infinite if the quadratic is linear.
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

/// A few stretches of a parameter, in order. Each inequality adds one at most.
#[derive(Clone, Copy)]
pub struct Spans {
    spans: [(f64, f64); 5],
    count: usize,
}

impl Spans {
    pub fn new(from: f64, to: f64) -> Self {
        Self { spans: [(from, to); 5], count: 1 }
    }

    pub fn as_slice(&self) -> &[(f64, f64)] {
        &self.spans[..self.count]
    }

    /// The part on which the quadratic is below zero; `None` if there is none.
    #[inline]
    pub fn where_negative(self, quadratic: Quadratic) -> Option<Self> {
        let Some((low, high)) = quadratic.roots() else {
            return (quadratic.constant < 0.0 || quadratic.square < 0.0).then_some(self);
        };
        let mut kept = Self { count: 0, ..self };
        let mut keep = |from: f64, to: f64| {
            if from < to {
                kept.spans[kept.count] = (from, to);
                kept.count += 1;
            }
        };
        for &(from, to) in self.as_slice() {
            if quadratic.square.is_sign_positive() {
                keep(from.max(low), to.min(high));
            } else {
                keep(from, to.min(low));
                keep(from.max(high), to);
            }
        }
        (kept.count > 0).then_some(kept)
    }
}

/// Takes one stretch out of an ordered list of them.
pub fn remove(spans: &mut Vec<(f64, f64)>, (low, high): (f64, f64)) {
    if let Some(i) = spans.iter().position(|&(from, to)| from < low && high < to) {
        spans.insert(i + 1, (high, spans[i].1));
        spans[i].1 = low;
        return;
    }
    spans.retain_mut(|(from, to)| {
        if *from < low {
            *to = to.min(low);
        } else {
            *from = from.max(high);
        }
        from < to
    });
}
