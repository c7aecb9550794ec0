"""What import-linter cannot see: imports inside functions, and those that a stub makes lazy."""

import ast
from graphlib import CycleError, TopologicalSorter

import pytest

from tests.support import ROOT


def own_imports(folder):
    """By module: the import statements of its source, or of its stub, with what each imports."""
    files = {
        ".".join(path.relative_to(folder.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in [*folder.rglob("*.py"), *folder.rglob("*.pyi")]
    }
    found = {}
    for module, path in files.items():
        found[module] = []
        for node in ast.walk(ast.parse(path.read_text())):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            if isinstance(node, ast.ImportFrom):
                package = module if path.stem == "__init__" else module.rpartition(".")[0]
                base = ".".join(filter(None, [package if node.level else "", node.module]))
                inner = [f"{base}.{alias.name}" for alias in node.names]
                names = [name if name in files else base for name in inner]
            found[module] += [(node, name) for name in names if name in files]
    return found


def check_no_circle(folder):
    needs = {module: {name for _, name in found} for module, found in own_imports(folder).items()}
    TopologicalSorter(needs).prepare()


def test_no_import_goes_in_a_circle():
    check_no_circle(ROOT / "whyrank")


def test_a_circle_through_a_stub_and_type_checking_is_found(tmp_path):
    (folder := tmp_path / "package").mkdir()
    (folder / "__init__.py").touch()
    (folder / "__init__.pyi").write_text("from .a import x as x")
    (folder / "a.py").write_text("if TYPE_CHECKING:\n    from package.b import y")
    (folder / "b.py").write_text("import package")
    with pytest.raises(CycleError):
        check_no_circle(folder)


def test_own_modules_are_imported_at_the_top():
    hidden = [
        f"{path.name}:{node.lineno}"
        for path in (ROOT / "whyrank").rglob("*.py")
        for function in ast.walk(ast.parse(path.read_text()))
        if isinstance(function, ast.FunctionDef | ast.AsyncFunctionDef)
        for node in ast.walk(function)
        if isinstance(node, ast.Import | ast.ImportFrom) and " whyrank" in ast.unparse(node)
    ]
    assert hidden == []
