"""Linkages built from a sketch of world coordinates. Every body's frame is the world's in the drawn pose."""

import numpy as np

from counterpoise.model.data import from_data


def metres(xyz):
    return [f"{float(part)!r} m" for part in xyz]


def sketch(points, links, inputs, **tables):
    """The data of a design. Links that share a point are pinned there, by a joint named after the point."""
    bodies = {body: {"points": {name: metres(points[name]) for name in names}} for body, names in links.items()}
    joints = {}
    for name in points:
        first, *others = (body for body, names in links.items() if name in names)
        for index, other in enumerate(others):
            joints[name + "_" * index] = {"type": "revolute", "between": [f"{first}.{name}", f"{other}.{name}"]}
    ranges = {
        name: {"range": [f"{low} deg", f"{high} deg"], "steps": steps} for name, (low, high, steps) in inputs.items()
    }
    return {"bodies": bodies, "joints": joints, "inputs": ranges, **tables}


def linkage(points, links, inputs, **tables):
    return from_data(sketch(points, links, inputs, **tables))


def crossing(first, near, second, far, side):
    """Where two circles cross, to the left of the line between their centres if `side` is 1."""
    first, way = np.asarray(first, float), np.subtract(second, first)
    distance = np.linalg.norm(way, axis=-1, keepdims=True)
    along = (near**2 - far**2 + distance**2) / (2 * distance)
    normal = np.stack([-way[..., 1], way[..., 0]], axis=-1)
    return first + (along * way + side * np.sqrt(near**2 - along**2) * normal) / distance


def weight(point, kilograms=2.0):
    return {"type": "mass", "at": point, "mass": f"{kilograms} kg"}


def spring(first, second, rate=300.0, free_length=0.05, kind="spring"):
    return {"type": kind, "between": [first, second], "rate": f"{rate} N/m", "free_length": f"{free_length} m"}


FOUR_BAR_LINKS = {"ground": "OD", "crank": "OA", "coupler": "AB", "rocker": "DB"}


def four_bar_points(angle, crank=0.1, coupler=0.35, rocker=0.3, frame=0.4, side=1):
    pin = crank * np.stack([np.cos(angle), np.sin(angle)], axis=-1)
    return {"O": (0, 0), "D": (frame, 0), "A": pin, "B": crossing(pin, coupler, (frame, 0), rocker, side)}


def four_bar(steps=361, side=1):
    points = four_bar_points(0.0, side=side)
    return linkage(points, FOUR_BAR_LINKS, {"O": (0, 360, steps)}, loads={"load": weight("rocker.B")})


def jansen_points(angle):
    """Theo Jansen's published proportions, in centimetres."""
    pivot, pin = np.array([-0.38, -0.078]), 0.15 * np.stack([np.cos(angle), np.sin(angle)], axis=-1)
    top, low = crossing(pin, 0.5, pivot, 0.415, -1), crossing(pin, 0.619, pivot, 0.393, 1)
    back = crossing(top, 0.558, pivot, 0.401, -1)
    knee = crossing(back, 0.394, low, 0.367, -1)
    foot = crossing(knee, 0.657, low, 0.49, -1)
    return {"O": (0, 0), "P": pivot, "A": pin, "T": top, "L": low, "B": back, "K": knee, "F": foot}


def jansen_leg(steps=361):
    links = {"ground": "OP", "crank": "OA", "upper": "AT", "lower": "AL", "hip": "PTB", "inner": "PL"}
    links |= {"outer": "BK", "foot": "LKF"}
    return linkage(jansen_points(0.0), links, {"O": (0, 360, steps)}, loads={"load": weight("foot.F")})


def watt_points(angle):
    points = four_bar_points(angle)
    arm = points["B"] - (0.4, 0)
    points["C"] = (0.4, 0) + 0.5 * np.stack([arm[..., 1], -arm[..., 0]], axis=-1)
    return points | {"G": (0.8, 0.1), "E": crossing(points["C"], 0.3, (0.8, 0.1), 0.3, 1), "S": (0.5, 0.7)}


def six_bar(steps=361):
    """Watt's second six-bar: a four-bar whose rocker drives another."""
    links = {"ground": "ODGS", "crank": "OA", "coupler": "AB", "rocker": "DBC", "link": "CE", "arm": "GE"}
    tables = {"loads": {"load": weight("arm.E")}, "balancers": {"spring": spring("ground.S", "arm.E", 60)}}
    return linkage(watt_points(0.0), links, {"O": (0, 360, steps)}, **tables)


def triad(steps=41, third_pivot=(0.15, 0.75)):
    """A plate on three links, one of them on a crank. No sequence of dyads solves it."""
    points = {"O": (0, 0), "A": (0.03, 0), "B": (0.25, 0.2), "C": (0.5, 0.25), "D": (0.38, 0.45)}
    points |= {"E": (0.55, -0.05), "F": third_pivot}
    links = {"ground": "OEF", "crank": "OA", "first": "AB", "plate": "BCD", "second": "EC", "third": "FD"}
    return linkage(points, links, {"O": (0, 360, steps)}, loads={"load": weight("plate.D")})


def five_bar(steps=15):
    points = {"O": (0, 0), "D": (0.2, 0), "A": (-0.1, 0.15), "B": (0.3, 0.15), "T": (0.1, 0.4)}
    links = {"ground": "OD", "left": "OA", "right": "DB", "upper_left": "AT", "upper_right": "BT"}
    inputs = {"O": (-25, 25, steps), "D": (-25, 25, steps)}
    return linkage(points, links, inputs, loads={"load": weight("upper_left.T")})


def slider_crank(steps=73, crank=0.1, rod=0.3):
    """Drawn with all its points level, at the slider's end of stroke."""
    points = {"O": (0, 0), "A": (crank, 0), "B": (crank + rod, 0)}
    push = {"type": "force", "at": "slider.B", "force": ["-100 N", 0]}
    links = {"ground": "O", "crank": "OA", "rod": "AB", "slider": "B"}
    data = sketch(points, links, {"O": (-360, 360, steps)}, loads={"push": push})
    data["joints"]["slide"] = {"type": "prismatic", "between": ["ground.O", "slider.B"], "value": f"{crank + rod} m"}
    return from_data(data)


def spatial_chain(rng, links=6, steps=5):
    """Links on skew axes, each with a mass and a spring to its parent."""
    data = {"bodies": {"ground": {"points": {"tip": [0, 0, 0], "hook": metres((0, 0.1, 0.02))}}}}
    data |= {"joints": {}, "inputs": {}, "loads": {}, "balancers": {}}
    parent = "ground"
    for index in range(links):
        body, joint = f"link{index}", f"q{index}"
        points = {name: metres(rng.uniform(0.05, 0.3, 3)) for name in ("tip", "hook", "eye", "centre")}
        data["bodies"][body] = {"points": {"root": [0, 0, 0], **points}}
        between, axis = [f"{parent}.tip", f"{body}.root"], rng.normal(size=3).tolist()
        data["joints"][joint] = {"type": "revolute", "between": between, "axis": axis}
        data["inputs"][joint] = {"range": ["-1 rad", "1 rad"], "steps": steps}
        data["loads"][f"mass{index}"] = weight(f"{body}.centre", rng.uniform(0.5, 3))
        data["balancers"][f"spring{index}"] = spring(f"{parent}.hook", f"{body}.eye", rng.uniform(100, 900))
        parent = body
    return from_data(data)


def spatial_loop(steps=37):
    """Crank and rocker on skew axes, joined by a rod with a ball at one end and a universal joint at the other."""
    points = {"O": (0, 0, 0), "A": (0.05, 0, 0), "B": (0.3, 0.2, 0.12), "D": (0.32, 0, 0.1)}
    links = {"ground": "OD", "crank": "OA", "rod": "AB", "cross": "B", "rocker": "DB"}
    data = sketch(points, links, {"O": (0, 360, steps)}, loads={"load": weight("rocker.B"), "pin": weight("rod.A")})
    data["joints"]["A"]["type"] = "spherical"
    data["joints"]["D"]["axis"] = [0.3, 0.1, 1]
    data["joints"]["B"]["axis"] = [0, 1, -1]
    data["joints"]["B_"]["between"] = ["cross.B", "rocker.B"]
    data["joints"]["B_"]["axis"] = [-1, 1, 1]
    return from_data(data)


def random_linkage(rng, steps=9):
    """A crank, then dyads hung on whatever is there, some ending in a slider; with masses and springs anywhere."""
    points, links = {"O": (0, 0), "A": rng.uniform(0.05, 0.1, 2)}, {"ground": ["O"], "crank": ["O", "A"]}
    sliders = {}
    for index in range(rng.integers(1, 4)):
        seat, knee, foot = (f"{name}{index}" for name in "SKF")
        carrier, base = rng.choice(list(links)[1:]), "ground"
        points[seat] = np.add(points[links[carrier][-1]], rng.uniform(-0.03, 0.03, 2))
        heading, bend = rng.uniform(0, 2 * np.pi), rng.choice([-1, 1]) * rng.uniform(1.2, 1.9)
        points[knee] = points[seat] + 0.4 * np.array([np.cos(heading), np.sin(heading)])
        links[carrier].append(seat)
        links[f"arm{index}"] = [seat, knee]
        if rng.random() < 0.3:
            links[f"block{index}"] = [knee]
            sliders[index] = [np.cos(heading + 0.4), np.sin(heading + 0.4)]
        else:
            points[foot] = points[knee] + 0.35 * np.array([np.cos(heading + bend), np.sin(heading + bend)])
            links[base].append(foot)
            links[f"leg{index}"] = [foot, knee]
    data = sketch(points, links, {"O": (-20, 20, steps)})
    for index, axis in sliders.items():
        data["bodies"]["ground"]["points"][f"rail{index}"] = metres(points[f"K{index}"])
        between = [f"ground.rail{index}", f"block{index}.K{index}"]
        data["joints"][f"slide{index}"] = {"type": "prismatic", "between": between, "axis": list(map(float, axis))}
    for joint in data["joints"].values():
        if rng.random() < 0.4:
            joint["between"].reverse()
    data["bodies"]["ground"]["points"]["hook"] = metres((1.9, 1.9))
    moving = [f"{body}.{names[-1]}" for body, names in links.items() if body != "ground"]
    data["loads"] = {f"mass{i}": weight(point, rng.uniform(0.5, 5)) for i, point in enumerate(moving)}
    data["balancers"] = {
        "tie": spring("ground.hook", str(rng.choice(moving)), 20),
        "coil": spring(moving[0], moving[-1]),
    }
    data["balancers"]["bar"] = {"type": "torsion_spring", "joint": "K0", "rate": "5 N*m/rad", "neutral": "1 rad"}
    return from_data(data)
