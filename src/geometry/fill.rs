//! Scanline filling of flat faces, on a grid whose samples lie at whole coordinates.

use std::ops::Range;

use super::Point3;

/// A point at which the boundary of a face crosses a row of samples.
#[derive(Clone, Copy)]
struct RowCrossing {
    column: f64,
    z: f64,
    /// The change of the winding number along the row.
    sign: i32,
}

/// Collects the edges of one face, and then finds the samples in it. Points are given as column, row and z.
pub struct FaceFill {
    columns: usize,
    rows: Vec<Vec<RowCrossing>>,
    /// No other row has crossings.
    crossed_rows: Range<usize>,
}

impl FaceFill {
    const NO_ROWS: Range<usize> = Range { start: usize::MAX, end: 0 };

    pub fn new(columns: usize, rows: usize) -> Self {
        Self { columns, rows: vec![Vec::new(); rows], crossed_rows: Self::NO_ROWS }
    }

    #[inline]
    pub fn add_edge(&mut self, start: Point3, end: Point3) {
        // The two faces at an edge compute its crossings alike, so that they leave no crack.
        let (low, high, sign) = if start.y < end.y { (start, end, -1) } else { (end, start, 1) };
        let rows = whole_numbers(low.y, high.y, self.rows.len());
        if rows.is_empty() {
            return;
        }
        let (crossed, step) = (&self.crossed_rows, (high - low) / (high.y - low.y));
        self.crossed_rows = crossed.start.min(rows.start)..crossed.end.max(rows.end);
        for row in rows {
            let point = low + step * (f64::from(row as u32) - low.y);
            self.rows[row].push(RowCrossing { column: point.x, z: point.z, sign });
        }
    }

    /// Adds the edges of a closed loop.
    pub fn add_loop(&mut self, mut corners: impl Iterator<Item = Point3>) {
        let Some(first) = corners.next() else { return };
        let mut start = first;
        for end in corners {
            self.add_edge(std::mem::replace(&mut start, end), end);
        }
        self.add_edge(start, first);
    }

    /// Calls `visit` with the index, the z and the winding number of each sample that the edges wind round. It then
    /// forgets the edges.
    #[inline]
    pub fn fill(&mut self, mut visit: impl FnMut(usize, f64, i32)) {
        for row in std::mem::replace(&mut self.crossed_rows, Self::NO_ROWS) {
            let crossings = &mut self.rows[row];
            match &mut crossings[..] {
                [first, second] if first.column > second.column => std::mem::swap(first, second),
                [_, _] => {}
                all => all.sort_unstable_by(|a, b| a.column.total_cmp(&b.column)),
            }
            let mut winding = 0;
            for &[from, to] in crossings.array_windows() {
                winding += from.sign;
                let columns = whole_numbers(from.column, to.column, self.columns);
                if winding == 0 || columns.is_empty() {
                    continue;
                }
                let slope = (to.z - from.z) / (to.column - from.column);
                for column in columns {
                    let z = from.z + slope * (f64::from(column as u32) - from.column);
                    visit(row * self.columns + column, z, winding);
                }
            }
            crossings.clear();
        }
    }
}

/// The whole numbers below `count` that are above `low` and not above `high`.
#[inline]
pub fn whole_numbers(low: f64, high: f64, count: usize) -> Range<usize> {
    (low + 1.0) as u32 as usize..((high + 1.0) as u32 as usize).min(count)
}
