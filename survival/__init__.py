"""From each fault's probability of loss to the chance of losing the vehicle in a campaign.

`methods` has the mathematics. The rest keeps fixes and campaigns: `inputs` as values, `models` and
`storage` in the database, and `actions` to change them. `fixes` assesses each fix, `register` and
`trials` word the result, and `files` reads and writes the table of fixes.
"""
