//! The search for the order: through all of them if they are few, and else by annealing.

use super::SetupTools;
use crate::plan::bit_set::Set;

/// Up to this many setups, all orders are tried.
const FEW: usize = 8;
/// Setups looked at in all, so that a job gives the same order on every machine.
const WORK: usize = 4_000_000;

/// The loadings, and then how often a part is put aside and taken up again.
type Cost = (usize, usize);

pub struct Sets<const W: usize> {
    tools: Vec<Set<W>>,
    follows: Vec<bool>,
    loaded: Set<W>,
    slots: usize,
    /// For each turn of the order that is being counted: the slots that hold nothing, and the tools
    /// that are kept from it.
    room: Vec<usize>,
    kept: Vec<usize>,
}

impl<const W: usize> Sets<W> {
    pub fn new(setups: &[SetupTools], loaded: &[usize], slots: usize) -> Self {
        Self {
            tools: setups.iter().map(|setup| setup.tools.iter().copied().collect()).collect(),
            follows: setups.iter().map(|setup| setup.follows).collect(),
            loaded: loaded.iter().copied().collect(),
            slots,
            room: vec![0; setups.len() + 1],
            kept: vec![0; setups.len() + 1],
        }
    }

    /// With a number of loadings that no order beats.
    pub fn best_order(&mut self) -> (Vec<usize>, usize) {
        let mut order: Vec<_> = (0..self.tools.len()).collect();
        let (mut least, bound) = (self.cost(&order), self.bound());
        if order.len() > FEW {
            return (self.annealed(order, bound), bound);
        }
        self.try_all(&mut Vec::new(), bound, (&mut order, &mut least));
        (order, least.0)
    }

    fn cost(&mut self, order: &[usize]) -> Cost {
        let returns =
            order.windows(2).filter(|pair| self.follows[pair[1]] && pair[0] + 1 != pair[1]).count();
        (self.loadings(order), returns)
    }

    /// A tool is loaded unless it has been kept since its last use, which takes a slot in each turn
    /// between. The shortest such waits get the room first.
    fn loadings(&mut self, order: &[usize]) -> usize {
        let tools =
            |turn: usize| turn.checked_sub(1).map_or(self.loaded, |place| self.tools[order[place]]);
        let mut loadings = 0;
        self.room[0] = 0;
        for now in 1..=order.len() {
            let (mut missing, mut room, mut from) = (tools(now), self.slots, now);
            self.room[now] = self.slots - missing.len();
            loadings += missing.len();
            while from > 0 && room > 0 && missing != Set::EMPTY {
                from -= 1;
                self.kept[from] = missing.and(tools(from)).len().min(room);
                missing = missing.minus(tools(from));
                room = (room - self.kept[from]).min(self.room[from]);
            }
            let mut passing = 0;
            for turn in from..now {
                self.room[turn] -= passing;
                passing += self.kept[turn];
            }
            loadings -= passing;
        }
        loadings
    }

    /// Each tool is loaded once. Also, two setups in a row need what they have beyond the slots,
    /// and no order costs less in that than the cheapest tree through them all.
    fn bound(&self) -> usize {
        let all: Set<W> =
            self.tools.iter().flat_map(|tools| tools.minus(self.loaded).iter()).collect();
        let mut outside: Vec<_> = self.tools.iter().map(|&tools| (tools, usize::MAX)).collect();
        let (mut last, mut tree) = (outside.pop().map(|(tools, _)| tools), 0);
        while let Some(joined) = last {
            for (tools, cost) in &mut outside {
                *cost = (tools.len() + joined.minus(*tools).len())
                    .saturating_sub(self.slots)
                    .min(*cost);
            }
            let nearest =
                (0..outside.len()).min_by_key(|&i| outside[i].1).map(|i| outside.swap_remove(i));
            tree += nearest.map_or(0, |(_, cost)| cost);
            last = nearest.map(|(tools, _)| tools);
        }
        // Those swaps come on top of filling the magazine.
        all.len().max(tree + all.len().min(self.slots.saturating_sub(self.loaded.len())))
    }

    fn try_all(
        &mut self,
        begun: &mut Vec<usize>,
        bound: usize,
        (best, least): (&mut Vec<usize>, &mut Cost),
    ) {
        let (loadings, returns) = self.cost(begun);
        if (loadings.max(bound), returns) >= *least {
            return;
        }
        if begun.len() == self.tools.len() {
            (*best, *least) = (begun.clone(), (loadings, returns));
        }
        for next in 0..self.tools.len() {
            if !begun.contains(&next) && (!self.follows[next] || begun.contains(&(next - 1))) {
                begun.push(next);
                self.try_all(begun, bound, (best, least));
                begun.pop();
            }
        }
    }

    fn annealed(&mut self, mut order: Vec<usize>, bound: usize) -> Vec<usize> {
        let (count, mut random) = (order.len(), fastrand::Rng::with_seed(0));
        let steps = (WORK / count).min(100 * count * count);
        let mut firsts: Vec<usize> = Vec::new();
        for setup in 0..count {
            firsts.push(if self.follows[setup] { firsts[setup - 1] } else { setup });
        }
        let mut now = self.cost(&order);
        let (mut best, mut least, mut trial, mut next) =
            (order.clone(), now, order.clone(), vec![0; count]);
        for step in 0..steps {
            if least <= (bound, 0) {
                break;
            }
            let [a, b] = [(); 2].map(|()| random.u32(..count as u32) as usize);
            trial.copy_from_slice(&order);
            let stretch = &mut trial[a.min(b)..=a.max(b)];
            match random.u8(..4) {
                0 => stretch.rotate_left(1),
                1 => stretch.rotate_right(1),
                _ => stretch.reverse(),
            }
            // The turns that a part has are given to its setups in their own order.
            next.iter_mut().enumerate().for_each(|(setup, next)| *next = setup);
            for setup in &mut trial {
                let first = firsts[*setup];
                (*setup, next[first]) = (next[first], next[first] + 1);
            }
            let (cost, heat) = (self.cost(&trial), 0.7 - 0.65 * step as f64 / steps as f64);
            let rise = cost.0 as f64 - now.0 as f64 + 0.25 * (cost.1 as f64 - now.1 as f64);
            if rise <= 0.0 || random.f64() < (-rise / heat).exp() {
                std::mem::swap(&mut order, &mut trial);
                now = cost;
            }
            if now < least {
                (best, least) = (order.clone(), now);
            }
        }
        best
    }
}
