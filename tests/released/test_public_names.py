import ast
from pathlib import Path

import nvcore as nv


def test_the_stub_lists_what_the_package_exports():
    stub = ast.parse(Path(nv.__file__).with_suffix(".pyi").read_text())
    imports = [node for node in stub.body if isinstance(node, ast.ImportFrom)]
    homes = {alias.name: node.module for node in imports for alias in node.names}
    assert homes == {name: f"nvcore.{home}" for name, home in nv._HOMES.items()}
    assert sorted(ast.literal_eval(stub.body[-1].value)) == sorted(nv.__all__)


def test_pickles_of_public_classes_name_no_private_module():
    classes = [getattr(nv, name) for name in nv.__all__ if name[0].isupper()]
    assert {kind.__module__ for kind in classes} == {"nvcore"}
