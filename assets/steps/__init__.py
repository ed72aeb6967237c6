"""Private. The steps of the pipeline. Importing this package declares them all."""

from landledger.assets.steps import activity, history, inputs, inventory, land, pools, quality, uncertainty

__all__ = ["activity", "history", "inputs", "inventory", "land", "pools", "quality", "uncertainty"]
