//! Repair: a local search that makes the stars agree.
//!
//! The *discord* of a simplex is the number of pairs of its vertices of which one holds it and the other does not.
//! Each round visits the vertices of the inconsistent simplices. A visit tries a new weight, then tilts of the frame,
//! then dropping the vertex, and keeps a move unless the total discord rises or a star opens. No point moves.
//! In dimension 4 the [`curved`] stage takes the conflicts that are too many for that, or that it leaves.
//!
//! Vertices that are far apart are visited in parallel against a frozen state, and their moves are then applied in
//! order of index. A move whose ground has changed meanwhile is discarded. So threads never change the result.

mod curved;
mod editor;
mod moves;
mod sweep;
mod trial;
mod workbench;

use delone_geom::{Cancelled, Control};

use crate::conflicts::Conflicts;
use crate::state::State;
use crate::{Options, RepairReport};
use editor::{Editor, WINDOW};
use moves::Allowed;

/// Small samples get the budget of this many points, as their hard spots are no easier.
const LEAST_BUDGET_POINTS: usize = 2000;

/// Repair has stalled if this share of the budget goes by without halving the conflicts.
const STALL_SHARE: u64 = 8;

/// It has stalled too after this many rounds that gain next to nothing: few while conflicts are many, and more for the
/// last ones, which are cheap to work on.
const IDLE_ROUNDS: [usize; 2] = [5, 40];

/// Conflicts are down to the last ones at this share of their first number, or at this count.
const LAST_SHARE: usize = 8;
const LAST_COUNT: usize = 60;

/// After this many idle rounds on the last conflicts, a vertex of each is dropped even at a loss. A knot that no single
/// move unties seldom survives that, whereas allowing uphill weights and tilts does not help.
const SHAKE_AFTER: usize = 3;

/// With more than this share of its vertices swamped although ties are broken, a sample is noise, and is left alone.
const HOPELESS_SHARE: usize = 4;

/// From dimension 4 a search stalls on more than one conflict for this many vertices, and is not begun.
const SEARCHED_SHARE: usize = 4;

pub(crate) fn run<const K: usize, const N: usize>(
    state: &mut State<'_, K, N>,
    conflicts: &mut Conflicts<N>,
    options: &Options<'_>,
) -> Result<RepairReport, Cancelled> {
    let before = conflicts.count();
    if before == 0 || options.effort == 0 {
        return Ok(RepairReport { inconsistent_before: before, inconsistent_after: before, ..RepairReport::default() });
    }
    let (count, may_curve) = (state.len(), curved::applies(state));
    let budget = u64::from(options.effort) * LEAST_BUDGET_POINTS.max(count) as u64;
    let mut editor = Editor::new(state, conflicts);
    // Swamped vertices are the mark of a grid, where each star breaks the ties by its own rounding.
    editor.scatter_weights(&editor.swamped(), options.seed);

    let is_too_many = K >= 4 && editor.conflicts().count() > count.max(LEAST_BUDGET_POINTS) / SEARCHED_SHARE;
    let mut search = Search { editor, control: &options.control, seed: options.seed, rounds: 0, deadline: 0 };
    if !is_too_many && search.editor.swamped().len() <= (count / HOPELESS_SHARE).max(LAST_COUNT) {
        search.run(budget)?;
    }
    let Search { editor, rounds, deadline, .. } = search;
    let report = editor.finish();
    let out_of_budget = report.inconsistent_after > 0 && rounds > 0 && report.work >= deadline;
    let mut report = RepairReport { inconsistent_before: before, rounds, out_of_budget, ..report };
    if may_curve && conflicts.count() > 0 {
        curved::run(state, conflicts, &mut report, &options.control)?;
    }
    Ok(report)
}

struct Search<'r, 'a, const K: usize, const N: usize> {
    editor: Editor<'r, 'a, K, N>,
    control: &'r Control,
    seed: u64,
    rounds: usize,
    /// The work at which the search ends, unless it halves the conflicts first.
    deadline: u64,
}

impl<const K: usize, const N: usize> Search<'_, '_, K, N> {
    fn run(&mut self, budget: u64) -> Result<(), Cancelled> {
        let first = self.editor.conflicts().count();
        let stage = self.control.stage("repair", first);
        let (mut best, mut halved, mut idle) = (first, usize::MAX, 0);
        loop {
            let (left, last) = (self.editor.conflicts().count(), best <= LAST_COUNT.max(first / LAST_SHARE));
            if left <= halved / 2 {
                (halved, self.deadline) = (left, budget.min(self.editor.work() + budget / STALL_SHARE));
            }
            if left == 0 || idle >= IDLE_ROUNDS[usize::from(last)] || self.editor.work() >= self.deadline {
                return Ok(());
            }
            if last && idle > 0 && idle % SHAKE_AFTER == 0 {
                let batch = self.editor.claim_batch(&mut self.editor.conflicts().vertices().collect());
                self.editor.try_and_apply(&batch, |bench, vertex| bench.sacrifice(vertex));
            }
            self.round(idle)?;
            idle += 1;
            let left = self.editor.conflicts().count();
            if left < best - best / 16 {
                stage.advance(best - left)?;
                (best, idle) = (left, 0);
            }
        }
    }

    fn round(&mut self, idle: usize) -> Result<(), Cancelled> {
        let allowed = Allowed::in_round(self.rounds, idle, self.seed);
        self.editor.introduce_guests();
        for window in self.editor.conflicts().vertices().collect::<Vec<_>>().chunks(WINDOW) {
            let mut waiting = window.to_vec();
            while !waiting.is_empty() && self.editor.work() < self.deadline {
                self.control.check()?;
                let batch = self.editor.claim_batch(&mut waiting);
                self.editor.try_and_apply(&batch, |bench, vertex| bench.visit(vertex, allowed));
            }
        }
        if self.editor.conflicts().count() == 0 {
            self.editor.settle();
        }
        self.rounds += 1;
        Ok(())
    }
}
