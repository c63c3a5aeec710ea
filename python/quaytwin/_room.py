"""Finding a place on a continuous quay."""

from . import messages as pb

Stretch = tuple[float, float]

# The distance in metres below which two positions are the same.
TOLERANCE = 1e-6


def room(quay: pb.Berth, taken: list[Stretch], length: float, near: float) -> float | None:
    """The free position nearest to near: that itself, an end of the quay, or just clear of another ship."""
    def free(at: float) -> bool:
        clash = any(at < end + quay.gap_m - TOLERANCE and start < at + length + quay.gap_m - TOLERANCE for start, end in taken)
        return not clash and at >= -TOLERANCE and at + length <= quay.length_m + TOLERANCE

    candidates = [max(0.0, min(near, quay.length_m - length))]
    for start, end in taken:
        candidates += [start - quay.gap_m - length, end + quay.gap_m]
    places = [max(0.0, at) for at in candidates if free(at)]
    return min(places, key=lambda at: abs(at - near)) if places else None
