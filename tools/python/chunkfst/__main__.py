"""The `chunkfst` command, as `pip` installs it."""

import glob
import signal
import sys

from chunkfst import _native


def main() -> None:
    # Python would only note the signal, and act on it after the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    words = sys.argv[1:]
    if sys.platform == "win32":
        # Its shells leave `*.pdf` to the program. The value of an option, such as `--include`, is left alone.
        pairs = zip(["", *words], words, strict=False)
        found = ([] if before.startswith("-") else glob.glob(word) for before, word in pairs)
        words = [name for word, names in zip(words, found, strict=True) for name in sorted(names) or [word]]
    sys.exit(_native.run_command(["chunkfst", *words]))


if __name__ == "__main__":
    main()
