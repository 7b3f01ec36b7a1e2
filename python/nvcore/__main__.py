"""``python -m nvcore`` is the `nvcore` command."""

import sys

from nvcore._cli import main

if __name__ == "__main__":
    sys.exit(main())
