from optrepro.workflows.study.pages import Picture, panels


def figure1(samples):
    figure, ((ax,),) = panels(1, 1)
    ax.plot(samples.runs("schwefel", "es")[0].arrays["history"])
    ax.set(xlabel="generation", ylabel="best value")
    return figure


PICTURES = [Picture("figure1", "Figure 1: one run", "The first run on Schwefel's function.", figure1, [1])]
