"""Print how many sheets PackingSolver takes for the order on standard input, in the seconds given as argument."""

import importlib
import json
import signal
import sys

# The peer may overrun its limit by far; past this many seconds more, it counts as having no plan.
GRACE_SECONDS = 5


def main() -> None:
    solver = importlib.import_module("packingsolver.rectangleguillotine")
    seconds, order = float(sys.argv[1]), json.load(sys.stdin)
    material = order["material"]
    kerf, trim = material["kerf_mm"], material["trim_mm"]
    (stock,) = material["stock"]

    builder = solver.InstanceBuilder()
    builder.set_objective(solver.Objective.BinPacking)
    builder.set_number_of_stages(material.get("max_stages", 3))
    builder.set_cut_type(solver.CutType.NonExact)
    builder.set_first_stage_orientation(solver.CutOrientation.Any)
    pieces = sum(line["qty"] for line in order["lines"])
    builder.add_bin_type(*(size - 2 * trim + kerf for size in stock["dims_mm"]), copies=pieces)
    for line in order["lines"]:
        builder.add_item_type(
            *(size + kerf for size in line["dims_mm"]), oriented=not line["rotate"], copies=line["qty"]
        )

    parameters = solver.OptimizeParameters()
    parameters.time_limit = seconds
    parameters.verbosity_level = 0
    signal.alarm(round(seconds) + GRACE_SECONDS)
    solution = solver.optimize(builder.build(), parameters).solution
    if solution.number_of_items() == pieces:
        print(solution.number_of_bins())


if __name__ == "__main__":
    main()
