from tabulate import tabulate


def pytest_terminal_summary(terminalreporter, config):
    """Print the ratios that docs/performance.md quotes."""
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
    if rows:
        headers = ["work", "ours, µs", "floor, µs (ours over it)", "peers, µs (over ours)"]
        terminalreporter.write_line(tabulate(rows, headers, "github", disable_numparse=True))
