from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.generators import groups
from refkmodes.oracle.cases.sampler import Sampler


def test_a_narrow_shape_gets_a_wider_path_with_fewer_rows_and_clusters():
    # 24 columns have room for 3 clusters of 7 steps. The work for a row, k × (columns + 10), grows
    # from 80 to 102, so the work of 100 rows pays for only 78.
    request = groups.generate_path(Sampler(0), Shape(row_count=100, column_count=6, k=5))
    assert (len(request.rows), request.column_count, request.k) == (78, 24, 3)
