import pytest

from whyrank.queries.connection import Connection


def test_a_failed_clean_up_after_ctrl_c_is_still_ctrl_c():
    def interrupted():
        try:
            raise KeyboardInterrupt
        finally:
            raise BufferError

    connection = Connection(None, None, address="", owns_driver=False)
    with pytest.raises(KeyboardInterrupt), connection.explaining():
        interrupted()
