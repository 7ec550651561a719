"""The one store of published series: prices, their context, MSQ and imbalance stacks."""
