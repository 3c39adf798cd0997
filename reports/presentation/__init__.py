"""From result tables to sentences, charts and tables. Pages and the PDF share all of it.

Everything starts from an `assessment.Assessment`: results with the snapshot that they came from.

- One campaign: `verdicts`, then `basis`, `gaps`, `shares` and `remedies`, joined in `campaigns`.
- Campaigns side by side: `summary` and `picture`.
- The evidence: `panel`, `pools` and `curves`.
- Networks: `scenarios`, `revisions` and `risk_map`.
- Availability: `trees` and `deployment`.
- Reports: `document`, `appendices` and `differences`. `earlier` words those with no cross-check.

A blank figure is NaN, and every comparison with NaN is false. So `x > 0` also leaves out blanks,
and `x <= 0` is not its opposite.
"""
