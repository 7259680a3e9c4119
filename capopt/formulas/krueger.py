"""Krueger's formula for single track, as Kim, Kim, Bae and Wang report it."""

from capopt.formulas.ranges import non_negative, positive, share


def krueger_capacity(
    *, eastbound_min: float, westbound_min: float, loss_min: float = 0, efficiency: float = 1
) -> float:
    """1440 / (E + W + V) × 2 × efficiency: trains a day, both directions together."""
    positive(eastbound_min=eastbound_min, westbound_min=westbound_min)
    non_negative(loss_min=loss_min)
    share(efficiency=efficiency)
    return 1440 / (eastbound_min + westbound_min + loss_min) * 2 * efficiency
