"""Who did something, and when. Times are in UTC."""

import datetime as dt
import getpass


def _clock() -> dt.datetime:
    return dt.datetime.now(dt.UTC)


def now() -> str:
    return _clock().strftime("%Y-%m-%dT%H:%M:%SZ")


def today() -> dt.date:
    return _clock().date()


def user_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
