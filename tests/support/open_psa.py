"""Open-PSA elements as text."""

TIME = "<system-mission-time/>"
A, B, C = (f'<basic-event name="{name}"/>' for name in "abc")


def of(tag, *parts):
    inner = "".join(p if isinstance(p, str) else f'<float value="{p}"/>' for p in parts)
    return f"<{tag}>{inner}</{tag.split()[0]}>"


def events(**given):
    return "".join(of(f'define-basic-event name="{n}"', p) for n, p in given.items())
