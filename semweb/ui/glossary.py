"""The market's terms, explained once. `{% term "smp" %}` shows an entry where it is used."""

from typing import NamedTuple


class Term(NamedTuple):
    name: str
    meaning: str


GLOSSARY = {
    "smp": Term(
        "SMP",
        "System Marginal Price: what every generator is paid per MWh in a period. It is the "
        "shadow price plus uplift, kept between the floor and the cap.",
    ),
    "shadow_price": Term(
        "shadow price",
        "What one more MWh of demand would cost in a period, with the same units on. The raw "
        "value can be a penalty price; the published one is kept between the floor and the cap.",
    ),
    "uplift": Term(
        "uplift",
        "The addition to the shadow price that lets every unit earn back its start and no-load "
        "costs over each spell of running.",
    ),
    "residual_supply_index": Term(
        "residual supply index",
        "The available MW of all but the largest owner, over Schedule Demand. Under 1, demand "
        "could not be met without that owner, which is then called pivotal.",
    ),
    "spell": Term("spell", "One unbroken run of a unit, from its start to its stop."),
    "slack": Term(
        "slack",
        "The amount by which a schedule breaks one of the six limits that it may break at a "
        "penalty, such as demand left unmet.",
    ),
    "violation": Term("violation", "All the slack of a schedule, added up as energy in MWh."),
    "penalty_factor": Term(
        "penalty factor",
        "Sets the price of a slack: the factor, times 5, times the day's highest offer price.",
    ),
    "max_offer": Term("max offer", "The highest price offered by a unit that is available."),
    "pcap": Term("PCAP", "The market price cap. No published price is higher."),
    "pfloor": Term("PFLOOR", "The market price floor. No published price is lower."),
    "msq": Term("MSQ", "Market Schedule Quantity: a unit's scheduled output in a period, in MW."),
    "schedule_demand": Term(
        "Schedule Demand",
        "The load that is left for price-making units once price takers, such as wind, have run.",
    ),
    "commitment": Term("commitment", "The choice of which units are on in each period."),
    "mip": Term(
        "MIP",
        "Mixed-integer programming. It searches all commitments and proves how near its "
        "schedule is to the cheapest.",
    ),
    "lr": Term(
        "LR",
        "Lagrangian relaxation. It schedules each unit alone against trial prices, then repairs "
        "the result. Classic LR repairs committed capacity only, and can miss a good schedule.",
    ),
    "gap": Term(
        "gap",
        "The most by which any schedule could be cheaper than this one: its objective less the "
        "solver's proven lower bound.",
    ),
    "like_for_like": Term(
        "like for like",
        "A comparison in which each side takes the cheapest commitment found for either, so that "
        "what differs is the effect of the change and not the solver's choice.",
    ),
    "price_range": Term(
        "price range",
        "The lowest and highest prices over the schedules found within the gap. It is what a "
        "search found, and not a proven limit.",
    ),
    "convex_hull": Term(
        "convex-hull price",
        "The price that leaves units, in total, the least to gain by scheduling themselves. It "
        "does not depend on which schedule was chosen.",
    ),
    "lost_opportunity": Term(
        "lost opportunity",
        "A unit's best profit at some prices, less its profit on the market schedule.",
    ),
    "production_cost": Term(
        "production cost", "Start, no-load and energy costs as offered, without penalties."
    ),
    "energy_payments": Term(
        "energy payments", "SMP times scheduled energy, over all generators and the trading day."
    ),
    "trading_day": Term(
        "trading day",
        "The day that a market prices as a whole. The SEM's ran from 06:00, and since October 2018 "
        "runs from 23:00 the evening before.",
    ),
    "overlap": Term(
        "overlap",
        "The hours after the trading day. They are scheduled so that the day ends sensibly, and "
        "are given no SMP.",
    ),
    "run_type": Term(
        "run type",
        "Which market run the inputs are for: ex ante (EA1, EA2), within day (WD1) or ex post "
        "(EP1, and EP2, which is settled).",
    ),
    "offer_data_alarm": Term(
        "offer data alarm",
        "A reservoir target that pumping all day could not reach. It points to bad offer data "
        "and is not a shortage.",
    ),
    "auction_curves": Term(
        "supply and demand curves",
        "The MW that an auction's members offered to sell, and bid to buy, at each price in one "
        "period. The price is where the two curves cross.",
    ),
    "hhi": Term(
        "HHI",
        "Herfindahl-Hirschman index: the sum of the squares of the sellers' shares, in per cent. "
        "It is 10,000 for one seller, and 1,000 for ten of equal size.",
    ),
    "imbalance_price": Term(
        "imbalance price",
        "The price of being short or long in the balancing market, set every five minutes from "
        "the bids and offers that the system operator accepted.",
    ),
    "settlement_price": Term(
        "settlement price",
        "What imbalances are paid in a half hour: the mean of its six five-minute prices.",
    ),
    "qniv": Term(
        "QNIV",
        "The net imbalance volume: accepted offers less accepted bids. Above zero, the system "
        "was short of energy.",
    ),
    "pmea": Term(
        "PMEA",
        "The marginal energy action price: the dearest unflagged price when the system is "
        "short, and the cheapest when it is long.",
    ),
    "prbo": Term(
        "PRBO",
        "An action's replaced price: its own, or PMEA if its own is beyond that.",
    ),
    "piimb": Term(
        "PIIMB",
        "The initial imbalance price, before any scarcity or back-up price applies.",
    ),
    "flag": Term(
        "flag",
        "Marks an action that was taken for the network's sake, or whose unit could not move "
        "further. Such an action cannot set PMEA.",
    ),
    "all_flagged": Term(
        "all flagged",
        "No action can set PMEA. Mod_06_18 puts the cap or floor in its place; before it, the "
        "whole half hour took the back-up price.",
    ),
    "niv_tag": Term(
        "NIV tag",
        "The share of an action that counts towards QNIV.",
    ),
    "par_tag": Term(
        "PAR tag",
        "The share of that which lies within the most marginal QPAR MWh.",
    ),
    "tip": Term(
        "TIP",
        "NIV tag times PAR tag: the share of an action that sets the price.",
    ),
    "mio": Term(
        "MIO",
        "Multi-interval optimisation: each five minutes is dispatched with the next fifty in "
        "view, so that slow units can start to move early.",
    ),
    "incremental": Term(
        "incremental",
        "The price is the cost of the next MW. Units moved early are compensated apart.",
    ),
    "highest_slice": Term(
        "highest slice",
        "The price is that of the dearest slice in use, units moved early included. Nobody is "
        "compensated.",
    ),
    "moved_early": Term(
        "moved early",
        "Dispatched away from where a single interval would put it, so that it can meet later "
        "demand.",
    ),
    "barred": Term(
        "barred",
        "A unit cannot set the price while a constraint holds it, while it is non-compliant, or "
        "if it follows a day-long schedule.",
    ),
    "operator_test": Term(
        "operator's test",
        "Raise a slack's factor to 10,000 and solve again with the same solver. Slack that stays "
        "is recorded as an infeasibility, even if a better solver would avoid it.",
    ),
    "verdict": Term(
        "verdict",
        "The proven cause of a run's slack: the day is infeasible, the penalty was the cheaper "
        "choice, or the solver missed a clean schedule. On an infeasible day, any slack above the "
        "least possible has a verdict of its own.",
    ),
    "binding_point": Term(
        "binding point", "The penalty factor above which a higher one removes no more slack."
    ),
    "cap_point": Term(
        "cap point", "The penalty factor at which the price that a slack sets equals PCAP."
    ),
}
