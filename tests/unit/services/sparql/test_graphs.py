"""The store against a model of sets."""

import random
from collections import Counter

from pyoxigraph import DefaultGraph, NamedNode, Store

from rinf_sparql.store.dataset_graphs import DatasetGraphs
from rinf_sparql.store.graphs import CountedGraph
from rinf_sparql.store.vocabulary_graphs import ElementLines, VocabularyGraphs
from rinf_sparql.triples.names import GRAPHS_OF, SUBJECTS_GRAPH

DOUBLE = "^^<http://www.w3.org/2001/XMLSchema#double>"


def line(number, spelling):
    return f'<urn:s> <urn:p> "{number}{spelling}"{DOUBLE} .'


def numbers(store, graph):
    return sorted(int(float(quad.object.value)) for quad in store.quads_for_pattern(None, None, None, graph))


def test_a_triple_stays_in_a_vocabulary_while_an_element_of_any_dataset_gives_it():
    chance, store = random.Random(777), Store()

    def values():
        return [(chance.randrange(12), chance.choice(["", ".0"])) for _ in range(chance.randrange(4))]

    def lines(element):
        return ElementLines(*({line(*value) for value in each} for each in element))

    def element():
        return values(), values(), values()

    def given(names, *sets):
        return sorted(
            {n for name in names for element in model[name] for each in sets for n, _ in element[each]}
        )

    model = {name: [element() for _ in range(4)] for name in ("urn:a", "urn:b")}
    shared, graphs = VocabularyGraphs(store, ({}, {}, {})), {}
    for name, elements in model.items():
        graphs[name] = DatasetGraphs(
            name, CountedGraph(store, name, {}), CountedGraph(store, SUBJECTS_GRAPH, {}), shared
        )
        graphs[name].fill(map(lines, elements))
    for _ in range(500):
        name, index, new = chance.choice(list(model)), chance.randrange(4), element()
        graphs[name].revise([(lines(model[name][index]), lines(new))])
        model[name][index] = new
        assert numbers(store, NamedNode(name)) == given([name], 0)
        for vocabulary, sets in {"3.0": [0], "mixed": [0, 1], "3.1": [2]}.items():
            read = [DefaultGraph(), *map(NamedNode, GRAPHS_OF[vocabulary])]
            assert sorted(n for graph in read for n in numbers(store, graph)) == given(model, *sets)


def test_a_line_that_comes_again_in_a_later_batch_is_counted():
    store = Store()
    graph = CountedGraph(store, "urn:a", {})
    graph.fill([line(0, ""), *(line(n, "") for n in range(1, 61_000)), line(0, ".0")])
    graph.change(Counter({line(0, ""): -1}))
    assert 0 in numbers(store, NamedNode("urn:a"))
    graph.change(Counter({line(0, ""): -1}))
    assert 0 not in numbers(store, NamedNode("urn:a"))
