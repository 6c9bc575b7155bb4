"""The picture of a growth law beside the rates that it was fitted to."""

from matplotlib.figure import Figure

from ....propagation.fitting.fit import Fit
from .figures import default_style, literal_label, new_figure


@default_style()
def fit_figure(fit: Fit) -> Figure:
    figure, axes = new_figure(f"Fit of the {fit.fatigue.law} law")
    axes.loglog(fit.delta_K, fit.rate, ".", markersize=3, alpha=0.5, label="measured")
    axes.loglog(fit.delta_K, fit.fitted, ".", markersize=2, label="fitted")
    axes.set(
        xlabel=literal_label(f"ΔK ({fit.fatigue.k_unit})"), ylabel=literal_label(f"da/dN ({fit.fatigue.rate_unit})")
    )
    axes.legend(markerscale=3)
    return figure
