from hypothesis import strategies as st

UNITS = st.integers(0, 12)


@st.composite
def terms(draw, lead_times=range(4)):
    """The arguments of an Inventory in whole units."""
    backlog = draw(st.booleans())
    return {
        "lead_time": draw(st.sampled_from(lead_times)),
        "shelf_life": draw(st.none() | st.integers(1, 4)),
        "issue": draw(st.sampled_from(["oldest", "newest"])),
        "backlog": backlog,
        "order_days": draw(st.none() | st.lists(st.booleans(), max_size=4).filter(any)),
        "min_order": draw(st.sampled_from([0, 0, 5])),
        "on_hand": draw(st.integers(-6 * backlog, 12)),
        "on_order": draw(st.lists(UNITS, max_size=4)),
    }
