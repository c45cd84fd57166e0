"""Keeping the passwords and tokens in a URI out of evidence, logs and reports."""

import re
from typing import Any

# A password may hold / and @ that nobody encoded, but a port that a path follows is no password.
_USER = re.compile(r"(?<=://)(?:[^/\s:@]*:(?!\d+/)[^\s]*|[^/\s]*)@")
_SECRET_KEY = r"[\w.-]{0,40}(?:password|passwd|pwd|token|secret|signature|credential|key|sig|odbc_connect)"
_PARAMETER = re.compile(rf"(?<=[?&;])({_SECRET_KEY}=)[^&;\s]*", re.I)


def without_credentials(text: str) -> str:
    return _PARAMETER.sub(r"\1hidden", _USER.sub("", text)) if "://" in text else text


def scrubbed(value: Any) -> Any:
    """The same for every text within lists and mappings."""
    if isinstance(value, dict):
        return {key: scrubbed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [scrubbed(item) for item in value]
    return without_credentials(value) if isinstance(value, str) else value
