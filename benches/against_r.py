"""Single fits against R's packages. Our time is the whole command, and theirs the fit alone."""

from pathlib import Path

from measure import BENCHES, STUDIES, Row, against, draw, netstudy, require_close, run

LUCAS_FORMULA = "log(price) ~ age + I(age^2) + I(age^3) + log(lotsize) + rooms + log(TLA) + beds + factor(syear)"
METHODS = {"Matrix": "sparse Cholesky", "LU": "sparse LU"}


def spatialreg(study: Path, dependence: str, method: str, formula: str, target: float, folder: Path) -> Row:
    ours = netstudy(study, folder, repeats=5)
    theirs = run("Rscript", BENCHES / "peers/spatialreg.R", study.parent, formula, method, dependence)

    seconds, strength, std_error, log_lik = map(float, theirs.output.split())
    name = "rho" if dependence == "lag" else "lambda"
    require_close(folder, {name: (strength, 0.01 * std_error), "log_lik": (log_lik, 0.01)})
    return against(f"spatialreg, {METHODS[method]}", ours, ours.seconds, theirs, seconds, target)


def lucas_county(dependence: str, folder: Path) -> Row:
    run("Rscript", BENCHES / "peers/lucas_county.R", folder)
    study = folder / "study.yaml"
    study.write_text(
        "data: {table: nodes.csv, network: edges.csv}\n"
        f"models:\n  - kind: sar\n    dependence: {dependence}\n    formula: {LUCAS_FORMULA}\n"
    )
    return spatialreg(study, dependence, "Matrix", LUCAS_FORMULA, 5, folder)


def directed(folder: Path) -> Row:
    study = draw(STUDIES / "sar.yaml", folder, "--where", "n=2000")
    return spatialreg(study, "lag", "LU", "y ~ x1 + x2", 100, folder)


def flexmix(folder: Path) -> Row:
    ours = netstudy(STUDIES / "grouped_nar_pm10.yaml", folder, repeats=5)
    theirs = run("Rscript", BENCHES / "peers/flexmix.R", BENCHES.parent / "data/germany_pm10")
    seconds, log_lik = map(float, theirs.output.split())
    require_close(folder, {"log_lik": (log_lik, 0.01)})
    return against("flexmix", ours, ours.seconds, theirs, seconds, 50)
