"""Solves an exported model with SCIP, writes its solution file, and prints a summary as JSON."""

import argparse
import json
from pathlib import Path

from pyscipopt import Model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("solution", type=Path)
    parser.add_argument("--time-limit", type=float, default=60.0)
    arguments = parser.parse_args()
    model = Model()
    model.hideOutput()
    model.readProblem(str(arguments.model))
    model.setParam("limits/time", arguments.time_limit)
    # The precision that the paper gave BARON.
    model.setParam("limits/absgap", 1e-4)
    model.optimize()
    objective = None
    if model.getNSols() > 0:
        model.writeBestSol(str(arguments.solution))
        objective = model.getObjVal()
    else:
        arguments.solution.write_text("no solution\n")
    gap = model.getPrimalbound() - model.getDualbound()
    summary = {"status": model.getStatus(), "objective": objective, "gap": gap, "seconds": model.getSolvingTime()}
    print(json.dumps(summary))


if __name__ == "__main__":
    main()
