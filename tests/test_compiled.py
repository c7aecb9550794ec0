import subprocess
import sys

import pytest

POINT = "from typing import NamedTuple\nclass Point(NamedTuple):\n    x: int\n"
KERNEL = "from whyrank.compiled import kernel\n@kernel\ndef x_of(point):\n    return point.x\n"


@pytest.mark.slow
def test_a_cached_kernel_survives_the_move_of_a_class(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNEL)
    for module in ("old", "new"):
        (source := tmp_path / f"{module}.py").write_text(POINT)
        code = f"import kernels, {module}; print(kernels.x_of({module}.Point(3)))"
        assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path) == b"3\n"
        assert list(tmp_path.rglob("*.nbi"))
        source.unlink()
