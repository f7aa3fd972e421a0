"""The commands that work on a ship file."""

from pathlib import Path
from typing import Annotated

import typer

from basin.cli.options import AsJson, Plot, finite, positive

ShipFile = Annotated[Path, typer.Argument(metavar="SHIP", help="A ship file, or a folder with a ship.toml.")]
Draughts = Annotated[
    list[float] | None, typer.Option("--draught", metavar="M", help="At this draught; may be given several times.")
]


def hydrostatics(ship: ShipFile, draughts: Draughts = None, plot: Plot = None, as_json: AsJson = False) -> int:
    """Work out the intact ship: equilibrium, GZ, KN, the table and the IS Code's criteria."""
    from basin.cli.stability import show_hydrostatics

    return show_hydrostatics(ship, draughts or [], plot, as_json)


def stability(
    ship: ShipFile,
    hs: Annotated[float, typer.Option(metavar="M", min=0, callback=finite, help="Of the area of operation.")],
    damage: Annotated[str | None, typer.Option(metavar="NAME", help="Show and draw this damage.")] = None,
    condition: Annotated[str | None, typer.Option(metavar="NAME", help="Show and draw this condition.")] = None,
    limits: Annotated[bool, typer.Option("--limits", help="Also find the limiting KG and GM over draughts.")] = False,
    draughts: Draughts = None,
    trim: Annotated[
        float | None, typer.Option(metavar="M", callback=finite, help="Limits at this trim by the stern.")
    ] = None,
    tested_gm: Annotated[
        float | None, typer.Option(metavar="M", callback=positive, help="Adjust the limits to a model test at this GM.")
    ] = None,
    report: Annotated[Path | None, typer.Option(metavar="F.pdf", help="Write the calculation report.")] = None,
    plot: Plot = None,
    as_json: AsJson = False,
) -> int:
    """Check every damage case, without and with water on deck."""
    from basin.cli.stability import LimitsWanted, show_stability

    wanted = None
    if limits or draughts or trim is not None or tested_gm is not None:
        wanted = LimitsWanted(draughts or [], trim or 0.0, tested_gm)
    return show_stability(
        ship, hs_m=hs, damage=damage, condition=condition, wanted=wanted, report=report, plot=plot, as_json=as_json
    )


COMMANDS = (hydrostatics, stability)
