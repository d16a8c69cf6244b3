from pathlib import Path

import nbformat
from nbclient import NotebookClient
from pytest import approx

NOTEBOOK = Path(__file__).parents[2] / "examples/beam.ipynb"


def test_notebook_shows_tables_a_figure_and_the_right_probability(tmp_path):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    kinds = [kind for output in outputs for kind in output.get("data", ())]
    assert (kinds.count("text/html"), kinds.count("image/png")) == (2, 1)
    streams = {
        name: [x.text for x in outputs if x.get("name") == name] for name in ("stdout", "stderr")
    }
    assert "Warning" not in "".join(streams["stderr"])
    ours, sampled = (float(line.split(",")[0]) for line in "".join(streams["stdout"]).splitlines())
    assert ours == approx(sampled, rel=0.1)
