"""`python -m smpp`, the same as the command `smpp`."""

from ._report.command import main

if __name__ == "__main__":
    main()
