//! Which station cuts each job, and in what order.
//!
//! The aims are those of [`Cost`], in its order, and then the earlier due date. [`timeline`] says what given queues
//! lead to, and [`improve`] looks for better ones.

mod anneal;
mod board;
mod clock;
mod cost;
mod dispatch;
mod model;
mod moves;
mod problem;
#[cfg(test)]
mod tests;
mod tidy;
mod timeline;
mod trial;

use anneal::{Outcome, Search};
use board::Board;
pub use cost::Cost;
use dispatch::Dealer;
use model::Model;
pub use problem::{Builder, Changeovers, Lane, Problem, Queues, Target, Task};
pub use timeline::{Slot, Timeline, timeline};

use crate::cutting::Budget;

/// The shares of the budget by which each stage ends. What one leaves goes to the next.
const DESCENT_ENDS: f64 = 0.1;
const DISPATCH_ENDS: f64 = 0.4;
const ANNEALING_ENDS: f64 = 0.88;
const RESTORING_ENDS: f64 = 0.93;
const TIDYING_ENDS: f64 = 0.98;

/// Better queues than `queues`, or `None` if it finds no gain that is worth a change. It runs on one thread.
///
/// A task that is in no queue, or on a lane that cannot cut it, is given a place whatever the budget. One that no
/// lane can cut is left out.
pub fn improve(problem: &Problem, queues: &Queues, budget: &Budget) -> Option<Queues> {
    let meter = budget.start();
    let given = problem.sound(queues);
    let model = Model::new(problem, &given);
    let mut search = Search::new(Board::new(&model, &complete(&model, given)), meter);
    if search.board.cost > search.bound {
        search.descend(DESCENT_ENDS);
        search.restore(2.0 * DESCENT_ENDS);
    }
    if search.board.cost > search.bound {
        reconsider(&mut search);
    }
    search.tidy(TIDYING_ENDS);
    Some(search.board.queues()).filter(|better| better != queues)
}

/// The given queues, followed by the tasks that they lack.
fn complete(model: &Model, given: Queues) -> Queues {
    let mut dealer = Dealer::new(model, 1);
    for (lane, queue) in given.into_iter().enumerate() {
        queue.into_iter().for_each(|task| dealer.push(lane, task));
    }
    dealer.deal_all(model.ranked.iter().copied().filter(|&task| model.facts[task].home.is_none()))
}

/// Searches with no regard for the queues on the board, and replaces them if the gain pays for the upheaval.
fn reconsider(search: &mut Search) {
    let modest = Outcome::of(&mut search.board);
    let mut best = modest.clone();
    dispatch(search, &mut best);
    search.anneal(&mut best, ANNEALING_ENDS);
    if best.cost < modest.cost {
        search.board.load(&best.queues);
        search.restore(RESTORING_ENDS);
        if (search.board.cost - modest.cost).pays_for(search.board.strays - modest.strays) {
            return;
        }
    }
    search.board.load(&modest.queues);
}

/// Tries rules of thumb, from no batching of families to the most.
fn dispatch(search: &mut Search, best: &mut Outcome) {
    let model = search.board.model;
    let mut lists = vec![model.ranked.clone()];
    if best.cost.lateness > search.bound.lateness && search.spent() < DISPATCH_ENDS {
        lists.insert(0, dispatch::by_weighted_due_date(model));
    }
    let reluctances: &[i64] = if model.clocks.len() > 1 { &[4, 32, 0, 10_000] } else { &[0] };
    for &reluctance in reluctances {
        for span in [1, 64, usize::MAX, 16, 256, 1024] {
            for list in lists
                .iter()
                .filter(|list| span == usize::MAX || span < list.len() && model.families.len() > 1 || span == 1)
            {
                if best.cost == search.bound || search.spent() >= DISPATCH_ENDS {
                    return;
                }
                let queues = Dealer::new(model, reluctance).deal_all(dispatch::batched(model, list, span));
                search.board.effort += (list.len() * (50 + 15 * queues.len())) as u64;
                search.board.load(&queues);
                if search.board.cost < best.cost {
                    *best = Outcome { queues, cost: search.board.cost, strays: search.board.strays };
                }
            }
        }
    }
}
