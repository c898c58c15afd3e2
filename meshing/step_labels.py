"""What a STEP file says of itself, which gmsh gives no way to set: its unit and its names."""

import itertools
import re
from datetime import UTC, datetime

_MILLIMETRE = re.compile(
    r"\(\s*LENGTH_UNIT\(\)\s*NAMED_UNIT\(\*\)\s*SI_UNIT\(\.MILLI\.,\s*\.METRE\.\)\s*\)"
)
_SI = "( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({prefix},.METRE.) )"
_INCH = """\
( CONVERSION_BASED_UNIT('INCH',#{measure}) LENGTH_UNIT() NAMED_UNIT(#{exponents}) );
#{measure} = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#{millimetre});
#{millimetre} = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );
#{exponents} = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)"""
_HEADER = """\
ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('A nozzle wall along x, with its throat at x = 0'),'2;1');
FILE_NAME('nozzle','{time:%Y-%m-%dT%H:%M:%S}',(''),(''),'Open CASCADE','Throatline','');
{schema}
ENDSEC;
"""


def relabelled(text: str, unit: str) -> str:
    """A file whose numbers are in `unit`, and which OpenCASCADE has labelled as millimetres."""
    header, _, data = text.partition("ENDSEC;\n")
    free = itertools.count(1 + max(map(int, re.findall(r"^#(\d+)", data, re.MULTILINE))))

    def definition(_: re.Match[str]) -> str:
        if unit == "in":
            return _INCH.format(measure=next(free), millimetre=next(free), exponents=next(free))
        return _SI.format(prefix={"mm": ".MILLI.", "m": "$"}[unit])

    lengths = data.count("LENGTH_UNIT()")
    data, replaced = _MILLIMETRE.subn(definition, data)
    schema = re.search(r"FILE_SCHEMA\(.*?\);", header, re.DOTALL)
    if not (schema and 0 < replaced == lengths):
        raise RuntimeError("this gmsh labels a STEP file in a way that Throatline does not know")
    # CAD programs show this as the name of the part. A second number tells a planar pair apart.
    data = re.sub(r"'Open CASCADE STEP translator [\d.]+ \d+([\d.]*)'", r"'nozzle\1'", data)
    return _HEADER.format(time=datetime.now(UTC), schema=schema[0]) + data
