import pytest
from pyoxigraph import RdfFormat, Store

from rinf_sparql.rewriting.join_order import reorder_joins
from rinf_sparql.rewriting.tokens import QueryText

PREFIXES = {"": "urn:x:"}
DATA = """@prefix : <urn:x:> .
    :a a :Point ; :is :A . :b a :Point ; :is :B . :c a :Point ; :is :C .
    :ab :from :A ; :to :B ; :track :t1, :t2 . :t1 a :Track ; :speed 80 ; :gauge 1435 . :t2 a :Track ; :speed 90 .
"""


@pytest.mark.parametrize(
    ("pattern", "is_reordered", "rows"),
    [
        ("?p a :Point FILTER NOT EXISTS { ?s :to ?c . ?p :is ?c }", True, 2),
        ("?p a :Point FILTER EXISTS { ?s :track ?t . ?s :from ?c . ?p :is ?c . }", True, 1),
        ("?p a :Point FILTER EXISTS { ?s :to ?c . ?p :is ?c FILTER(?p = :b) }", False, 1),
        ("?p a :Point FILTER EXISTS { ?s :to _:c . ?p :is _:c }", False, 1),
        ("VALUES ?p { :speed :gauge } ?t a :Track . ?t ?p ?v . ?s :track ?t", True, 3),
        ("VALUES ?p { :speed } ?t ?p ?v . ?s :track ?t . ?s :from ?a ; :to ?b FILTER(?v > 80)", True, 1),
        ("VALUES ?p { :speed :gauge } ?t ?p ?v", False, 3),
        ("VALUES ?p { :speed :gauge } ?t a ?class . ?t ?p ?v", True, 3),
        ("?p :is ?c FILTER NOT EXISTS { ?s :to ?c ; :track [ a :Track ; :gauge [] ] }", True, 2),
        ("?p :is ?c FILTER NOT EXISTS { ?s :to ?c ; :track [ :speed 90 ] }", False, 2),
    ],
)
def test_a_fixed_order_of_joins_changes_no_answer(pattern, is_reordered, rows):
    store = Store()
    store.load(DATA, RdfFormat.TURTLE)
    query = f"SELECT * {{ {pattern} }}"
    text = QueryText(query)
    ordered = text.edited(reorder_joins(text)).text
    before, after = (sorted(map(str, store.query(each, prefixes=PREFIXES))) for each in (query, ordered))
    assert ("LATERAL" in ordered, len(after)) == (is_reordered, rows)
    assert after == before
