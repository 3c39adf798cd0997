"""The words that a heading may hold beside a column's name, as patterns.

A word that is in none of them is asked about. So a gap here costs a question, never a wrong figure.
"""

from riskweb.tables.columns import CHANCE, LENGTH, NUMBER, RATING

# Beside a plain heading, these mark a column that may have taken its place.
SUPERSEDING = r"actual|real|true|final|corrected|revised|updated|adjusted|new|latest"

_OF_ANY_FIGURE = (
    r"a|an|the|of|in|on|for|by|as|is|be|it|its|this|that|and|or|if|each|your|my|our|own"
    r"|please|enter|give|given|write|fill|here|see|note \d|notes?|below|above"
    r"|optional|required|mandatory|leave blank|blank|known|unknown"
    r"|values?|figures?|numbers?|numeric|decimals?|integer|whole"
    r"|approx|approximate(ly)?|about|ca|rough(ly)?|rounded|est|estimated?|expert|assessed|judged"
    rf"|(to )?\d ?(dp|d\.p\.|decimal places?)|{SUPERSEDING}"
)
_SOURCES = r"logbook|gps|gnss|dvl|ins|usbl|nav|navigation|odometry|dead reckon(ing|ed)"
_OF_A_KIND = {
    # Not "to" and "from" alone, which would make a mission's length of "Range to vehicle".
    LENGTH: (
        r"per (mission|dive|deployment|run|sortie)|mission|dive|deployment|run|sortie|trip"
        r"|distance|dist|length|duration|time|elapsed|total|overall|full|units?"
        r"|(to )?(the )?nearest|start to (finish|end)|launch to recovery"
        r"|travell?ed|flown|covered|sailed|swum|driven|achieved|completed|made good"
        r"|logged|recorded|measured|reported|calculated|computed"
        rf"|(from (the )?(\w+ )?|ship |vehicle )logs?|(from )?(the )?({_SOURCES})"
        r"|along|track|path|horizontal|over (the )?ground|through|water|underwater|submerged"
        r"|at sea|vehicle|auv"
    ),
    CHANCE: (
        r"p|pr|prob|probability|chance|likelihood|fraction|proportion|between|scale|best guess"
        r"|0 ?= ?(never|impossible)|1 ?= ?(always|certain)|e\.?g\.? 0[.,]\d+|blank ?= ?declined"
        r"|best|mean|judge?ment|view|opinion|subjective|elicited|answer|to|from"
    ),
    RATING: (
        r"level|score|rating|rated|scale|between|self|answer|judge?ment|likert|weight|to|from"
    ),
    NUMBER: r"n|no|nr|num|count|total|so far|observed",
}
HARMLESS = {kind: f"{own}|{_OF_ANY_FIGURE}" for kind, own in _OF_A_KIND.items()}

RUNNING_TOTAL = (
    r"cumulative(ly)?|cumul|cum|accumulated|running|odometer|odo|to date|so far|lifetime|ytd"
)
# These may mean one mission or all so far, so the figures decide.
MAY_ADD_UP = frozenset({"total", "overall", "vehicle", "auv", "elapsed"})
NAMES_A_TIME = r"duration|time"
# These name the mission's length in some logs, and the vehicle's or a sonar's in others.
VAGUE_NAMES = ("length", "range")

LOW = r"low(est)?|least|guess(ing|work)?|unsure|uncertain|not|no|none|weak|poor|min(imum)?|worst"
MIDDLE = r"medium|moderate(ly)?|middle|fairly|somewhat|neutral"
HIGH = r"high(est|ly)?|most|sure(st)?|certain|confident|strong|max(imum)?|best|very|complete(ly)?"
BETWEEN_RATINGS = r"at all|just|pure|idea|means|confidence|being"

# The level of each point of a distribution, in percent, and the words that name it.
POINTS = {
    "lower": (0, r"low(est)?|min(imum)?|plausible|bound|limit|l"),
    "q1": (25, r"(lower|first|1st) quartile|quartile|lq"),
    "median": (50, r"middle|mid|central|q2|m"),
    "q3": (75, r"(upper|third|3rd) quartile|quartile|uq"),
    "upper": (100, r"high(est)?|max(imum)?|plausible|bound|limit|u"),
}
