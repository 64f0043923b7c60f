from tabulate import tabulate


def pytest_terminal_summary(terminalreporter, config):
    """Print the ratios that docs/performance.md and docs/compare.md quote."""
    times = {}
    for bench in config._benchmarksession.benchmarks:
        if bench.stats.data:
            info = bench.extra_info
            times.setdefault(bench.group, {})[info["contender"]] = 1e6 * bench.stats.min / info["evaluations"]
    rows = [
        [
            work,
            f"{row['optrepro']:.3g}",
            f"{row['floor']:.2g} ({row['optrepro'] / row['floor']:.1f}×)",
            ", ".join(
                f"{name} {time:.3g} (**{time / row['optrepro']:.1f}×**)"
                for name, time in row.items()
                if name not in ("optrepro", "floor")
            ),
        ]
        for work, row in times.items()
        if {"optrepro", "floor"} <= set(row)
    ]
    calls = [
        [contender, f"{time:.3g}", f"{time / row['ioh']:.2f}×" if "ioh" in row else ""]
        for group, row in times.items()
        if group.startswith("fun: ")
        for contender, time in row.items()
    ]
    if "compare" in times:
        runs = [[where, f"{time / 1000:.2f}"] for where, time in times["compare"].items()]
        table = tabulate(runs, ["a run of one call in `compare`", "ms"], "github", disable_numparse=True)
        terminalreporter.write_line(table + "\n")
    if calls:
        headers = ["Rosenbrock in 10 variables", "µs a point", "over ioh's call"]
        terminalreporter.write_line(tabulate(calls, headers, "github", disable_numparse=True) + "\n")
    if rows:
        headers = ["work", "ours, µs", "floor, µs (ours over it)", "peers, µs (over ours)"]
        terminalreporter.write_line(tabulate(rows, headers, "github", disable_numparse=True))
    judged = [bench.extra_info for bench in config._benchmarksession.benchmarks if bench.group == "judge"]
    if costs := [[info["contender"], f"{info['seconds']:.1f}", f"{info['megabytes']:.0f}"] for info in judged]:
        headers = ["values for `judge`", "processor time, s", "peak memory, MB"]
        terminalreporter.write_line("\n" + tabulate(costs, headers, "github", disable_numparse=True))
