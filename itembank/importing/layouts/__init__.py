"""The layouts of parameter files. Each program's is in a module of its own."""

from itembank.importing.layouts import (
    bilog,
    conquest,
    flexmirt,
    irtpro,
    irtq,
    jmetrik,
    mirt,
    offsets,
    parscale,
    standard,
    tam,
    testdesign,
    winsteps,
)
from itembank.importing.layouts.base import Layout

LAYOUTS: dict[str, Layout] = {
    layout.name: layout
    for layout in [
        standard.STANDARD,
        testdesign.TESTDESIGN,
        mirt.MIRT,
        standard.CATR,
        offsets.OFFSETS,
        offsets.DEVIATIONS,
        bilog.BILOG,
        conquest.CONQUEST,
        flexmirt.FLEXMIRT,
        irtpro.IRTPRO,
        irtq.IRTQ,
        jmetrik.JMETRIK,
        parscale.PARSCALE,
        tam.TAM,
        winsteps.WINSTEPS,
    ]
}
