//! Planning the lines of one order, or of several on shared stock, so that each part knows whose it is.

use std::collections::HashMap;

use super::order::OrderLine;
use crate::cutting::{self, Budget, Line, Material, Plan, Refusal};

/// A line, with its order's id where it shares stock with other orders.
pub type Owned<'a> = (Option<&'a str>, &'a OrderLine);

/// Plans `lines`, which are all of `material`. In the plan, also a [`Refusal::Short`]'s, each part has its label,
/// its order's id and its own line's number.
pub fn plan_together(material: &Material, lines: &[Owned<'_>], budget: &Budget) -> Result<Plan, Refusal> {
    // The optimisers tell lines apart by number alone, and their warnings name a lone order's lines rightly.
    let is_pooled = lines.iter().any(|(order_id, _)| order_id.is_some());
    let number = |index: usize| if is_pooled { index as u32 + 1 } else { lines[index].1.line.number };
    let numbered: Vec<Line> =
        (0..lines.len()).map(|index| Line { number: number(index), ..lines[index].1.line.clone() }).collect();
    let owners: HashMap<u32, Owned<'_>> = numbered.iter().map(|line| line.number).zip(lines.iter().copied()).collect();
    let restore = |line: &mut u32| {
        let (order_id, own) = owners[line];
        *line = own.line.number;
        (order_id.map(str::to_owned), own)
    };
    let mark = |plan: &mut Plan| {
        for part in plan.layouts.iter_mut().flat_map(|layout| &mut layout.parts) {
            let (order_id, own) = restore(&mut part.line);
            (part.order_id, part.label) = (order_id, own.label.clone());
        }
        for figures in plan.kumex.iter_mut().flat_map(|figures| &mut figures.lines) {
            figures.order_id = restore(&mut figures.line).0;
        }
    };
    let mut outcome = cutting::plan(material, &numbered, budget).map(cutting::VerifiedPlan::into_plan);
    match &mut outcome {
        Ok(plan) => mark(plan),
        Err(Refusal::Short(shortage)) => mark(&mut shortage.plan),
        Err(Refusal::Issues(issues)) => {
            for issue in issues {
                if let Some(order_id) = issue.line.as_mut().and_then(|line| restore(line).0) {
                    issue.message = format!("order {order_id:?}: {}", issue.message);
                }
            }
        }
        Err(_) => {}
    }
    outcome
}
