"""The terms of the trade, for tooltips and the glossary."""

TERMS = {
    "Run": "All the adult fish that come back in a year: catch plus escapement. Also called the return.",
    "Escapement": "The fish that get past the fishery to spawn. Also called spawners.",
    "Goal": "The escapement that managers aim for. Fish beyond it can be harvested.",
    "Brood year": "The year in which a fish's parents spawned.",
    "Age": "Age 1.2 means one winter in fresh water and two at sea, so the fish returns four years after its "
    "brood year. A single number is total age, and .2 is winters at sea alone.",
    "Sibling": "Fish of the same brood that came back a year younger. Many of them foretell many more.",
    "Jack": "A small male that returns after one winter at sea, a year before most of its brood.",
    "Smolt": "A young salmon on its way to sea.",
    "Spawner-recruit": "The relation between the number of spawners and the number of their offspring that return.",
    "Return per spawner": "A year's run divided by the escapement that produced it.",
    "Hindcast": "A forecast for a past year, made from only the years before it, to test a method.",
    "Method": "A set of models and a rule for combining them.",
    "Window": "The years that models learn from. All: every year. Recent: return years from the start year on. "
    "Mixed: each river's own choice of the two.",
    "Correction": "An adjustment for how far earlier hindcasts ran high or low. Average uses recent errors; "
    "Linear and Quadratic extend their trend; AR(1) follows last year's.",
    "Unadjusted": "The forecast before the correction for past errors.",
    "Range": "An 80% range is meant to hold the actual run in eight years out of ten.",
    "Error": "Forecast minus actual. Below zero, the forecast was too low.",
    "MPE": "Mean percent error: the bias. Below zero, forecasts ran low.",
    "MAPE": "Mean absolute percent error: the typical miss, in either direction.",
    "MAE": "Mean absolute error: the typical miss, in fish. Also called MAD.",
    "Harvest": "The run less the escapement goal, river by river, and never less than zero.",
    "Intercepted": "Fish caught before they reach their district. For Bristol Bay, the June fishery off the "
    "South Peninsula.",
    "Inshore run": "The run less the fish intercepted on the way.",
    "Inshore harvest": "The inshore run less the escapement goal.",
    "Shortfall": "How far the inshore run falls below the escapement goal.",
    "District": "A fishing area at the mouth of one or more rivers.",
    "Side": "A group of districts whose errors are corrected together.",
    "Predictor": "The count that a model forecasts from.",
    "P": "The chance of so strong a slope if the predictor told us nothing. Smaller is stronger evidence.",
    "n": "The number of years behind a fit.",
    "Temperature index": "The mean temperature over the years that a run's fish spent at sea.",
}
