"""The base of every value that is stored, sent as JSON or used as a key."""

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    """Immutable; `model_dump(mode="json")` and `model_validate` give it back unchanged."""

    # Deferred, so that a command builds validators only for the records that it uses.
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
