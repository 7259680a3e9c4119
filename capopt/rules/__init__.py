"""One folder for each rule, listed in `capopt.railway.rulebook`.

A folder's `NAMES` gives its rules' numbers and names. `REMEDIES` says, for each kind of link that
it adds to a binding chain, what would shorten that link: text, or a function of the line and the
places of the chain's stretch that gives it.
"""
