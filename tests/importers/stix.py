"""Builds small D-Stability files."""

import json
import zipfile
from itertools import count

BANK = [(0, 10), (30, 10), (50, 0), (70, 0), (70, -10), (0, -10)]


def at(x, z):
    return {"X": x, "Z": z}


def points(pairs):
    return [at(*pair) for pair in pairs]


def random(name, deterministic, mean=None, sd=0):
    stochastic = {"IsProbabilistic": mean is not None, "Mean": mean or 1, "StandardDeviation": sd}
    return {name: deterministic, f"{name}StochasticParameter": stochastic}


def soil(id, above="MohrCoulombClassic", below=None, weight=19, c=(10,), ratio=(0.3,), **more):
    frictional = {**random("Cohesion", *c), **random("FrictionAngle", 25)}
    return {
        "Id": id,
        "Code": id,
        "IsProbabilistic": True,
        "VolumetricWeightAbovePhreaticLevel": weight,
        "VolumetricWeightBelowPhreaticLevel": weight,
        "ShearStrengthModelTypeAbovePhreaticLevel": above,
        "ShearStrengthModelTypeBelowPhreaticLevel": below or above,
        "MohrCoulombClassicShearStrengthModel": frictional,
        "MohrCoulombAdvancedShearStrengthModel": {**frictional, **random("Dilatancy", 0)},
        "SuShearStrengthModel": {**random("ShearStrengthRatio", *ratio), **random("StrengthIncreaseExponent", 0.8)},
        **more,
    }


def stress(kind, value):
    return {"StateType": kind, kind: value}


def state_point(layer, place, kind, value):
    return {"Id": f"on {layer}", "LayerId": layer, "Point": at(*place), "Stress": stress(kind, value)}


def state_line(level, above, below):
    value = {"Id": f"at {level}", "X": 5, "Above": stress("Pop", above), "Below": stress("Pop", below)}
    return {"Points": points([(0, level), (70, level)]), "Values": [value]}


def stage(layers=(("clay", BANK),), table=None, **documents):
    """Its layers have the ids "0", "1" and so on."""
    water = {"PhreaticLineId": "p", "HeadLines": [{"Id": "p", "Points": points(table)}]} if table else {}
    return {
        "geometries": {"Layers": [{"Id": str(n), "Points": points(shape)} for n, (_, shape) in enumerate(layers)]},
        "soillayers": {"SoilLayers": [{"LayerId": str(n), "SoilId": name} for n, (name, _) in enumerate(layers)]},
        "waternets": water,
        **documents,
    }


def calculation(values="Deterministic", kind="Bishop", result=None, **settings):
    circle = {"Circle": {"Center": at(44, 18), "Radius": 21}}
    return {"AnalysisType": kind, "CalculationType": values, "Bishop": circle, **settings}, result


LINKS = {
    "geometries": "GeometryId",
    "soillayers": "SoilLayersId",
    "waternets": "WaternetId",
    "watermeshes": "WaterMeshId",
    "decorations": "DecorationsId",
    "states": "StateId",
    "statecorrelations": "StateCorrelationsId",
    "loads": "LoadsId",
    "reinforcements": "ReinforcementsId",
}


def documents(soils=None, stages=None, calculations=None, label="Main", groups=()):
    found, ids = {}, count(100)

    def add(folder, document):
        id = str(next(ids))
        found[f"{folder}\\{id}.json"] = {"Id": id, **document}
        return id

    found["scenarios/scenario.json"] = {
        "Label": label,
        "ContentVersion": "2",
        "Stages": [
            {
                "Label": label,
                "WaterDefinitionType": "WaterMesh" if "watermeshes" in one else "WaterLines",
                **{key: add(folder, one.get(folder, {})) for folder, key in LINKS.items()},
            }
            for one in stages or [stage()]
        ],
        "Calculations": [
            {
                "Label": label,
                "CalculationSettingsId": add("calculationsettings", own),
                "ResultId": result and add("results", result),
            }
            for own, result in calculations or [calculation()]
        ],
    }
    found["soils.json"] = {"Soils": soils or [soil("clay")], "ContentVersion": "2"}
    found["soilcorrelations.json"] = {"SoilCorrelations": [{"CorrelatedSoilIds": group} for group in groups]}
    return found


def write(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, document in members.items():
            archive.writestr(name, document if isinstance(document, bytes) else json.dumps(document))
    return path
