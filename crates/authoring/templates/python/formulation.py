"""A formulation for triplab. After each edit:

triplab plugins check my_formulation.py
triplab run study.toml

Each customer is followed by another directly, x[i, j], or after a reload, reload[i, j], or ends a day.
"""

import triplab
from triplab import Family, Instance, Model, Point, Solution, arc, load, reload, start, trips, vehicles

x = Family("x")
rank = Family("rank")  # the place of a customer in its day


class Successors(triplab.Formulation):
    """Direct arcs and reload arcs."""

    # What extensions may use: each is a column or a definition, for every index.
    terms = ("arc", "start", "load", "trips", "vehicles")
    # An instance that uses any other problem option, such as a trip limit, is refused.
    supports = ("max-vehicles",)

    def build(self, instance: Instance) -> Model:
        V = instance.nodes
        C = instance.customers
        n = len(C)
        a = instance.earliest
        b = instance.latest
        d = instance.demand
        Q = instance.capacity
        t = instance.service[:, None] + instance.travel
        pairs = [(i, j) for i in C for j in C if i != j]

        model = Model()
        for i in C:
            model.binary(x[0, i])
            model.binary(x[i, 0])
            model.continuous(start[i], a[i], b[i])
            model.continuous(load[i], 0, Q)
            model.continuous(rank[i], 0, n)
        for i, j in pairs:
            model.binary(x[i, j])
            model.binary(reload[i, j])
            model.define(arc[i, j], x[i, j])
        for i in C:
            model.define(arc[0, i], x[0, i] + sum(reload[k, i] for k in C))
            model.define(arc[i, 0], x[i, 0] + sum(reload[i, k] for k in C))
        model.define(trips, sum(arc[0, j] for j in C))
        model.define(vehicles, sum(x[0, j] for j in C))

        for i in C:
            model.add(sum(arc[k, i] for k in V) == 1)
            model.add(sum(arc[i, k] for k in V) == 1)
            model.add(start[i] >= (a[0] + t[0, i]) * x[0, i])
            model.add(start[i] <= b[i] + (b[0] - t[i, 0] - b[i]) * x[i, 0])
            model.add(load[i] >= d[i])
            model.add(load[i] <= Q - (Q - d[i]) * arc[i, 0])
        for i, j in pairs:
            unlinked = 1 - x[i, j] - reload[i, j]
            gap = t[i, j] * x[i, j] + (t[i, 0] + t[0, j]) * reload[i, j] + (a[j] - b[i]) * unlinked
            model.add(start[j] - start[i] >= gap)
            model.add(load[i] - load[j] >= d[i] - (Q + d[i]) * (1 - x[i, j]))
            model.add(load[i] - load[j] <= d[i] + Q * (1 - x[i, j]))
            # Time and load alone allow a cycle of customers at one address with no service or demand.
            model.add(rank[j] - rank[i] >= 1 - (n + 1) * unlinked)
        if instance.max_vehicles is not None:
            model.add(vehicles <= instance.max_vehicles)

        distance = sum(instance.distance[i, j] * arc[i, j] for i in V for j in V)
        model.minimise(distance + instance.vehicle_cost * vehicles)
        return model

    def decode(self, instance: Instance, point: Point) -> Solution:
        direct = point.matrix("x") > 0.5
        reloaded = point.matrix("reload") > 0.5
        days = [[[j]] for j in instance.customers if direct[0, j]]
        for day in days:
            for _ in instance.customers:
                last = day[-1][-1]
                day[-1] += [j for j in instance.customers if direct[last, j]]
                day += [[j] for j in instance.customers if reloaded[last, j]]
        return days
