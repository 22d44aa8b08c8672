//! The short run of the fault harness; `cargo bench --bench faults` makes a long one.

mod harness;

use self::harness::{Fault, Trial};

#[test]
fn the_books_survive_one_fault_of_every_kind() {
    let report = Trial { seed: 1, kinds: &Fault::ALL, faults: Fault::ALL.len(), breaks_outbox: false }.run();
    assert_eq!(report.violations, [] as [String; 0]);
    assert!(report.orders > 50 && report.reports > 0 && report.cancellations > 0, "{report:?}");
}

#[test]
fn the_harness_notices_an_outbox_that_marks_events_before_they_are_sent() {
    let report = Trial { seed: 1, kinds: &[Fault::CutConnections], faults: 1, breaks_outbox: true }.run();
    assert!(report.violations.iter().any(|violation| violation.contains("never reached")), "{report:?}");
}
