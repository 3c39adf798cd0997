"""The words that people see for stages, groups and options."""

from elicitation.inputs import ALL, FORCED_CHOICE

STAGE_LABELS = {
    "unmitigated": "Before fixes",
    "mitigated": "After fixes",
    "updated": "After trials",
}

OPTION_LABELS = {
    "pool": "Combining experts",
    "weights": "Weighing experts",
    "statistic": "Reading quartile answers",
    "count": "Counting the log",
    "monitoring": "Monitoring",
    "estimator": "Survival curve",
    "group": "Whose answers",
}

# Each choice's name, and a sentence that explains it.
CHOICE_LABELS = {
    "linear": (
        "Linear pool",
        "The weighted average of the answers, in which every expert's worry counts.",
    ),
    "log": (
        "Log pool",
        "The weighted geometric mean, which leans to low answers. One answer of 0 vetoes the rest.",
    ),
    "confidence": (
        "By confidence",
        "An answer counts for more the more confident its expert was, from 1 to 5.",
    ),
    "equal": ("Equally", "Every answer counts the same."),
    "performance": (
        "By performance",
        "Experts count by how well they did on calibration questions.",
    ),
    "mean": ("Mean", "A quartile answer is represented by the mean of its fitted curve."),
    "q95": ("95% point", "A quartile answer about a loss is represented by its pessimistic end."),
    "faults": (
        "Each fault",
        "Each fault is one observation, so logging harmless faults lowers the risk.",
    ),
    "missions": ("Each mission", "Each mission is one observation, however many faults it had."),
    "within": (
        "Within each leg",
        "The monitored run is the first part of each leg, so less of the leg is at risk.",
    ),
    "before": (
        "Before each leg",
        "The monitored run comes before each leg, so the whole leg stays at risk.",
    ),
    "weibull": (
        "Weibull",
        "A smooth curve fitted to the log, which also answers past the longest mission.",
    ),
    "kaplan_meier": (
        "Kaplan-Meier",
        "A staircase that follows the log, and sees no risk between logged distances.",
    ),
}


def group_label(group: str, inline: bool = False) -> str:
    """For a heading, or with `inline` for the middle of a sentence."""
    if group == ALL:
        return "all experts" if inline else "All experts"
    if group == FORCED_CHOICE:
        return "the forced choices" if inline else "Forced choice"
    if inline:
        return f"the group “{group}”"
    return group[:1].upper() + group[1:]


def choice_label(option: str, choice: str) -> str:
    """The name of one of an option's choices."""
    if option == "group":
        return group_label(choice)
    name, _explanation = CHOICE_LABELS[choice]
    return name
