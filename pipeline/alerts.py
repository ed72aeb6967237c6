"""Tells the operator that a refresh failed, by a command or a webhook of their choice."""

import json
import os
import subprocess
from pathlib import Path

from landledger.methods.errors import InputError
from landledger.pipeline.settings import load_settings

_SECONDS = 60


def report_failure(project: Path, message: str) -> list[str]:
    """Returns what went wrong with the alerts themselves."""
    try:
        operations = load_settings(project).operations
    except InputError:
        return []  # The settings are the failure, and they are also where the alerts are named.
    event = {"project": str(project), "text": f"landledger: the refresh of {project.name} failed.\n{message}"}
    problems = []
    if operations.on_failure_command:
        try:
            subprocess.run(
                operations.on_failure_command,
                input=event["text"].encode(),
                cwd=project,
                env={**os.environ, "LANDLEDGER_PROJECT": str(project)},
                timeout=_SECONDS,
                check=True,
            )
        except (OSError, subprocess.SubprocessError) as error:
            problems.append(f"on_failure_command did not succeed: {error}")
    if operations.on_failure_webhook:
        import requests

        try:
            headers = {"Content-Type": "application/json"}
            reply = requests.post(
                operations.on_failure_webhook,
                json.dumps(event),
                headers=headers,
                timeout=_SECONDS,
                allow_redirects=False,
            )
            if reply.status_code >= 300:
                problems.append(f"on_failure_webhook answered with status {reply.status_code}.")
        except requests.RequestException as error:  # Its text holds the address, which may be a secret.
            problems.append(f"on_failure_webhook could not be reached ({type(error).__name__}).")
    return problems
