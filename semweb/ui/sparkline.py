"""A day's prices as a small inline picture, for lists."""

from collections.abc import Sequence

from django.utils.html import format_html
from django.utils.safestring import SafeString

from pricing.wording import formats
from semweb.ui.charts.scale import SpikeScale

WIDTH, HEIGHT, MARGIN = 144, 30, 2


def sparkline(prices: Sequence[float] | None, colour: str = "var(--series-1)") -> SafeString:
    if not prices:
        return SafeString("")
    scale = SpikeScale.fit(prices)
    heights = [scale.position(price) for price in prices] if scale else prices
    low, high = min(*heights, 0), max(*heights, 0)
    per_unit = (HEIGHT - 2 * MARGIN) / (high - low or 1)
    levels = [HEIGHT - MARGIN - (height - low) * per_unit for height in heights]
    steps = "".join(
        f"V{level:.1f}H{WIDTH * period / len(levels):.1f}" for period, level in enumerate(levels, 1)
    )
    zero = f"{HEIGHT - MARGIN + low * per_unit:.1f}"
    return format_html(
        '<svg class="sparkline" viewBox="0 0 {} {}" role="img" aria-label="Prices from {} to {}" '
        'style="color: {}"><path d="M0 {}{}V{}Z"/><path d="M0 {}{}"/></svg>',
        *(WIDTH, HEIGHT, formats.number(min(prices), 2), formats.number(max(prices), 2), colour),
        *(zero, steps, zero, f"{levels[0]:.1f}", steps),
    )
