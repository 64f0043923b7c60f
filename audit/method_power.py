"""The planted faults in the compiled code. They take far longer than the others, since each must be compiled."""

from audit import power

METHODS = power.Subject(
    "compiled methods and problems",
    ("algorithms/**/*.py", "problems/*.py"),
    ("twins", "algorithms", "problems"),
    kernels_only=True,
    mutants=80,
)


def measure(cores: int) -> str:
    return power.measure(cores, (METHODS,))
