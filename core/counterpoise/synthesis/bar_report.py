"""A torsion bar fit in words and figures, for the command line and the studio alike."""

import math

from counterpoise.model.units import ANGLE, MOMENT, TORSION_RATE, number_text, shown
from counterpoise.synthesis.bar_sets import Bar
from counterpoise.synthesis.torsion_bars import BarFit

BAR_HEADER = ("bar", "rate", "twists from", "to", "stops at", "prestress", "greatest twist", "energy")


def _degrees(angle: float) -> str:
    return f"{math.degrees(angle):z.2f}°"


def bar_rows(fit: BarFit) -> list[list[str]]:
    system = fit.unfitted.view.units

    def row(number: int, bar: Bar) -> list[str]:
        prestress = f"{shown(bar.prestress, MOMENT, system)} ({_degrees(bar.prestress / bar.rate)})"
        return [
            str(number),
            shown(bar.rate, TORSION_RATE, system),
            *map(_degrees, bar.works),
            ", ".join(map(_degrees, bar.stops)) or "none",
            prestress if bar.prestress else "none",
            _degrees(bar.max_twist),
            f"{number_text(bar.energy)} J",
        ]

    return [row(number, bar) for number, bar in enumerate(fit.bars, start=1)]


def fit_summary(fit: BarFit) -> list[str]:
    system = fit.unfitted.view.units
    rms = math.sqrt(fit.error_integral / (fit.knots[-1] - fit.knots[0]))
    energies = (
        f"{number_text(energy)} J in {name}" if energy else f"not possible in {name}"
        for name, energy in fit.stored_energy.items()
    )
    lines = [
        f"Error: peak {shown(fit.peak_error, MOMENT, system, 3)}, RMS {shown(rms, MOMENT, system, 3)}",
        f"Stored energy: {', '.join(energies)}",
    ]
    for stability in ("stable", "unstable"):
        angles = [shown(at, ANGLE, system).replace(" deg", "°") for at, each in fit.equilibria if each == stability]
        if angles:
            lines.append(f"{stability.capitalize()} equilibria: {', '.join(angles[:14])}{', …' * (len(angles) > 14)}")
    return lines
