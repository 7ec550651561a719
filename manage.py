#!/usr/bin/env python
"""The `semweb` command, run from a checkout."""

import sys

from semweb.cli import main

if __name__ == "__main__":
    sys.exit(main())
