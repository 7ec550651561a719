"""A run as the JSON of `semweb solve` and the REST API."""

from typing import Any

from pricing.runs.run import Run


def run_json(result: Run) -> dict[str, Any]:
    prices = result.model_dump(mode="json", exclude={"schedule", "superseded"})
    return {
        **result.schedule.model_dump(mode="json"),
        **prices,
        "scheduled_by": result.schedule.solver,
        "superseded": result.superseded and run_json(result.superseded),
    }
