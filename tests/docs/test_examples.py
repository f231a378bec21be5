"""Runs the examples of the README, of docs/ and of --help, in a folder of generated samples.

Of a block of shell, the lines that call conformesh or printf are run. Blocks of Python are run in
order, a page as one program. A block of C++ is a function's body, with its #include lines on top.
A block is left out if the line above it is <!-- not run: REASON -->.
"""

import re
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("here")

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"(<!-- not run: .+? -->\s*)?^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(page, *languages):
    found = BLOCK.findall(page.read_text())
    return [code for left_out, language, code in found if language in languages and not left_out]


def commands(text):
    lines = text.replace("\\\n", " ").replace("build/conformesh ", "conformesh ").splitlines()
    return [line for line in map(str.strip, lines) if line.startswith(("conformesh ", "printf "))]


def run(*words):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, f"{words[-1]}\n{done.stdout}{done.stderr}"
    return done.stdout


def pages_with(*languages):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, *languages)]


@pytest.mark.parametrize("page", pages_with("sh", "bash"))
def test_shell_examples_run(page):
    for command in commands("".join(blocks(page, "sh", "bash"))):
        run("bash", "-o", "pipefail", "-c", command)


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples_run(page):
    Path("example.py").write_text("\n".join(blocks(page, "python")))
    run(sys.executable, "example.py")


def test_cpp_examples_compile_and_run(build):
    bodies = [code for page in PAGES for code in blocks(page, "cpp")]
    assert bodies
    include = re.compile(r"^#include .*\n", re.MULTILINE)
    scopes = "".join(f"{{\n{include.sub('', body)}}}\n" for body in bodies)
    headers = "".join(include.findall("".join(bodies)))
    Path("example.cpp").write_text(f"{headers}int main() {{\n{scopes}}}\n")
    link = [f"-L{build}", f"-Wl,-rpath,{build}", "-lconformesh"]
    run("c++", "-std=c++20", f"-I{ROOT}/include", "example.cpp", *link, "-o", "example")
    run("./example")


def test_help_examples_run():
    overview = run("conformesh", "--help")
    names = re.findall(r"^  ([a-z]+)  ", overview, re.MULTILINE)
    assert "mesh" in names
    for text in [overview, *(run("conformesh", name, "--help") for name in names)]:
        for command in commands(text):
            run("bash", "-c", command)
