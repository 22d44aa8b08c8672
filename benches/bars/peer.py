"""Print PackingSolver's cost and seconds for the order on standard input, within the seconds given as argument."""

import importlib
import json
import signal
import sys
import time

# The peer may overrun its limit; past this many seconds more, it counts as having no plan.
GRACE_SECONDS = 5


def tenths(millimetres: float) -> int:
    return round(millimetres * 10)


def main() -> None:
    solver = importlib.import_module("packingsolver.onedimensional")
    seconds, order = float(sys.argv[1]), json.load(sys.stdin)
    material, lines = order["material"], order["lines"]
    # The peer takes integers, and is fastest in the coarsest unit.
    unit = 10 if all(tenths(line["dims_mm"][0]) % 10 == 0 for line in lines) else 1
    kerf, pieces = tenths(material["kerf_mm"]), sum(line["qty"] for line in lines)

    builder = solver.InstanceBuilder()
    one_length = len(material["stock"]) == 1
    builder.set_objective(solver.Objective.BinPacking if one_length else solver.Objective.VariableSizedBinPacking)
    for stock in material["stock"]:
        length = (tenths(stock["dims_mm"][0]) + kerf) // unit
        builder.add_bin_type(length, cost=stock["price"], copies=stock.get("count", pieces))
    for line in lines:
        builder.add_item_type((tenths(line["dims_mm"][0]) + kerf) // unit, copies=line["qty"])

    parameters = solver.OptimizeParameters()
    parameters.time_limit = seconds
    parameters.verbosity_level = 0
    signal.alarm(round(seconds) + GRACE_SECONDS)
    started = time.perf_counter()
    solution = solver.optimize(builder.build(), parameters).solution
    if solution.number_of_items() == pieces:
        print(round(solution.cost()), time.perf_counter() - started)


if __name__ == "__main__":
    main()
