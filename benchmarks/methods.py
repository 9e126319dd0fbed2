"""The reliability methods, beside OpenTURNS, Pystra and xslope.  python benchmarks/methods.py"""

import openturns as ot
import peers
import pystra
from search import THREE_LAYERS, in_process
from timing import best_of, faster, heading, row

from slopedsl.interpreter.runner import run_case
from slopedsl.language.program import load
from slopedsl.language.source import from_text
from slopedsl.lint import lint

# Problems of the otbenchmark set: the margin, and each variable's family, mean and sd.
SMOOTH = {
    "RP8": (
        "x1 + 2*x2 + 2*x3 + x4 - 5*x5 - 5*x6",
        [("lognormal", 120, 12)] * 4 + [("lognormal", 50, 10), ("lognormal", 40, 8)],
    ),
    "RP107": (f"{5 * 10**0.5} - ({' + '.join(f'x{n}' for n in range(1, 11))})", [("normal", 0, 1)] * 10),
    "RP28": ("x1*x2 - 146.14", [("normal", 78064, 11710), ("normal", 0.0104, 0.00156)]),
}


def result_of(text):
    return run_case(lint(load(from_text(text)))[0]).outcomes["it"].result


def our_case(name, call):
    margin, laws = SMOOTH[name]
    variables = "".join(
        f"random x{number} ~ {family}({mean}, {sd})\n" for number, (family, mean, sd) in enumerate(laws, 1)
    )
    return f"{variables}limit_state z when {margin} < 0\nanalyze it = {call}"


def openturns_event(name, is_symbolic):
    margin, laws = SMOOTH[name]
    names = [f"x{number + 1}" for number in range(len(laws))]
    symbolic = ot.SymbolicFunction(names, [margin])
    # As a black box it must take its own differences, as FORM on a slope has to.
    function = symbolic if is_symbolic else ot.PythonFunction(len(laws), 1, symbolic)
    marginals = [
        ot.Normal(mean, sd) if family == "normal" else ot.LogNormalMuSigma(mean, sd).getDistribution()
        for family, mean, sd in laws
    ]
    joint = ot.JointDistribution(marginals)
    return ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(joint)), ot.Less(), 0), function, joint


def openturns_monte_carlo(name, samples):
    algorithm = ot.ProbabilitySimulationAlgorithm(openturns_event(name, True)[0], ot.MonteCarloExperiment())
    algorithm.setBlockSize(10_000)
    algorithm.setMaximumOuterSampling(samples // 10_000)
    algorithm.setMaximumCoefficientOfVariation(0)
    algorithm.run()


def openturns_form(name, solver):
    event, function, joint = openturns_event(name, False)
    solver.setStartingPoint(joint.getMean())
    algorithm = ot.FORM(solver, event)
    try:
        algorithm.run()
    except (RuntimeError, TypeError):
        return float("inf"), float("nan"), "OpenTURNS"
    return function.getEvaluationCallsNumber(), algorithm.getResult().getHasoferReliabilityIndex(), "OpenTURNS"


def pystra_form(name):
    margin, laws = SMOOTH[name]
    names, model = [f"x{number + 1}" for number in range(len(laws))], pystra.StochasticModel()
    for variable, (family, mean, sd) in zip(names, laws, strict=True):
        model.addVariable((pystra.Normal if family == "normal" else pystra.Lognormal)(variable, mean, sd))
    analysis = pystra.Form(
        stochastic_model=model, limit_state=pystra.LimitState(eval(f"lambda {', '.join(names)}: {margin}"))
    )
    with peers.quiet():
        analysis.run()
    return model.getCallFunction(), analysis.getBeta(), "Pystra"


def main():
    heading("openturns", "pystra", "xslope")
    ours = in_process(our_case("RP8", "monte_carlo(z, 1e6)"), "it")
    faster(
        "Monte Carlo, RP8, a million samples",
        ours,
        "OpenTURNS",
        best_of(3, lambda: openturns_monte_carlo("RP8", 10**6))[0],
    )
    for name in SMOOTH:
        result = result_of(our_case(name, "form(z)"))
        calls, beta, peer = min(
            openturns_form(name, ot.AbdoRackwitz()), openturns_form(name, ot.Cobyla()), pystra_form(name)
        )
        each = (result.evaluations - result.screening) / result.starts
        shown = f"{each:.0f} a start ({result.evaluations} in all), beta {result.beta:.3f}"
        row(f"FORM, {name}, evaluations", shown, f"{peer}: {calls}, beta {beta:.3f}", f"{each / calls:.2f} x")
    text = THREE_LAYERS.read_text().partition("analyze")[0] + "analyze it = importance_sampling(sliding, cov = 0.05)"
    text = (
        text.replace("mean = 8,", "mean = 30,").replace("mean = 10,", "mean = 35,").replace("mean = 48,", "mean = 55,")
    )
    work = f"importance sampling of a searched slope to 5 %, pf {result_of(text).pf:.1e}"
    faster(work, in_process(text, "it"), "one xslope search", peers.xslope_search(peers.xslope_case())[0])


if __name__ == "__main__":
    main()
