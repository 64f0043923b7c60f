from optrepro.workflows.reports.drawing import panels
from optrepro.workflows.reports.evidence import Page, Picture, score
from optrepro.workflows.reports.table import Table


def table1(ev):
    rows = [[problem, ev.cell("1", problem, variant, "success_percent")] for problem, variant in ev.study.keys]
    return Table.of("Table 1: success (%)", "Success is a value of at most 0.5.", ["problem", "ES"], rows)


def figure1(ev):
    figure, ((ax,),) = panels(1, 1)
    ax.plot(ev.runs("schwefel", "es")[0].arrays["history"])
    ax.set(xlabel="generation", ylabel="best value")
    return figure


PAGE = Page(
    findings=lambda ev: [f"{score(ev.verdicts())} values reproduce."],
    tables={"table1": table1},
    further={},
    pictures=[Picture("figure1", "Figure 1: one run", "The first run on Schwefel's function.", figure1, [1])],
)
