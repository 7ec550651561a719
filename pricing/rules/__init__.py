"""Every market parameter, in one immutable record."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from pricing.rules.auctions import AuctionRules
from pricing.rules.imbalance import ImbalanceRules, as_chosen
from pricing.rules.mio import MioRules
from scheduler.errors import InputError, Problem
from scheduler.immutable import Record
from scheduler.settings import SLACK_NAMES, Penalty, SchedulingRules, SolverName, settings_error


class Rules(SchedulingRules):
    """The defaults are the values in force in 2016. Fields added here never change a schedule."""

    price_cap: float = Field(1000, le=1e9, title="Price cap", description="PCAP, per MWh.")
    price_floor: float = Field(-100, ge=-1e9, title="Price floor", description="PFLOOR, per MWh.")
    price_scheme: Literal["uplift", "convex_hull"] = Field(
        "uplift",
        title="Pricing scheme",
        description="SMP is shadow price plus uplift, or the convex-hull price with side payments.",
        exclude_if=lambda scheme: scheme == "uplift",  # So that older rules keep their hash.
    )
    uplift_alpha: float = Field(0, ge=0, le=1, description="Weight on total revenue.")
    uplift_beta: float = Field(1, ge=0, le=1, description="Weight on the sum of squared uplift.")
    uplift_delta: float = Field(
        5, ge=0, le=1e6, description="Revenue allowed above the least, as a multiple of it."
    )
    high_price: float = Field(500, description="An SMP above this is an event.")
    high_shadow_price: float = Field(500, description="A shadow price above this is an event.")
    low_shadow_price: float = Field(0, description="A shadow price below this is an event.")
    recalculation_threshold: float = Field(
        0.03, ge=0, description="A larger change re-prices a day. As a fraction: 0.03 is 3%."
    )
    low_materiality: float = Field(
        50_000, ge=0, description="A smaller change in one unit's payments is of low materiality."
    )
    policy_first_solver: SolverName = Field(
        "lr-classic", title="First solver", description="What the solver policy runs first."
    )
    policy_second_solver: SolverName = Field(
        "mip", title="Second solver", description="What it runs after a price event."
    )
    poorly_scaled_multiple: float = Field(
        10_000, gt=0, description="A penalty price above this many max offers is poorly scaled."
    )
    sliver_mwh: float = Field(
        1,
        ge=0,
        title="Sliver",
        description="A binding point with fewer MWh behind it is listed apart.",
        exclude_if=lambda mwh: mwh == 1,  # So that older rules keep their hash.
    )
    auctions: AuctionRules = Field(
        default_factory=AuctionRules,
        exclude_if=lambda rules: rules == AuctionRules(),  # So that older rules keep their hash.
    )
    imbalance: ImbalanceRules = Field(default_factory=ImbalanceRules)
    mio: MioRules = Field(default_factory=MioRules)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.price_floor >= self.price_cap:
            raise ValueError("price_floor must be below price_cap")
        if self.uplift_alpha == self.uplift_beta == 0:
            raise ValueError("uplift_alpha and uplift_beta cannot both be 0")
        if "policy" in (self.policy_first_solver, self.policy_second_solver):
            raise ValueError("the solver policy cannot name itself")
        return self

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A copy with some parameters replaced. Whatever `changes` leaves out stays as it is.

        A name may be a path such as "imbalance.qpar_mwh". A slack takes a bare factor, "off",
        "on", or any of `factor`, `steps` and `enabled`.
        """
        values, problems = self.model_dump(), list[Problem]()
        _merge(type(self), values, changes, "", problems)
        try:
            rules = self.model_validate(values)
        except ValidationError as error:
            raise InputError([*problems, *settings_error(error).problems]) from None
        if problems:
            raise InputError(problems)
        return rules

    def schedules_like(self, other: "Rules") -> bool:
        """Whether a solver returns the same schedule under both, so that re-pricing is enough."""
        names = SchedulingRules.model_fields
        return all(getattr(self, name) == getattr(other, name) for name in names)


def read_rules(path: str | Path, *, warn: Callable[[Problem], object] | None = None) -> Rules:
    """Read a JSON file that holds the parameters which differ from the defaults."""
    from scheduler.tables.sources import read_file

    source = read_file(Path(path))
    return parse_rules(source.data, source.name, warn=warn)


def parse_rules(
    content: bytes, file: str, *, warn: Callable[[Problem], object] | None = None
) -> Rules:
    from scheduler.tables.json_text import parse_json
    from scheduler.tables.problems import Report, refusal
    from scheduler.tables.text import decode

    changes = parse_json(decode(content, file, Report(warn)), file)
    if not isinstance(changes, dict):
        raise refusal(file, 'A rules file holds one object, such as {"price_cap": 3000}.')
    try:
        return Rules().changed(changes)
    except InputError as error:
        raise InputError(replace(problem, file=file) for problem in error.problems) from None


def _merge(
    record: type[Record],
    values: dict[str, Any],
    changes: Mapping[str, Any],
    within: str,
    problems: list[Problem],
) -> None:
    for path, given in changes.items():
        name, _, rest = str(path).partition(".")
        name = "_".join(name.lower().replace("-", " ").split())
        value: Any = {rest: given} if rest else given
        if name not in record.model_fields:
            problems.append(_unknown(record, name, within))
            continue
        kind = record.model_fields[name].annotation
        if kind is Penalty and not isinstance(value, Mapping):
            value = _bare_penalty(value)
        if kind is ImbalanceRules and isinstance(value, Mapping):
            value = as_chosen(value)
        if isinstance(kind, type) and issubclass(kind, Record) and isinstance(value, Mapping):
            _merge(kind, values.setdefault(name, {}), value, f"{within}{name}.", problems)
        elif isinstance(value, bool) and kind is not bool:  # Pydantic would take it as 0 or 1.
            problems.append(Problem(f"{within}{name}: This is not a yes-or-no parameter."))
        else:  # The only text that a parameter takes is a choice, and those are in lower case.
            values[name] = value.strip().lower() if isinstance(value, str) else value


def _bare_penalty(value: object) -> dict[str, object]:
    switch = value.strip().lower() if isinstance(value, str) else value
    if isinstance(switch, bool) or switch in ("on", "off"):
        return {"enabled": switch in (True, "on")}
    return {"factor": value, "enabled": True}


def _unknown(record: type[Record], name: str, within: str) -> Problem:
    from scheduler.tables.problems import shown, suggestion

    fix = suggestion(name, record.model_fields) or f"Use: {', '.join(record.model_fields)}."
    if not within and name in SLACK_NAMES:
        fix = 'Put it inside "penalties".'
    return Problem(f"No parameter is called {shown(within + name)}.", fix=fix)
