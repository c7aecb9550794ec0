import gc

from whyrank.loaders.dataset import read_dataset


def test_an_open_dataset_gives_the_garbage_collector_no_list_of_its_nodes_to_walk(tmp_path):
    count = 12_345
    rows = "".join(f"n{number},T,name {number}\n" for number in range(count))
    (tmp_path / "nodes.csv").write_text("id,type,name\n" + rows)
    with read_dataset([tmp_path / "nodes.csv"]) as dataset:
        gc.collect()
        walked = [each for each in gc.get_objects() if type(each) in (list, tuple)]
        assert dataset.node_count == count
        assert count not in map(len, walked)
