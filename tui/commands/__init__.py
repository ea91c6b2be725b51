"""The `mode-engine` command line. Heavy packages are imported inside the commands, to keep help quick."""

import time

# The time limit covers the whole command, imports included.
STARTED = time.time()
