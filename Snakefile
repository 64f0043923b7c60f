# The rules live inside the package, so that an installed copy has them too.
include: "workflows/rules/main.smk"


rule default:
    localrule: True
    input:
        rules.all.input,
    log:
        FILES.log("default"),
    message:
        f"The reports are in {FILES.scale.reports}"
