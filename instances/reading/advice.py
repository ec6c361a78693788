"""Refusals that recognise what was meant, and show the same problem in a supported way.

They load only after an input has failed. Each recipe is a whole program or file, and is tested.
"""

from instances.errors import InputError


def _refusal(reason: str, recipe: str) -> InputError:
    lines = "\n".join(f"    {line}" for line in recipe.strip().splitlines())
    return InputError(f"{reason}:\n{lines}")


_TEXT = "import numpy as np\nA = np.loadtxt(FILE, delimiter={}, encoding='utf-8-sig', ndmin=2)"
_MATRIX_READERS = {
    ".csv": _TEXT.format("','"),
    ".tsv": _TEXT.format("'\\t'"),
    ".npy": "import numpy as np\nA = np.load(FILE)",
    ".npz": (
        "import numpy as np, scipy.sparse\n"
        "saved = np.load(FILE)\n"
        "A = scipy.sparse.load_npz(FILE) if 'format' in saved else saved['A']  # its name there"
    ),
    ".mat": "import scipy.io\nA = scipy.io.loadmat(FILE)['A']  # its name in MATLAB",
    ".mtx": "import scipy.io\nA = scipy.io.mmread(FILE)",
    **dict.fromkeys(
        (".xls", ".xlsx"), "import pandas\nA = pandas.read_excel(FILE, header=None).to_numpy()"
    ),
}


def refuse_format(suffix: str) -> None:
    """For a file that is neither TOML nor JSON."""
    if reader := _MATRIX_READERS.get(suffix):
        raise _refusal(
            f"a {suffix} file is not read, only TOML and JSON. Write its numbers under `matrix` in "
            "a problem file, or solve A x + b = 0 from Python",
            f"from perseus_verify import solve\n{reader.replace('FILE', repr('data' + suffix))}\n"
            "found = solve({'matrix': A, 'offset': -1})",
        ) from None
