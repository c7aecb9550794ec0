"""A small local embedding model, which says how close two words are in meaning."""

import importlib.util
import threading
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from whyrank import configuration
from whyrank.errors import InputError
from whyrank.graph.arrays import Floats
from whyrank.progress import log

HUB_MODEL, NO_MODEL = "Xenova/all-MiniLM-L6-v2", "none"
_FILES = "onnx/model.onnx", "tokenizer.json"
_LIBRARIES = "huggingface_hub", "onnxruntime", "tokenizers"
# All short texts are somewhat alike to the model. What these share is taken out of every vector.
_BLAND = (
    "thing do have get word time way make go good person place use new see part work day big say"
)
_LONGEST, _MOST_PIECES = 32, 3  # In tokens.
_REMEMBERED = 4096
_loading = threading.Lock()


class Model:
    def __init__(self, weights: str, tokenizer: str) -> None:
        import onnxruntime
        from tokenizers import Tokenizer

        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # A few words are not worth a pool of spinning threads.
        self._session = onnxruntime.InferenceSession(weights, options, ["CPUExecutionProvider"])
        self._tokenizer = Tokenizer.from_file(tokenizer)
        self._tokenizer.enable_truncation(_LONGEST)
        self._tokenizer.no_padding()
        self._vector = lru_cache(maxsize=_REMEMBERED)(self._embedded)
        self._bland = np.mean([self._embedded(word) for word in _BLAND.split()], axis=0)

    def vectors(self, texts: Sequence[str]) -> Floats:
        """A row of length 1 for each."""
        return np.array([_unit(self._vector(text) - self._bland) for text in texts])

    def knows(self, word: str) -> bool:
        return self._tokenizer.token_to_id(word) is not None

    def has_a_sense(self, word: str) -> bool:
        """A slip or a rare term falls into many pieces, whose mean says nothing."""
        return len(self._tokenizer.encode(word, add_special_tokens=False)) <= _MOST_PIECES

    def _embedded(self, text: str) -> Floats:
        ids = np.array([self._tokenizer.encode(text).ids], np.int64)
        given = {"input_ids": ids, "attention_mask": ids * 0 + 1, "token_type_ids": ids * 0}
        inputs = {each.name: given[each.name] for each in self._session.get_inputs()}
        return _unit(self._session.run(None, inputs)[0][0].mean(axis=0))


def model() -> Model | None:
    """None where the extra is not installed, the settings say so, or the hub is out of reach."""
    with _loading:
        return _loaded(configuration.value("model"))


@cache
def _loaded(folder: str | None) -> Model | None:
    if folder == NO_MODEL:
        return None
    if not all(map(importlib.util.find_spec, _LIBRARIES)):
        if folder:
            raise InputError("To use a model, install: pip install 'whyrank[meaning]'")
        return None
    files = _in_folder(Path(folder).expanduser()) if folder else _from_hub()
    try:
        return Model(*files) if files else None
    except Exception as error:  # Neither library has a family of its own.
        raise InputError(f"The model in {Path(files[1]).parent} cannot be read: {error}") from None


def _in_folder(folder: Path) -> list[str]:
    weights = next(filter(Path.is_file, (folder / _FILES[0], folder / "model.onnx")), None)
    if not (weights and (folder / _FILES[1]).is_file()):
        raise InputError(f"The folder {folder} lacks a model's files: model.onnx and {_FILES[1]}.")
    return [str(weights), str(folder / _FILES[1])]


def _from_hub() -> list[str]:
    from huggingface_hub import hf_hub_download, try_to_load_from_cache

    kept = [try_to_load_from_cache(HUB_MODEL, name) for name in _FILES]
    if all(isinstance(path, str) for path in kept):
        return kept
    log.warning(
        "Downloading the model %s (90 MB) from Hugging Face, once, to read questions by meaning. "
        "No query is sent.",
        HUB_MODEL,
    )
    try:
        return [hf_hub_download(HUB_MODEL, name) for name in _FILES]
    except Exception as error:  # Its HTTP client's errors differ from release to release.
        log.warning("The model could not be downloaded, so words meet types by stem: %s", error)
        return []


def _unit(vector: Floats) -> Floats:
    return np.asarray(vector / (np.linalg.norm(vector) or 1))
