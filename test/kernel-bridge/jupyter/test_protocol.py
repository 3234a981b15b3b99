"""Jupyter's own conformance tests, and a restart through its kernel manager."""

import os
import shutil
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path
from unittest import mock

import jupyter_kernel_test

COMMAND = Path(__file__).parents[3] / "dist" / "kernel-bridge" / "command.js"


class TestProtocol(jupyter_kernel_test.KernelTests):
    kernel_name = "cytolens"
    language_name = "typescript"
    file_extension = ".ts"

    code_hello_world = "console.log('hello, world')"
    code_stderr = "console.error('oops')"
    completion_samples = ({"text": "parseIn", "matches": {"parseInt"}},)
    complete_code_samples = ("1", "const a: number = await f()", "function f() {\n}")
    incomplete_code_samples = ("function f() {", "f(1,", "const a =", "`line", "/* note")
    invalid_code_samples = ("const = 1", "1 +* 2", "'line")
    code_page_something = "display?"
    code_generate_error = "throw new Error('oops')"
    code_execute_result = (
        {"code": "6 * 7", "result": "42"},
        {"code": "await Promise.resolve('a' as string);", "result": "'a'"},
    )
    code_display_data = ({"code": "display({'text/html': '<b>a</b>'}, {raw: true})", "mime": "text/html"},)
    code_history_pattern = "6 ? 7*"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "display"
    code_clear_output = "clearOutput()"

    @classmethod
    def setUpClass(cls):
        stack = ExitStack()
        cls.addClassCleanup(stack.close)
        prefix = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        subprocess.run([shutil.which("node"), COMMAND, "install-kernel", "--prefix", prefix], check=True)
        stack.enter_context(mock.patch.dict(os.environ, JUPYTER_PATH=str(prefix / "share" / "jupyter")))
        assert (prefix / "share/jupyter/labextensions/cytolens/package.json").exists()
        super().setUpClass()

    def test_restart_forgets_variables(self):
        self.kc.execute_interactive("const before = 1", timeout=60)
        self.km.restart_kernel()
        self.kc.wait_for_ready(timeout=60)
        reply = self.kc.execute_interactive("before", timeout=60)["content"]
        assert (reply["ename"], reply["execution_count"]) == ("ReferenceError", 1)
