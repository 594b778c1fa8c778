//! Chooses the end mills for a batch, so that no holder runs into stock that is still there.

use super::{Selection, holders, select};
use crate::plan::{Input, NoPlan, PreparedProblem, Settings};

/// The quickest set of end mills, and the problem that it solves. Floor fillets with one of the
/// `fillet_radii` must get a bull nose.
///
/// The stock that a holder passes depends on the set. So a cutter whose holder would hit it is
/// limited to its reach, and the set is chosen again.
pub fn choose_end_mills(
    input: &Input,
    settings: &Settings,
    fillet_radii: &[f64],
) -> Result<(PreparedProblem, Selection), NoPlan> {
    let mut limited = Vec::new();
    loop {
        let prepared = PreparedProblem::new(input, settings.clone(), fillet_radii, &limited)?;
        let problem = prepared.problem(input.demands);
        let selection = select(&problem)?;
        match holders::cutter_that_hits_stock(input, &problem, &selection.cutters()) {
            Some(cutter) => limited.push(cutter),
            None => return Ok((prepared, selection)),
        }
    }
}
