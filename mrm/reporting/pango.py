"""Pango, the system library that WeasyPrint needs. Run as a module, this installs it or says how."""

import contextlib
import io
import os
import shutil
import subprocess
import sys
from typing import Any

_COMMANDS = {
    "apt-get": "apt-get update && apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
    " fonts-dejavu-core",
    "dnf": "dnf install -y pango dejavu-sans-fonts",
    "apk": "apk add pango harfbuzz-subset font-dejavu",
    "pacman": "pacman -S --noconfirm pango ttf-dejavu",
    "brew": "brew install pango",
}


def load_weasyprint() -> Any:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # on failure it prints a page of advice
            import weasyprint
    except OSError:
        return None
    return weasyprint


def _is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0


def install_command() -> str:
    manager = next((name for name in _COMMANDS if shutil.which(name)), None)
    if manager is None:
        return (
            "pacman -S mingw-w64-x86_64-pango (in MSYS2)"
            if sys.platform == "win32"
            else "your package manager"
        )
    command = _COMMANDS[manager]
    return command if manager == "brew" or _is_root() else "sudo " + command.replace("&& ", "&& sudo ")


if __name__ == "__main__" and load_weasyprint() is None:
    installed = _is_root() and subprocess.run(install_command(), shell=True, check=False).returncode == 0
    if not installed:
        print(f"PDF reports need Pango. Install it with:\n  {install_command()}", file=sys.stderr)
