"""What the scripts in this folder share."""

import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path


def require(package):
    """Imports a package. If it is missing, it is installed from PyPI into the folder of the builds."""
    builds = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).parent.parent / "target"))
    folder = builds / "python" / package
    sys.path.append(str(folder))
    try:
        return importlib.import_module(package)
    except ImportError:
        run(sys.executable, "-m", "pip", "install", "--disable-pip-version-check", "--target", folder, package)
        importlib.invalidate_caches()
        return importlib.import_module(package)


def model_file(model, name):
    """The path of a file of a public model on Hugging Face, which is downloaded once."""
    return require("huggingface_hub").hf_hub_download(model, name)


def require_program(program, package):
    """Installs a Debian package if its program is missing."""
    if not shutil.which(program):
        apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "apt-get"]
        run(*apt, "update")
        run(*apt, "install", "--yes", "--no-install-recommends", package)


def run(*call, text=""):
    """The output of a command that must succeed."""
    return subprocess.run(list(map(str, call)), input=text, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
