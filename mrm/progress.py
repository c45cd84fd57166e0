"""Progress messages. The command line prints them; a program can listen to the `mrm` logger."""

import logging

LOGGER = logging.getLogger("mrm")


def step(text: str) -> None:
    LOGGER.info(text)


def warn(text: str) -> None:
    LOGGER.warning(text)
