# One rule for each step that an analysis declares, with that step's inputs, outputs and needs.
for name, step in PLAN["rules"].items():

    rule:
        name:
            name
        localrule: step["local"]
        input:
            planned(name, "inputs"),
        output:
            [posixpath.join("{case}", file) for file in step["writes"]],
        log:
            posixpath.join("{case}", "logs", f"{name}.log"),
        group:
            step["group"]
        retries: most_retries(name)
        threads: planned(name, "threads")
        resources:
            **asked_for(name, step["resources"]),
        run:
            run_rule(rule, wildcards.case, threads, resources)
