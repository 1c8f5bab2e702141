#!/usr/bin/env python
"""The same program as the `hxcmms` command."""

from cmms.cli import main

if __name__ == "__main__":
    main()
