"""The settings' former place. Import landledger.pipeline.settings."""

from landledger.pipeline.settings import *  # noqa: F403
