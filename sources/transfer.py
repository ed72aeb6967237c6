"""One HTTP download, with time-outs, retries and a size limit."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime

import requests
import urllib3

from landledger.sources.download_options import DownloadOptions

_LONGEST_WAIT = 300
_PASSING = {408, 425, 429, 500, 502, 503, 504}


class TransferError(Exception):
    """Its text never holds the address, which may carry a secret."""

    def __init__(self, why: str, *, may_pass: bool = False, wait: float = 0) -> None:
        super().__init__(why)
        self.may_pass, self.wait = may_pass, wait


@dataclass(frozen=True)
class Reply:
    data: bytes | None
    """None if the server says that our copy is current."""
    validators: dict[str, str]
    """The headers with which to ask next time whether it has changed."""


def get(
    address: str, validators: Mapping[str, str], options: DownloadOptions, progress: Callable[[int], None]
) -> Reply:
    for attempt in range(options.retries):
        try:
            return _attempt(address, validators, options, progress)
        except TransferError as error:
            if not error.may_pass or error.wait > _LONGEST_WAIT:
                raise
            time.sleep(max(error.wait, options.backoff_seconds * 2**attempt))
    return _attempt(address, validators, options, progress)


def _attempt(
    address: str, validators: Mapping[str, str], options: DownloadOptions, progress: Callable[[int], None]
) -> Reply:
    deadline, data = time.monotonic() + options.deadline_seconds, bytearray()
    try:
        with requests.get(address, headers=validators, timeout=options.timeout_seconds, stream=True) as reply:
            if reply.status_code == 304 and validators:
                return Reply(None, dict(validators))
            if reply.status_code != 200:
                wait = _seconds(reply.headers.get("Retry-After", ""))
                why = f"the server answered with status {reply.status_code}"
                raise TransferError(why, may_pass=reply.status_code in _PASSING, wait=wait)
            # read1 returns what has come, so a server that trickles cannot outlast the deadline.
            while part := reply.raw.read1(1 << 20, decode_content=True):
                data += part
                progress(len(data))
                if len(data) > options.max_megabytes * 1e6:
                    raise TransferError(f"it is larger than max_megabytes, {options.max_megabytes:g}")
                if time.monotonic() > deadline:
                    raise TransferError("it took longer than deadline_seconds", may_pass=True)
    except (requests.Timeout, urllib3.exceptions.TimeoutError):
        raise TransferError("the server stalled", may_pass=True) from None
    except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
        why = "the transfer broke off" if data else f"the server could not be reached ({type(error).__name__})"
        raise TransferError(why, may_pass=True) from None
    if not data:
        raise TransferError("the reply was empty", may_pass=True)
    # Only an ETag is asked about, never a date: FAO replaces files under an unchanged date.
    return Reply(bytes(data), {"If-None-Match": reply.headers["ETag"]} if "ETag" in reply.headers else {})


def _seconds(retry_after: str) -> float:
    with suppress(ValueError):
        return int(retry_after)
    with suppress(ValueError):
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    return 0
