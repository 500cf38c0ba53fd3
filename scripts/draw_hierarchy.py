"""Draws the call graph in the README: python scripts/draw_hierarchy.py"""

import re
from pathlib import Path

import qdp_cirq

if __name__ == "__main__":
    picture = Path(__file__).resolve().parent.parent / "docs" / "hierarchy.svg"
    # Without the versions, the file changes only when the graph does.
    svg = re.sub("<metadata>.*\n", "", qdp_cirq.call_graph("tsp", n=20).svg)
    picture.write_text(svg + "\n", encoding="utf-8")
