"""Reading and writing the YAML of plans, contracts, policies and waivers."""

from pathlib import Path

import yaml

from mrm.errors import InputError


def read_yaml(path: Path, what: str) -> object:
    try:
        return yaml.safe_load(path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read the {what}: {error.strerror}.", "Check the path.", path) from None
    except yaml.YAMLError as error:
        problem = " ".join(str(error).split())
        raise InputError(f"The {what} is not valid YAML: {problem}.", "Correct that line.", path) from None


def dump_yaml(content: object) -> str:
    return yaml.safe_dump(content, sort_keys=False, allow_unicode=True, default_flow_style=None, width=100)
