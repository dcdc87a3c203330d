"""The terms of the trade, for tooltips and the glossary."""

import pandas as pd

from forecast_core.display.table import Table

TERMS = {
    "ADF&G": "The Alaska Department of Fish and Game, which issues the official forecasts.",
    "ADF&G 1991": "The method of ADF&G's 1991 Bristol Bay report: the mean of spawner-recruit, sibling and smolt "
    "models, adjusted for past errors. It is not ADF&G's method today.",
    "Adjusted": "The forecast after the correction for past errors.",
    "Age": "Age 1.2 means one winter in fresh water and two at sea, so the fish returns four years after its brood "
    "year. A single number is total age, and .2 is winters at sea alone.",
    "Alevin": "A newly hatched salmon, still in the gravel.",
    "AR(1)": "A share of last year's departure from the usual carries over to this year.",
    "ARIMA": "A model of a series from its own past values.",
    "Bias": "The mean error, as a percent of what came (MPE). Below zero, forecasts ran low.",
    "Blend of simple rules": "The largest part of the ensemble: ten rules of thumb, weighted by how well each has "
    "done on this river and on a hundred other salmon stocks.",
    "Brood year": "The year in which a fish's parents spawned.",
    "Catch": "All the fish caught, inshore and intercepted: the run less the escapement.",
    "Correction": "An adjustment for how far earlier hindcasts ran high or low. Steady bias, the ensemble's own, is "
    "one factor for every river. The others go by side: Average uses recent errors, Linear and Quadratic extend their "
    "trend, and AR(1) follows last year's.",
    "Correlation": "How closely two things rise and fall together, from −1 to 1. Zero is no link.",
    "Covariate": "Another series, such as temperature, that a model forecasts from.",
    "CV": "Coefficient of variation: the counting error as a share of the count.",
    "District": "A fishing area at the mouth of one or more rivers.",
    "Ensemble": "The method that Runcast opens on. It averages a blend of simple rules and a few regressions, giving "
    "more weight to those that have forecast well. It allows for temperature where the data have a series for it, and "
    "applies the Steady bias correction.",
    "Error": "Forecast minus actual. Below zero, the forecast was too low.",
    "Escapement": "The fish that get past the fishery to spawn. Also called spawners.",
    "Exploring": "A view whose settings are not those of the forecast that was issued.",
    "Fry index": "Alevins per square metre of stream bed, from digs in the spring after spawning.",
    "Goal": "The escapement that managers aim for. Fish beyond it are the surplus.",
    "Harvest": "The fish that are caught. Runcast forecasts both the catch and the surplus.",
    "Held": "How often the actual run fell inside the range. For an 80% range it should be near 80%.",
    "Hindcast": "A forecast for a past year, made from only the years before it, to test a method.",
    "In-river estimate": "Fish that have passed the fishery but not yet the counting tower. They are counted later as "
    "escapement, so Runcast leaves the estimate out.",
    "Inshore catch": "The catch taken in the districts, after the intercepted catch.",
    "Inshore run": "The catch in the districts plus the escapement. It leaves out fish intercepted on the way.",
    "Inshore surplus": "The inshore run less the escapement goal.",
    "Intercepted catch": "Fish caught before they reach their district. For Bristol Bay, the June fishery off the "
    "South Peninsula.",
    "Interval score": "A range's width plus a penalty for each run outside it. Smaller is better.",
    "Issued forecast": "A forecast as it was published before the season, by an agency or from Runcast. It is never "
    "recomputed. A forecast that nobody has issued is unofficial.",
    "Jack": "A small male that returns after one winter at sea, a year before most of its brood.",
    "MAAPE": "Like MAPE, but no one year can count without limit, even a year with no fish.",
    "MAD": "Mean absolute deviation: the typical miss, in fish. The same as MAE.",
    "MAE": "Mean absolute error: the typical miss, in fish. Also called MAD.",
    "MAPE": "Mean absolute percent error: the typical miss, in either direction.",
    "MASE": "The typical miss over the typical change from one year to the next. Below 1 beats repeating last year.",
    "Mean weight": "The average weight of a landed fish, in pounds.",
    "Median": "The value that is as likely to be exceeded as not.",
    "Method": "A set of models and a rule for combining them.",
    "Model": "One way to forecast a river and age, such as from its younger siblings.",
    "MPE": "Mean percent error: the bias. Below zero, forecasts ran low.",
    "n": "The number of years behind a fit.",
    "Odds": "The share of possible seasons in which something happens. 1 in 5 is a chance of 20%.",
    "Off year": "A year with no run, for pink salmon that return only in odd or only in even years.",
    "Outlook": "Forecasts of the runs two, three and four years ahead by the chosen method, each with its own range "
    "and track record. Under ADF&G 1991 it is that report's outlook, from spawners alone.",
    "Override": "A model or number that the analyst chose in place of the method's own. It is marked with *.",
    "P": "The chance of so strong a slope if the predictor told us nothing. Smaller is stronger evidence.",
    "P value": "The chance of so strong a slope if the predictor told us nothing. Smaller is stronger evidence.",
    "Pinned": "A forecast that is held fixed on the What if page, so that a change can be set against it.",
    "Predictor": "The count that a model forecasts from.",
    "R-hat": "Whether separate runs of the state-space model's sampler agree. Near 1 is good.",
    "Range": "The middle 80% (or other share) of the possible seasons, drawn from how far earlier hindcasts missed. "
    "It is meant to hold the run in eight years out of ten.",
    "Return per spawner": "A year's run divided by the escapement that produced it.",
    "Review": "An issued forecast set against the run, catch and escapement that came.",
    "Ricker": "A spawner-recruit curve in which returns per spawner fall as spawners crowd.",
    "RMSE": "Root mean square error: a typical miss, in fish, that counts big misses for more.",
    "Run": "All the adult fish that come back in a year: catch plus escapement. Also called the return.",
    "Run timing": "How many days before or after the usual date half of the run is in.",
    "RVF": "Residual variance of forecast: the mean squared error of a model's hindcasts so far.",
    "SD": "Standard deviation: how far values usually lie from their mean.",
    "SE": "Standard error: how far an estimate is likely to be from the truth.",
    "Shortfall": "An inshore run below the escapement goal, even with no fishing in the district.",
    "Sibling": "Fish of the same brood that came back a year younger. Many of them foretell many more.",
    "Side": "A group of districts whose errors are corrected together, by every correction but Steady bias.",
    "Smolt": "A young salmon on its way to sea.",
    "Spawner-recruit": "The relation between the number of spawners and the number of their offspring that return.",
    "Stand-in": "The mean of earlier returns, used where the chosen model cannot be.",
    "State-space model": "A model that follows each brood from spawners to returns, and allows for errors in the "
    "counts.",
    "Steady bias": "A correction by the average of the total's past errors, with recent years counting most. It is "
    "applied almost in full when those errors agree, and hardly at all when they are erratic.",
    "Stock": "The salmon of one river, or of any group that is counted and forecast as one. A stock that "
    "another contains is left out of the total.",
    "Surplus": "The run less the escapement goal, river by river, and never less than zero. It is what could be "
    "caught, not what will be.",
    "Temperature index": "The mean temperature over the years that a run's fish spent at sea.",
    "Test fishery": "Standardised fishing offshore, such as at Port Moller, that meets the fish about a week before "
    "the districts.",
    "Three-ocean": "Fish that spent three winters at sea (ages 1.3 and 2.3): the larger adults.",
    "Two-ocean": "Fish that spent two winters at sea (ages 1.2 and 2.2): the smaller adults.",
    "Typical miss": "The mean size of past errors, high or low: as a percent of what came (MAPE), or in fish (MAE).",
    "Unadjusted": "The forecast before the correction for past errors.",
    "UW-FRI": "The University of Washington's Fisheries Research Institute, which also forecasts Bristol Bay.",
    "Weight": "A model's share in the forecast.",
    "Window": "The years that models learn from. All: every year. Recent: return years from the start year on. Mixed: "
    "each river's own choice of the two.",
    "Years fitted": "The number of years behind a fit.",
}


def glossary() -> Table:
    rows = sorted(TERMS.items(), key=lambda item: item[0].lower())
    return Table("Glossary", pd.DataFrame(rows, columns=["Term", "Meaning"]))
