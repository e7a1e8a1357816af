import shutil
from pathlib import Path

from tests.support import require


def test_the_notebook_runs_and_draws(tmp_path):
    try:
        import nbclient
        import nbformat
    except ImportError:
        require("notebook", "nbclient is not installed (pip install '.[notebook]')")
    if not shutil.which("dot"):
        require("graphviz", "Graphviz is not installed")
    notebook = nbformat.read(Path(__file__).parents[1] / "examples" / "paper.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path, timeout=120)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    text = "".join(output.get("text", "") for output in outputs)
    for line in (
        "True False",
        "under False",
        "over True",
        "U2, leading: (b, b) tells a from ε",
        "exact True",
    ):
        assert line in text
    kinds = [kind for output in outputs for kind in output.get("data", {})]
    assert kinds.count("image/svg+xml") >= 9
    assert kinds.count("text/html") == 1
