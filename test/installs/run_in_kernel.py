"""Runs a file as a cell of the kernel that was installed under a prefix, and prints what the cell prints."""

import sys
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

prefix, source = map(Path, sys.argv[1:])
specs = KernelSpecManager(kernel_dirs=[str(prefix / "share/jupyter/kernels")])
manager = AsyncKernelManager(kernel_name="cytolens", kernel_spec_manager=specs)
notebook = new_notebook(cells=[new_code_cell(source.read_text())])
NotebookClient(notebook, km=manager, timeout=300).execute(cleanup_kc=True)
outputs = notebook.cells[0].outputs
assert {"application/vnd.jupyter.widget-view+json", "image/png"} <= set(outputs[-1].data)
print("".join(output.text for output in outputs if output.get("name") == "stdout"))
