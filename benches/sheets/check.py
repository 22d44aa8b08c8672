"""check.py CHECKER PLANS...: pass every plan that the benchmark wrote through an outside checker.

CHECKER is a Python file whose `check(order, answer)` raises if the plan is wrong.
"""

import json
import runpy
import sys
from decimal import Decimal


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    check = runpy.run_path(sys.argv[1])["check"]
    passed = 0
    for path in sys.argv[2:]:
        with open(path, encoding="utf-8") as plans:
            for row in plans:
                case = json.loads(row, parse_float=Decimal)
                try:
                    check(case["order"], case["answer"])
                except Exception as fault:
                    fault.add_note(f"in order {case['order']['order_id']} of {path}")
                    raise
                passed += 1
    print(f"{passed} plans pass")


if __name__ == "__main__":
    main()
