from whyrank.graph.arrays.strings import Strings


def test_each_of_many_strings_is_found_and_none_between_them():
    for count in (0, 1, 1023, 1024, 1025, 5000):
        strings = Strings.of(f"{2 * at + 1:05}" for at in range(count))
        found = [strings.find(f"{number:05}") for number in range(2 * count + 3)]
        assert found == [n // 2 if n % 2 and n < 2 * count else None for n in range(len(found))]
