"""The store against a model of sets."""

import random
from collections import Counter

from pyoxigraph import DefaultGraph, NamedNode, RdfFormat, Store, parse

from rinf_sparql.store.graphs import CountedGraph

DOUBLE = "^^<http://www.w3.org/2001/XMLSchema#double>"


def line(number, spelling):
    return f'<urn:s> <urn:p> "{number}{spelling}"{DOUBLE} .'


def numbers(store, graph):
    return sorted(int(float(quad.object.value)) for quad in store.quads_for_pattern(None, None, None, graph))


def test_a_triple_stays_while_an_element_of_any_dataset_gives_it():
    chance, store = random.Random(777), Store()

    def element():
        return [(chance.randrange(12), chance.choice(["", ".0"])) for _ in range(chance.randrange(4))]

    model = {name: [element() for _ in range(4)] for name in ("urn:a", "urn:b")}
    graphs = {name: CountedGraph(store, name, {}) for name in model}
    for name, elements in model.items():
        graphs[name].fill(line(*value) for values in elements for value in values)
    for _ in range(500):
        name, index, new = chance.choice(list(model)), chance.randrange(4), element()
        counts = Counter(line(*value) for value in new)
        counts.subtract(line(*value) for value in model[name][index])
        graphs[name].change(counts)
        model[name][index] = new
        expected = {each: {n for values in model[each] for n, _ in values} for each in model}
        assert numbers(store, NamedNode(name)) == sorted(expected[name])
        assert numbers(store, DefaultGraph()) == sorted(set.union(*expected.values()))


def test_a_line_that_comes_again_in_a_later_batch_is_counted():
    store = Store()
    graph = CountedGraph(store, "urn:a", {})
    graph.fill([line(0, ""), *(line(n, "") for n in range(1, 61_000)), line(0, ".0")])
    [zero] = parse(line(0, ""), RdfFormat.N_TRIPLES)
    graph.change(Counter({line(0, ""): -1}))
    assert zero in store
    graph.change(Counter({line(0, ""): -1}))
    assert zero not in store
