"""Fails if files of src import each other, directly or by way of others.

A name is followed through `pub use` to the file that defines it. A folder's mod.rs and the tests
may import what they like.
"""

import graphlib
import pathlib
import re
import sys

ROOT = pathlib.Path(__file__).resolve().parent.parent / "src"


def module_of(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


def expanded(tree):
    """The paths of a `use` tree, each as a tuple of names."""
    while inner := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        members = [inner[1] + member for member in inner[2].split(",") if member]
        tree = tree[: inner.start()] + ",".join(members) + tree[inner.end() :]
    return [tuple(path.split("::")) for path in tree.split(",") if path]


def paths_in(text):
    """What a file imports, and what it names by a full path."""
    text = re.sub(r"//.*", "", text)
    trees = re.findall(r"\buse\s+([^;]+);", text)
    trees = [re.sub(r"\s+as\s+\w+|\s", "", tree) for tree in trees]
    inline = re.findall(r"\b(?:crate|super)(?:::\w+)+", re.sub(r"\buse\s+[^;]+;", "", text))
    return [path for tree in trees + inline for path in expanded(tree)]


FILES = {module_of(path): path for path in ROOT.rglob("*.rs") if path.name != "main.rs"}
PATHS = {module: paths_in(path.read_text()) for module, path in FILES.items()}


def home(module, path):
    """The module that defines what `path` names in `module`."""
    for name in path:
        if name == "crate":
            module = ()
        elif name == "super":
            module = module[:-1]
        elif module + (name,) in FILES:
            module += (name,)
        elif name != "self":
            for other in PATHS[module]:
                if other[-1] == name and module + other[:1] in FILES:
                    return home(module, other)
            return module
    return module


def counts(module):
    return FILES[module].name not in ("mod.rs", "lib.rs") and "tests" not in module


imports = {
    module: {found for path in paths if counts(found := home(module, path)) and found != module}
    for module, paths in PATHS.items()
    if counts(module)
}
try:
    graphlib.TopologicalSorter(imports).prepare()
except graphlib.CycleError as error:
    sys.exit("These files import each other: " + " <- ".join("/".join(m) for m in error.args[1]))
