"""Runs Python with the given arguments as on a machine without Java, and without Spot's tests."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path


def hidden(folder, links):
    """`folder`, or if Java is in it, a new folder `links` that has all its other programs."""
    if not (folder / "java").exists():
        return folder
    links.mkdir()
    for program in folder.absolute().iterdir():
        if not program.name.startswith("java"):
            (links / program.name).symlink_to(program)
    return links


def main():
    environment = {k: v for k, v in os.environ.items() if k not in ("JAVA_HOME", "ROLL_RABIT_JAR")}
    required = set(environment.get("ROLL_REQUIRE", "").split(","))
    environment["ROLL_REQUIRE"] = ",".join(required - {"java", "brics", "rabit", "spot"})
    with tempfile.TemporaryDirectory() as scratch:
        folders = (
            hidden(Path(folder), Path(scratch, str(number)))
            for number, folder in enumerate(os.get_exec_path())
        )
        environment["PATH"] = os.pathsep.join(map(str, folders))
        return subprocess.call([sys.executable, *sys.argv[1:]], env=environment)


if __name__ == "__main__":
    sys.exit(main())
