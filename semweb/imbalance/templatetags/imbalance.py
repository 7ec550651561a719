from datetime import date, timedelta

from django import template

from pricing.wording import formats
from semweb.events.event import Event
from semweb.prices.models import ImbalanceDay
from semweb.prices.priced_stacks import PricedDay
from semweb.ui.tables import Link

register = template.Library()


@register.simple_tag
def stack_links(trading_day: date, event: Event | None) -> list[Link]:
    """From the event browser to the stack behind an event, and to its day, if they are stored."""
    days = ImbalanceDay.objects.filter(trading_day=trading_day, period_count__gt=0)
    if not (day := (days.filter(synthetic=event.owner.synthetic) if event else days).first()):
        return []
    whole_day = Link("The day's imbalance prices", day.get_absolute_url())
    if not event:
        return [whole_day]
    # A half hour's price is explained by the most extreme of its five-minute periods.
    end = event.peak_time + timedelta(minutes=event.owner.period_minutes)
    within = [row for row in PricedDay(day).periods if event.peak_time <= row["start_time"] < end]
    if not within:
        return []
    start = max(within, key=lambda row: abs(row["price"] or 0))["start_time"]
    return [Link(f"Explain the price at {formats.clock(start)}", day.period_url(start)), whole_day]
