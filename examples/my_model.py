"""Which depots to open. Run this file for the front, or explore it: mode-engine explore my_model.py:build"""

import mip

import mode_engine


def build(demand=100):
    capacity, rent, freight, co2 = [60, 50, 45, 40], [300, 380, 460, 520], [4, 5, 5, 7], [9, 6, 4, 1]
    model, depots = mip.Model(), range(4)
    opened = [model.add_var(f"open[{d}]", var_type=mip.BINARY) for d in depots]
    trucks = [model.add_var(f"trucks[{d}]", var_type=mip.INTEGER) for d in depots]
    for d in depots:
        model += 10 * trucks[d] <= capacity[d] * opened[d]
    model += 10 * mip.xsum(trucks) >= demand
    cost = mip.xsum(rent[d] * opened[d] + 10 * freight[d] * trucks[d] for d in depots)
    emissions = mip.xsum(10 * co2[d] * trucks[d] for d in depots)
    return model, {"cost": mip.minimize(cost), "emissions": mip.minimize(emissions)}


if __name__ == "__main__":
    print(mode_engine.front(mode_engine.from_mip(*build()), "exact").frame)
