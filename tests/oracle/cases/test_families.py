from refkmodes.oracle.cases import families
from tests.oracle.cases.plain_runs import reply_to
from tests.plain import Plain


def test_the_easy_tables_fill_all_their_clusters():
    for case in families.list_easy_cases(random_seed=0):
        request = case.build_request()
        assert len(set(reply_to(request, Plain())["labels"])) == request["k"], case.name
