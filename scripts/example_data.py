"""Make up the network and the screen of the first tutorial: `python -m scripts.example_data`.

The genes form 20 modules. Most genes of four modules are lethal, as in protein complexes, and a few
others are too. The screen tests 60% of the genes.
"""

from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parents[1] / "docs" / "examples"
MODULES, SIZE = 20, 15


def main() -> None:
    rng = np.random.default_rng(1)
    names = [f"{chr(ord('A') + module)}{i + 1}" for module in range(MODULES) for i in range(SIZE)]
    modules = np.arange(len(names)) // SIZE
    chance = np.where(modules[:, None] == modules, 0.16, 0.003)
    np.fill_diagonal(chance, 0)
    arcs = np.argwhere(rng.random(chance.shape) < chance)
    rows = [f"{names[regulator]}\t{names[target]}\n" for regulator, target in arcs]
    (FOLDER / "network.tsv").write_text("".join(["regulator\ttarget\n", *rows]), "utf-8")

    lethal = rng.random(len(names)) < np.where(modules % 5 == 2, 0.8, 0.04)
    fdr = np.where(lethal, rng.uniform(0.001, 0.04, len(names)), rng.uniform(0.1, 1, len(names)))
    rows = [f"{names[i]},{fdr[i]:.3f}\n" for i in np.flatnonzero(rng.random(len(names)) < 0.6)]
    (FOLDER / "screen.csv").write_text("".join(["gene,fdr\n", *rows]), "utf-8")


if __name__ == "__main__":
    main()
