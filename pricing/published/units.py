"""What is known of a unit, apart from its offers."""

from typing import ClassVar

from pydantic import Field

from scheduler.day.rows import Aliases, Name, UnitRow
from scheduler.immutable import Record

PARTICULARS = ("name", "owner", "fuel", "jurisdiction")


class UnitEntry(Record):
    """A row of the unit register. None is not known."""

    DESCRIPTIVE: ClassVar[tuple[str, ...]] = PARTICULARS
    ALIASES: ClassVar[Aliases] = {
        "unit": ("Resource Name", "Resource", "Resource ID", "Unit ID", "Unit Code"),
        "name": ("Station", "Station Name"),
        "owner": (*UnitRow.ALIASES["owner"], "Participant Full Name"),
        "fuel": ("Fuel Type",),
    }
    PLAIN_WORDS: ClassVar[Aliases] = {
        "unit": ("ID", "Code", "Generator Unit", "Asset ID"),
        "name": ("Unit Name", "Plant", "Plant Name", "Site", "Description"),
        "owner": UnitRow.PLAIN_WORDS["owner"],
    }

    unit: Name = Field(description="Its id, as the market's files give it.")
    name: Name | None = Field(None, description="What people call it.")
    owner: Name | None = None
    fuel: Name | None = None
    jurisdiction: Name | None = Field(None, description="Such as ROI or NI.")
