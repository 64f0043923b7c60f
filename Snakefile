# The rules live inside the package, so that an installed copy has them too.
include: "workflows/rules/main.smk"


rule default:
    localrule: True
    input:
        rules.all.input,
    message:
        rules.all.rule.message
