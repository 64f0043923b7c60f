from optrepro.workflows.study.claims import Claim, gain


def claims(samples):
    yield Claim(
        "easier", "The sphere is easier", "points gained", gain([("sphere", "es")], [("schwefel", "es")]), above=0
    )
