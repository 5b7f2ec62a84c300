"""The lazy product, against NumPy's."""

import numpy as np
import pytest

from radioclim.gridding.product import Product, multiplied


@pytest.mark.parametrize("rows", [(0, 16), (0, 99), (5, 6), (15, 33), (48, 64), (49, 50), (7, 7)])
def test_any_rows_are_those_of_the_whole_product_to_the_last_bit(rows):
    random = np.random.default_rng(0)
    left, right = (random.normal(size=shape).astype("f4") for shape in ((50, 20), (20, 1500)))
    product, rows = multiplied(left, right), slice(*rows)
    assert isinstance(product, Product)
    np.testing.assert_allclose(product[rows], (left.astype(float) @ right)[rows], atol=1e-5)
    np.testing.assert_array_equal(product[rows], product[:][rows])
