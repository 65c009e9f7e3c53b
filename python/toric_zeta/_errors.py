"""One exception for each of the library's kinds of error."""


class ToricZetaError(Exception):
    """Any error of this package. `kind` is its name in result rows."""

    kind: str = "internal"


class InputError(ToricZetaError, ValueError):
    """The input cannot be read."""

    kind = "input"


class CurveError(ToricZetaError, ValueError):
    """The equation is readable, but is no curve that can be treated."""

    kind = "curve"


class LimitError(ToricZetaError):
    """The job is past a limit on size, memory or the width of a backend."""

    kind = "limit"


class CancelledError(ToricZetaError):
    """The computation was stopped."""

    kind = "cancelled"


class InternalError(ToricZetaError):
    """A self-check failed. This is a bug."""


def of_kind(kind: str, message: str) -> Exception:
    """The exception that the native half raises."""
    if kind == "io":
        return OSError(message)
    known = {error.kind: error for error in (InputError, CurveError, LimitError, CancelledError)}
    return known.get(kind, InternalError)(message)
