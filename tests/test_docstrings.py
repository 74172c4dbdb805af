"""Every example in a docstring runs, and every public function is documented in full."""

import doctest
import importlib
import inspect
import re

import numpy as np
import pytest

import kobench
from scripts.reference import public_objects
from support.product import ROOT

MODULES = [
    ".".join(path.relative_to(folder).with_suffix("").parts).removesuffix(".__init__")
    for folder, package in ((ROOT, "kobench"), (ROOT / "plugins", "kobench_builtin"))
    for path in sorted((folder / package).rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


@pytest.mark.parametrize("name", MODULES)
def test_examples(name, monkeypatch):
    module = importlib.import_module(name)
    if name == "kobench._base.store":  # Its example would delete the kernels that all tests share.
        monkeypatch.setattr(module, "code_store", module.result_store)
    failed, tried = doctest.testmod(module, extraglobs={"kobench": kobench, "np": np})
    assert tried
    assert not failed


def test_public_functions_describe_every_parameter_and_have_an_example():
    faults = []
    for name, function in public_objects().items():
        if inspect.isfunction(inspect.unwrap(function)):
            text, signature = inspect.getdoc(function), inspect.signature(function)
            described = re.findall(r"(?m)^    \**(\w+): ", text)
            faults += [f"{name}: {key}" for key in signature.parameters if key not in described]
            if signature.return_annotation not in (None, "None") and "\nReturns:" not in text:
                faults.append(f"{name}: what it returns")
            if ">>> " not in text:
                faults.append(f"{name}: an example")
    assert faults == []
