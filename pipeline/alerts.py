"""Tells the operator that a refresh failed, by a command or a webhook of their choice."""

import json
import os
import subprocess
from pathlib import Path

from landledger.pipeline.operations import operations_as_far_as_readable

_SECONDS = 60


def report_failure(project: Path, message: str, what: str = "refresh") -> list[str]:
    """Returns what went wrong with the alerts themselves."""
    operations = operations_as_far_as_readable(project)
    event = {"project": str(project), "text": f"landledger: the {what} of {project.name} failed.\n{message}"}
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
