"""Time bonsai-ipcc 0.5.3 on one stratum-year: Tier 1 direct N2O and mineral soil carbon change.

Run it with a separate environment that has that package. The last word printed is the median in seconds.
"""

import logging
import math
import statistics
import time

import pandas as pd
from bonsai_ipcc import IPCC

CALLS = 20
FERTILISER_KG_N, EF1 = 1_000_000.0, 0.01
AREA_HA, SOC_REF, F_LU, F_NO_TILL = 1000.0, 95.0, 0.69, 1.15

YEAR, REGION, CROP, LAND, NITROGEN = 2019, "DE", "wheat_spring", "CL-ANNUAL", "N_unspec"
CLIMATE = ("temperate-cool", "moist")
SITE = (REGION, *CLIMATE, "HAC", LAND)
CROP_TABLES = ("dry", "r_ag", "rs", "n_ag", "n_bg", "area", "frac_renew", "frac_remove", "frac_burnt", "c_f")
FIELD_TABLES = ("yield_fresh", "n_mms", "f_comp", "f_sew", "f_ooa")

# Cropland goes from full tillage to none. Every key matches exactly, so no slower fallback look-up is timed.
TABLES = {
    **{name: {(YEAR, REGION, CROP): 0.0} for name in CROP_TABLES},
    **{name: {(YEAR, REGION, LAND, CROP): 0.0} for name in FIELD_TABLES},
    "f_sn": {(YEAR, REGION, LAND, NITROGEN): FERTILISER_KG_N},
    "ef1": {(YEAR, REGION, NITROGEN, CLIMATE[1]): EF1},
    "a": {(YEAR - 20, *SITE, "full-till", "medium"): AREA_HA, (YEAR, *SITE, "no-till", "medium"): AREA_HA},
    "soc_ref": {(*CLIMATE, "HAC"): SOC_REF},
    "f_lu": {(LAND, *CLIMATE): F_LU},
    "f_mg": {("full-till", *CLIMATE): 1.0, ("no-till", *CLIMATE): F_NO_TILL},
    "f_i": {("medium", *CLIMATE): 1.0},
    "r": {(YEAR, REGION, "CL_CL"): 10.0},
}
ARGUMENTS = {
    "year": YEAR,
    "region": REGION,
    "product": CROP,
    "landuse_type": LAND,
    "cultivation_type": NITROGEN,
    "climate_zone": CLIMATE[0],
    "moisture_regime": CLIMATE[1],
    "landusechange": {"year_ref": YEAR - 20, "landusechange_type": "CL_CL"},
    "uncertainty": "def",
}


def main() -> None:
    logging.disable(logging.CRITICAL)
    soils = IPCC().agriculture.soils
    for name, rows in TABLES.items():
        shipped = getattr(soils.parameter, name)
        index = pd.MultiIndex.from_tuples([(*key, "def") for key in rows], names=shipped.index.names)
        table = pd.DataFrame({"value": list(rows.values()), "unit": shipped["unit"].iloc[0]}, index=index)
        setattr(soils.parameter, name, table.sort_index())

    result = soils.sequence.tier1_n2o_inputs(**ARGUMENTS)  # also the warm-up
    # The package counts mineralised N even when the soil gains carbon, so that part is taken out.
    n2o = result.n2o.value - result.f_som.value * EF1 * 44 / 28
    carbon = result.delta_c_mineral.value
    assert math.isclose(n2o, 15_714.29, abs_tol=0.005), n2o
    assert math.isclose(carbon, AREA_HA * SOC_REF * F_LU * (F_NO_TILL - 1) / 20), carbon

    seconds = []
    for _ in range(CALLS):
        start = time.perf_counter()
        soils.sequence.tier1_n2o_inputs(**ARGUMENTS)
        seconds.append(time.perf_counter() - start)
    print(f"direct N2O {n2o:.2f} kg, soil carbon change {carbon:.3f} t C")
    print(f"median seconds per stratum-year: {statistics.median(seconds):.6f}")


if __name__ == "__main__":
    main()
