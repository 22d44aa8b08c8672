"""check_plans.py CHECK_PLAN PLANS...: run every plan that a benchmark wrote through the check-plan script."""

import runpy
import sys
from pathlib import Path


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    checker = runpy.run_path(sys.argv[1])
    passed = 0
    for path in sys.argv[2:]:
        with Path(path).open(encoding="utf-8") as lines:
            for number, line in enumerate(lines, 1):
                entry = checker["exact"](line)
                try:
                    checker["check"](entry["order"], entry["answer"])
                except checker["Fault"] as fault:
                    sys.exit(f"{path}, line {number}: {fault}")
                passed += 1
    print(f"{passed} plans pass")


if __name__ == "__main__":
    main()
