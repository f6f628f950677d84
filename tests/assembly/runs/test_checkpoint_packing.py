import numpy as np
import pytest

from assembly.runs import checkpoints


@pytest.mark.parametrize("forms", [[[0, 255, 256], [65_535, 1, 2]], [[70_000, 3, -1]]])
def test_a_checkpoint_reads_back_as_it_was_saved(forms):
    assert checkpoints.unpack(memoryview(checkpoints._pack(np.array(forms, dtype=np.int32)))).tolist() == forms
