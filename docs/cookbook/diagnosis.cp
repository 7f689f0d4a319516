# The likeliest cause of wet grass. A product of chances is greatest where the sum of -log is least.
diagnosis decimals=6
Truth = {no, yes}
data rains[Truth], sprinkles[Truth, Truth], wets[Truth, Truth, Truth]
rain Truth
sprinkler Truth
wet Truth
hard(wet == yes)
minimize -log(rains[rain]) - log(sprinkles[rain, sprinkler]) - log(wets[rain, sprinkler, wet])
