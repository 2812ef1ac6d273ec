"""Write the rule graph in workflow.md anew, from Snakemake's own. With --print, only print it."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).resolve().parent


def rule_graph() -> str:
    """That of the example study, without the arrows that a longer path implies."""
    command = [sys.executable, "-m", "snakemake", "-s", DOCS.parent / "workflow" / "Snakefile"]
    with tempfile.TemporaryDirectory() as folder:
        dot = subprocess.check_output([*command, "--rulegraph", "dot"], cwd=folder, text=True)
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', dot))
    edges = {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", dot)}

    def after(rule: str) -> set[str]:
        return {later for a, b in edges if a == rule for later in (b, *after(b))}

    direct = [(a, b) for a, b in edges if b != "all" and not any(b in after(c) for c in after(a))]
    direct.sort(key=lambda edge: (-len(after(edge[0])), edge))
    return "```mermaid\nflowchart LR\n" + "".join(f"  {a} --> {b}\n" for a, b in direct) + "```\n"


if __name__ == "__main__":
    if "--print" in sys.argv:
        print(rule_graph(), end="")
    else:
        page = DOCS / "workflow.md"
        page.write_text(re.sub("```mermaid.*?```\n", rule_graph(), page.read_text(), flags=re.S))
