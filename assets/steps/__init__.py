"""Private. The steps of the pipeline. Importing this package declares them all."""

from landledger.assets.steps import history, inputs, inventory, land, pools, quality

__all__ = ["history", "inputs", "inventory", "land", "pools", "quality"]
