"""Pumped storage: reservoir levels, and the mode that a reservoir's units share."""

from scheduler.model.constraints.variables import RowName, Statement, total


def reservoirs(m: Statement) -> None:
    """N.18.3: the level follows generation and pumping, between its floor and its maximum."""
    instance = m.instance
    for r, reservoir in enumerate(instance.reservoirs):
        name, before = reservoir.row.reservoir, reservoir.row.initial_mwh
        for t in range(instance.periods):
            flows = []
            for u in reservoir.units:
                m.generation[u, t] = m.variable(0, m.upper_mw[u][t])
                m.pumping[u, t] = m.variable(0, -m.lower_mw[u][t])
                stored = instance.tpd * instance.units[u].cycle_efficiency
                flows += [stored * m.pumping[u, t], -instance.tpd * m.generation[u, t]]
            level, row = m.variable(None, None), RowName("reservoir", r, t)
            above = m.slack("energy_limit", name, t)
            below = m.slack("energy_limit", name, t, reservoir.alarm_mwh.item(t))
            m.require(level - before - total(flows) == 0, row)
            m.require(level - above <= reservoir.row.max_mwh, row)
            m.require(level + below >= reservoir.floor_mwh.item(t), row)
            before = level


def shared_mode(m: Statement) -> None:
    """N.17.2: a reservoir's units are all in pumping mode, or all in generating mode."""
    for r, reservoir in enumerate(m.instance.reservoirs):
        m.mode.append([m.variable(0, 1) for _ in range(m.instance.periods)])
        for t, pumping in enumerate(m.mode[-1]):
            row = RowName("mode", r, t)
            for u in reservoir.units:
                generate_mw, pump_mw = m.upper_mw[u][t], -m.lower_mw[u][t]
                m.require(m.generation[u, t] + generate_mw * pumping <= generate_mw, row)
                m.require(m.pumping[u, t] - pump_mw * pumping <= 0, row)
