"""The names under which jobs are stored, so that a handler can move while its job waits."""

from collections.abc import Callable

from django.utils.module_loading import import_string

# A name is stored, so it stays for good. Its path may change.
HANDLERS = {
    "demo.add": "semweb.demo.loading.add",
    "demo.investigate": "semweb.demo.loading.run_and_investigate",
    "demo.load": "semweb.demo.loading.load_queued",
    "events.investigate": "semweb.events.investigating.run_then_investigate",
    "fetching.digests": "semweb.fetching.digests.send_digests",
    "fetching.fetch": "semweb.fetching.fetches.run_fetch",
    "imbalance.summarise": "semweb.prices.stack_store.update_summaries",
    "investigations.answer": "semweb.investigations.published.answer_outdated",
    "investigations.investigate": "semweb.investigations.studying.investigate_queued",
    "investigations.stress": "semweb.studies.penalties.stress",
    "investigations.sweep": "semweb.studies.penalties.sweep",
    "mio.compare": "semweb.mio.comparisons.compare",
    "proposals.evaluate": "semweb.proposals.evaluation.evaluate_case",
    "queries.test": "semweb.queries.workflow.run_threshold_test",
    "records.freeze": "semweb.records.revisions.freeze_queued",
    "reports.step": "semweb.reports.steps.do_step",
    "runs.analyse": "semweb.runs.analyses.jobs.analyse",
    "runs.solve": "semweb.runs.running.solve_queued_run",
}

# Release 1.0.0 stored each handler's path, as it was then.
STORED_BY_1_0_0 = {
    "semweb.demo.loading.add": "demo.add",
    "semweb.demo.loading.run_and_investigate": "demo.investigate",
    "semweb.events.investigating.run_then_investigate": "events.investigate",
    "semweb.imbalance.store.update_summaries": "imbalance.summarise",
    "semweb.investigations.studying.investigate_queued": "investigations.investigate",
    "semweb.investigations.penalties.stress": "investigations.stress",
    "semweb.investigations.penalties.sweep": "investigations.sweep",
    "semweb.mio.comparing.compare": "mio.compare",
    "semweb.proposals.evaluation.evaluate_case": "proposals.evaluate",
    "semweb.queries.handling.run_threshold_test": "queries.test",
    "semweb.reports.steps.do_step": "reports.step",
    "semweb.runs.running.solve_queued_run": "runs.solve",
}


def name_of(handler: Callable[..., object]) -> str:
    """A handler from outside semweb has no entry, and is stored by its path."""
    path = f"{handler.__module__}.{handler.__qualname__}"
    names = {known: name for name, known in HANDLERS.items()}
    if path not in names and path.startswith("semweb."):
        raise LookupError(f"Give {path} a name in {__name__}.HANDLERS.")
    return names.get(path, path)


def stable_name(stored: str) -> str:
    return STORED_BY_1_0_0.get(stored, stored)


def handler_named(stored: str) -> Callable[..., object]:
    name = stable_name(stored)
    handler: Callable[..., object] = import_string(HANDLERS.get(name, name))
    return handler
