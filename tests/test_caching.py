import pytest

from mrm.caching import once


class Divider:
    def __init__(self):
        self.cache, self.calls = {}, 0

    @once
    def inverse(self, of=2):
        self.calls += 1
        return 1 / of


def test_a_call_is_made_once_however_it_is_spelt():
    divider = Divider()
    found = divider.inverse(), divider.inverse(2), divider.inverse(of=2), divider.inverse(4)
    assert (found, divider.calls) == ((0.5, 0.5, 0.5, 0.25), 2)


def test_a_failure_is_remembered():
    divider = Divider()
    for _ in range(2):
        with pytest.raises(ZeroDivisionError):
            divider.inverse(0)
    assert divider.calls == 1
