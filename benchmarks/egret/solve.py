"""Solve one pglib-uc day with Egret's tight model. Runs in Egret's own environment."""

import json
import sys

from egret.models.unit_commitment import create_tight_unit_commitment_model
from egret.parsers.pglib_uc_parser import create_ModelData
from pyomo.contrib.solver.common.factory import SolverFactory


def main(path: str, gap: float) -> None:
    data = create_ModelData(path)
    reserve = data.data["system"]["reserve_requirement"]
    reserve["values"] = [0.0] * len(reserve["values"])
    model = create_tight_unit_commitment_model(data, network_constraints="copperplate_power_flow")
    result = SolverFactory("highs").solve(
        model, rel_gap=gap, threads=1, time_limit=900, raise_exception_on_nonoptimal_result=False
    )
    print(json.dumps({"objective": result.incumbent_objective, "bound": result.objective_bound}))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
