"""The exported OpenFOAM case, turned over to the steady solver rhoSimpleFoam.

The mesh, the gas, the boundaries and the start stay as they are. Its method is SIMPLEC (Van
Doormaal and Raithby 1984), with the transonic form of the pressure equation.
"""

from typing import NamedTuple

from gasdynamics import Block
from meshing.polymesh import foam_file
from moc import Design
from workflows.exports.openfoam import openfoam_case

_SCHEMES = """
ddtSchemes {{ default steadyState; }}
gradSchemes {{ default Gauss linear; }}
divSchemes {{
    default Gauss linear;
    "div\\(phi,(U|h|K)\\)" bounded Gauss {convection};
    div(phid,p) Gauss {pressure};
}}
laplacianSchemes {{ default Gauss linear corrected; }}
snGradSchemes {{ default corrected; }}
interpolationSchemes {{ default linear; }}"""
_SOLUTION = """
solvers {{
    p {{ solver PBiCGStab; preconditioner DILU; tolerance 1e-12; relTol 0.1; }}
    "(U|h)" {{ solver smoothSolver; smoother symGaussSeidel; tolerance 1e-12; relTol 0.1; }}
}}
SIMPLE {{ transonic yes; consistent yes; pMin 100; pMaxFactor 2; }}
relaxationFactors {{ equations {{ p 1; U {momentum}; h {energy}; }} }}"""


class Steady(NamedTuple):
    """Two schemes, two relaxation factors, and the length of the run."""

    convection: str
    pressure: str  # which carries the density in the mass flux
    momentum: float
    energy: float
    steps: int


def steady_case(design: Design, block: Block, choices: Steady) -> dict[str, str]:
    """The text of each file."""
    files = openfoam_case(design, block, steps=choices.steps)
    for name, old, new in (
        ("Allrun", "rhoCentralFoam", "rhoSimpleFoam"),
        ("system/controlDict", "rhoCentralFoam", "rhoSimpleFoam"),
        # It can settle within a few of the export's samples, so take one at every step.
        ("system/controlDict", "writeInterval 20;\n}", "writeInterval 1;\n}"),
        ("constant/thermophysicalProperties", "sensibleInternalEnergy", "sensibleEnthalpy"),
    ):
        assert old in files[name]
        files[name] = files[name].replace(old, new)
    for name, text in (("fvSchemes", _SCHEMES), ("fvSolution", _SOLUTION)):
        files[f"system/{name}"] = foam_file(name, "dictionary", text.format(**choices._asdict()))
    return files
