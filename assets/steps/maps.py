"""Land that is followed piece by piece: the cells of maps, and sample points."""

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import samples as sample_checks
from landledger.methods.land import accuracy, claims, points, reference
from landledger.methods.land.points import Points
from landledger.methods.land.reference import Observed
from landledger.methods.rules import Scope
from landledger.warehouse.tables import RESULTS

Frame = pl.DataFrame


@step()
def observed_land(
    source_land_points: Frame, source_mapped_areas: Frame, source_land_maps: Frame, land_classes: Frame, scope: Scope
) -> Observed:
    return reference.observed(source_land_points, source_mapped_areas, source_land_maps, land_classes, scope)


@step()
def tracked_land(observed_land: Observed) -> Points:
    return points.track(observed_land.points, observed_land.mapped_areas, observed_land.maps)


@step()
def stratum_claims(tracked_land: Points, observed_land: Observed, land_classes: Frame) -> Frame:
    strata = tracked_land.spans.select("country", "stratum").drop_nulls().unique()
    if strata.is_empty():
        return claims.CLAIMS.to_frame()
    described = strata.join(observed_land.mapped_areas, on=["country", "stratum"], how="left")
    return claims.claims(described, observed_land.points.select("country", "class").unique(), land_classes)


@step("land")
def adjusted_areas(tracked_land: Points) -> Frame:
    """Stable and changed land as the sample estimates it, with standard errors."""
    if tracked_land.spans.is_empty():
        return RESULTS["adjusted_areas"].empty()
    return accuracy.adjusted_areas(tracked_land.spans)


@step("land")
def error_matrix(tracked_land: Points, stratum_claims: Frame) -> Frame:
    """Each sampling stratum against what its points truly are."""
    if tracked_land.spans.is_empty():
        return RESULTS["error_matrix"].empty()
    return accuracy.error_matrix(tracked_land.spans, stratum_claims)


@step("land")
def map_accuracy(tracked_land: Points, stratum_claims: Frame) -> Frame:
    """User's, producer's and overall accuracy of the map."""
    if stratum_claims.is_empty():
        return RESULTS["map_accuracy"].empty()
    return accuracy.accuracies(tracked_land.spans, stratum_claims)


@check("adjusted_areas", blocking=False)
def doubtful_samples(tracked_land: Points, observed_land: Observed) -> Frame:
    """Every sampling stratum has two points or more, and the points' own areas and subdivisions are used."""
    return sample_checks.doubtful_samples(tracked_land.spans, observed_land)
