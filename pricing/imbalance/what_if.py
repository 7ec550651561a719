"""Changes to a stack, to see what the price would have been."""

from dataclasses import replace

from pydantic import Field

from pricing.imbalance.stacks import Stacks
from scheduler.errors import InputError
from scheduler.immutable import Record


class StackChanges(Record):
    """Actions are named by their row labels in `Stacks.actions`, which pricing keeps."""

    flip_so_flag: tuple[int, ...] = ()
    flip_non_marginal_flag: tuple[int, ...] = ()
    remove: tuple[int, ...] = ()
    backup_price: float | None = Field(None, ge=-1e9, le=1e9, description="Replaces any other.")

    @property
    def actions(self) -> set[int]:
        return {*self.flip_so_flag, *self.flip_non_marginal_flag, *self.remove}

    def apply(self, stacks: Stacks) -> Stacks:
        actions = stacks.actions.copy()
        if unknown := sorted(self.actions.difference(actions.index)):
            raise InputError(f"There is no action {unknown[0]} to change.")
        actions.loc[actions.index.isin(self.flip_so_flag), "so_flag"] ^= 1
        # A flag set by hand stands, whichever constraint set the one before.
        actions.loc[actions.index.isin(self.flip_so_flag), "constraints"] = ""
        actions.loc[actions.index.isin(self.flip_non_marginal_flag), "non_marginal_flag"] ^= 1
        # Emptied and not deleted, so that a period outlives its last action.
        actions.loc[actions.index.isin(self.remove), "quantity_mwh"] = 0.0
        changed = replace(stacks, actions=actions)
        if self.backup_price is None:
            return changed
        without = replace(changed, periods=stacks.periods.assign(backup_price=float("nan")))
        return without.with_backup_price(self.backup_price)
