import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

import pytest

from tests.support import require


@pytest.fixture(scope="session")
def standin(java, tmp_path_factory):
    """A jar that misbehaves in RABIT's place, on a path with spaces."""
    compiler = shutil.which("javac")
    if compiler is None:
        require("java", "the stand-in for RABIT needs javac")
    folder = tmp_path_factory.mktemp("stand in")
    source = Path(__file__).parent / "standin" / "RABIT.java"
    subprocess.run([compiler, "-d", folder, source], check=True)
    with zipfile.ZipFile(folder / "not RABIT.jar", "w") as jar:
        jar.writestr("META-INF/MANIFEST.MF", "Main-Class: mainfiles.RABIT\n")
        jar.write(folder / "mainfiles" / "RABIT.class", "mainfiles/RABIT.class")
    return folder / "not RABIT.jar"


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The folder for temporary files, of this process and its children."""
    folder = tmp_path / "temporary files"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", None)
    return folder
