"""The `chunkfst` command, as `pip` installs it."""

import signal
import sys

from chunkfst import _native


def main() -> None:
    # Python would only note the signal, and act on it after the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.run_command(["chunkfst", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
