"""A script that leads a process group, and cleans up when its parent dies, even of `kill -9`."""

import os
import select
import signal
import sys


def main(parent: int, folder: str) -> None:
    # A fork of the parent may hold the pipe open, so its end alone is not enough to wait for.
    while os.getppid() == parent and not select.select([sys.stdin], [], [], 0.25)[0]:
        pass
    try:
        import shutil

        shutil.rmtree(folder, ignore_errors=True)
    finally:
        os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
