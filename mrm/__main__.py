"""`python -m mrm`."""

from mrm.cli import main

main()
