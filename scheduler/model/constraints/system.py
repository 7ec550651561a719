"""The limits that may be broken at a price: balance, energy limits and interconnectors."""

from scheduler.model.constraints.variables import RowName, Statement, total
from scheduler.settings import SLACK_NAMES


def balance(m: Statement) -> None:
    """N.17.3: output equals Schedule Demand, but for under- and over-generation."""
    for t, demand_mw in enumerate(m.instance.demand_mw.tolist()):
        output = total([term for u in range(len(m.lower_mw)) for term in m.output_terms(u, t)])
        short, surplus = m.slack("under_generation", None, t), m.slack("over_generation", None, t)
        m.require(output + short - surplus == demand_mw, RowName("balance", 0, t))


def energy_limits(m: Statement) -> None:
    """N.18.3: energy over the trading day, and apart over the overlap, stays within its limit."""
    tpd = m.instance.tpd
    for k, limit in enumerate(m.instance.energy_limits):
        last = limit.periods[-1]
        output = total([term for t in limit.periods for term in m.output_terms(limit.unit, t)])
        excess = m.slack("energy_limit", m.instance.names[limit.unit], last)
        m.require(tpd * output - excess <= limit.limit_mwh, RowName("energy_limit", k, last))


def interconnectors(m: Statement) -> None:
    """N.18.3: total flow stays within the transfer capacities and the aggregate ramp."""
    for k, link in enumerate(m.instance.links):
        name, before = link.row.interconnector, link.row.initial_flow_mw
        for t in range(m.instance.periods):
            flow = total([term for u in link.units for term in m.output_terms(u, t)])
            row = RowName("transfer_capacity", k, t)
            m.require(flow - m.slack("import_capacity", name, t) <= link.max_import_mw.item(t), row)
            m.require(
                flow + m.slack("export_capacity", name, t) >= -link.max_export_mw.item(t), row
            )
            if link.ramp_mw is not None:
                row, excess = RowName("link_ramp", k, t), m.slack("interconnector_ramp", name, t)
                m.require(flow - before - excess <= link.ramp_mw, row)
                m.require(before - flow - excess <= link.ramp_mw, row)
            before = flow


def slack_totals(m: Statement) -> None:
    """No rule of the market: a penalty study can limit a slack's total through its row."""
    for k, name in enumerate(SLACK_NAMES):
        if pieces := [variable for piece, variable in m.slacks if piece.name == name]:
            m.require(total(pieces) >= 0, RowName("slack_total", k, 0))
